using Terrane.Earth;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.SurfaceWaves;

namespace Terrane.Tests.SurfaceWaves;

public class ShearInversionTests
{
    private static readonly ShearSettings Quick = new() { Models = 400, RelativeError = 0.005 };

    [Theory]
    [InlineData("prem-aniso-anelastic", 24.4)]
    [InlineData("prem-aniso-ocean-anelastic", 21.4)]
    public void CurvesFromMineosGivePrem(string name, double crust)
    {
        var curves = CurveFile.Read(Checkout.Shared($"reference/dispersion/{name}.expected.csv")).Curves;
        var model = ShearInversion.Invert(curves, Quick, RunContext.Default);
        Assert.Equal(crust, model.Surface(ShearField.CrustalThickness)[0, 0] / 1000, 5.0);
        Assert.All([60e3, 100e3, 150e3, 300e3], depth =>
            Assert.Equal(RadialModel.Prem.At(depth).Vs, model.ProfileAt(depth).Middle, 60.0));
        var prem = RadialModel.Prem.At(100e3);
        Assert.Equal(prem.Vsh / prem.Vsv - 1, model.At(ShearField.Anisotropy, default, 100e3), 0.015);
    }

    [Theory]
    [InlineData(4500, 6500, 3700)]
    [InlineData(0, 33e3, 3650)]
    [InlineData(0, 72e3, 3150)]
    public void WithNoStartingModelAnyCrustIsFoundFromOceanToAPlateauWithASlowLayer(double water, double crust, double middleVs)
    {
        ElasticLayer[] truth =
        [
            .. water > 0 ? [EarthColumn.Water(water)] : Array.Empty<ElasticLayer>(),
            EarthColumn.Rock(0.3 * crust, 3400), EarthColumn.Rock(0.3 * crust, middleVs), EarthColumn.Rock(0.4 * crust, 3900),
            new(120e3 - crust - water, 8050, 4450, 3340) { QMu = 150 },
            .. KnotModel.ToLayers([.. RadialModel.Ak135.Nodes.Where(node => node.Depth >= 120e3)]),
        ];
        var model = ShearInversion.Invert(
            Curves(truth, [10, 14, 20, 25, 30, 40, 50, 70, 100], spherical: true), Quick, RunContext.Default);
        Assert.InRange(model.Surface(ShearField.Misfit)[0, 0], 0, 0.6);
        Assert.InRange(
            crust, model.Surface(ShearField.CrustalThicknessLow)[0, 0], model.Surface(ShearField.CrustalThicknessHigh)[0, 0]);
        Assert.Equal(crust, model.Surface(ShearField.CrustalThickness)[0, 0], Math.Max(2500, 0.15 * crust));
        if (water == 0)
            Assert.Equal(middleVs, model.ProfileAt(0.45 * crust).Middle, 150.0);
    }

    [Theory]
    [InlineData(Parameterisation.Splines, EnsembleKind.Corridor)]
    [InlineData(Parameterisation.Splines, EnsembleKind.Metropolis)]
    [InlineData(Parameterisation.Layers, EnsembleKind.Corridor)]
    public void ABasinIsRecovered(Parameterisation form, EnsembleKind ensemble)
    {
        static double Vs(double depth) => 400 + 45 * Math.Sqrt(depth);
        ElasticLayer[] truth = [.. Enumerable.Range(0, 100).Select(k => EarthColumn.Rock(50, Vs(50 * k + 25)))];
        var curves = Curves(truth, [0.3, 0.5, 0.7, 1, 1.4, 2, 2.5, 3], spherical: false);
        var model = ShearInversion.Invert(
            curves, Quick with { Parameterisation = form, Ensemble = ensemble, RelativeError = 0.02 }, RunContext.Default);
        Assert.All([100.0, 300, 700, 1200], depth =>
            Assert.Equal(1, model.ProfileAt(depth).Middle / Vs(depth), form == Parameterisation.Layers ? 0.2 : 0.06));
        Assert.InRange(model.ProfileAt(300).HalfWidth / Vs(300), 0.003, 0.2);
    }

