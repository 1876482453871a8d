using Terrane.Earth;
using Terrane.Inversion;
using Terrane.Numerics;
using Terrane.SurfaceWaves;
using Terrane.Synthetics;

namespace Terrane.Benchmarks;

/// <summary>
/// Whole nodes of a depth inversion, against 30,000 calls of surfdisp96. With <c>quality</c>, each corridor is also compared with
/// that of walks whose every trial is solved exactly.
/// </summary>
internal sealed class ShearNodeBenchmark : IBenchmark
{
    private const double Peer = 30_000 * DispersionBenchmark.PeerFourCurves * 1e-6;

    /// <summary>The cost and the corridor vary with the seed, so they are means over this many.</summary>
    private const int Seeds = 4;

    private static readonly CurveSlot[] Slots =
    [
        .. from wave in Enum.GetValues<WaveType>()
           from kind in Enum.GetValues<VelocityKind>()
           from k in Enumerable.Range(0, 20)
           select new CurveSlot(new(wave), kind, 18 * Math.Pow(175.0 / 18, k / 19.0)),
    ];

    public string Name => "shear-node";

    public string Description => "One Monte Carlo node on one core: four curves of 20 periods, 2,000 models [quality]";

    public void Run(string[] arguments)
    {
        bool compares = arguments.Contains("quality");
        var predictor = new CurvePredictor(DispersionSolver.Create(new() { Spherical = true }), Slots);
        Console.WriteLine($"{"node",-8}{"start",-17}{"sampling",-12}{"tried",8}{"exact",8}{"± m/s",8}{"time",10}{"ratio",8}"
            + (compares ? $"{"width over all-exact",22}" : ""));
        foreach (var (name, place) in new (string, GeoPoint)[]
            { ("craton", new(-78, 70)), ("rift", new(-82, -110)), ("ocean", new(-60, -110)) })
        {
            var (earth, random) = (new AntarcticEarth(place), new RandomStream(1));
            double[] errors = [.. Slots.Select(slot => AntarcticSurvey.Noise(slot.Key))];
            var node = new NodeCurves(
                place, [.. predictor.Predict(earth.Layers()).Zip(errors, (v, error) => v + error * random.Normal())], errors);
            var cover = earth.Water > 0 ? EarthColumn.Water(earth.Water) : EarthColumn.Ice(earth.Ice);
            var column = Lithosphere.Simple(-earth.Elevation, cover, AntarcticEarth.Sediment, earth.Crust + 2e3).ToColumn();
            ShearSettings known = new() { Start = _ => column }, unknown = new();
            foreach (var settings in new[]
            {
                known, known with { Reliance = Reliance.Screen }, known with { Ensemble = EnsembleKind.Metropolis },
                unknown, unknown with { Ensemble = EnsembleKind.Metropolis },
            })
                Time(name, node, settings, compares);
        }
    }

    private static void Time(string name, NodeCurves node, ShearSettings settings, bool compares)
    {
        var runs = Invert(node, settings, repeats: compares ? 1 : 2);
        var allExact = settings with { Reliance = Reliance.None };
        double seconds = runs.Average(run => run.Seconds);
        string start = settings.Start is null ? "from the curves" : "a given crust";
        string sampling = settings.Reliance != Reliance.Trusted ? "exact" : settings.Ensemble.ToString().ToLowerInvariant();
        Console.WriteLine($"{name,-8}{start,-17}{sampling,-12}{runs.Average(run => run.Profile.Effort.Tried),8:F0}"
            + $"{runs.Average(run => run.Profile.Effort.Solved),8:F0}{HalfWidth(runs),8:F0}"
            + $"{1000 * seconds,7:F0} ms{Peer / seconds,7:F0}×"
            + (compares ? $"{HalfWidth(runs) / HalfWidth(Invert(node, allExact, 1)),22:F3}" : ""));
    }

    private static double HalfWidth(List<(NodeProfile Profile, double Seconds)> runs) =>
        runs.Average(run => run.Profile.Fields[ShearField.VsHalfWidth].Where(float.IsFinite).Average());

    private static List<(NodeProfile Profile, double Seconds)> Invert(NodeCurves node, ShearSettings settings, int repeats)
    {
        var inversion = new NodeInversion(new(Slots, [node], settings));
        return [.. Enumerable.Range(1, Seeds).Select(seed =>
        {
            NodeProfile? profile = null;
            double seconds = Measure.BestOf(repeats, () => profile = inversion.Invert(node, new(seed), CancellationToken.None));
            return (profile!, seconds);
        })];
    }
}
