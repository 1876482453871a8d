using System.Numerics;
using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.SurfaceWaves;

/// <summary>
/// Isolates one mode (Herrin and Goforth, 1977). Multiplying the spectrum by exp(iψ), with ψ(ω) = ∫ t(ω) dω over the mode's group
/// time, compresses it to a pulse at time zero. What lies away from the pulse is cut, and the dispersion is put back.
/// </summary>
internal static class PhaseMatchedFilter
{
    /// <summary>The window is whole for this many periods on either side of the pulse, and gone at twice that.</summary>
    private const double HalfWidth = 2.5;

    /// <summary>
    /// The spectrum of the mode alone. Each octave has its own window, as one for all would spare the short periods.
    /// </summary>
    public static Complex[] Isolate(Complex[] spectrum, Trace trace, List<GroupArrival> ridge)
    {
        int length = spectrum.Length;
        double duration = length * trace.Interval;
        var compression = Compression(length, duration, trace.Delay, ridge);
        var fft = new ComplexFft(length);
        Complex[] isolated = new Complex[length], band = new Complex[length];
        for (double period = ridge[0].Period / 2; period < 4 * ridge[^1].Period; period *= 2)
        {
            Array.Clear(band);
            double centre = duration / period;
            for (int k = (int)(centre / 2) + 1; k < Math.Min(2 * centre, length / 2); k++)
                band[k] = spectrum[k] * compression[k] * Square(double.CosPi(Math.Log2(k / centre) / 2));

            fft.Inverse(band);
            for (int i = 0; i < length; i++)
            {
                double beyond = Math.Min(i, length - i) * trace.Interval / (HalfWidth * period) - 1;
                band[i] *= beyond <= 0 ? 1 : beyond >= 1 ? 0 : Square(double.CosPi(beyond / 2));
            }

            fft.Forward(band);
            for (int k = 1; k < length / 2; k++)
                isolated[k] += band[k] * Complex.Conjugate(compression[k]);
        }

        return isolated;
    }

    private static double Square(double x) => x * x;

    private static Complex[] Compression(int length, double duration, double start, List<GroupArrival> ridge)
    {
        var periods = new Axis(ridge.Select(arrival => arrival.Period));
        double[] times = [.. ridge.Select(arrival => arrival.Time - start)];
        var factors = new Complex[length / 2];
        double phase = 0;
        for (int k = 1; k < factors.Length; k++)
        {
            phase += Math.Tau / duration * periods.Interpolate(times, duration / (k - 0.5));
            factors[k] = Complex.FromPolarCoordinates(1, phase);
        }

        return factors;
    }
}
