using System.Numerics;
using System.Runtime.CompilerServices;
using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>Which dips a fan filter removes.</summary>
internal enum FanSide
{
    Both,

    /// <summary>Events that come later on later traces.</summary>
    Forward,

    /// <summary>Events that come sooner on later traces.</summary>
    Backward,
}

/// <summary>
/// Removes events by apparent velocity f/k, in the frequency-wavenumber domain (Embree, Burg and Backus, 1963). The gain rises
/// from 0 to 1 as a squared sine in slowness. Giving <paramref name="Pass"/> below <paramref name="Reject"/> keeps the slow
/// events.
/// </summary>
/// <param name="Reject">In m/s.</param>
/// <param name="Pass">In m/s.</param>
internal sealed record FanFilter(double Reject, double Pass)
{
    public FanSide Side { get; init; }

    /// <summary>Metres between traces; by default from the headers.</summary>
    public double? Spacing { get; init; }

    /// <summary>
    /// Filters a gather in its own order. Gaps in the spread are filled with zeros, and mutes stay as they were.
    /// </summary>
    public IReadOnlyList<Trace> Apply(IReadOnlyList<Trace> gather)
    {
        const int FewestTraces = 4;
        if (gather.Count < FewestTraces)
            return gather;

        var traces = Sampling.Shared(gather);
        var (slots, spacing) = Slots(traces);
        var inTime = new RealFft(traces[0].Length * 5 / 4);
        var across = new ComplexFft(slots[^1] + 1 + Math.Clamp(slots[^1] / 4, 8, 256));
        Complex[][] spectra = [.. traces.Select(trace => inTime.Forward(trace.IsLive ? trace.Samples : []).ToArray())];
        Filter(spectra, slots, across, inTime.Spacing(traces[0].Interval) * across.Length * spacing);
        return [.. traces.Select((trace, k) => !trace.IsLive ? trace : trace.Edited(samples =>
        {
            int first = samples.AsSpan().IndexOfAnyExcept(0f), last = samples.AsSpan().LastIndexOfAnyExcept(0f);
            inTime.Inverse(spectra[k], samples);
            samples.AsSpan(0, first).Clear();
            samples.AsSpan(last + 1).Clear();
        }))];
    }

    /// <summary>The gain for a slowness in s/m, which is positive for an event that comes later on later traces.</summary>
    public double GainAt(double slowness)
    {
        if ((Side == FanSide.Forward && slowness < 0) || (Side == FanSide.Backward && slowness > 0))
            return 1;
        double part = (Math.Abs(slowness) - 1 / Reject) / (1 / Pass - 1 / Reject);
        return part <= 0 ? 0 : part >= 1 ? 1 : 0.5 - 0.5 * double.CosPi(part);
    }

    /// <summary>The velocity of the first frequency at the first wavenumber sets the scale of the plane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Filter(Complex[][] spectra, int[] slots, ComplexFft across, double unitVelocity)
    {
        var row = new Complex[across.Length];
        for (int f = 0; f < spectra[0].Length; f++)
        {
            Array.Clear(row);
            for (int k = 0; k < slots.Length; k++)
                row[slots[k]] = spectra[k][f];
            across.Forward(row);
            double step = -1 / (Math.Max(f, 1e-6) * unitVelocity);
            for (int k = 0; k < row.Length; k++)
                row[k] *= GainAt((k < row.Length / 2 ? k : k - row.Length) * step);
            across.Inverse(row);
            for (int k = 0; k < slots.Length; k++)
                spectra[k][f] = row[slots[k]];
        }
    }

    /// <summary>The place of each trace on an even spread.</summary>
    private (int[] Slots, double Spacing) Slots(IReadOnlyList<Trace> traces)
    {
        const int WidestGap = 32;
        bool oneMidpoint = traces[0].Cdp != 0 && traces.All(trace => trace.Cdp == traces[0].Cdp);
        double[] steps = [.. traces.Zip(traces.Skip(1), (a, b) =>
            !oneMidpoint && a.Receiver is { } from && b.Receiver is { } to && from != to
                ? from.DistanceTo(to)
                : Math.Abs((b.Offset ?? 0) - (a.Offset ?? 0)))];
        double usual = Statistics.Median(steps);
        var slots = new int[traces.Count];
        for (int k = 1; k < slots.Length; k++)
            slots[k] = slots[k - 1] + (usual > 0 ? (int)Math.Clamp(Math.Round(steps[k - 1] / usual), 1, WidestGap) : 1);
        return (Spacing ?? usual) is > 0 and var spacing
            ? (slots, spacing)
            : throw new InputException(
                "The headers do not give the distance between traces.", "Give trace_spacing, as in \"25m\".");
    }
}
