using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Teleseismic;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>Reads the recordings of distant earthquakes, with their stations and events, ready for adaptive stacking.</summary>
public sealed class TeleseismFiles
{
    /// <summary>No station is higher or deeper than this, m.</summary>
    private const double FarthestFromSeaLevel = 12.5e3;

    private readonly List<string> waveforms = [], linedUp = [], strangers = [];
    private readonly List<ChannelEpoch> epochs = [];
    private readonly List<EventOrigin> catalogue = [];
    private readonly Action<string>? warn;

    internal TeleseismFiles(Action<string>? warn) => this.warn = warn;

    /// <summary>What has been added so far, for other methods that work on earthquake records.</summary>
    internal (IReadOnlyList<string> Waveforms, Inventory Inventory, IReadOnlyList<EventOrigin> Events) Contents =>
        (waveforms, new(epochs), [.. catalogue.Distinct()]);

    /// <summary>Cuts each selected event out of the recordings, and filters it.</summary>
    /// <param name="paths">
    /// SAC, miniSEED and tcas files, with any StationXML, SAC pole-zero and QuakeML files, in any order.
    /// </param>
    /// <param name="settings">The phase, the band and the events to select.</param>
    /// <param name="warn">Told of whatever is left out.</param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <exception cref="InputException">A file is damaged, or none holds waveforms.</exception>
    public static IReadOnlyList<Teleseism> Read(
        IEnumerable<string> paths, StackSettings? settings = null, Action<string>? warn = null,
        CancellationToken cancellation = default)
    {
        var files = new TeleseismFiles(warn);
        files.Add(paths);
        var (events, skipped) = files.Cut(settings ?? new(), RunContext.Default with { Cancellation = cancellation });
        skipped.ForEach(skip => warn?.Invoke(skip.ToString()));
        return events;
    }

    /// <summary>Whether a file holds earthquake recordings. A damaged one does, so that reading it says what is wrong.</summary>
    internal static bool HoldsSeismograms(string path)
    {
        try
        {
            return AqFile.Recognises(path) || WaveformFile.TryOpen(path) is { Content.IsSurvey: false };
        }
        catch (InputException)
        {
            return TextFile.Head(path).Text.Length == 0;
        }
    }

    internal static bool HoldsMetadata(string path) => QuakeMl.Recognises(path) || StationFile.Recognises(path);

    /// <summary>Sorts files by what they hold.</summary>
    internal void Add(IEnumerable<string> paths)
    {
        foreach (string path in paths)
        {
            if (AqFile.Recognises(path))
                linedUp.Add(path);
            else if (QuakeMl.Recognises(path))
                AddEvents(path);
            else if (StationFile.Recognises(path))
                AddStations(path);
            else
                waveforms.Add(path);
        }
    }

    /// <summary>From StationXML, FDSN text, SAC pole-zero files or a table.</summary>
    internal void AddStations(string path) =>
        epochs.AddRange(StationFile.Recognises(path) ? StationFile.Read(path, warn) : FromTable(path));

    /// <summary>From QuakeML or a table.</summary>
    internal void AddEvents(string path)
    {
        var origins = QuakeMl.Recognises(path)
            ? QuakeMl.Read(path).Select(entry => entry.Origin).OfType<EventOrigin>().ToList() : EventsFromTable(path);
        int untimed = origins.RemoveAll(origin => origin.Time is null);
        if (origins.Count == 0)
            throw new InputException(
                "The catalogue has no event with an origin time.", "Add a column of times, as in 2021-07-30T17:10:19.", path);
        if (untimed > 0)
            warn?.Invoke(FormattableString.Invariant($"{path}: {untimed} events have no origin time, and are left out."));
        catalogue.AddRange(origins);
    }

    /// <summary>The selected events, and the others.</summary>
    internal (List<Teleseism> Events, List<SkippedEvent> Skipped) Cut(StackSettings settings, RunContext context)
    {
        var inventory = new Inventory(epochs);
        var names = new EventNames();
        var cutter = new RecordingCutter(settings.Checked(), [.. catalogue.Distinct()], inventory);
        foreach (var (index, path) in waveforms.Index())
        {
            context.Cancellation.ThrowIfCancellationRequested();
            context.Report("Reading", (double)index / waveforms.Count);
            CutFile(cutter, path);
        }

        if (linedUp.Count == 0 && strangers.Count == waveforms.Count)
            throw new InputException(
                "No file holds seismograms.", "Give SAC, miniSEED or tcas .aq files.", strangers.FirstOrDefault());
        if (strangers.Count > 0)
            warn?.Invoke(
                $"Files are left out that hold no seismograms: {Listing.Few(strangers.Select(path => Path.GetFileName(path)))}.");
        foreach (string warning in cutter.Warnings)
            warn?.Invoke(warning);

        var (events, skipped) = cutter.Finish(names, context, warn);
        foreach (var file in context.Map(linedUp.Count, index => AqFile.Read(linedUp[index])).OrderBy(file => file.Origin.Time))
        {
            var teleseism = file.ToTeleseism(names.For(file.Origin), settings, inventory, warn);
            if (settings.Objection(
                file.Origin, teleseism.Recordings.Select(each => each.Path?.Distance).OfType<double>()) is { } objection)
                skipped.Add(new(teleseism.Name, objection));
            else
                events.Add(teleseism);
        }

        return (events, skipped);
    }

    private void CutFile(RecordingCutter cutter, string path)
    {
        if (WaveformFile.TryOpen(path, warn: warn) is not { Content.IsSurvey: false } file)
        {
            strangers.Add(path);
            return;
        }

        foreach (var trace in file.Traces())
            cutter.Add(trace, file.Name);
    }

    /// <summary>A name may carry its network, as in <c>IU.ANMO</c>.</summary>
    private IEnumerable<ChannelEpoch> FromTable(string path) => OnTheGlobe(StationTable.Read(path, warn), path).Select(site =>
        Math.Abs(site.Position.Depth) > FarthestFromSeaLevel
        ? throw new InputException(
            FormattableString.Invariant($"Station {site.Name} is {Math.Abs(site.Position.Depth) / 1e3:0} km from sea level."),
            "If the heights are metres, name the column elevation_m.", path)
        : new ChannelEpoch(site.Name.Split('.') is [{ Length: <= 2 } network, var code]
            ? new(network, code, "", "") : new("", site.Name, "", ""))
        {
            Site = new(site.Position.Y, site.Position.X, double.IsNaN(site.Position.Depth) ? 0 : -site.Position.Depth),
        });

    private List<EventOrigin> EventsFromTable(string path) =>
    [
        .. OnTheGlobe(EventTable.Read(path, warn), path).Select(site => new EventOrigin(
            site.Position.Y, site.Position.X, double.IsNaN(site.Position.Depth) ? null : site.Position.Depth,
            site.Time is { } time ? Instant.From(time) : null, double.IsNaN(site.Magnitude) ? null : site.Magnitude, site.Name)),
    ];

    private static IReadOnlyList<ListedSite> OnTheGlobe(SiteList list, string path) => list.Coordinates == Coordinates.Geographic
        ? list.Sites
        : throw new InputException(
            "The positions are x and y, which say nothing of distant earthquakes.", "Give lat and lon.", path);
}
