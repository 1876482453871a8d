using Terrane.Earth;
using Terrane.Reflection;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>Velocities that are stored as traces, in m/s or km/s, or in ft/s where the file says that it is in feet.</summary>
internal static class SegyVelocities
{
    private const int MostFunctions = 400, MostPicks = 100;

    public static bool Recognises(string path) =>
        File.Exists(path) && WaveformFile.TryOpen(path)?.Content.Format is "SEG-Y" or "SU";

    /// <summary>RMS velocities against two-way time, a trace for each CDP. Traces with no numbers count from 1.</summary>
    public static VelocityField ReadField(string path, Action<string>? warn = null)
    {
        var traces = Read(path, warn);
        bool numbered = traces.DistinctBy(trace => trace.Cdp).Count() == traces.Count;
        return new(
            from k in Spaced(traces.Count, MostFunctions)
            from i in Spaced(traces[k].Length, MostPicks)
            where traces[k].TimeOf(i) >= 0
            select new VelocityPick(numbered ? traces[k].Cdp : k + 1, traces[k].TimeOf(i), traces[k].Samples[i]));
    }

    /// <summary>P velocities against depth. By custom a millisecond of the file is a metre, or a foot.</summary>
    public static VelocityModel ReadModel(string path, Action<string>? warn = null)
    {
        var traces = Sampling.Shared(Read(path, warn));
        double step = traces[0].Interval / DepthConversion.SecondsPerMetre * MetresOf(traces[0]);
        bool placed = traces.Count > 1 && Section.HasPositions(traces);
        if (!placed && traces.Count > 1)
            warn?.Invoke(FormattableString.Invariant(
                $"{path}: The traces have no positions, so they are put {step:G4} m apart, as the samples are."));
        double[] x = placed ? new Section(traces).Distances : [.. traces.Select((_, k) => k * step)];
        var grid = new NodeGrid(
            Coordinates.Cartesian, x, [0],
                [.. traces[0].Samples.Select((_, i) => (i + traces[0].Delay / traces[0].Interval) * step)]);
        float[] values = grid.Values(Field.Vp);
        for (int k = 0; k < traces.Count; k++)
        {
            for (int i = 0; i < traces[k].Length; i++)
                values[grid.Index(k, 0, i)] = traces[k].Samples[i];
        }

        return grid.ToModel(warn);
    }

    private static IEnumerable<int> Spaced(int count, int most) =>
        Enumerable.Range(0, Math.Min(count, most)).Select(k => count <= most ? k : (int)((long)k * (count - 1) / (most - 1)));

    private static double MetresOf(Trace trace) => (trace.Native as SegyTraceHeader)?.Dialect.Metres ?? 1;

    private static List<Trace> Read(string path, Action<string>? warn)
    {
        List<Trace> traces = [.. WaveformFile.Open(path, null, warn).Traces().Where(trace => trace.Length > 0)];
        double unit = traces.Count == 0 ? 0 : traces.Max(trace => trace.Peak()) < VelocityPickFile.Slowest ? 1000
            : MetresOf(traces[0]);
        traces = traces.ConvertAll(trace => trace.Scaled(unit));
        return traces.Count > 0 && traces.TrueForAll(trace => trace is { Interval: > 0, End: >= 0 }
            && Array.TrueForAll(trace.Samples, speed => speed >= VelocityPickFile.Slowest && speed <= VelocityPickFile.Fastest))
            ? traces
            : throw new InputException("Its samples are not all velocities, or it has no sample interval.",
                "Give a file of velocities in m/s.", path);
    }
}
