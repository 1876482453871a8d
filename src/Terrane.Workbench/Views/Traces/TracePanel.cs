using System.Numerics.Tensors;
using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Workbench;

/// <summary>Traces side by side. The page gets only those in sight, at about one byte to a pixel.</summary>
/// <param name="traces">With their delays on the time axis that is drawn.</param>
/// <param name="positions">Where each stands on the horizontal axis.</param>
/// <param name="distances">Of each from its source in metres, for a reduction velocity.</param>
internal sealed class TracePanel(IReadOnlyList<Trace> traces, double[] positions, double[]? distances = null)
{
    private const int MostTraces = 2000, MostRows = 2000;

    /// <summary>A byte of 127 is this many times the height that the gain gives a trace.</summary>
    private const double Clip = 2;

    private readonly Latest<Trace?[]> filtered = new();

    public double Start => traces.Min(trace => trace.Delay);

    public double End => traces.Max(trace => trace.End);

    /// <summary>What the page needs to lay the traces out.</summary>
    public object Layout => new { positions, distances, Start, End, traces[0].Interval };

    /// <summary>One trace as the page's filter leaves it.</summary>
    public Trace Filtered(int index, Ask ask)
    {
        var (low, high, agc) = (Setting("low"), Setting("high"), ask.Text("scale") == "agc");
        if (low >= high)
            throw new InputException("The filter passes nothing.", "Put its low corner below its high one.");
        var kept = filtered.For((low, high, agc), () => new Trace?[traces.Count]);
        return kept[index] ??= Conditioned(traces[index], low, high, agc);

        double? Setting(string name) => ask.Find(name) is > 0 and var value ? value : null;
    }

    public object Window(Ask ask)
    {
        var (left, right, top, bottom) = (ask.Number("left"), ask.Number("right"), ask.Number("top"), ask.Number("bottom"));
        int most = (int)Math.Clamp(ask.Number("most"), 1, MostTraces), rows = (int)Math.Clamp(ask.Number("rows"), 2, MostRows);
        int[] seen = [.. Enumerable.Range(0, traces.Count).Where(i => positions[i] >= left && positions[i] <= right)
            .OrderBy(i => positions[i])];
        int stride = Math.Max(1, (seen.Length + most - 1) / most);
        int[] shown = [.. seen.Where((_, place) => place % stride == 0)];

        // The first call settles which filter is remembered, before the threads share it.
        Filtered(0, ask);
        double slowness = ask.Find("reduction") is > 0 and var speed ? 1 / speed : 0;
        var columns = RunContext.Default.Map(shown.Length, k =>
        {
            double lag = slowness * Math.Abs(distances?[shown[k]] ?? 0);
            return Sampled(Filtered(shown[k], ask), top + lag, bottom + lag, rows);
        });
        return new { traces = shown, rows, Clip, samples = Bytes(columns, Heights(columns, shown, ask), ask.Positive("gain")) };
    }

    private static Trace Conditioned(Trace trace, double? low, double? high, bool agc)
    {
        if (!trace.IsLive)
            return trace with { Samples = new float[trace.Length] };
        trace = trace.Demean();
        high = high < 0.5 / trace.Interval ? high : null;
        if (low is not null || high is not null)
            trace = trace.BandPass(low, high);
        return agc ? trace.Agc((trace.End - trace.Delay) / 8) : trace;
    }

    /// <summary>Where a row spans several samples it takes the greatest, so that no arrival falls between two rows.</summary>
    private static float[] Sampled(Trace trace, double from, double to, int rows)
    {
        var (column, samples) = (new float[rows], trace.Samples);
        double first = trace.IndexOf(from), step = (to - from) / (rows - 1) / trace.Interval;
        for (int row = 0; row < rows; row++)
        {
            double at = first + row * step;
            if (!(at >= 0 && at < samples.Length - 1))
                continue;
            float value = float.Lerp(samples[(int)at], samples[(int)at + 1], (float)(at - (int)at));
            for (int i = (int)Math.Max(0, at - step / 2 + 1), end = (int)Math.Min(at + step / 2, samples.Length - 1);
                step > 2 && i <= end; i++)
                value = Math.Abs(samples[i]) > Math.Abs(value) ? samples[i] : value;
            column[row] = value;
        }

        return column;
    }

    private static byte[] Bytes(float[][] columns, double[] heights, double gain)
    {
        var bytes = new byte[columns.Sum(column => column.Length)];
        for (int k = 0, next = 0; k < columns.Length; k++)
        {
            float scale = heights[k] > 0 ? (float)(sbyte.MaxValue / Clip * gain / heights[k]) : 0;
            foreach (float value in columns[k])
                bytes[next++] = (byte)(sbyte)MathF.Round(Math.Clamp(value * scale, -sbyte.MaxValue, sbyte.MaxValue));
        }

        return bytes;
    }

    /// <summary>The amplitude of each trace that a gain of one draws as far as the next trace.</summary>
    private double[] Heights(float[][] columns, int[] shown, Ask ask)
    {
        double[] peaks = ask.Text("scale") == "trace"
            ? Array.ConvertAll(shown, index => (double)Filtered(index, ask).Peak())
            : Array.ConvertAll(columns, column => (double)Math.Abs(TensorPrimitives.MaxMagnitude(column)));
        if (ask.Text("scale") == "common" && peaks.Any(peak => peak > 0))
            Array.Fill(peaks, Statistics.Median(peaks.Where(peak => peak > 0)));
        return peaks;
    }
}
