using System.Numerics;
using System.Text.RegularExpressions;

namespace Terrane.Waveforms;

/// <summary>A measure of ground motion, numbered by how often displacement is differentiated to give it.</summary>
internal enum GroundMotion
{
    Displacement,
    Velocity,
    Acceleration,
}

/// <summary>How a channel turns what it senses into counts: the product of its stages.</summary>
/// <param name="InputUnit">What it senses, as its metadata spell it: M/S, nm/s**2, PA.</param>
/// <param name="Stages">From the sensor to the last filter.</param>
internal sealed partial record InstrumentResponse(string InputUnit, IReadOnlyList<ResponseStage> Stages)
{
    /// <summary>
    /// Whether the metadata give one overall gain and no stages, so that it is right only in the flat part of the band.
    /// </summary>
    public bool IsSensitivityOnly { get; init; }

    /// <summary>Counts for each <see cref="InputUnit"/>, at a frequency in Hz.</summary>
    public Complex At(double frequency)
    {
        Complex product = 1;
        foreach (var stage in Stages)
            product *= stage.At(frequency);
        return product;
    }

    /// <summary>Counts for each metre, m/s or m/s² of motion, as a function of frequency in Hz.</summary>
    /// <exception cref="InputException">The channel senses something other than ground motion.</exception>
    public Func<double, Complex> To(GroundMotion motion)
    {
        var match = MatchUnit();
        if (!match.Success)
        {
            throw new InputException(
                $"The response is to '{InputUnit}', which is not ground motion.",
                "Leave out channels that are not seismometers.");
        }

        double metres = match.Groups["prefix"].Value switch { "C" => 1e-2, "M" => 1e-3, "U" => 1e-6, "N" => 1e-9, _ => 1 };
        int derivatives = (match.Groups["twice"].Success ? 2 : match.Groups["once"].Success ? 1 : 0) - (int)motion;
        return frequency => At(frequency) / metres * Complex.Pow(PoleZeroStage.Radians(frequency), derivatives);
    }

    /// <summary>
    /// Whether two responses are one instrument's: within 5% in amplitude, and of one polarity, well inside the band of a
    /// trace. That leaves room for a copy without the recorder's filters, as a pole-zero file is.
    /// </summary>
    /// <param name="other">The second response.</param>
    /// <param name="interval">The trace's, in seconds.</param>
    public bool AgreesWith(InstrumentResponse other, double interval)
    {
        bool areMotion = MatchUnit().Success && other.MatchUnit().Success;
        Func<double, Complex> own = areMotion ? To(GroundMotion.Velocity) : At;
        Func<double, Complex> others = areMotion ? other.To(GroundMotion.Velocity) : other.At;
        double[] cyclesPerSample = [0.05, 0.005];
        return cyclesPerSample.Select(cycles => cycles / (interval > 0 ? interval : 1))
            .Select(frequency => own(frequency) / others(frequency))
            .All(ratio => Math.Abs(ratio.Magnitude - 1) <= 0.05 && ratio.Real > 0);
    }

    private Match MatchUnit() => MotionUnit().Match(InputUnit.Replace(" ", "", StringComparison.Ordinal).ToUpperInvariant());

    [GeneratedRegex(@"^(?<prefix>[CMUN]?)M(?<once>/\(?S(EC)?(?<twice>(\*\*|\^)?2|/S(EC)?)?\)?)?$")]
    private static partial Regex MotionUnit();
}
