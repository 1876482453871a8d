using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Tests.Reflection;

/// <summary>
/// Shots over hills and weathering, with two level reflectors. Times are those of straight rays between the bases of the
/// weathering. Lengths and speeds can be scaled together, which turns it into a shear-wave line.
/// </summary>
internal sealed record LandLine(double Scale = 1)
{
    public const int Stations = 81, Channels = 41, Reversed = 30, Humming = 47, Dead = 55;

    public double Rock => 2000 * Scale;

    public double Soil => 600 * Scale;

    /// <summary>The elevation of the upper reflector, m.</summary>
    public double Reflector => -200 * Scale;

    public static double Trigger(int station) => 0.003 * Math.Sin(station * station);

    public SurveyPoint Station(int k) => new(10 * Scale * k, 0, Scale * (100 + 8 * Math.Sin(k / 11.0)));

    public double Thickness(int k) => Scale * (9 + 3 * Math.Cos(k / 5.0));

    public IEnumerable<Trace> Shots()
    {
        var random = new RandomStream(7);
        for (int s = 0; s < Stations; s += 2)
        {
            for (int channel = 0; channel < Channels; channel++)
            {
                int r = Math.Clamp(s - Channels / 2, 0, Stations - Channels) + channel;
                double x = 10 * Scale * Math.Abs(r - s), cover = (Thickness(s) + Thickness(r)) / Soil;
                double bases = Station(s).Elevation - Thickness(s) + Station(r).Elevation - Thickness(r);
                (double Time, double Height, double Frequency)[] events =
                [
                    (Math.Min(x / Soil, x / Rock + cover * Math.Sqrt(1 - Soil * Soil / (Rock * Rock))), 3, 45),
                    (double.Hypot(x, bases - 2 * Reflector) / Rock + cover, 1, 45),
                    (double.Hypot(x, bases - 4 * Reflector) / Rock + cover, 0.7, 45),
                    (x / (350 * Scale), 6, 14),
                ];
                var samples = new float[350];
                for (int i = 0; i < samples.Length && r != Dead; i++)
                {
                    double signal = events.Sum(one => one.Height * Pulse(0.002 * i - one.Time - Trigger(s), one.Frequency));
                    samples[i] = (float)((r == Reversed ? -signal : signal) + random.Uniform(-0.03, 0.03)
                        + (r == Humming ? 0.5 * Math.Sin(0.2 * Math.PI * i + s) : 0));
                }

                yield return new Trace(samples, 0.002) { Record = s / 2 + 1, Channel = channel + 1 }.Placed(Station(s),
                    Station(r));
            }
        }
    }

    private static double Pulse(double time, double frequency) =>
        time is > 0 and < 0.25 ? double.SinPi(2 * frequency * time) * Math.Exp(-2.5 * frequency * time) : 0;
}
