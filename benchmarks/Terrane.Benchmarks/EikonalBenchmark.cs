using System.Globalization;
using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Traveltimes;

namespace Terrane.Benchmarks;

/// <summary>Speed and accuracy of both eikonal solvers in a linear gradient, beside those peers that Python can import.</summary>
internal sealed class EikonalBenchmark : IBenchmark
{
    private const int SourceCount = 16;

    private static readonly Case[] Cases =
    [
        new("205x81x17 at 4 km", new(816e3, 320e3, 64e3), new(4e3, 4e3, 4e3), 4000, 0.06),
        new("101x101x101 at 1 km", new(100e3, 100e3, 100e3), new(1e3, 1e3, 1e3), 3000, 0.05),
        new("1207x334 at 0.5x0.15 km", new(603e3, 0, 49.95e3), new(500, 500, 150), 4000, 0.08),
    ];

    public string Name => "eikonal";

    public string Description => "Eikonal solvers beside scikit-fmm and fteikpy. Arguments: [no-peer] [marching]";

    public void Run(string[] arguments)
    {
        Console.WriteLine($"{Simd.WidestBits}-bit vectors, {SourceCount} surface sources between nodes, one core");
        Console.WriteLine($"{"grid",-26}{"solver",-12}{"ms a source",12}{"RMS, ms",10}{"slower by",10}");
        foreach (var problem in Cases)
        {
            var random = new RandomStream(1);
            Point3[] sources = [.. Enumerable.Range(0, SourceCount).Select(_ =>
                new Point3(problem.Size.X * random.Uniform(0.05, 0.95), problem.Size.Y * random.Uniform(0.05, 0.95), 0))];
            var ours = RunOurs(problem, sources, EikonalMethod.Sweeping);
            void Print(string solver, (double Seconds, double Rms) run) => Console.WriteLine(
                $"{problem.Name,-26}{solver,-12}{run.Seconds * 1e3,12:F2}{run.Rms * 1e3,10:F3}{run.Seconds / ours.Seconds,10:F1}");

            Print("Sweeping", ours);
            if (arguments.Contains("marching"))
                Print("Marching", RunOurs(problem, sources, EikonalMethod.Marching));
            foreach (string module in arguments.Contains("no-peer") ? [] : (string[])["skfmm", "fteikpy"])
            {
                if (RunPeer(module, problem, sources[0]) is { } peer)
                    Print(module, peer);
            }
        }
    }

    private static (double Seconds, double Rms) RunOurs(Case problem, Point3[] sources, EikonalMethod method)
    {
        var grid = new PropagationGrid(default, problem.Size, problem.Spacing);
        var slowness = SlownessGrid.Of(grid, point => problem.Velocity + problem.Gradient * point.Z);
        var solver = IEikonalSolver.Create(method);
        var field = new TimeField(grid, solver.Lanes);
        double seconds = 0, squares = 0, count = 0;
        foreach (var bundle in sources.Chunk(solver.Lanes))
        {
            seconds += Measure.BestOf(method == EikonalMethod.Sweeping ? 3 : 1, () =>
            {
                field.StartFrom(bundle, slowness, grid.AllColumns);
                solver.Solve(field, slowness);
            });
            for (int node = 0; node < grid.CountX * grid.CountY * grid.CountZ; node++)
            {
                int iz = node % grid.CountZ, iy = node / grid.CountZ % grid.CountY, ix = node / grid.CountZ / grid.CountY;
                for (int lane = 0; lane < bundle.Length; lane++)
                {
                    if (problem.ExactTime(grid.Node(ix, iy, iz) - bundle[lane]) is { } exact)
                        (squares, count) = (squares + Math.Pow(field.TimeAt(lane, ix, iy, iz) - exact, 2), count + 1);
                }
            }
        }

        return (seconds / sources.Length, Math.Sqrt(squares / count));
    }

    private static (double Seconds, double Rms)? RunPeer(string module, Case problem, Point3 source)
    {
        double[] numbers =
        [
            problem.Size.X, problem.Size.Y, problem.Size.Z, problem.Spacing.X, problem.Spacing.Y, problem.Spacing.Z,
            problem.Velocity, problem.Gradient, source.X, source.Y,
        ];
        string[] arguments = [module, .. numbers.Select(number => number.ToString(CultureInfo.InvariantCulture))];
        double[]? answer = Measure.Peer("eikonal.py", arguments)
            ?.Split(' ').Select(text => double.Parse(text, CultureInfo.InvariantCulture)).ToArray();
        return answer is null ? null : (answer[0], answer[1]);
    }

    private sealed record Case(string Name, Point3 Size, Point3 Spacing, double Velocity, double Gradient)
    {
        /// <summary>The time along the circular ray from a surface source; null if that ray passes under the box.</summary>
        public double? ExactTime(Point3 offset)
        {
            double height = Velocity / Gradient, range = offset.Range;
            double centre = (range * range + offset.Z * (offset.Z + 2 * height)) / (2 * range);
            if (centre < range && double.Hypot(centre, height) - height > Size.Z)
                return null;
            return Math.Acosh(1 + offset.Dot(offset) / (2 * height * (height + offset.Z))) / Gradient;
        }
    }
}
