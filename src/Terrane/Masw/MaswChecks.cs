using Terrane.Numerics;
using Terrane.SurfaceWaves;
using static System.FormattableString;

namespace Terrane.Masw;

/// <summary>The warnings of a MASW run, and its refusals of what no ground gives.</summary>
internal static class MaswChecks
{
    /// <summary>The phase velocities in m/s of any ground, from peat to granite; and of all but a little of it.</summary>
    private const double Slowest = 15, Fastest = 3800, UsuallyAbove = 55, UsuallyBelow = 1500;

    /// <summary>
    /// A wrong spacing or sample interval leaves the ridges as clear as ever, and only scales their velocities. Where there are
    /// no ridges, the moveout of the strongest waves says why.
    /// </summary>
    /// <param name="soundings">With their automatic picks.</param>
    /// <exception cref="InputException">No ground has the velocities that were picked.</exception>
    public static List<string> OfScale(List<Sounding> soundings)
    {
        var record = soundings[0].Record;
        string remedy = Invariant($"Check the receiver spacing ({record.Spacing:G4} m) and the sample interval ")
            + Invariant($"({1000 * record.Traces[0].Interval:G4} ms); --receiver-spacing and --sample-interval correct them.");
        var picked = soundings.FindAll(sounding => sounding.Flag is null);
        var moveouts = soundings.Select(sounding => sounding.Picking.Moveout).Where(double.IsFinite).ToList();
        double apparent = 2 * moveouts.Count >= soundings.Count ? 1 / Statistics.Median(moveouts) : double.NaN;
        if (apparent < 0)
            return ["The waves reach the far receivers first. Check which end the source is at, and the channels' order."];
        if (2 * picked.Count < soundings.Count)
            return apparent is < Slowest or > Fastest
                ? [Invariant($"The waves cross the spread at {apparent:G3} m/s. {remedy}")] : [];

        double velocity = Statistics.Median(picked.SelectMany(each => each.Curves[0].Picks).Select(pick => pick.Velocity));
        string found = Invariant($"The phase velocities are about {velocity:G4} m/s");
        return velocity is < Slowest or > Fastest ? throw new InputException($"{found}, which no ground has.", remedy)
            : velocity is < UsuallyAbove or > UsuallyBelow ? [$"{found}, which is rare. {remedy}"] : [];
    }

    /// <summary>What was left out, and what deserves a look.</summary>
    public static IEnumerable<string> OfResults(List<Sounding> soundings, MaswSettings settings)
    {
        const int MostNamed = 4;
        foreach (string doubt in CurveChecks.OfMost([.. settings.Curves.Select(curve => CurveChecks.Doubts([curve]))]))
            yield return doubt;

        var flagged = soundings.FindAll(sounding => sounding.Flag is not null);
        foreach (var sounding in flagged.Take(flagged.Count > MostNamed ? MostNamed - 1 : MostNamed))
            yield return $"{sounding.Name} is kept out of the section: {sounding.Flag}.";
        if (flagged.Count > MostNamed)
            yield return Invariant($"In all, {flagged.Count} of {soundings.Count} records are kept out.");

        var sound = soundings.FindAll(sounding => sounding.Profile is not null);
        if (2 * sound.Count < soundings.Count)
            yield return "Most records give no profile. Check the geometry and the images, or give your own curves.";

        string Among(List<Sounding> some) =>
            some.Count == 1 ? some[0].Name : Invariant($"{some.Count} records, such as {some[0].Name}");
        if (sound.FindAll(sounding => sounding.Picking.Doubt is not null) is [var doubted, ..] and var doubts)
        {
            yield return $"On {Among(doubts)}, the picked ridge may be a higher mode: {doubted.Picking.Doubt}. "
                + "Look at the images, and give your own curves if so.";
        }

        if (sound.FindAll(sounding => sounding.Profile!.Misfit > 1.5) is [_, ..] and var poor)
            yield return $"On {Among(poor)}, the misfit is over 1.5 errors. Try another Poisson's ratio or water table.";
        double longest = Statistics.Median(soundings.SelectMany(sounding => sounding.Curves.Take(1))
            .Select(curve => curve.Picks.Max(pick => pick.Wavelength)));
        double? reach = (settings.StartModel is { } start ? Layering.Tops(start)[^1] : settings.Depth) / longest;
        if (reach is < 0.03 or > 10)
            yield return Invariant($"The layers reach {reach:G2} times the longest wavelength, and half of it is usual. ")
                + "Check the unit of --max-depth, or of the starting model's thicknesses.";
        if (Math.Min(settings.Lateral ?? 1, settings.Roughness ?? 1) < 0.005)
            yield return "Under 0.5% of --lateral or --roughness allows almost no change. Give it in per cent, as in 5%.";
        if (settings.VpModel is { } model
            && sound.FindAll(sounding => VpColumn.At(model, sounding.Middle) is null) is [_, ..] and var outside)
            yield return $"The Vp model does not reach {Among(outside)}, so Poisson's ratio sets Vp there.";
    }
}
