using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>
/// The shots and receiver stations of a line, numbered from 0 as its traces pass, and which each trace belongs to.
/// </summary>
internal sealed class StationIndex
{
    private readonly Dictionary<(int, double?, double?), int> shots = [];
    private readonly Dictionary<(double, double), int> stations = [];

    /// <summary>Each shot is a source of its own even where a point is shot twice, since each has its own trigger.</summary>
    public List<(int Record, SurveyPoint Point)> Sources { get; } = [];

    public List<SurveyPoint> Receivers { get; } = [];

    /// <summary>In the order in which they were noted. The offset is unsigned, in metres.</summary>
    public List<(int Source, int Receiver, int Cdp, double Offset)> Traces { get; } = [];

    public static StationIndex Of(IEnumerable<Trace> traces)
    {
        var index = new StationIndex();
        foreach (var trace in traces)
            index.Note(trace);
        return index;
    }

    public Trace Note(Trace trace)
    {
        if (shots.TryAdd(Gather.ShotOf(trace), Sources.Count))
            Sources.Add((trace.Record, trace.Source ?? default));
        if (stations.TryAdd(PlaceOf(trace), Receivers.Count))
            Receivers.Add(trace.Receiver ?? default);
        Traces.Add((SourceOf(trace), ReceiverOf(trace), trace.Cdp, Math.Abs(trace.Offset ?? 0)));
        return trace;
    }

    public int SourceOf(Trace trace) => shots[Gather.ShotOf(trace)];

    public int ReceiverOf(Trace trace) => stations[PlaceOf(trace)];

    /// <summary>The places of each shot's traces, whatever order they came in.</summary>
    public int[][] Shots() =>
        [.. Enumerable.Range(0, Traces.Count).GroupBy(k => Traces[k].Source).Select(shot => shot.ToArray())];

    /// <summary>The metres along the line of each source and each receiver.</summary>
    public (double[] Sources, double[] Receivers) Distances()
    {
        SurveyPoint[] all = [.. Sources.Select(source => source.Point), .. Receivers];
        double length = all.Max(all[0].DistanceTo);
        if (length == 0)
            return (new double[Sources.Count], new double[Receivers.Count]);
        var line = LineGeometry.Through(all, length / 4);
        double[] along = Array.ConvertAll(all, point => line.Project(point).Along);
        double first = along.Min();
        along = Array.ConvertAll(along, distance => distance - first);
        return (along[..Sources.Count], along[Sources.Count..]);
    }

    private static (double, double) PlaceOf(Trace trace) => (trace.Receiver?.X ?? 0, trace.Receiver?.Y ?? 0);
}
