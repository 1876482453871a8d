using System.Text;
using System.Text.Json.Nodes;
using Terrane.Formats;
using Terrane.Reports;
using Terrane.Waveforms;

namespace Terrane.Cli;

internal sealed class WaveformKind : IFileKind
{
    /// <summary>Without <c>--stats</c>, only the start of a larger file is read.</summary>
    private const long MostSamplesRead = 50_000_000;

    /// <summary>Enough to span several lines of a cube.</summary>
    private const int MostHeadersKept = 10_000;

    private static readonly Setting<bool> Headers =
        Setting.Flag("show-headers", "List a waveform file's own header and its first trace's.");

    public string Name => "waveforms";

    public int Order => -2;

    public IEnumerable<Setting> ReadOptions => GatherOptions.All;

    public IEnumerable<Setting> InfoOptions => [Headers];

    public IEnumerable<Setting> ConvertOptions => WaveformWriting.Options;

    public IEnumerable<Setting> PlotOptions => WaveformPlot.Options;

    public bool Recognises(string path) => GatherOptions.IsWaveform(path);

    public void Describe(string path, FileFacts facts, Invocation run)
    {
        // Oddities are facts here, and not also warnings.
        var file = WaveformFile.Open(path, GatherOptions.Read(run));
        long samples = 0;
        bool whole = true;
        List<Trace> opening = [];
        var summary = new TraceSummary(WaveformWriting.Stream([file], run, "Reading").TakeWhile(trace =>
            whole = facts.WithStatistics || file.Content.Count is null
                || (samples += trace.Length + 60) < MostSamplesRead + trace.Length).Select(Noted));
        var first = summary.First;
        facts.Add(
            "format",
            file.Content.Format,
            $"{file.Content.Format}{(file.Content.Details.Length > 0 ? ", " : "")}{file.Content.Details}")
            .Add("traces", whole ? summary.Traces : file.Content.Count)
            .Add("traces_examined", summary.Traces, whole ? "" : $"the first {Numbers.Count(summary.Traces)}; --stats reads all")
            .Add("samples_first_trace", first?.Text is { } text ? Encoding.UTF8.GetByteCount(text) : first?.Length)
            .Add("sample_interval_s", first?.Interval)
            .Add("start_time", StartTime(file, first)?.ToString());
        if (file.Content.IsSurvey)
            DescribeSurvey(summary, facts);
        else
            DescribeChannels(summary, facts);

        if (facts.WithStatistics)
        {
            var range = summary.FirstRange;
            facts.Add("first_trace_min", range.IsEmpty ? null : range.Least)
                .Add("first_trace_max", range.IsEmpty ? null : range.Greatest)
                .Add("sum_of_squares_all", summary.Lengths.Greatest > 0 ? summary.SumOfSquares : null);
        }

        string[] odd = [.. file.Oddities, .. Oddities(summary, file.Content.IsSurvey), .. HeaderNotes(opening)];
        facts.Json["oddities"] = odd.ToJson();
        facts.Lines.AddRange(odd.Select(note => ("odd", note)));
        if (run.Settings.Get(Headers))
        {
            List("file_header", file.Content.Header, facts);
            List("trace_header", first?.Native, facts);
        }

        // Only the first trace needs its samples, for the length of the record.
        Trace Noted(Trace trace)
        {
            if (file.Content.IsSurvey && opening.Count < MostHeadersKept)
                opening.Add(opening.Count == 0 ? trace : trace with { Samples = [] });
            return trace;
        }
    }

    public void Convert(IReadOnlyList<string> paths, Invocation run)
    {
        var files = GatherOptions.Open(run, paths);
        var formats = files.Select(file => (file.Content.Header as SegyFileHeader)?.Format).Distinct().ToList();
        bool toSegy = InputFile.Extension(run.FinalPath) is ".sgy" or ".segy" or ".seg";
        var format = !toSegy ? null : formats is [{ } same] ? same : Lossless(files);
        WaveformWriting.Write(run, WaveformWriting.Stream(files, run, "Converting"), new() { SampleFormat = format });
    }

    public Figure Plot(IReadOnlyList<string> paths, Invocation run) => WaveformPlot.Draw(GatherOptions.Open(run, paths), run);

