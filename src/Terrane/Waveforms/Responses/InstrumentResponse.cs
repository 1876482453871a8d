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
        var match = MotionUnit().Match(InputUnit.Replace(" ", "", StringComparison.Ordinal).ToUpperInvariant());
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

    [GeneratedRegex(@"^(?<prefix>[CMUN]?)M(?<once>/\(?S(EC)?(?<twice>(\*\*|\^)?2|/S(EC)?)?\)?)?$")]
    private static partial Regex MotionUnit();
}
