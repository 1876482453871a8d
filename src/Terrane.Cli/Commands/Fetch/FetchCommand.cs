using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reports;
using Terrane.Traveltimes;
using Terrane.Waveforms;

namespace Terrane.Cli;

/// <summary>Downloads from FDSN web services. Its folder is not staged, since it must outlast an interruption.</summary>
internal sealed class FetchCommand : ICommand
{
    private const string StationsName = "stations.xml", EventsName = "events.xml";

    private static readonly Setting<Uri> Server = Setting.Custom(
        "server", "The address of a data centre's FDSN web services. There is no default.", "SERVER", FdsnServer.Parse)
        .Argument();

    private static readonly Setting<Uri> EventServer = Setting.Custom(
        "event-server", "Another server for the events, since not every data centre has them.", "SERVER", FdsnServer.Parse);

    private static readonly Setting<Fetched> Get = Setting.Choice<Fetched>(
        "get", "What to fetch, with whatever that needs: windows of events, continuous days, or a catalogue's picks.").List()
        .WithDefault(Fetched.Windows);

    private static readonly Setting<string> Phase = TeleOptions.Phase("The phase about whose time in ak135 a window lies.");

    private static readonly Setting<Quantity> Window = Setting.Quantity(
        "window", "From the predicted arrival. By default 120s on either side for P, and 300s for S.", Dimension.Time).List() with
    {
        Placeholder = "FROM,TO",
    };

    private static readonly Setting<string> Folder = Output.Option("DIR", "The folder to fill, or to go on filling.").Required();

    public string Path => "fetch";

    public string Description => "Download stations, events, picks and waveforms from FDSN web services.";

    public string Example => """
        terrane fetch https://fdsn.example --network XX --start 2021-01-01 --end 2022-01-01 --min-magnitude 6 -o data
        terrane fetch https://fdsn.example --network XX --start 2021-01-01 --end 2021-02-01 --get continuous -o data
        """;

    public IEnumerable<Setting> Options => [Server, Get, .. FetchOptions.All, EventServer, Phase, Window, Folder];

    public Output Output => Output.None;

    public void Run(Invocation run)
    {
        var (values, wanted) = (run.Settings, run.Settings.All(Get));
        bool needsEvents = wanted.Any(each => each is Fetched.Events or Fetched.Picks or Fetched.Windows);
        bool needsStations = wanted.Any(each => each != Fetched.Events) || FetchOptions.NeedsCentre(values);
        var query = needsStations ? FetchOptions.Stations(values) : null;
        var phase = GlobalPhase.Parse(values.Get(Phase));
        var window = values.Pair(Window, Unit.Second) ?? (phase.Arriving == Wave.P ? (-120, 120) : (-300, 300));
        if (window.Item2 <= window.Item1)
            throw values.Error(Window, "It ends before it begins.", "Write it as in -60s,300s.");
        if (needsEvents)
            FetchOptions.CheckEvents(values);

        var folder = new FetchFolder(values.Get(Folder), values.Get(SharedOptions.Force));
        using var server = Connect(values.Get(Server), run);
        var channels = query is null ? [] : GetStations(server, query, folder, run);
        var events = needsEvents ? GetEvents(MetadataTables.Placed(channels), folder, run) : [];

        var plan = new WaveformPlan(channels) { OnePerStation = !FetchOptions.NamesChannels(values) };
        if (wanted.Contains(Fetched.Windows))
        {
            var files = events.Select(origin =>
                ($"waveforms/{FileNames.Safe(origin.Name)}.mseed", plan.About(origin, phase, window)));
            GetWaveforms("Events with data", "event_files", [.. files], server, folder, run);
        }

        if (wanted.Contains(Fetched.Continuous))
        {
            var files =
                from each in plan.Days(FetchOptions.Span(values))
                let id = each.Windows[0].Id
                select ($"records/{FileNames.Safe($"{id.Network}.{id.Station}.{each.Day:yyyy-MM-dd}")}.mseed", each.Windows);
            GetWaveforms("Station days with data", "day_files", [.. files], server, folder, run);
        }

        run.Summary["kept"] = folder.Kept;
        run.Report.KeyFigure(
            "Folder", values.Get(Folder), folder.Kept > 0 ? $"{Numbers.Count(folder.Kept)} requests were answered before" : null);
    }

