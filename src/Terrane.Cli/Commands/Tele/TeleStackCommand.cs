using System.Text.Json.Nodes;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Reports;
using Terrane.Teleseismic;

namespace Terrane.Cli;

internal sealed class TeleStackCommand : ICommand
{
    private static readonly Setting<string> Inputs = Setting.Inputs(
        "waveforms",
        "SAC, miniSEED or tcas .aq files, or folders of them. StationXML, pole-zero and QuakeML files may be among them.");

    private static readonly Setting<string> Stations = Setting.File(
        "stations", "StationXML, FDSN text, SAC pole-zero, or a table of station, lat, lon, elevation_m.").Repeatable();

    private static readonly Setting<string> Events = Setting.File(
        "events", "The catalogue: QuakeML, or a table of event, lat, lon, depth_km, time. By default, the events in the headers.")
            .Repeatable();

    private static readonly Setting<string> AnalystPicks = Setting.File(
        "analyst-picks", "Picks to compare with: QuakeML, or a table of station, event, and arrival, time_s or residual_s.");

    private static readonly Setting<string> Phase = TeleOptions.Phase("The phase to stack. A tcas file names its own.");

    private static readonly Setting<Quantity>
        MinDistance = Setting.Quantity("min-distance", "Leave out events nearer to the array.", Dimension.Angle)
            .WithDefaultText("15deg"),
        MaxDistance = Setting.Quantity("max-distance", "Leave out events farther from it.", Dimension.Angle),
        MinDepth = Setting.Quantity("min-depth", "Leave out shallower events; bare numbers are km.", Dimension.Length),
        MaxDepth = Setting.Quantity("max-depth", "Leave out deeper events; bare numbers are km.", Dimension.Length),
        Band = Pair("band", "The pass band. By default 0.1Hz,2Hz for P and 0.03Hz,0.3Hz for S; tcas files are not filtered.",
            Dimension.Frequency),
        Window = Pair(
            "window", "The part to compare, from the predicted arrival or the start of a tcas file. By default, about the onset.",
            Dimension.Time),
        MaxShift = Setting.Quantity(
            "max-shift", "The greatest shift of a trace. By default 3s for P and 8s for S.", Dimension.Time).Positive();

    private static readonly Setting<double>
        MinMagnitude = Setting.Number("min-magnitude", "Leave out smaller events."),
        MaxMagnitude = Setting.Number("max-magnitude", "Leave out larger events."),
        Norm = Setting.Number("norm", "The exponent p of the misfit.").Within(1, 8).WithDefault(3),
        MinCorrelation = Setting.Number(
            "min-correlation", "Flag traces that correlate less with the stack. By default 0.6 to 0.8.").Within(0, 0.999),
        MinSnr = Setting.Number("min-snr", "Leave out events whose median signal-to-noise ratio is less.").AtLeast(0)
            .WithDefault(1.5);

    private static readonly Setting<int>
        MinStations = Setting.Integer("min-stations", "Leave out events with fewer good traces.").AtLeast(2).WithDefault(3),
        EventFigures = Setting.Integer("event-figures", "How many events get figures of their own.").AtLeast(0).WithDefault(12);

    private static readonly Setting<bool> CorrectHeight =
        Setting.Flag(
            "correct-height", "Take the delay due to station height out of the residuals, instead of listing it beside them.");

    public string Path => "tele stack";

    public string Description => "Relative arrival times of distant earthquakes across an array, by adaptive stacking.";

    public string Example =>
        "terrane tele stack event/*.sac -o residuals\n"
        + "terrane tele stack mseed/ --stations network.xml --events catalogue.xml --min-magnitude 6 -o residuals";

    public IEnumerable<Setting> Options =>
    [
        Inputs, Stations, Events, Phase, TeleOptions.Model, MinDistance, MaxDistance, MinDepth, MaxDepth, MinMagnitude,
        MaxMagnitude, Band, Window, MaxShift, Norm, MinCorrelation, MinSnr, MinStations, CorrectHeight, EventFigures,
        AnalystPicks, Edits.Option,
    ];

    public Output Output { get; } = Output.Folder("residuals.csv", "stations.csv", "events.csv", "reversals.csv", "stacks.csv");

    public static (IReadOnlyList<Teleseism> Events, IReadOnlyList<SkippedEvent> Unselected, StackSettings Settings) Read(
        Invocation run)
    {
        var settings = ReadSettings(run).Checked();
        var files = new TeleseismFiles(run.Warn);
        var metadata = run.Settings.All(Inputs).Where(Directory.Exists)
            .SelectMany(folder => InputPaths.Within(folder, TeleseismFiles.HoldsMetadata));
        files.Add(run.Settings.Files(Inputs, TeleseismFiles.HoldsSeismograms).Union(metadata));
        foreach (string path in run.Settings.Files(Stations, StationFile.Recognises))
            files.AddStations(path);
        foreach (string path in run.Settings.Files(Events, QuakeMl.Recognises))
            files.AddEvents(path);

        var (events, unselected) = files.Cut(settings, run.Context);
        return (events, unselected, settings);
    }

