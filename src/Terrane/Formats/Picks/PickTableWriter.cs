using Terrane.Earth;
using Terrane.Tomography;

namespace Terrane.Formats;

/// <summary>Picks as a table that <see cref="PickTable"/> reads back without any other file.</summary>
internal static class PickTableWriter
{
    /// <summary>
    /// The picks' own columns and those they carry; add <c>predicted_s</c> and the like to it. Teleseismic residuals stand under
    /// <c>time_s</c> too, marked in the column <c>relative</c>.
    /// </summary>
    public static TableWriter Of(PickSet set) => Of(set, asResiduals: false);

    /// <summary>A table that stands alone: codes that only their own format explains are replaced by their meanings.</summary>
    public static TableWriter Portable(PickSet set) => Of(
        set with
        {
            Picks = [.. set.Picks.Select(pick =>
                pick.Phase is [>= '0' and <= '9', ..] && set.PhaseMeanings.TryGetValue(pick.Phase, out string? meaning)
                ? pick with { Phase = meaning }
                : pick)],
        },
        asResiduals: set.Picks.All(pick => pick.IsRelative));

    private static TableWriter Of(PickSet set, bool asResiduals)
    {
        var picks = set.Picks;
        var writer = new TableWriter();
        var style = new PositionStyle(
            set.Coordinates, set.LengthUnit, picks.Any(pick => pick.Source.Y != 0 || pick.Receiver.Y != 0), set.UsesElevation);
        bool geographic = set.Coordinates == Coordinates.Geographic;
        AddTexts(geographic ? "event" : "source", pick => pick.SourceName);
        AddTexts(geographic ? "station" : "receiver", pick => pick.ReceiverName);
        PositionColumns.Write(writer, "source_", [.. picks.Select(pick => pick.Source)], style);
        PositionColumns.Write(writer, "receiver_", [.. picks.Select(pick => pick.Receiver)], style);
        AddTexts("phase", pick => pick.Phase);
        writer.Add(asResiduals ? "residual" : "time", Unit.Second, picks.Select(pick => pick.Time));
        if (picks.Any(pick => !double.IsNaN(pick.Error)))
            writer.Add("error", Unit.Second, picks.Select(pick => pick.Error));
        else if (picks.Any(pick => pick.Quality != 1))
            writer.Add("weight", null, picks.Select(pick => pick.Quality));
        if (!asResiduals && picks.Any(pick => pick.IsRelative))
            writer.Add("relative", picks.Select(pick => pick.IsRelative ? 1 : 0));
        foreach (var (index, header) in set.ExtraColumns.Index())
            writer.Add(header, picks.Select(pick => pick.Extra.ElementAtOrDefault(index)));
        return writer;

        void AddTexts(string name, Func<Pick, string?> text)
        {
            if (picks.Any(pick => text(pick) is not null))
                writer.Add(name, picks.Select(text));
        }
    }
}
