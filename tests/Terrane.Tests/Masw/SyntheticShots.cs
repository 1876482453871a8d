using System.Numerics;
using Terrane.Masw;
using Terrane.Numerics;
using Terrane.SurfaceWaves;
using Terrane.Waveforms;

namespace Terrane.Tests.Masw;

/// <summary>Shot gathers made of plane waves whose dispersion and strength a test chooses.</summary>
internal static class SyntheticShots
{
    public static readonly ElasticLayer[] Soil =
        [Layer(2, 140), Layer(3, 190), Layer(4, 250), Layer(0, 380)];

    public static readonly double[] Even = [.. Enumerable.Range(0, 24).Select(i => 6 + 1.5 * i)];

    /// <summary>A layer with a Poisson's ratio of 0.4.</summary>
    public static ElasticLayer Layer(double thickness, double vs) => new(thickness, vs * Math.Sqrt(6), vs, 1800);

    /// <summary>Phase velocity against frequency; NaN beyond the cut-off.</summary>
    public static Func<double, double> Mode(ElasticLayer[] model, int number, WaveType wave = WaveType.Rayleigh)
    {
        var solver = DispersionSolver.Create();
        var known = new Dictionary<double, double>();
        return frequency =>
        {
            if (!known.TryGetValue(frequency, out double velocity))
            {
                solver.Solve(model, new(wave, number), [1 / frequency], new(ref velocity));
                known[frequency] = velocity;
            }

            return velocity;
        };
    }

    /// <summary>A wave of this phase velocity and relative amplitude, as a spectrum at a frequency and distance.</summary>
    public static Complex Wave(double frequency, double distance, double velocity, double amplitude = 1) =>
        double.IsNaN(velocity) ? 0 : Complex.FromPolarCoordinates(amplitude, -Math.Tau * frequency * distance / velocity);

    /// <param name="receivers">Their x. The source is at <paramref name="source"/>.</param>
    /// <param name="field">The spectrum at a frequency and a distance from the source, before the hammer's own.</param>
    /// <param name="noise">RMS, over the largest motion of each trace.</param>
    /// <param name="source">Its x.</param>
    /// <param name="hammer">The frequency at which the source is strongest.</param>
    /// <param name="seed">Of the noise.</param>
    public static Gather Shot(
        IEnumerable<double> receivers, Func<double, double, Complex> field, double noise = 0.03, double source = 0,
        double hammer = 25,
        int seed = 1)
    {
        double interval = 0.05 / hammer;
        var (fft, random) = (new RealFft(512), new RandomStream(seed));
        return new(FormattableString.Invariant($"shot at {source}"), [.. receivers.Select(x =>
        {
            var spectrum = new Complex[fft.Bins];
            for (int bin = 1; bin * fft.Spacing(interval) < 4.5 * hammer; bin++)
            {
                double frequency = bin * fft.Spacing(interval), ratio = frequency / hammer;
                spectrum[bin] = field(frequency, Math.Abs(x - source)) * Wave(
                    frequency, 50 * interval, 1, ratio * Math.Exp(-ratio * ratio / 2));
            }

            var trace = new Trace(new float[fft.Length], interval) { Delay = -50 * interval };
            fft.Inverse(spectrum, trace.Samples);
            double level = noise * (trace.IsLive ? trace.Peak() : 1);
            return (trace with { Samples = [.. trace.Samples.Select(sample => (float)(sample + level * random.Normal()))] })
                .Placed(new(source), new(x));
        })]);
    }

    public static Gather Shot(IEnumerable<double> receivers, ElasticLayer[] model, double source = 0, int seed = 1)
    {
        var fundamental = Mode(model, 0);
        return Shot(receivers, (f, x) => Wave(f, x, fundamental(f)), source: source, seed: seed);
    }

    public static Picking Pick(Gather shot, MaswSettings? settings = null)
    {
        settings ??= new();
        var record = Conditioning.Apply(SpreadCutter.Cut([shot], settings, Assert.Fail).Single(), settings);
        return CurvePicker.Pick(new RecordSpectra(record, settings.Image), settings);
    }

    /// <summary>The largest difference between a curve and the truth, in units of each pick's own error.</summary>
    public static double WorstMiss(PickedCurve curve, Func<double, double> truth) =>
        curve.Picks.Max(pick => Math.Abs(pick.Velocity - truth(pick.Frequency)) / pick.Error);
}
