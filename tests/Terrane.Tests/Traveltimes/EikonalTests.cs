using CsCheck;
using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Traveltimes;

namespace Terrane.Tests.Traveltimes;

[Trait("Category", "Kernel")]
public class EikonalTests
{
    private static TimeField Solve(IEikonalSolver solver, SlownessGrid slowness, params Point3[] sources)
    {
        var field = new TimeField(slowness.Grid, solver.Lanes);
        field.StartFrom(sources, slowness, slowness.Grid.AllColumns);
        solver.Solve(field, slowness);
        return field;
    }

    private static IEnumerable<(int X, int Y, int Z)> Nodes(PropagationGrid grid) =>
        from x in Enumerable.Range(0, grid.CountX)
        from y in Enumerable.Range(0, grid.CountY)
        from z in Enumerable.Range(0, grid.CountZ)
        select (x, y, z);

    private static double RmsError(TimeField field, int lane, Func<Point3, double> exact) => Statistics.Rms(Nodes(field.Grid)
        .Select(node => field.TimeAt(lane, node.X, node.Y, node.Z) - exact(field.Grid.Node(node.X, node.Y, node.Z)))
        .Where(error => !double.IsNaN(error)));

    [Theory]
    [InlineData(EikonalMethod.Sweeping, 128)]
    [InlineData(EikonalMethod.Sweeping, 256)]
    [InlineData(EikonalMethod.Sweeping, 0)]
    [InlineData(EikonalMethod.Marching, 0)]
    public void TimesInAGradientAreSecondOrderAccurate(EikonalMethod method, int bits)
    {
        double[] Errors(double spacing)
        {
            var grid = new PropagationGrid(default, new(32e3, 24e3, 24e3), new(spacing, spacing, spacing));
            var solver = IEikonalSolver.Create(method, bits: bits);
            var slowness = SlownessGrid.Of(grid, point => 3000 + 0.05 * point.Z);
            Point3[] sources = [new(0, 0, 0), new(11_300, 9_100, 0), new(25_050, 3_700, 5_300)];
            static double Exact(Point3 source, Point3 node) =>
                node.Z > 16e3 ? double.NaN : TestRays.GradientTime(3000, 0.05, source, node);

            var fields = sources.Chunk(solver.Lanes).Select(bundle => Solve(solver, slowness, bundle));
            return [.. fields.SelectMany(field =>
                field.Sources.Select((source, lane) => RmsError(field, lane, node => Exact(source, node))))];
        }

        // A wave takes 330 ms to cross a fine cell. Between nodes, the error also depends on where in its cell the source is.
        double[] coarse = Errors(2000), fine = Errors(1000);
        Assert.InRange(coarse[0] / fine[0], 3.5, 8);
        Assert.All(fine, error => Assert.InRange(error, 0, method == EikonalMethod.Sweeping ? 1e-3 : 2.5e-3));
    }

    [Theory]
    [InlineData(EikonalMethod.Sweeping)]
    [InlineData(EikonalMethod.Marching)]
    public void ASharpContrastGivesTheHeadWave(EikonalMethod method)
    {
        const double Slow = 300, Fast = 5000, Depth = 5.05;
        var grid = new PropagationGrid(default, new(100, 0, 10), new(0.1, 0.1, 0.1));
        var source = new Point3(3.33, 0, 0);
        var field = Solve(IEikonalSolver.Create(method), SlownessGrid.Of(grid, point => point.Z < Depth ? Slow : Fast), source);

        // The grid can only place the boundary to within a cell, which a ray crosses in 0.33 ms.
        double delay = 2 * Depth * Math.Sqrt(1 / (Slow * Slow) - 1 / (Fast * Fast));
        for (double offset = 0.5; offset < 95; offset += 1.7)
        {
            double exact = Math.Min(offset / Slow, delay + offset / Fast);
            Assert.Equal(exact, field.TimeAt(0, source + new Point3(offset, 0, 0)), 0.35e-3);
        }
    }

    [Fact]
    public void AUniformSphereGivesStraightChords()
    {
        var grid = new PropagationGrid(new(-400e3, 4000e3, 0), new(400e3, 4600e3, 200e3), new(20e3, 20e3, 10e3), spherical: true);
        var source = new Point3(-311e3, 4111e3, 13e3);
        static Point3 Cartesian(Point3 p) => (6371e3 - p.Z) * new Point3(
            Math.Cos(p.Y / 6371e3) * Math.Cos(p.X / 6371e3),
            Math.Cos(p.Y / 6371e3) * Math.Sin(p.X / 6371e3),
            Math.Sin(p.Y / 6371e3));

        var field = Solve(IEikonalSolver.Create(EikonalMethod.Sweeping), SlownessGrid.Of(grid, _ => 6000), source);

        // Chords to the deepest nodes would pass beneath the grid.
        double AlongChord(Point3 node) => node.Z > 150e3 ? double.NaN : (Cartesian(node) - Cartesian(source)).Length / 6000;
        Assert.InRange(RmsError(field, 0, AlongChord), 0, 3e-3);
    }

    [Fact]
    public void SweepingAgreesWithScalarMarchingInRandomMedia() => Gen.Select(Gen.Int[0, 1_000_000], Gen.Bool).Holds(
        draw =>
        {
            var random = new RandomStream(draw.Item1);
            var size = new Point3(random.Uniform(20, 40), draw.Item2 ? 0 : random.Uniform(8, 16), random.Uniform(8, 16));
            var grid = new PropagationGrid(default, size, new(random.Uniform(0.5, 1), 1, random.Uniform(0.4, 1)));
            var wave = new Point3(random.Uniform(0, 0.4), random.Uniform(0, 0.4), random.Uniform(0, 0.4));
            double gradient = random.Uniform(0, 80);
            var slowness = SlownessGrid.Of(grid, point => (1000 + gradient * point.Z) * (1 + 0.25 * Math.Sin(wave.Dot(point))));
            Point3 Anywhere() => size.Times(new(random.Uniform(), random.Uniform(), random.Uniform()));
            Point3[] sources = [Anywhere(), Anywhere(), Anywhere(), Anywhere()];

            var swept = Solve(IEikonalSolver.Create(EikonalMethod.Sweeping), slowness, sources);
            for (int lane = 0; lane < sources.Length; lane++)
            {
                var marched = Solve(IEikonalSolver.Create(EikonalMethod.Marching), slowness, sources[lane]);

                // A tenth of the time across a cell, in media that change by a quarter within four cells.
                Assert.InRange(RmsError(swept, lane, node => marched.TimeAt(0, node)), 0, 0.1e-3);
            }
        },
        cases: 30);
}
