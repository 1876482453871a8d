using System.Buffers;
using System.Runtime.CompilerServices;
using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>
/// Flattens reflections: the output at t₀ is the input at t = √(t₀² + x²/v(t₀)²), by eight-point sinc interpolation, times
/// dt/dt₀, which keeps the area of a stretched pulse.
/// </summary>
/// <param name="Velocities">Stacking velocities, looked up by each trace's midpoint bin.</param>
internal sealed unsafe record NormalMoveout(VelocityField Velocities)
{
    private const int Overrun = 32;

    /// <summary>A trace is muted down to the first sample that is stretched by no more than this factor.</summary>
    public double Stretch { get; init; } = 1.5;

    /// <summary>The samples over which a trace comes in after the mute.</summary>
    public int Ramp { get; init; } = 25;

    /// <summary>Puts the moveout back, for filters that work on flattened gathers.</summary>
    public bool Inverse { get; init; }

    /// <summary>
    /// The velocities whose moveout the traces have lost already, so that only the difference is left to remove.
    /// </summary>
    public VelocityField? Removed { get; init; }

    public Trace[] Apply(IEnumerable<Trace> traces, int bits = 0)
    {
        List<Trace> results = [];
        foreach (var run in Gather.Runs(traces, trace => (trace.Cdp, Sampling.Of(trace))))
        {
            int room = run[0].Length + Overrun;
            float[] buffer = ArrayPool<float>.Shared.Rent(4 * room + 2 * LaneSampler.Margin);
            Span<float> moveouts = buffer.AsSpan(0, room), work = buffer.AsSpan(room, 3 * room + 2 * LaneSampler.Margin);
            Velocities.Moveouts(run[0].Cdp, Sampling.Of(run[0]), moveouts);
            if (Removed is not null)
            {
                Removed.Moveouts(run[0].Cdp, Sampling.Of(run[0]), work[..room]);
                System.Numerics.Tensors.TensorPrimitives.Subtract(moveouts, work[..room], moveouts);
            }

            foreach (var trace in run)
            {
                results.Add(trace.Length < 2 ? trace : (bits == 0 ? Simd.WidestBits : bits) switch
                {
                    512 => Apply<Lanes512<float>>(trace, moveouts, work),
                    256 => Apply<Lanes256<float>>(trace, moveouts, work),
                    _ => Apply<Lanes128<float>>(trace, moveouts, work),
                });
            }

            ArrayPool<float>.Shared.Return(buffer);
        }

        return [.. results];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Trace Apply<TV>(Trace trace, ReadOnlySpan<float> moveouts, Span<float> work)
        where TV : unmanaged, ILanes<TV, float>
    {
        int count = trace.Length, room = moveouts.Length;
        Span<float> indices = work[..room], output = work.Slice(room, room), padded = work[(2 * room)..];
        LaneSampler.Pad(trace.Samples, padded);

        // Indices holds the input sample of each output sample, one place on, so that each has one before it to difference.
        float origin = (float)(trace.Delay / trace.Interval), offset = (float)(trace.Offset ?? 0);
        for (int i = 0; i < count; i += TV.Count)
        {
            var vertical = TV.Max(LaneSampler.Ramp<TV>() + TV.Broadcast(origin + i), default);
            var square = TV.MultiplyAdd(TV.Load(in moveouts[i]), TV.Broadcast(offset * offset), vertical * vertical);
            var time = TV.Sqrt(TV.Max(square, default));
            TV.Store(time - TV.Broadcast(origin), ref indices[i + 1]);
        }

        indices[0] = 2 * indices[1] - indices[2];
        int first = 0;
        for (float least = (float)(1 / Stretch); first < count && !(indices[first + 1] - indices[first] >= least);)
            first++;
        if (Inverse)
            return trace with { Samples = Restore<TV>(indices.Slice(1, count), first, padded, output) };

        fixed (float* input = &padded[LaneSampler.Margin], terms = LaneSampler.SincTerms)
        {
            for (int i = first / TV.Count * TV.Count; i < count; i += TV.Count)
            {
                var index = TV.Load(in indices[i + 1]);
                var value = LaneSampler.Sinc(input, TV.Min(TV.Max(index, default), TV.Broadcast(count + 8)), terms);
                TV.Store(value * TV.Max(index - TV.Load(in indices[i]), default), ref output[i]);
            }
        }

        output[..first].Clear();
        for (int i = 0; i < Math.Min(Ramp, count - first); i++)
            output[first + i] *= (i + 1f) / Ramp;
        return trace with { Samples = Shaping.CopyOf(output[..count]) };
    }

    /// <summary>Where the moveout folds back on itself, the earliest branch is used.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float[] Restore<TV>(ReadOnlySpan<float> indices, int first, Span<float> padded, Span<float> sources)
        where TV : unmanaged, ILanes<TV, float>
    {
        var scales = new float[indices.Length];
        sources.Clear();
        for (int i = 0, k = first; i < indices.Length && k + 1 < indices.Length; i++)
        {
            while (k + 2 < indices.Length && indices[k + 1] < i)
                k++;
            float step = indices[k + 1] - indices[k];
            if (indices[k] <= i && i <= indices[k + 1] && step > 0)
                (sources[i], scales[i]) = (k + (i - indices[k]) / step, 1 / Math.Max(step, 0.1f));
        }

        fixed (float* input = &padded[LaneSampler.Margin], terms = LaneSampler.SincTerms)
        {
            for (int i = 0; i < indices.Length; i += TV.Count)
                TV.Store(LaneSampler.Sinc(input, TV.Load(in sources[i]), terms), ref sources[i]);
        }

        for (int i = 0; i < scales.Length; i++)
            scales[i] *= sources[i];
        return scales;
    }
}
