using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reports;
using Terrane.Tomography;
using Terrane.Waveforms;

namespace Terrane.Cli;

/// <summary>What <c>terrane plot</c> draws of waveforms: gathers, sections, seismograms, record sections and spectra.</summary>
internal static class WaveformPlot
{
    private const int MostPanels = 9;

    private static readonly Setting<TraceStyle> Style =
        Setting.Choice<TraceStyle>("style", "How to draw traces; by default wiggles where they fit.");

    private static readonly Setting<TraceAxis> Axis = Setting.Choice<TraceAxis>("axis", "What to set traces out along.");
    private static readonly Setting<bool> Spectrum = Setting.Flag("spectrum", "Draw amplitude spectra in place of the traces.");
    private static readonly Setting<int> Records =
        Setting.Integer("record", "The shot records to draw, by number; by default the first few.").List();

    private static readonly Setting<int> Cdps = Setting.Integer("cdp", "The midpoint gathers to draw.").List();
    private static readonly Setting<Quantity> Times =
        Setting.Quantity("time", "The first and last time to draw, after any reduction.", Dimension.Time).List();

    private static readonly Setting<Quantity> Agc =
        Setting.Quantity("agc", "Even out amplitudes over a window this long.", Dimension.Time).Positive();
    private static readonly Setting<Quantity> Band =
        Setting.Quantity("band", "Filter between two frequencies first.", Dimension.Frequency).AtLeast(0).List();

    private static readonly Setting<double> Gain =
        Setting.Number("gain", "Multiply the drawn amplitudes, which are then clipped.").Positive();
    private static readonly Setting<bool> TrueAmplitude = Setting.Flag("true-amplitude", "Draw all traces on one scale.");
    private static readonly Setting<string> Picks =
        Setting.File("picks", "Picks to draw over the traces, matched by their positions.");

    private static readonly Setting<Quantity> Reduction =
        Setting.Quantity("reduction-velocity", "Draw each trace earlier by its distance over this.", Dimension.Velocity)
            .Positive();

    public static IReadOnlyList<Setting> Options { get; } =
        [Style, Axis, Spectrum, Records, Cdps, Times, Reduction, Agc, Band, Gain, TrueAmplitude, Picks];

    public static Figure Draw(IReadOnlyList<WaveformFile> files, Invocation run)
    {
        var settings = run.Settings;
        var display = Display(settings);
        var gathers = Choose(files, run).ConvertAll(gather => gather.Map(trace => Treated(trace, settings)));
        if (settings.Get(Spectrum))
            return Spectra(gathers, display);

        var picks = settings.Find(Picks) is { } path ? PickFile.Read(path) : null;
        var figure = new Figure(gathers.Count switch { 1 => 1, 2 or 4 => 2, _ => 3 });
        int matched = 0;
        foreach (var gather in gathers)
        {
            if (picks is null)
            {
                figure.AddTraces(gather.Traces, gather.Name, display);
                continue;
            }

            var marks = Match(picks, gather);
            matched += marks.Count;
            var shown = display;
            if (marks.Count > 0 && display is { From: null, ReductionVelocity: null } && gather.Traces[0].Id is null)
            {
                double last = marks.Max(mark => mark.Time + 0.4 * mark.Travel);
                shown = display with { From = marks.Min(mark => mark.Time - mark.Travel), To = last };
            }

            figure.AddGather(gather.Traces, gather.Name, shown).Picks(marks.Select(mark => (mark.Trace, mark.Time, mark.Error)));
        }

        if (picks is not null && matched == 0)
            run.Warn(
                "No pick has the source and receiver position of a drawn trace; check the geometry options.");
        return figure;
    }

    private static TraceDisplay Display(SettingValues settings)
    {
        var window = settings.Pair(Times, Unit.Second);
        var (from, to) = (window?.Item1, window?.Item2);
        return new()
        {
            Style = settings.Find(Style) ?? default,
            Axis = settings.Find(Axis) ?? default,
            ReductionVelocity = settings.Si(Reduction),
            From = from,
            To = to,
            Gain = settings.Find(Gain) ?? 1,
            TrueAmplitude = settings.Get(TrueAmplitude) ? true : null,
        };
    }

    private static Trace Treated(Trace trace, SettingValues settings)
    {
        if (settings.Pair(Band, Unit.Hertz) is var (low, high))
            trace = trace.Detrend().BandPass(low, high);
        return settings.Si(Agc) is { } window ? trace.Agc(window) : trace;
    }

