using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Terrane.Waveforms;

/// <summary>The least and the greatest of some values; empty until one is added.</summary>
internal readonly record struct Extent(double Least, double Greatest)
{
    public static Extent Empty => new(double.PositiveInfinity, double.NegativeInfinity);

    public bool IsEmpty => Least > Greatest;

    /// <summary>Widened to hold the value, unless that is null or NaN.</summary>
    public Extent With(double? value) => value is { } x ? new(double.MinNumber(Least, x), double.MaxNumber(Greatest, x)) : this;
}

/// <summary>What a stream of traces holds, gathered in one pass and in constant memory.</summary>
internal sealed class TraceSummary
{
    /// <summary>More channel names than this are not kept.</summary>
    private const int MostChannels = 1000;

    private readonly SortedSet<string> channels = new(StringComparer.Ordinal);
    private Trace? previous;

    public TraceSummary(IEnumerable<Trace> traces)
    {
        foreach (var trace in traces)
            Add(trace);
    }

    public Trace? First { get; private set; }

    public long Traces { get; private set; }

    /// <summary>Runs of traces from one shot.</summary>
    public long Records { get; private set; }

    /// <summary>Traces that are constant, or marked as unused.</summary>
    public long Dead { get; private set; }

    /// <summary>Traces with a sample that is NaN or infinite. They are left out of <see cref="SumOfSquares"/>.</summary>
    public long NotFinite { get; private set; }

    /// <summary>Of the stored numbers, in double precision.</summary>
    public double SumOfSquares { get; private set; }

    public IReadOnlyCollection<string> Channels => channels;

    public Instant? LastSample { get; private set; }

    public Extent Lengths { get; private set; } = Extent.Empty;

    public Extent Intervals { get; private set; } = Extent.Empty;

    public Extent Offsets { get; private set; } = Extent.Empty;

    public Extent SourceX { get; private set; } = Extent.Empty;

    public Extent ReceiverX { get; private set; } = Extent.Empty;

    public Extent Elevations { get; private set; } = Extent.Empty;

    public Extent Cdps { get; private set; } = Extent.Empty;

    /// <summary>The range of the first trace's stored numbers.</summary>
    public Extent FirstRange =>
        Enumerable.Range(0, First?.Length ?? 0).Aggregate(Extent.Empty, (range, i) => range.With(First!.Value(i)));

    private void Add(Trace trace)
    {
        First ??= trace;
        Traces++;
        Records += previous is null || Gather.ShotOf(previous) != Gather.ShotOf(trace) ? 1 : 0;
        previous = trace;

        double energy = trace.Exact is { } exact ? exact.Sum(value => value * value) : Energy(trace.Samples);
        if (double.IsFinite(energy))
            (SumOfSquares, Dead) = (SumOfSquares + energy, Dead + (trace.IsLive || trace.Text is not null ? 0 : 1));
        else
            NotFinite++;

        if (trace.Id is { } id && channels.Count < MostChannels)
            channels.Add(id.ToString());
        if (trace.Reference + trace.End is { } end && !(end <= LastSample))
            LastSample = end;
        (Lengths, Intervals, Offsets) = (Lengths.With(trace.Length), Intervals.With(trace.Interval), Offsets.With(trace.Offset));
        (SourceX, ReceiverX) = (SourceX.With(trace.Source?.X), ReceiverX.With(trace.Receiver?.X));
        (Elevations, Cdps) = (Elevations.With(trace.Receiver?.Elevation), Cdps.With(trace.Cdp == 0 ? null : trace.Cdp));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Energy(ReadOnlySpan<float> samples)
    {
        var vectors = MemoryMarshal.Cast<float, Vector<float>>(samples);
        Vector<double> low = default, high = default;
        foreach (var vector in vectors)
        {
            Vector.Widen(vector, out var first, out var second);
            (low, high) = (low + first * first, high + second * second);
        }

        double sum = Vector.Sum(low + high);
        foreach (double sample in samples[(vectors.Length * Vector<float>.Count)..])
            sum += sample * sample;
        return sum;
    }
}
