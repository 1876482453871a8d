using System.Text.Json.Nodes;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reports;
using Terrane.Waveforms;

namespace Terrane.Cli;

internal sealed class InventoryKind : IFileKind
{
    public string Name => "station metadata";

    public int Order => -3;

    public bool Recognises(string path) => File.Exists(path) && StationFile.Recognises(path);

    public void Describe(string path, FileFacts facts, Invocation run)
    {
        var oddities = new Oddities(path, null);
        var epochs = StationFile.Read(path, oddities);
        var channels = epochs.FindAll(epoch => epoch.Id.Channel.Length > 0 || epoch.Response is not null);
        facts.Add("format", StationFile.FormatOf(path))
            .Add("stations", epochs.DistinctBy(epoch => (epoch.Id.Network, epoch.Id.Station)).Count())
            .Add("channel_epochs", channels.Count)
            .Add("responses", channels.Count(epoch => epoch.Response is not null))
            .Add("channels", channels.Select(epoch => epoch.Id.ToString()).Distinct().ToList().ToJson())
            .Add("start_time", epochs.Min(epoch => epoch.Start)?.ToString());
        facts.Json["oddities"] = oddities.All.ToJson();
        facts.Lines.AddRange(oddities.All.Select(note => ("odd", note)));
    }

    /// <summary>The table of stations that a tomography reads.</summary>
    public void Convert(IReadOnlyList<string> paths, Invocation run)
    {
        var stations = MetadataTables.Placed(Read(paths, run), run.Warn);
        CatalogueKind.Write(run, stations.Count, MetadataTables.Stations(stations));
    }

    /// <summary>The responses, or where there are none, a map.</summary>
    public Figure Plot(IReadOnlyList<string> paths, Invocation run)
    {
        var epochs = Read(paths, run);
        var responses = epochs.FindAll(epoch => epoch.Response is { IsSensitivityOnly: false });
        var sites = epochs.Select(epoch => epoch.Site).OfType<SensorSite>();
        return responses.Count > 0
            ? MetadataFigures.Responses(responses)
            : MetadataFigures.Places([.. sites.Select(site => new GeoPoint(site.Latitude, site.Longitude))], Symbol.Triangle);
    }

    private static List<ChannelEpoch> Read(IEnumerable<string> paths, Invocation run) =>
        [.. paths.SelectMany(path => StationFile.Read(path, run.Warn))];
}

internal sealed class CatalogueKind : IFileKind
{
    public string Name => "event catalogues";

    public int Order => -3;

    public static JsonObject Json(EventOrigin origin) => new()
    {
        ["name"] = origin.Name,
        ["time"] = origin.Time?.ToString(),
        ["lat"] = origin.Latitude,
        ["lon"] = origin.Longitude,
        ["depth_km"] = origin.Depth / 1000,
        ["magnitude"] = origin.Magnitude,
    };

    public static string Text(EventOrigin origin) =>
        (origin.Time is { } time ? $"{time.Rounded(1_000_000)} at " : "")
        + $"{Numbers.Short(origin.Latitude, 6)}, {Numbers.Short(origin.Longitude, 6)}"
        + (origin.Depth is { } depth ? $", {Numbers.Short(depth / 1000, 4)} km deep" : "")
        + (origin.Magnitude is { } magnitude ? $", magnitude {Numbers.Short(magnitude)}" : "");

    public static void Write(Invocation run, int rows, TableWriter table)
    {
        if (rows == 0)
            throw new InputException("The input gives no positions.", "See what it holds with terrane info.");
        GisExport.Sites(table, run);
    }

    public bool Recognises(string path) => File.Exists(path) && QuakeMl.Recognises(path);

    public void Describe(string path, FileFacts facts, Invocation run)
    {
        var events = QuakeMl.Read(path);
        var origins = events.Select(entry => entry.Origin).OfType<EventOrigin>().ToList();
        facts.Add("format", "QuakeML").Add("events", events.Count).Add("located", origins.Count)
            .Add("picks", events.Sum(entry => entry.Picks.Count));
        facts.Json["origins"] = new JsonArray([.. origins.Select(Json)]);
        facts.Lines.AddRange(origins.Take(10).Select(origin => ("origin", Text(origin))));
    }

    /// <summary>The table of events that a tomography reads.</summary>
    public void Convert(IReadOnlyList<string> paths, Invocation run)
    {
        var origins = Origins(paths);
        Write(run, origins.Count, MetadataTables.Events(origins));
    }

    public Figure Plot(IReadOnlyList<string> paths, Invocation run) =>
        MetadataFigures.Places(Origins(paths).ConvertAll(origin => new GeoPoint(origin.Latitude, origin.Longitude)), Symbol.Star);

    private static List<EventOrigin> Origins(IEnumerable<string> paths) =>
        [.. paths.SelectMany(QuakeMl.Read).Select(entry => entry.Origin).OfType<EventOrigin>()];
}
