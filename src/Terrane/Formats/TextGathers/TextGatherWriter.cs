using Terrane.Earth;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>A gather as a table that <see cref="TextGather"/> reads back.</summary>
internal static class TextGatherWriter
{
    /// <summary>Writes traces of one sampling as CSV, with their times in the first column.</summary>
    public static long Write(Stream output, IEnumerable<Trace> stream, WriteOptions options, Oddities oddities)
    {
        List<Trace> traces = [.. stream.Take(CellGrid.MaxColumns)];
        if (traces.Count == CellGrid.MaxColumns)
            throw new InputException($"A table holds fewer than {CellGrid.MaxColumns} traces.", "Write SEG-Y instead.");
        if (traces.Count == 0)
            return 0;

        var first = traces[0];
        if (traces.Exists(trace => (trace.Length, trace.Interval, trace.Delay, trace.Id is null ? null : trace.Reference)
            != (first.Length, first.Interval, first.Delay, first.Id is null ? null : first.Reference)))
        {
            throw new InputException(
                "The traces differ in their sample times.", "Trim and resample them alike, or write another format.");
        }

        var table = new TableWriter();
        if (first.Interval > 0)
            table.Add("time", Unit.Second, Enumerable.Range(0, first.Length).Select(i => Math.Round(first.TimeOf(i), 10)), 15);
        foreach (var (index, trace) in traces.Index())
            table.Add($"channel_{index + 1}", null, Enumerable.Range(0, trace.Length)
                .Select(trace.Value), trace.Exact is null ? 9 : 17);
        using var writer = new StreamWriter(output, leaveOpen: true);
        table.Write(writer);
        return traces.Count;
    }
}
