using System.Globalization;

namespace Terrane.Waveforms;

/// <summary>A zero-phase band: gains of 0, 1, 1 and 0 at four frequencies in Hz, joined by sin² ramps.</summary>
internal sealed record FourCorner
{
    /// <exception cref="InputException">The corners are negative or out of order.</exception>
    public FourCorner(double lowStop, double lowPass, double highPass, double highStop)
    {
        (LowStop, LowPass, HighPass, HighStop) = (lowStop, lowPass, highPass, highStop);
        if (!(lowStop >= 0 && lowPass >= lowStop && highPass >= lowPass && highStop >= highPass && highStop > lowStop))
            throw new InputException($"The corners {this} are not in rising order.", "Give them as in 5Hz, 10Hz, 80Hz, 90Hz.");
    }

    public double LowStop { get; }

    public double LowPass { get; }

    public double HighPass { get; }

    public double HighStop { get; }

    public double GainAt(double frequency) =>
        frequency < LowStop || frequency > HighStop ? 0
        : frequency < LowPass ? Ramp((frequency - LowStop) / (LowPass - LowStop))
        : frequency > HighPass ? Ramp((HighStop - frequency) / (HighStop - HighPass))
        : 1;

    /// <summary>The filter that keeps this band, or removes it. A ramp of width w rings for about 2/w.</summary>
    public SpectralFilter ToFilter(bool reject = false)
    {
        double narrowest = Math.Min(LowPass > 0 ? LowPass - LowStop : double.PositiveInfinity, HighStop - HighPass);
        return new(frequency => reject ? 1 - GainAt(frequency) : GainAt(frequency), 2 / narrowest);
    }

    public override string ToString() =>
        string.Create(CultureInfo.InvariantCulture, $"{LowStop:G4}-{LowPass:G4}-{HighPass:G4}-{HighStop:G4} Hz");

    private static double Ramp(double part) => 0.5 - 0.5 * double.CosPi(part);
}