    /// <summary>One format serves a whole SEG-Y file, so all the traces are looked at first.</summary>
    private static SampleFormat? Lossless(IReadOnlyList<WaveformFile> files) =>
        files.All(file => file.Content.Format == "SU") || WaveformFile.Traces(files)
            .All(trace => trace.Exact is null) ? SampleFormat.Ieee
        : WaveformFile.Traces(files).All(SampleCodec.IsInt32) ? SampleFormat.Int32
        : SampleFormat.Double;

    /// <summary>
    /// A shot record's clock is that of the shot. SAC's offsets, being singles, are good to a microsecond at best.
    /// </summary>
    private static Instant? StartTime(WaveformFile file, Trace? first) =>
        file.Content.IsSurvey ? first?.Reference : first?.Native is SacHeader ? first.StartTime?.Rounded(1000) : first?.StartTime;

    private static void DescribeSurvey(TraceSummary summary, FileFacts facts)
    {
        facts.Add("delay_s", summary.First?.Delay).Add("records", summary.Records);
        foreach (var (key, extent) in new[]
        {
            ("source_x_m", summary.SourceX), ("receiver_x_m", summary.ReceiverX), ("receiver_elevation_m", summary.Elevations),
            ("offset_m", summary.Offsets), ("cdp", summary.Cdps),
        }.Where(entry => !entry.Item2.IsEmpty))
        {
            string least = Numbers.Short(extent.Least, 7), greatest = Numbers.Short(extent.Greatest, 7);
            facts.Add(key, new JsonArray(extent.Least, extent.Greatest), least == greatest ? least : $"{least} to {greatest}");
        }
    }

    private static void DescribeChannels(TraceSummary summary, FileFacts facts)
    {
        facts.Add("end_time", summary.LastSample?.Rounded(1000).ToString()).Add("channels", summary.Channels.ToJson());
        if (summary.First?.Site is { } site)
            facts.Add(
                "station",
                new JsonObject { ["lat"] = site.Latitude, ["lon"] = site.Longitude, ["elevation_m"] = site.Elevation });
        if (summary.First?.Event is { } origin)
            facts.Add("event", CatalogueKind.Json(origin), CatalogueKind.Text(origin));
    }

    private static IEnumerable<string> Oddities(TraceSummary summary, bool isSurvey)
    {
        if (summary.Lengths.Greatest > 0 && summary.Intervals.Least == 0 && isSurvey)
            yield return "It has no sample interval; give --sample-interval where one is needed.";
        else if (summary.Intervals.Least < summary.Intervals.Greatest)
            yield return $"Sample intervals differ, up to {Numbers.Time(summary.Intervals.Greatest)}.";
        if (isSurvey && summary is { Traces: > 0, Offsets.IsEmpty: true, Cdps.IsEmpty: true })
            yield return "It has no offsets; give --receiver-spacing and --source-offset, or --shots and --receivers.";
        if (summary.Dead > 0)
            yield return $"Dead or auxiliary traces: {Numbers.Count(summary.Dead)}.";
        if (summary.NotFinite > 0)
            yield return $"Traces with samples that are not finite: {Numbers.Count(summary.NotFinite)}.";
    }

    private static IEnumerable<string> HeaderNotes(List<Trace> traces)
    {
        if (traces.Count == 0)
            yield break;
        if ((SegyGeometryCheck.NotALine(traces) ?? GeometryCheck.Mismatch(traces)
            ?? SegyGeometryCheck.Scalar(traces)) is { } doubt)
            yield return doubt.Message;
        if (2 * traces.Count(trace => trace.Statics.Applied != 0) > traces.Count)
            yield return "Statics have been applied (bytes 103-104).";
        else if (traces.Exists(trace => trace.Statics.ArePending))
            yield return "The headers hold statics (bytes 99-102) that have not been applied; the default flow applies them.";
        if (traces[0] is { Source: null, Site: not null })
            yield return "The positions are longitudes and latitudes.";
    }

    private static void List(string key, INativeHeader? header, FileFacts facts)
    {
        var entries = header?.Entries.ToList() ?? [];
        facts.Json[key] = new JsonObject(
            entries.DistinctBy(entry => entry.Key).Select(entry => KeyValuePair.Create(entry.Key, (JsonNode?)entry.Value)));
        facts.Lines.AddRange(entries.Select(entry => (entry.Key, entry.Value)));
    }
}
