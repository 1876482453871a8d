using System.Numerics;
using Terrane.Earth;
using Terrane.Numerics;
using Terrane.SurfaceWaves;
using Terrane.Waveforms;

namespace Terrane.Synthetics;

/// <summary>A sledgehammer and a towed spread of vertical geophones, moved along a line together.</summary>
/// <param name="Shots">How many.</param>
/// <param name="ShotSpacing">In m.</param>
internal sealed record RollAlongSurvey(int Shots, double ShotSpacing)
{
    private const double Interval = 1e-3, Trigger = 0.05, HammerFrequency = 30, HighestFrequency = 110, Quality = 25;
    private const int Samples = 1000;

    public int Channels { get; init; } = 24;

    /// <summary>In m.</summary>
    public double ReceiverSpacing { get; init; } = 1;

    /// <summary>From the source to the first geophone, in m.</summary>
    public double SourceOffset { get; init; } = 5;

    /// <summary>The RMS of the white noise, as a fraction of the largest motion at the middle of the spread.</summary>
    public double Noise { get; init; } = 0.02;

    /// <summary>The records, with noise, uneven coupling and geophones a few cm from where the headers put them.</summary>
    /// <param name="groundAt">The layers at each x, in m. The first shot is at zero.</param>
    /// <param name="seed">Of the noise.</param>
    /// <param name="run">Workers.</param>
    public Gather[] Record(Func<double, ElasticLayer[]> groundAt, long seed, RunContext run)
    {
        double end = (Shots - 1) * ShotSpacing + SourceOffset + Channels * ReceiverSpacing;
        double spacing = new RealFft(2 * Samples).Spacing(Interval);
        var line = new ModalLine(Axis.Covering(0, end, 2 * ReceiverSpacing), groundAt, spacing, HighestFrequency, run);
        return run.Map(
            Shots, () => new RealFft(2 * Samples), (shot, fft) => Shoot(line, shot, fft, new RandomStream(seed, shot)));
    }

    private Gather Shoot(ModalLine line, int shot, RealFft fft, RandomStream random)
    {
        var source = new SurveyPoint(shot * ShotSpacing);
        var spectrum = new Complex[fft.Bins];
        var traces = new List<Trace>();
        for (int channel = 0; channel < Channels; channel++)
        {
            var receiver = new SurveyPoint(source.X + SourceOffset + channel * ReceiverSpacing);
            line.Response(source.X, receiver.X + 0.02 * random.Normal(), Quality, spectrum);
            double coupling = 1e6 * Math.Exp(0.15 * random.Normal());
            for (int bin = 1; bin * fft.Spacing(Interval) <= HighestFrequency; bin++)
            {
                double frequency = bin * fft.Spacing(Interval), ratio = frequency / HammerFrequency;
                spectrum[bin] *= Complex.FromPolarCoordinates(
                    coupling * ratio * Math.Exp(-ratio * ratio / 2), -Math.Tau * frequency * Trigger);
            }

            var trace = new Trace(new float[Samples], Interval) { Delay = -Trigger, Record = shot + 1, Channel = channel + 1 };
            fft.Inverse(spectrum, trace.Samples);
            traces.Add(trace.Placed(source, receiver));
        }

        double noise = Noise * traces[Channels / 2].Peak();
        foreach (var trace in traces)
        {
            foreach (ref float sample in trace.Samples.AsSpan())
                sample += (float)(noise * random.Normal());
        }

        return new(FormattableString.Invariant($"shot {shot + 1}"), traces);
    }
}
