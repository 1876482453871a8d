namespace Terrane.Waveforms;

/// <summary>What stands in a gap between two pieces of a recording.</summary>
internal enum GapFill
{
    /// <summary>A straight line between the samples on either side.</summary>
    Line,
    Zero,

    /// <summary>Nothing: the pieces stay apart.</summary>
    None,
}

/// <summary>Joins the pieces of continuous recordings.</summary>
internal static class Merging
{
    /// <summary>
    /// One trace for each channel and sample interval, in order of codes and time. Pieces go to the nearest sample, and where
    /// they overlap the earlier one stands. Traces with no codes or no clock time come first, unchanged.
    /// </summary>
    /// <param name="traces">The pieces, in any order.</param>
    /// <param name="fill">What to put in gaps.</param>
    /// <param name="longestGap">In seconds. Pieces further apart stay separate.</param>
    public static List<Trace> Merge(IEnumerable<Trace> traces, GapFill fill = GapFill.Line, double longestGap = 3600)
    {
        var timed = traces.ToLookup(trace => trace is { Id: not null, Reference: not null, Interval: > 0, Length: > 0 });
        List<Trace> merged = [.. timed[false]];
        var channels = timed[true].GroupBy(trace => (trace.Id, Interval: (float)trace.Interval));
        foreach (var channel in channels.OrderBy(channel => channel.Key.Id!.ToString(), StringComparer.Ordinal))
        {
            List<(Trace Piece, long Start)> run = [];
            long end = 0;
            double allowed = fill == GapFill.None ? 0 : longestGap / channel.Key.Interval;
            foreach (var piece in channel.OrderBy(trace => trace.StartTime))
            {
                long start = run.Count == 0
                    ? 0
                    : (long)Math.Round((piece.StartTime - run[0].Piece.StartTime ?? 0) / piece.Interval);
                if (start - end > allowed)
                {
                    merged.Add(Join(run, end, fill));
                    (run, start, end) = ([], 0, 0);
                }

                run.Add((piece, start));
                end = Math.Max(end, start + piece.Length);
            }

            merged.Add(Join(run, end, fill));
        }

        return merged;
    }

    private static Trace Join(List<(Trace Piece, long Start)> run, long length, GapFill fill)
    {
        if (run.Count == 1)
            return run[0].Piece;

        var values = new double[Trace.CheckedLength(length)];
        long filled = 0;
        foreach (var (piece, start) in run)
        {
            for (long i = filled; i < start && fill == GapFill.Line; i++)
                values[i] = double.Lerp(values[filled - 1], piece.Value(0), (i - filled + 1.0) / (start - filled + 1));
            for (long i = Math.Max(filled, start); i < start + piece.Length; i++)
                values[i] = piece.Value((int)(i - start));
            filled = Math.Max(filled, start + piece.Length);
        }

        var joined = Trace.FromExact(values, run[0].Piece.Interval);
        return run[0].Piece with { Samples = joined.Samples, Exact = joined.Exact };
    }
}
