using Terrane.Earth;
using Terrane.Formats;
using Terrane.SurfaceWaves;
using Terrane.Synthetics;
using Terrane.Tests.Support;
using static System.FormattableString;

namespace Terrane.Tests.SurfaceWaves;

/// <summary>Each likely slip gets a message that names it, and the same data without the slip get none.</summary>
public sealed class DispersionMistakeTests : IDisposable
{
    private const string Crust = "2,4,2.3,2.3\n15,6,3.5,2.7\n18,6.8,3.85,2.95\n0,8.1,4.55,3.33";
    private const string Soil = "2,300,140,1.8\n3,400,190,1.8\n4,550,250,1.9\n0,800,380,2";

    private static readonly double[] Periods = [10, 14, 18, 22, 28, 35, 45, 60, 80, 100, 125, 150];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("thickness_km,vp_km_s,vs_km_s,density_g_cm3", Crust, "5,20,50", null)]
    [InlineData("thickness_m,vp_m_s,vs_m_s,density_g_cm3", Soil, "0.02,0.1", null)]
    [InlineData("thickness_m,vp_km_s,vs_km_s,density_g_cm3", Crust, "0.01,0.05", "m or km")]
    [InlineData("thickness_km,vp_m_s,vs_m_s,density_g_cm3", Soil, "20,100", "m or km")]
    [InlineData("thickness_m,vp_km_s,vs_km_s,density_g_cm3", Soil, "0.02,0.1", "m/s")]
    [InlineData("thickness_km,vp_m_s,vs_m_s,density_g_cm3", Crust, "5,20", "km/s")]
    [InlineData("thickness_km,vs_km_s,vp_km_s,density_g_cm3", Crust, "5,20", "swapped")]
    [InlineData("thickness_m,vp_m_s,vs_m_s,density_g_cm3", Soil, "5,20,50", "frequencies")]
    [InlineData("thickness_km,vp_km_s,vs_km_s,density_g_cm3", Crust, "0.01,0.05", "frequencies")]
    public void ForwardModels(string header, string rows, string periods, string? phrase) => Says(phrase, TerraneCommand.Run(
        "dispersion", "forward", scratch.Write("model.csv", $"{header}\n{rows}\n"), "--periods", periods,
        "-o", scratch.PathOf("curves.csv")));

    [Theory]
    [InlineData("period_s,phase_km_s", "Rayleigh phase", 1, 1, null)]
    [InlineData("period_s,group_km_s", "Rayleigh group", 1, 1, null)]
    [InlineData("period_s,phase_km_s", "Rayleigh phase", 1, 1000, "_m_s")]
    [InlineData("period_s,phase_m_s", "Rayleigh phase", 1, 1, "_km_s")]
    [InlineData("period_s,phase_km_s", "Rayleigh phase", 1000, 1, "period_ms")]
    [InlineData("period_s,phase_km_s", "Rayleigh phase", 1, 0.05, "frequency_hz")]
    [InlineData("frequency_hz,phase_km_s", "Rayleigh phase", 1, 1, "frequency_hz or period_s")]
    [InlineData("period_s,phase_km_s", "Rayleigh group", 1, 1, "group")]
    [InlineData("period_s,group_km_s", "Rayleigh phase", 1, 1, "phase and group")]
    [InlineData("period_s,phase_km_s", "Love phase", 1, 1, "Rayleigh and Love")]
    public void Curves(string header, string curve, double time, double speed, string? phrase)
    {
        var rows = Periods.Zip(Truth(curve), (period, velocity) => Invariant($"{time * period},{speed * velocity / 1000}"));
        Says(phrase, Invert(scratch.Write("curve.csv", string.Join('\n', rows.Prepend(header)))));
    }

    [Fact]
    public void SwappedPhaseAndGroupColumns()
    {
        var rows = Periods.Zip(Truth("Rayleigh phase"), Truth("Rayleigh group"))
            .Select(row => Invariant($"{row.First},{row.Second},{row.Third}"));
        Says("swapped", Invert(scratch.Write("both.csv", string.Join('\n', rows.Prepend("period_s,group_m_s,phase_m_s")))));
    }

    [Fact]
    public void OrdinaryEarthsRaiseNoDoubtOnAnyOneCurve()
    {
        ElasticLayer[] plateau = new CrustMantleSpace(Lithosphere.Simple(0, EarthColumn.Ice(0), 3e3, 70e3), new(), true, true)
            .StartingLayers();
        var earths = new GeoPoint[] { new(-78, 70), new(-82, -110), new(-60, -110) }
            .Select(at => new AntarcticEarth(at).Layers());
        foreach (var earth in earths.Append(plateau))
        {
            foreach (string curve in (string[])["Rayleigh phase", "Rayleigh group", "Love phase", "Love group"])
            {
                double[] velocities = Truth(curve, earth);
                var node = new NodeCurves(null, velocities, [.. velocities.Select(velocity => 0.005 * velocity)]);
                CurveChecks.RequireUnits(node.Curves(Slots(curve)));
                Assert.Empty(LabelChecks.Doubts(new(Slots(curve), [node], new()), node).Select(doubt => $"{curve}: {doubt}"));
            }
        }
    }

    [Theory]
    [InlineData("source_lat,source_lon,receiver_lat,receiver_lon,period_s,velocity_km_s", "10", null)]
    [InlineData("source_lon,source_lat,receiver_lon,receiver_lat,period_s,velocity_km_s", "10", "swapped")]
    [InlineData("source_lat,source_lon,receiver_lat,receiver_lon,period_s,velocity_m_s", "10", "_km_s")]
    [InlineData("source_lat,source_lon,receiver_lat,receiver_lon,period_s,velocity_km_s", "10000", "period_ms")]
    [InlineData("source_lat,source_lon,receiver_lat,receiver_lon,period_s,velocity_km_s", "500", "shorter than a wavelength")]
    public void Paths(string header, string period, string? phrase)
    {
        var rows = from a in Enumerable.Range(0, 16)
                   from b in Enumerable.Range(0, a)
                   select Invariant($"{30 + a / 4},{100 + a % 4},{30 + b / 4},{100 + b % 4},{period},{3 + a % 4 / 20.0}");
        Says(phrase, TerraneCommand.Run(
            "dispersion", "map", scratch.Write("paths.csv", string.Join('\n', rows.Prepend(header))), "--no-appraise",
            "--no-report", "-o", scratch.PathOf("maps")));
    }

    [Theory]
    [InlineData("", "", null)]
    [InlineData("", "--min-velocity 1500 --max-velocity 5000", "1500m/s")]
    [InlineData("", "--min-period 0.01 --max-period 0.05", "not frequencies")]
    [InlineData("", "--periods 0.02,0.05", "not frequencies")]
    [InlineData("metres", "", "in km")]
    [InlineData("swapped", "", "swapped")]
    public void Records(string slip, string options, string? phrase)
    {
        var trace = WaveformFile.Open(Checkout.Shared("data/surface-waves/ftan-greenland-noise/DK_NRS_DK_NUUG_Sym.SAC"))
            .Traces().Single() with
        { Native = null };
        WaveformOutput.Write(scratch.PathOf("record.sac"), [slip switch
        {
            "metres" => trace with { Offset = 1000 * trace.Offset },
            "swapped" => trace with { Site = new(trace.Site!.Longitude, trace.Site.Latitude) },
            _ => trace,
        }]);
        Says(phrase, TerraneCommand.Run([
            "dispersion", "measure", scratch.PathOf("record.sac"), "--no-report", "-o", scratch.PathOf("measured"),
            .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]));
    }

    /// <summary>The run warns or refuses with a phrase; or, given none, it succeeds with no warning.</summary>
    internal static void Says(string? phrase, CommandResult result)
    {
        if (phrase is null)
            Assert.DoesNotContain("warning", result.Succeeded().Errors, StringComparison.OrdinalIgnoreCase);
        else
            Assert.True(result.Status is 0 or 2 && result.Errors.Contains(phrase, StringComparison.Ordinal), result.Errors);
    }

    private static CurveSlot[] Slots(string curve) => [.. Periods.Select(period => new CurveSlot(
        new(Enum.Parse<WaveType>(curve.Split(' ')[0])), Enum.Parse<VelocityKind>(curve.Split(' ')[1], true), period))];

    private static double[] Truth(string curve, ElasticLayer[]? earth = null) =>
        new CurvePredictor(DispersionSolver.Create(new() { Spherical = true }), Slots(curve))
            .Predict(earth ?? new AntarcticEarth(new(-78, 70)).Layers());

    private CommandResult Invert(string path) => TerraneCommand.Run(
        "dispersion", "invert", path, "--models", "16", "--no-report", "-o", scratch.PathOf("model"));
}
