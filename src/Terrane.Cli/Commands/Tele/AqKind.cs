using Terrane.Formats;
using Terrane.Reports;

namespace Terrane.Cli;

/// <summary>The traces of one teleseism in a tcas file.</summary>
internal sealed class AqKind : IFileKind
{
    public string Name => "tcas traces";

    public int Order => -1;

    public bool Recognises(string path) => !Directory.Exists(path) && AqFile.Recognises(path);

    public void Describe(string path, FileFacts facts, Invocation run)
    {
        var (_, origin, phase, traces) = AqFile.Read(path, run.Warn);
        facts.Add("format", "tcas .aq")
            .Add("traces", traces.Count)
            .Add("samples_first_trace", traces[0].Length)
            .Add("sample_interval_s", traces[0].Interval)
            .Add("start_time", traces[0].StartTime.ToString())
            .Add("phase", phase.Name)
            .Add("origin_time", origin.Time.ToString())
            .Add("event_lat", origin.Latitude)
            .Add("event_lon", origin.Longitude)
            .Add("event_depth_km", origin.Depth / 1000);
        if (facts.WithStatistics && traces[0].Length > 0)
        {
            facts.Add("first_trace_min", traces[0].Samples.Min())
                .Add("first_trace_max", traces[0].Samples.Max())
                .Add("sum_of_squares_all", traces.Sum(trace => trace.Samples.Sum(sample => (double)sample * sample)));
        }
    }

    public void Convert(IReadOnlyList<string> paths, Invocation run)
    {
        // Other formats keep the clock, and have no place for the shifts that line the traces up.
        var traces = paths.SelectMany(path => AqFile.Read(path, run.Warn).Traces)
            .Select(trace => trace with { Reference = trace.StartTime, Delay = 0 });
        run.Summary["traces"] = WaveformOutput.Write(run.OutputFile, traces, null, run.Warn).Traces;
    }

    public Figure Plot(IReadOnlyList<string> paths, Invocation run) =>
        StackFigures.LinedUp([.. paths.Select(path => AqFile.Read(path, run.Warn))]);
}