    private static FdsnServer Connect(Uri address, Invocation run) =>
        new(address, $"Terrane/{App.Version}", run.Session.Terminal.Note, run.Context.Cancellation);

    private static List<ChannelEpoch> GetStations(FdsnServer server, StationQuery query, FetchFolder folder, Invocation run)
    {
        bool found = folder.Get(
            StationsName, server, query.Request("response"), into => FdsnDownload.Stations(server, query, into));
        var channels = found ? StationFile.Read(folder.PathOf(StationsName), run.Warn) : [];
        if (MetadataTables.Placed(channels, run.Warn) is not [_, ..] stations)
            throw new InputException(
                $"{server.Address.Host} has no such stations at that time.", "Check the codes, the region and the dates.");
        folder.Derive("stations.csv", MetadataTables.Stations(stations));
        Count(run, "Stations", "stations", stations.DistinctBy(epoch => (epoch.Id.Network, epoch.Id.Station)).Count());
        return channels;
    }

    private static List<EventOrigin> GetEvents(List<ChannelEpoch> stations, FetchFolder folder, Invocation run)
    {
        using var server = Connect(run.Settings.Find(EventServer) ?? run.Settings.Get(Server), run);
        var places = stations.ConvertAll(each => new GeoPoint(each.Site!.Latitude, each.Site.Longitude));
        var query = FetchOptions.Events(run.Settings, places) with { WithPicks = run.Settings.All(Get).Contains(Fetched.Picks) };
        bool found = folder.Get(EventsName, server, query.Request(), into => FdsnDownload.Events(server, query, into));
        var events = found ? QuakeMl.Read(folder.PathOf(EventsName)) : [];
        List<EventOrigin> origins =
            [.. events.Select(quake => quake.Origin).OfType<EventOrigin>().Where(origin => origin.Time is not null)];
        if (origins.Count == 0)
            throw new InputException($"{server.Address.Host} has no such events.", "Widen the dates, magnitudes or distances.");
        folder.Derive("events.csv", MetadataTables.Events(origins));
        Count(run, "Events", "events", origins.Count);
        if (!query.WithPicks)
            return origins;

        var (picks, count) = MetadataTables.Picks(events, stations);
        Count(run, "Picks", "picks", count);
        if (count > 0)
            folder.Derive("picks.csv", picks);
        else
            run.Warn("The catalogue has no picks at these stations. Not every event service gives arrivals.");
        return origins;
    }

    private static void GetWaveforms(
        string label, string key, List<(string Name, WaveformWindow[] Windows)> files, FdsnServer server,
        FetchFolder folder, Invocation run)
    {
        SortedSet<string> withheld = new(StringComparer.Ordinal);
        bool isShown = !run.Settings.Get(SharedOptions.Quiet);
        int filled = run.Session.Terminal.WithProgress(isShown, progress => files.Index().Count(file =>
        {
            var (name, windows) = file.Item;
            progress?.Report(new("Fetching", (double)file.Index / files.Count, name));
            return windows.Length > 0 && folder.Get(name, server, WaveformWindow.Request(windows), into =>
                FdsnDownload.Waveforms(server, windows, into, window => withheld.Add(window.Id.ToString())));
        }));
        run.Summary[key] = filled;
        run.Report.KeyFigure(label, Numbers.Count(filled), $"of {Numbers.Count(files.Count)}");
        if (withheld.Count > 0)
            run.Warn($"The data of {Listing.Few(withheld)} are restricted, and Terrane fetches open data only.");
        else if (filled == 0)
            run.Warn($"{server.Address.Host} has no waveforms for this selection.");
    }

    private static void Count(Invocation run, string label, string key, int count)
    {
        run.Summary[key] = count;
        run.Report.KeyFigure(label, Numbers.Count(count));
    }
}
