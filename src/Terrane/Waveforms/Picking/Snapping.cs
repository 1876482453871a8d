namespace Terrane.Waveforms;

/// <summary>Moves a rough pick to the feature of the trace that was meant.</summary>
internal static class Snapping
{
    private const int FewestSamples = 3;

    /// <summary>The greatest swing of either sign within a reach of the time, refined by a parabola.</summary>
    public static double ToPeak(Trace trace, double time, double reach)
    {
        var (first, last) = Span(trace, time, reach);
        float[] x = trace.Samples;
        int[] turns = [.. Enumerable.Range(first, Math.Max(0, last - first + 1))
            .Where(i => i > 0 && i < x.Length - 1 && Math.Sign(x[i].CompareTo(x[i - 1])) * x[i].CompareTo(x[i + 1]) > 0)];
        if (turns.Length == 0)
            return time;
        int at = turns.MaxBy(i => Math.Abs(x[i]));
        return trace.TimeOf(at + (x[at - 1] - x[at + 1]) / (2.0 * (x[at - 1] - 2 * x[at] + x[at + 1])));
    }

    /// <summary>
    /// Where, within a reach of the time, the trace is best split into a quiet part and a louder one: the least of Akaike's
    /// criterion k ln σ₁² + (n − k) ln σ₂², with both variances about the level before the onset.
    /// </summary>
    public static double ToOnset(Trace trace, double time, double reach)
    {
        var (start, _) = Span(trace, time, 3 * reach);
        var (first, last) = Span(trace, time, reach);
        int count = Math.Min(last + FewestSamples, trace.Length - 1) - start + 1;
        if (count <= 2 * FewestSamples)
            return time;

        double level = trace.Samples.Skip(start).Take(Math.Max(FewestSamples, first - start)).Average();
        var energy = new double[count + 1];
        for (int i = 0; i < count; i++)
            energy[i + 1] = energy[i] + Math.Pow(trace.Samples[start + i] - level, 2);

        (double Time, double Cost) best = (time, double.PositiveInfinity);
        for (int k = Math.Max(FewestSamples, first - start); k <= count - FewestSamples; k++)
        {
            double before = energy[k] / k + 1e-9 * energy[count] / count, after = (energy[count] - energy[k]) / (count - k);
            double cost = k * Math.Log(before) + (count - k) * Math.Log(after);
            if (after > before && cost < best.Cost)
                best = (trace.TimeOf(start + k - 1), cost);
        }

        return best.Time;
    }

    private static (int First, int Last) Span(Trace trace, double time, double reach)
    {
        double middle = trace.IndexOf(time), half = Math.Max(FewestSamples, reach / trace.Interval);
        return ((int)Math.Clamp(middle - half, 0, trace.Length), (int)Math.Clamp(middle + half, -1, trace.Length - 1));
    }
}
