using System.Text.Json.Nodes;
using Terrane.Earth;
using Terrane.Reports;
using Terrane.Tomography;

namespace Terrane.Cli;

internal sealed partial class PickKind
{
    private const int MostGroups = 7;

    private static readonly Setting<string> By = Setting.Text(
        "by", "Count picks and average their times by a column of their table, or by receiver or source: the letters that begin "
        + "their names, as in OBS12.", "COLUMN");

    private static readonly Setting<Quantity> Regions = Setting.Quantity(
        "regions", "The same for the parts of a line between these x, by the midpoints of the picks.", Dimension.Length).List();

    public IEnumerable<Setting> PlotOptions => [By, Regions];

    public Figure Plot(IReadOnlyList<string> paths, Invocation run)
    {
        var survey = PickOptions.Read(paths, run);
        if (PlotOptions.Where(run.Settings.Has).ToList() is not [var option, .. var others])
            return PickFigures.Of(survey);
        if (others.Count > 0)
            throw run.Settings.Error(Regions, "It does not go with --by.", "Give one or the other.");

        var groups = survey.Picks.Where(pick => !pick.IsRelative && double.IsFinite(pick.Time))
            .GroupBy(option == By ? ByName(survey, run.Settings) : ByRegion(survey, run.Settings))
            .OrderByDescending(group => group.Count()).ToList();
        if (groups.Count is 0 or > MostGroups)
        {
            throw run.Settings.Error(
                option, $"It parts the travel times into {groups.Count} groups.", $"A figure shows from 1 to {MostGroups}.");
        }

        run.Summary["groups"] = new JsonObject(groups.Select(group => KeyValuePair.Create(group.Key, (JsonNode?)group.Count())));
        return PickGroupFigure.Of(survey, groups);
    }

    private static Func<Pick, string> ByName(PickSet survey, SettingValues values)
    {
        static string Letters(string? name) =>
            string.Concat((name ?? "").TakeWhile(char.IsLetter)) is [_, ..] kind ? kind : "other";
        string wanted = values.Get(By).ToLowerInvariant();
        int column = survey.ExtraColumns.ToList().FindIndex(name => name.Equals(wanted, StringComparison.OrdinalIgnoreCase));
        return column >= 0 ? pick => pick.Extra.ElementAtOrDefault(column) is [_, ..] cell ? cell : "other"
            : wanted is "receiver" or "station" ? pick => Letters(pick.ReceiverName)
            : wanted is "source" or "event" ? pick => Letters(pick.SourceName)
            : throw values.Error(
                By, "The picks have no such column.",
                $"Use one of {string.Join(", ", ["receiver", "source", .. survey.ExtraColumns])}.");
    }

    private static Func<Pick, string> ByRegion(PickSet survey, SettingValues values)
    {
        if (survey.Coordinates != Coordinates.Cartesian)
            throw values.Error(Regions, "The picks have no x.", "Add a column that names their regions, and give it to --by.");
        double[] edges = [.. values.All(Regions).Select(edge => edge.ToSi(survey.LengthUnit)).Order()];
        string Text(int edge) => Numbers.Short(survey.LengthUnit.FromSi(edges[edge]), 6);
        string[] names = [.. Enumerable.Range(0, edges.Length + 1).Select(part =>
            (part == 0 ? $"Before {Text(0)}"
                : part == edges.Length ? $"After {Text(part - 1)}" : $"{Text(part - 1)} to {Text(part)}")
            + $" {survey.LengthUnit.Symbol}")];
        return pick => names[edges.Count(edge => edge <= (pick.Source.X + pick.Receiver.X) / 2)];
    }
}
