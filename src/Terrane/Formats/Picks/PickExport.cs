using Terrane.Earth;
using Terrane.Tomography;

namespace Terrane.Formats;

/// <summary>Checks that picks fit into another program's format, which holds less than a table does.</summary>
internal static class PickExport
{
    /// <summary>Stands in for a missing error where a format must have one: a hundredth of the time, and at least 1 ms.</summary>
    public static double ErrorOf(Pick pick) => double.IsNaN(pick.Error) ? Math.Max(0.001, 0.01 * TimeOf(pick)) : pick.Error;

    /// <summary>These formats give a planned survey times of 0.</summary>
    public static double TimeOf(Pick pick) => double.IsNaN(pick.Time) ? 0 : pick.Time;

    /// <summary>What a pick's phase means, as far as its file says; "first" for a first arrival.</summary>
    public static string Meaning(PickSet set, Pick pick) =>
        pick.Phase is null ? "first" : set.PhaseMeanings.GetValueOrDefault(pick.Phase, pick.Phase);

    public static void RequireCartesian(PickSet set, string format)
    {
        if (set.Coordinates == Coordinates.Geographic || set.Picks.Any(pick => pick.IsRelative))
            throw new InputException(
                $"{format} cannot hold latitudes, longitudes or teleseismic residuals.", "Write a .csv table.");
    }

    /// <summary>For formats of a profile in kilometres, with an error for every pick.</summary>
    public static void RequireProfile(PickSet set, string format, Action<string>? warn)
    {
        RequireCartesian(set, format);
        if (set.Picks.SelectMany(pick => new[] { pick.Source.Y, pick.Receiver.Y }).Distinct().Skip(1).Any())
            throw new InputException(
                $"{format} holds a profile along x, but these picks vary in y.", "Write a .csv or .sgt file.");
        if (set.Picks.Any(pick => double.IsNaN(pick.Error)))
            warn?.Invoke($"{format} needs an error for each pick; where there was none it is 1% of the time, and at least 1 ms.");
    }

    /// <summary>The position with a depth of 0 where it has none, for formats that must give one.</summary>
    public static Position Grounded(Position position) => double.IsNaN(position.Depth) ? position with { Depth = 0 } : position;

    public static void WarnOfMissingDepths(PickSet set, Action<string>? warn)
    {
        if (set.Picks.Any(pick => double.IsNaN(pick.Source.Depth + pick.Receiver.Depth)))
            warn?.Invoke("Some sources or receivers have no depth, and are written at depth 0.");
    }
}
