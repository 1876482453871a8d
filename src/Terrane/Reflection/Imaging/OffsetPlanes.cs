using System.Numerics.Tensors;
using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>
/// Sorts a binned line into sections of one offset each, with a trace in every bin. A Kirchhoff sum over uneven traces does not
/// cancel where it should, so each section's trace is a mean of its midpoint's nearest offsets, moved to its own by differential
/// moveout, and short gaps are filled from the bins on either side.
/// </summary>
internal sealed class OffsetPlanes
{
    private const int MostPlanes = 32, WidestGap = 8;

    private readonly IReadOnlyList<Trace> line;
    private readonly (int Index, double Offset)[][] bins;

    /// <param name="line">Traces with their bins and offsets, in any order.</param>
    /// <param name="stations">Of that line.</param>
    /// <param name="step">Metres of offset between sections; by default as fine as the fold fills.</param>
    /// <param name="spacing">Metres between bins; by default from their positions.</param>
    /// <exception cref="InputException">The traces have no bins, or these no positions.</exception>
    public OffsetPlanes(IReadOnlyList<Trace> line, StationIndex stations, double? step = null, double? spacing = null)
    {
        this.line = line;
        bins = [.. stations.Traces.Index().GroupBy(trace => trace.Item.Cdp, trace => (trace.Index, trace.Item.Offset))
            .OrderBy(bin => bin.Key).Select(bin => bin.ToArray())];
        if (bins.Length < 2)
            throw new InputException("The traces have no midpoint bins, or only one.", "Put a bin step before this one.");
        var axis = line[0];
        Places = new([.. bins.Select(bin =>
            CmpStack.Of([axis with { Cdp = line[bin[0].Index].Cdp, CdpPoint = LineGeometry.PositionOf(line[bin[0].Index]) }]))],
                spacing);

        double least = stations.Traces.Min(trace => trace.Offset), range = stations.Traces.Max(trace => trace.Offset) - least;
        double filled = Statistics.Median(bins.Where(bin => bin.Length > 1)
            .Select(bin => (bin.Max(trace => trace.Offset) - bin.Min(trace => trace.Offset)) / (bin.Length - 1)));
        int steps = range > 0
            ? (int)Math.Clamp(Math.Round(range / (step ?? double.MaxNumber(filled, range / (MostPlanes - 1)))), 1, 1000) : 0;
        Spread = Statistics.Median(bins.Select(bin => bin.Max(trace => trace.Offset)));
        Step = steps > 0 ? range / steps : 1;
        Offsets = [.. Enumerable.Range(0, steps + 1).Select(k => least + k * Step)];
    }

    /// <summary>The bins, with samples that mean nothing.</summary>
    public Section Places { get; }

    /// <summary>Of the sections, m.</summary>
    public double[] Offsets { get; }

    public double Step { get; }

    /// <summary>The farthest offset of a usual bin, m.</summary>
    public double Spread { get; }

    /// <summary>One section with its moveout removed. A bin that the offset does not reach has zeros.</summary>
    public Trace[] Flat(double offset, NormalMoveout moveout, RunContext context)
    {
        float[]?[] means = context.Map(bins.Length, b =>
        {
            var near = Array.FindAll(bins[b], trace => Math.Abs(trace.Offset - offset) < 0.999 * Step);
            var traces = moveout.Apply(Sampling.Shared([Places.Traces[b], .. near.Select(trace => line[trace.Index])]).Skip(1));
            return Mean(traces.Zip(near).Where(pair => pair.First.IsLive)
                .Select(pair => (pair.First.Samples, 1 - Math.Abs(pair.Second.Offset - offset) / Step)));
        });
        int[] filled = [.. Enumerable.Range(0, means.Length).Where(b => means[b] is not null)];
        foreach (var (left, right) in filled.Zip(filled.Skip(1)).Where(gap => gap.Second - gap.First <= WidestGap))
        {
            for (int b = left + 1; b < right; b++)
                means[b] = Mean([(means[left]!, right - b), (means[right]!, b - left)]);
        }

        return [.. Places.Traces.Zip(means,
            (place, mean) => place with { Samples = mean ?? new float[place.Length], Offset = offset })];
    }

    /// <summary>The weighted mean of the samples that are not muted; null if there are no series.</summary>
    private static float[]? Mean(IEnumerable<(float[] Samples, double Weight)> series)
    {
        float[]? sums = null, weights = null;
        foreach (var (samples, weight) in series)
        {
            (sums, weights) = (sums ?? new float[samples.Length], weights ?? new float[samples.Length]);
            TensorPrimitives.MultiplyAdd(samples, (float)weight, sums, sums);
            for (int i = 0; i < samples.Length; i++)
                weights[i] += samples[i] == 0 ? 1e-20f : (float)weight;
        }

        if (sums is not null)
            TensorPrimitives.Divide(sums, weights, sums);
        return sums;
    }
}
