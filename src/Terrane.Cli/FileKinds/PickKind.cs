using System.Text.Json.Nodes;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.Tomography;

namespace Terrane.Cli;

internal sealed partial class PickKind : IFileKind
{
    public string Name => "picks";

    public int Order => 20;

    public IEnumerable<Setting> ReadOptions => PickOptions.All;

    public IEnumerable<Setting> ConvertOptions => [CrsOption.Crs];

    public bool Recognises(string path) => PickFile.FormatOf(path) is not null;

    public void Describe(string path, FileFacts facts, Invocation run)
    {
        var set = PickOptions.Read([path], run.Settings, run, allowsUnplaced: true);
        var picks = set.Picks;
        Position[] sources = Places(pick => (pick.Source, pick.SourceName));
        Position[] receivers = Places(pick => (pick.Receiver, pick.ReceiverName));
        var phases = picks.CountBy(pick => pick.Phase ?? "first")
            .Select(phase => KeyValuePair.Create(phase.Key, (JsonNode?)phase.Value));
        facts.Add("format", PickFile.FormatOf(path))
            .Add("picks", picks.Count)
            .Add("sources", sources.Length)
            .Add("receivers", receivers.Length)
            .Add("phases", new JsonObject(phases))
            .AddExtent(
                [.. sources, .. receivers],
                new(set.Coordinates, set.LengthUnit, set.UsesElevation ? "elevation" : "depth"))
            .AddRange("offset", set.LengthUnit, picks.Select(pick => Offset(pick, set.Coordinates)))
            .AddRange("time", Unit.Second, picks.Where(pick => !pick.IsRelative).Select(pick => pick.Time))
            .AddRange("residual", Unit.Second, picks.Where(pick => pick.IsRelative).Select(pick => pick.Time))
            .AddRange("error", Unit.Second, picks.Select(pick => pick.Error));

        AddCount("relative_residuals", pick => pick.IsRelative);
        AddCount("without_time", pick => double.IsNaN(pick.Time));
        AddCount("zero_or_negative_times", pick => !pick.IsRelative && pick.Time <= 0);
        AddCount("zero_offsets", pick => pick.Source.Equals(pick.Receiver) && !double.IsNaN(pick.Source.X));
        if (set.ExtraColumns.Count > 0)
            facts.Add("other_columns", new JsonArray([.. set.ExtraColumns.Select(column => (JsonNode)column)]));

        // Without its table, an end is known only by its name.
        Position[] Places(Func<Pick, (Position At, string? Name)> end) =>
            [.. picks.Select(end).DistinctBy(one => (one.At, double.IsNaN(one.At.X) ? one.Name : null)).Select(one => one.At)];

        void AddCount(string key, Func<Pick, bool> test)
        {
            if (picks.Count(test) is > 0 and var count)
                facts.Add(key, count);
        }
    }

    public void Convert(IReadOnlyList<string> paths, Invocation run)
    {
        var set = PickOptions.Read(paths, run);
        if (GeoJsonFile.IsExtension(run.OutputFile))
            GisExport.Instruments(set, run);
        else
            PickFile.Write(run.OutputFile, set, run.Warn);
        run.Summary["picks"] = set.Picks.Count;
    }

    private static double Offset(Pick pick, Coordinates coordinates) => coordinates == Coordinates.Cartesian
        ? double.Hypot(pick.Receiver.X - pick.Source.X, pick.Receiver.Y - pick.Source.Y)
        : GeoPoint.MetresPerDegree * OnGlobe(pick.Source).DistanceTo(OnGlobe(pick.Receiver));

    private static GeoPoint OnGlobe(Position position) => new GeoPoint(position.Y, position.X).ToGeocentric();
}