    public void Run(Invocation run)
    {
        var (events, unselected, settings) = Read(run);
        var edits = ResidualSheet.Edits(Edits.Tables(run, ResidualSheet.Name));
        settings = settings with { Verdicts = edits };
        Edits.WarnOfStrays(
            run, edits.Keys.Select(key => $"{key.Station} at {key.Event}"),
            events.SelectMany(each => each.Recordings.Select(recording => $"{recording.Station} at {each.Name}")));
        var result = AdaptiveStacking.Run(events, settings, run.Context);
        if (result.Events.Count == 0)
            throw NothingToStack([.. result.Skipped, .. unselected]);

        run.Warn(result.Warnings);
        if (result.Stations.Where(station => station.Site is null).Select(station => station.Name).ToList() is [_, ..] unplaced)
            run.Warn($"A tomography needs the positions of {Listing.Few(unplaced)}; give --stations.");
        StackTables.Residuals(result).Write(run.Product("residuals.csv"));
        if (edits.Count > 0)
        {
            var sheet = new ResidualSheet(run.Product(ResidualSheet.Name));
            foreach (var (trace, verdict) in edits)
                sheet.Set(trace, verdict);
            sheet.Save();
        }

        StackTables.Stations(result).Write(run.Product("stations.csv"));
        StackTables.Events(result).Write(run.Product("events.csv"));
        StackTables.Reversals(result).Write(run.Product("reversals.csv"));
        StackTables.Stacks(result).Write(run.Product("stacks.csv"));
        Summarise(run.Summary, result, unselected.Count);
        DescribeChoices(run, settings, result);
        run.Report.AddStacking(result, unselected, run.Settings.Get(EventFigures));
        if (run.Settings.Find(AnalystPicks) is { } picked)
            Compare(picked, result, run);
        run.Result = result;
    }

    private static void Compare(string path, StackResult result, Invocation run)
    {
        var picks = AnalystPickFile.Read(path, result.Events[0].Event.Phase.Name, result.Events.Count == 1, run.Warn);
        if (AnalystComparison.Of(result, picks) is not [_, ..] pairs)
        {
            run.Warn($"{path}: no event has two picks at stations that were stacked. Check the names, the phase and the clock.");
            return;
        }

        AnalystPickFile.ToTable(pairs).Write(run.Product("analyst.csv"));
        run.Summary["analyst_picks"] = pairs.Count;
        run.Summary["analyst_rms_s"] = Statistics.Rms(pairs.Select(pair => pair.Difference));
        run.Report.AddComparison(pairs);
    }

    private static Setting<Quantity> Pair(string name, string description, Dimension dimension) =>
        Setting.Quantity(name, description, dimension).List() with { Placeholder = "FROM,TO" };

    private static StackSettings ReadSettings(Invocation run)
    {
        var values = run.Settings;
        var distances = values.Limits(MinDistance, MaxDistance, Unit.Degree);
        var depths = values.Limits(MinDepth, MaxDepth, Unit.Kilometre);
        return new()
        {
            Phase = values.Get(Phase),
            Earth = TeleOptions.ReadEarth(run),
            MinDistance = distances.Least,
            MaxDistance = distances.Greatest,
            MinDepth = depths.Least,
            MaxDepth = depths.Greatest,
            MinMagnitude = values.Find(MinMagnitude),
            MaxMagnitude = values.Find(MaxMagnitude),
            Band = values.Pair(Band, Unit.Hertz),
            Window = values.Pair(Window, Unit.Second),
            MaxShift = values.Find(MaxShift)?.ToSi(Unit.Second),
            Norm = values.Get(Norm),
            MinCorrelation = values.Find(MinCorrelation),
            MinSnr = values.Get(MinSnr),
            MinStations = values.Get(MinStations),
            CorrectHeight = values.Get(CorrectHeight),
        };
    }

    private static InputException NothingToStack(List<SkippedEvent> skipped) => skipped.Count == 0
        ? new("No trace has a station, an event and the component that the phase needs.",
            "P needs vertical traces and S horizontal ones; see any warnings above.")
        : new($"No event could be stacked. {string.Join(' ', skipped.Take(3))}",
            "Check that origin times are UTC, that depths are in the unit of their column, that no latitude and longitude are "
            + "swapped or of the wrong sign, and the options that select events.");

    private static void Summarise(JsonObject summary, StackResult result, int unselected)
    {
        var good = result.Events.SelectMany(stacked => stacked.Good).ToList();
        summary["events"] = result.Events.Count;
        summary["events_left_out"] = unselected + result.Skipped.Count;
        summary["stations"] = result.Stations.Count;
        summary["traces"] = result.Residuals.Count;
        summary["traces_used"] = good.Count;
        summary["rms_s"] = Statistics.Rms(good.Select(residual => residual.Residual));
        summary["median_error_s"] = Statistics.Median(good.Select(residual => residual.Error));
        summary["flagged"] = StationsOf(result.Residuals.Where(residual => residual.Flag != TraceFault.None));
        summary["reversed"] = StationsOf(good.Where(residual => residual.IsReversed));

        static JsonArray StationsOf(IEnumerable<StationResidual> residuals) =>
            [.. residuals.Select(residual => residual.Station).Distinct().Select(name => (JsonNode)name)];
    }

    /// <summary>These differ from event to event, so they are reported but not stored in the study file.</summary>
    private static void DescribeChoices(Invocation run, StackSettings settings, StackResult result)
    {
        var phase = result.Events[0].Event.Phase;
        var ((low, high), length, maxShift) = settings.ScalesFor(phase);
        string usual = $"usual for teleseismic {phase.Arriving}";
        Describe(Band, $"{Numbers.Short(low)} to {Numbers.Short(high)} Hz", usual + "; tcas files are left as they are");
        Describe(Window, $"{Numbers.Short(length)} s long", "about the onset of each event; see events.csv");
        Describe(MaxShift, $"{Numbers.Short(maxShift)} s", usual);
        Describe(MinCorrelation, settings.MinCorrelation is { } bar ? Numbers.Short(bar) : "0.6 to 0.8",
            "five deviations below each event's median");

        void Describe(Setting setting, string value, string reason) =>
            run.Report.Chose(setting.Label, value, run.Settings.Has(setting) ? "given" : reason);
    }
}
