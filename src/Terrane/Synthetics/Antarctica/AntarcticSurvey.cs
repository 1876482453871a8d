using System.Numerics;
using Terrane.Earth;
using Terrane.Numerics;
using Terrane.SurfaceWaves;
using Terrane.Waveforms;

namespace Terrane.Synthetics;

/// <summary>
/// Dispersion across <see cref="AntarcticEarth"/>, between stations and from earthquakes on the ridges round it.
/// </summary>
internal sealed class AntarcticSurvey
{
    public static readonly double[] RayleighGroupPeriods = [18, 20, 25, 30, 35, 40, 50, 60, 80, 100, 125, 150, 175];

    /// <summary>The truth is computed on a grid of this spacing in degrees, and integrated in steps of half of it.</summary>
    private const double Spacing = 1.25;

    /// <summary>The part of the paths that is measured at any one period, and the part of those that is measured twice.</summary>
    private const double Measured = 0.5, Repeated = 0.08;

    private static readonly double[] LoveGroupPeriods = [20, 25, 30, 35, 40, 50, 60, 80, 100, 125, 150];
    private static readonly double[] PhasePeriods = [40, 50, 60, 80, 100, 125, 150];

    private readonly Dictionary<WavePeriod, GeoRaster> slowness;
    private readonly GeoPoint[] stations, earthquakes;
    private readonly int seed;

    public AntarcticSurvey(int seed, RunContext context, int stationCount = 48, int earthquakeCount = 70)
    {
        this.seed = seed;
        CurveSlot[] slots =
        [
            .. RayleighGroupPeriods.Select(period => new CurveSlot(new(WaveType.Rayleigh), VelocityKind.Group, period)),
            .. LoveGroupPeriods.Select(period => new CurveSlot(new(WaveType.Love), VelocityKind.Group, period)),
            .. Enum.GetValues<WaveType>()
            .SelectMany(wave => PhasePeriods.Select(period => new CurveSlot(new(wave), VelocityKind.Phase, period))),
        ];
        var grid = GeoGrid.Covering(-90, AntarcticEarth.NorthernLimit, -180, 180, Spacing);
        double[][] curves = context.Map(
            grid.Count, () => new CurvePredictor(DispersionSolver.Create(new() { Spherical = true }), slots),
            (node, predictor) => predictor.Predict(new AntarcticEarth(grid.Nodes[node]).Layers()));
        slowness = slots.Index().ToDictionary(slot => slot.Item.Key, slot => grid.Raster(node => 1 / curves[node][slot.Index]));

        // Stations lie on a jittered sunflower spiral, which covers the continent and its islands without a pattern.
        var random = new RandomStream(seed);
        static GeoPoint At(double latitude, double longitude) =>
            new(Math.Round(latitude, 2), Math.Round(GeoPoint.WrapLongitude(longitude), 2));
        stations = [.. Enumerable.Range(0, stationCount)
            .Select(k => At(-90 + 26 * Math.Sqrt((k + random.Uniform()) / stationCount), 137.5 * k + random.Uniform(-10, 10)))];
        earthquakes = [.. Enumerable.Range(0, earthquakeCount)
            .Select(_ => At(AntarcticEarth.NorthernLimit - random.Uniform(1.6, 4), random.Uniform(0, 360)))];
    }

    /// <summary>The standard deviation of the noise in m/s: 20 to 25 in group velocity, and 10 to 15 in phase.</summary>
    public static double Noise(WavePeriod key) => (key.Kind == VelocityKind.Group ? 20 : 10) + 5 * (key.Period - 18) / (175 - 18);

    /// <summary>Noisy measurements with no stated errors. Some paths are repeated, from which the errors can be found.</summary>
    public List<PathVelocity> Paths(RunContext context)
    {
        var pairs = stations.SelectMany((station, k) => earthquakes.Concat(stations.Take(k)).Select(source => (source, station)))
            .Where(pair => pair.source.DistanceTo(pair.station) > 5).ToList();
        return [.. context.Map(pairs.Count, index =>
        {
            var (random, (source, station)) = (new RandomStream(seed, index + 1), pairs[index]);
            var track = Track(source, station);
            return slowness.Keys.Where(_ => random.Uniform() < Measured)
                .SelectMany(key => Enumerable.Repeat((key, Velocity: Average(key, track)), random.Uniform() < Repeated ? 2 : 1))
                .Select(truth => new PathVelocity(
                    source.Latitude, source.Longitude, station.Latitude, station.Longitude, truth.key.Period,
                    Math.Round(truth.Velocity + Noise(truth.key) * random.Normal(), 1))
                {
                    Wave = truth.key.Wave,
                    Kind = truth.key.Kind,
                })
                .ToList();
        }).SelectMany(paths => paths)];
    }

    /// <summary>
    /// Vertical seismograms of one more earthquake, at the stations furthest from it. Their phase is ∫ t(ω) dω.
    /// </summary>
    public IEnumerable<Trace> Seismograms(int count)
    {
        const int Length = 4096;
        var (source, periods, random) = (new GeoPoint(-61.7, -25), new Axis(RayleighGroupPeriods), new RandomStream(seed, -1));
        var origin = Instant.From(new DateTime(2020, 1, 1, 0, 0, 0, DateTimeKind.Utc));
        foreach (var (index, station) in stations.Index().OrderByDescending(each => source.DistanceTo(each.Item)).Take(count))
        {
            double distance = source.DistanceTo(station) * GeoPoint.MetresPerDegree, phase = 0;
            var track = Track(source, station);
            double[] times = [.. periods.Nodes.Select(
                period => distance / Average(new(WaveType.Rayleigh, VelocityKind.Group, period), track))];
            var spectrum = new Complex[Length / 2 + 1];
            for (int k = 1; k < spectrum.Length; k++)
            {
                phase += Math.Tau / Length * periods.Interpolate(times, Length / (k - 0.5));
                spectrum[k] = Complex.FromPolarCoordinates(Math.Exp(-Math.Pow(Math.Log(Length / (50.0 * k)) / 0.9, 2)), -phase);
            }

            float[] samples = new float[Length];
            new RealFft(Length).Inverse(spectrum, samples);
            double noise = 0.01 * samples.Max();
            yield return new([.. samples.Select(sample => (float)(sample + noise * random.Normal()))], 1)
            {
                Id = new("XX", FormattableString.Invariant($"S{index + 1:D2}"), "", "LHZ"),
                Reference = origin,
                Site = new(station.Latitude, station.Longitude),
                Event = new(source.Latitude, source.Longitude, 10e3, origin),
                Offset = distance,
            };
        }
    }

    /// <summary>The middles of equal steps along a path.</summary>
    private static GeoPoint[] Track(GeoPoint source, GeoPoint station)
    {
        var ends = source.PathTo(station, Spacing / 2);
        return [.. ends.Zip(ends.Skip(1), (a, b) => (a.Vector + b.Vector).Point)];
    }

    private double Average(WavePeriod key, GeoPoint[] track) => 1 / track.Average(slowness[key].At);
}
