using Terrane.Earth;
using Terrane.Inversion;
using Terrane.Numerics;
using Terrane.SurfaceWaves;
using Terrane.Synthetics;

namespace Terrane.Benchmarks;

/// <summary>
/// Whole nodes of a depth inversion, against 30,000 calls of surfdisp96 at the 5,250 µs stated for its four curves.
/// </summary>
internal sealed class ShearNodeBenchmark : IBenchmark
{
    private const double Peer = 30_000 * 5250e-6;

    public string Name => "shear-node";

    public string Description => "One Monte Carlo node on one core: four curves of 20 periods, 2,000 models of 30,000 tried";

    public void Run(string[] arguments)
    {
        CurveSlot[] slots =
        [
            .. from wave in Enum.GetValues<WaveType>()
               from kind in Enum.GetValues<VelocityKind>()
               from k in Enumerable.Range(0, 20)
               select new CurveSlot(new(wave), kind, 18 * Math.Pow(175.0 / 18, k / 19.0)),
        ];
        var predictor = new CurvePredictor(DispersionSolver.Create(new() { Spherical = true }), slots);
        Console.WriteLine(
            $"{"node",-8}{"start",-17}{"sampling",-12}{"tried",8}{"exact",8}{"misfit",8}{"± m/s",8}{"time",10}{"ratio",8}");
        foreach (var (name, place) in new (string, GeoPoint)[] { ("craton", new(-78, 70)), ("rift", new(-82, -110)),
            ("ocean", new(-60, -110)) })
        {
            var (earth, random) = (new AntarcticEarth(place), new RandomStream(1));
            double[] errors = [.. slots.Select(slot => AntarcticSurvey.Noise(slot.Key))];
            var node = new NodeCurves(
                place, [.. predictor.Predict(earth.Layers()).Zip(errors, (v, error) => v + error * random.Normal())], errors);
            var cover = earth.Water > 0 ? EarthColumn.Water(earth.Water) : EarthColumn.Ice(earth.Ice);
            var known = new ShearSettings
            {
                Start = _ =>
                Lithosphere.Simple(-earth.Elevation, cover, AntarcticEarth.Sediment, earth.Crust + 2e3).ToColumn()
            };
            foreach (var settings in new[] { known, new(),  known with { Reliance = Reliance.Screen },
                known with { Ensemble = EnsembleKind.Metropolis } })
                Time(name, new NodeInversion(new(slots, [node], settings)), node, settings);
        }
    }

    private static void Time(string name, NodeInversion inversion, NodeCurves node, ShearSettings settings)
    {
        NodeProfile? profile = null;
        double seconds = Measure.BestOf(3, () => profile = inversion.Invert(node, new(1), CancellationToken.None));
        double halfWidth = profile!.Fields[ShearField.VsHalfWidth].Where(float.IsFinite).Average();
        string start = settings.Start is null ? "from the curves" : "a given crust";
        string sampling = settings.Reliance != Reliance.Trusted ? "exact" : settings.Ensemble.ToString().ToLowerInvariant();
        Console.WriteLine($"{name,-8}{start,-17}{sampling,-12}{profile.Effort.Tried,8}{profile.Effort.Solved,8}"
            + $"{profile.Fields[ShearField.Misfit][0],8:F2}{halfWidth,8:F0}"
            + $"{1000 * seconds,7:F0} ms{Peer / seconds,7:F0}×");
    }
}