    private static Figure Spectra(List<Gather> gathers, TraceDisplay display)
    {
        var sets = gathers is [{ Count: <= 8, Traces: [{ Id: not null }, ..] } few]
            ? few.Traces.GroupBy(trace => trace.Id?.ToString()).Select(channel => new Gather(channel.Key ?? "", [.. channel]))
            : gathers;
        double from = display.From ?? double.NegativeInfinity, to = display.To ?? double.PositiveInfinity;
        var figure = new Figure();
        figure.AddSpectra(
            sets.Select(set => ((string?)set.Name, set.Map(trace => trace.Trim(from, to)).Traces)),
            gathers is [var only] ? only.Name : null);
        return figure;
    }

    /// <summary>
    /// Seismograms go in one panel. Of a survey, the first gathers are read and no more; of a section, every so many traces.
    /// </summary>
    private static List<Gather> Choose(IReadOnlyList<WaveformFile> files, Invocation run)
    {
        var (records, cdps) = (run.Settings.All(Records), run.Settings.All(Cdps));
        var traces = WaveformWriting.Stream(files, run, "Reading").Where(trace => trace.Length > 0)
            .Where(trace =>
                (records.Count == 0 || records.Contains(trace.Record)) && (cdps.Count == 0 || cdps.Contains(trace.Cdp)));
        string name = files is [var only] ? only.Name : $"{files.Count} files";
        var bins = traces.GroupBy(trace => trace.Cdp)
            .Select(bin => new Gather($"CDP {bin.Key}", [.. bin.OrderBy(trace => trace.Offset)]));
        var shots = traces.GroupBy(trace => trace.Record).Select(shot => new Gather($"Record {shot.Key}", [.. shot]));
        List<Gather> gathers =
            cdps.Count > 0 ? [.. bins]
            : records.Count > 0 ? [.. shots]
            : files[0].Content.IsSurvey ? [.. FirstGathers(files).Take(MostPanels + 1)]
            : [new(name, [.. traces.Take(GatherSample.MostTraces + 1)])];
        if (gathers.Count == 0 || gathers[0].Count == 0)
            throw new InputException(
                "There are no samples to draw.", "See what the file holds with terrane info.", files[0].Path);
        if (gathers.Count > MostPanels || gathers[0].Count > GatherSample.MostTraces)
            run.Warn("Only the first of many are drawn; choose others by file, or with --record or --cdp.");
        return [.. gathers.Take(MostPanels)];
    }

    private static IEnumerable<Gather> FirstGathers(IReadOnlyList<WaveformFile> files)
    {
        List<Trace> start = [.. files[0].Traces().Take(500)];
        var together = GatherSample.Grouping(start);
        if (together == Stage.ByShot)
            return WaveformFile.Gathers(files);
        if (together == Stage.ByCdp)
            return Gather.Runs(WaveformFile.Traces(files), trace => trace.Cdp)
                .Select(bin => new Gather($"CDP {bin[0].Cdp}", bin));
        return files.Select(file =>
        {
            long every = 1 + (file.Content.Count ?? file.Traces().LongCount()) / GatherSample.MostTraces;
            return new Gather(file.Name, [.. file.Traces().Where((_, index) => index % every == 0)]);
        });
    }

    /// <summary>
    /// The picks whose ends are those of a trace, on that trace's time axis: any shift that was taken from them is put back.
    /// </summary>
    private static List<(Trace Trace, double Time, double Travel, double Error)> Match(PickSet set, Gather gather)
    {
        bool onGlobe = set.Coordinates == Coordinates.Geographic;
        bool isProfile = set.Picks.All(pick => pick.Source.Y == 0 && pick.Receiver.Y == 0);
        double tolerance = onGlobe ? 1e-3 : double.MaxNumber(Reciprocity.Spacing(gather) / 4, 0.01);
        int shifts = set.ExtraColumns.ToList().IndexOf(FirstBreakPicking.ShiftColumn);
        var ends = gather.Traces.Select(trace => (Trace: trace,
            Source: onGlobe ? (trace.Event?.Longitude, trace.Event?.Latitude) : (trace.Source?.X, trace.Source?.Y),
            Receiver: onGlobe ? (trace.Site?.Longitude, trace.Site?.Latitude) : (trace.Receiver?.X, trace.Receiver?.Y))).ToList();
        return
        [
            .. from shot in ends.GroupBy(end => end.Source)
               from pick in set.Picks
               where !pick.IsRelative && !double.IsNaN(pick.Time) && IsAt(shot.Key, pick.Source)
               from end in shot
               where IsAt(end.Receiver, pick.Receiver)
               let shift = NumberText.TryParse(pick.Extra.ElementAtOrDefault(shifts), out double stated) ? stated : 0
               select (end.Trace, pick.Time + shift + (end.Trace.SourceTime() ?? 0), pick.Time, pick.Error),
        ];

        bool IsAt((double? X, double? Y) place, Position position) =>
            place is ({ } x, { } y) && double.Hypot(x - position.X, isProfile ? 0 : y - position.Y) <= tolerance;
    }
}
