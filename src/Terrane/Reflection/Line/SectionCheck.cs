using static System.FormattableString;

namespace Terrane.Reflection;

/// <summary>Signs that a section's spacing or velocities are in the wrong unit, or belong to another line.</summary>
internal static class SectionCheck
{
    /// <summary>No RMS velocity in the crust is higher, m/s.</summary>
    private const double FastestRms = 7500;

    public static IEnumerable<string> Warnings(Section section, VelocityField velocities)
    {
        if (Feet(velocities) is { } feet)
            yield return feet;

        int[] cdps = [section.Traces[0].Cdp, section.Traces[^1].Cdp];
        var (first, last) = (velocities.Functions[0].Picks[0].Cdp, velocities.Functions[^1].Picks[0].Cdp);
        if (first < last && (last < cdps.Min() || first > cdps.Max()))
            yield return Invariant($"The velocities are at CDPs {first} to {last}, and the section has {cdps[0]} to {cdps[1]}. ")
                + "Check that they belong to this line.";

        if (section.StatedSpacing is { } stated && Math.Abs(Math.Log(section.Spacing / stated)) > 0.2)
        {
            yield return Invariant($"The trace spacing is given as {section.Spacing:0.####} m, and the headers say ")
                + Invariant($"{stated:0.####} m. Check its unit; it is the distance between midpoints, not receivers.");
        }

        // Traces are commonly a tenth of a wavelength to half of one apart.
        double wavelength = velocities.RmsAt(cdps.Average(), section.Times.End / 4) / Bandwidth.Of(section.Traces)?.Dominant ?? 0;
        if (wavelength > 0 && section.Spacing / wavelength is < 0.002 or > 5)
        {
            yield return Invariant($"The traces are {section.Spacing:0.####} m apart, and the wavelength is {wavelength:0.#} m. ")
                + "Check the unit of the trace spacing, or the scale of the coordinates (--coordinate-scale).";
        }
    }

    /// <summary>A warning if the velocities look like feet a second.</summary>
    public static string? Feet(VelocityField velocities) =>
        velocities.Picks.Max(pick => pick.Velocity) is > FastestRms and var top
            ? Invariant($"No rock has an RMS velocity of {top:0} m/s. For feet, write {top:0}ft/s, or velocity_ft_s in a table.")
            : null;
}