    [Fact]
    public void Crust1FilesGiveIceSedimentAndTightBounds()
    {
        using var scratch = new Scratch();
        string Cells(string west, string east) => $"{west}\n{east}\n";
        scratch.Write("c/crust1.bnds", Cells("0 -4 -4 -4.5 -4.5 -4.5 -5.2 -6.7 -11.4", "2.5 2.5 0.5 0 -1 -1 -14 -27 -39.5"));
        scratch.Write("c/crust1.vp", Cells("1.5 3.81 2 0 0 5 6.5 7.1 8.1", "1.5 3.81 2.5 4 0 6.1 6.4 6.9 8.1"));
        scratch.Write("c/crust1.vs", Cells("0 1.94 0.55 0 0 2.7 3.7 4.05 4.5", "0 1.94 1.07 2.13 0 3.53 3.7 3.93 4.5"));
        scratch.Write(
            "c/crust1.rho", Cells("1.02 0.92 1.93 0 0 2.55 2.85 3.05 3.35", "1.02 0.92 2.11 2.37 0 2.74 2.78 2.92 3.35"));
        var earth = StartingEarthFile.Read(scratch.PathOf("c"));
        Lithosphere ocean = earth(new(10, 300))!.ToLithosphere()!, land = earth(new(-80, 60))!.ToLithosphere()!;
        Assert.Equal((4000, 0, 7400), (ocean.Cover.Thickness, ocean.Cover.Vs, Math.Round(ocean.Thickness)));
        Assert.Equal((-2500, 1940, 1500, 40_000), (land.Top, Math.Round(land.Cover.Vs), land.Sediment.Thickness, land.Thickness));

        // The curves come from a crust of 52 km, which the bounds of 40 ± 5 km must not follow.
        var thick = new CrustMantleSpace(Lithosphere.Simple(-2500, land.Cover, 1500, 52e3), new(), true, true).StartingLayers();
        string curves = scratch.PathOf("curves.csv");
        CurveFile.ToTable(Curves(thick, [20, 30, 40, 60, 100], spherical: true), Unit.KilometrePerSecond).Write(curves);
        string[] command = ["dispersion", "invert", curves, "--model", scratch.PathOf("c"), "--models", "200", "-o",
            scratch.PathOf("out"), "--json"];
        TerraneCommand.Run(command).Refused("--at");
        Assert.InRange((double)TerraneCommand.Run([.. command, "--at", "-80,60"]).Json["crustal_thickness_km"]!, 40, 45);
        Assert.StartsWith("depth_km,vs_km_s,vs_low_km_s,vs_high_km_s", File.ReadAllText(scratch.PathOf("out/profiles.csv")));
        TerraneCommand.Run("plot", scratch.PathOf("out/model.nc"), "-o", scratch.PathOf("corridor.png")).Succeeded();
    }

    [Fact]
    public void TaipeiGoesToABasinModelInTwoCommandsWhateverTheThreads()
    {
        using var scratch = new Scratch();
        string maps = scratch.PathOf("maps"), file = scratch.PathOf("1/model.nc"), png = scratch.PathOf("figure.png");
        TerraneCommand.Run("dispersion", "map", Checkout.Shared("data/surface-waves/paths-taipei/paths.csv"), "--spacing",
            "0.025", "--no-appraise", "--no-report", "-o", maps).Succeeded();
        foreach (string threads in (string[])["1", "2"])
            TerraneCommand.Run("dispersion", "invert", maps, "--models", "100", "--threads", threads, "--no-report", "-o",
                scratch.PathOf(threads)).Succeeded();
        Assert.Equal(File.ReadAllBytes(file), File.ReadAllBytes(scratch.PathOf("2/model.nc")));

        // The basin is deep in the west, and the hills to the south-east are rock.
        var model = ShearModelFile.Read(file).Model;
        Assert.InRange(model.VsAt(25.07, 121.46, 300).Middle, 700, 1250);
        Assert.InRange(model.VsAt(25.02, 121.55, 300).Middle, 1300, 2200);
        Assert.Equal(model.VsAt(25.07, 121.46, 300).Middle, ModelFile.Read(file).VsAt(new(121.46, 25.07, 300)), 5.0);
        Assert.NotNull(StartingEarthFile.Read(file)(new(25.07, 121.46)));

        string[][] cuts = [["--depth", "500m"], ["--lat", "25.05", "--lon", "121.5"], ["--along", "25,121.4,25.1,121.55"],
            ["--node", "25.07,121.46"], ["--field", "misfit"]];
        Assert.All(cuts, cut => TerraneCommand.Run(["plot", file, .. cut, "-o", png, "--force"]).Succeeded());
        TerraneCommand.Run("plot", file, "--depth", "90", "-o", png, "--force").Refused("outside the model");
        TerraneCommand.Run("convert", file, scratch.PathOf("model.vtk")).Succeeded();
    }

    [Fact]
    public void TheAntarcticExampleRecoversItsTruthEvenOnACoarseGrid()
    {
        using var scratch = new Scratch();
        var summary = TerraneCommand.Run(
            "example", "antarctica", "--spacing", "10", "--no-report", "--json", "-o", scratch.PathOf("out")).Json;
        Assert.InRange((double)summary["crust_rms_km"]!, 0, 3);
        Assert.InRange((double)summary["anisotropy_rms_percent"]!, 0, 1.5);

        // Maps this coarse blur the margins of the continent. The default grid gives 0.98.
        Assert.InRange((double)summary["truth_in_corridor"]!, 0.8, 1);
        Assert.InRange((double)summary["persistent_fast_east"]! + (double)summary["persistent_slow_west"]!, 1.9, 2);
    }

    private static List<DispersionCurve> Curves(ElasticLayer[] model, double[] periods, bool spherical)
    {
        var solver = DispersionSolver.Create(new() { Spherical = spherical });
        return [.. Enum.GetValues<WaveType>().SelectMany(wave =>
        {
            double[] phase = new double[periods.Length], group = new double[periods.Length];
            solver.Solve(model, new(wave), periods, phase, group);
            return new[] { phase, group }.Select((velocities, kind) =>
                new DispersionCurve(
                    new(wave), (VelocityKind)kind, [.. periods.Zip(velocities, (period, v) => new DispersionPoint(period, v))]));
        })];
    }
}
