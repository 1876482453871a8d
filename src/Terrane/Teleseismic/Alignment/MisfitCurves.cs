using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Terrane.Numerics;

namespace Terrane.Teleseismic;

/// <summary>
/// A trace u against a stack V at every lag, with each stretch of the trace brought to unit RMS. Each SIMD lane is one lag, so
/// the arrays run on past the last.
/// </summary>
/// <param name="Correlation">The mean of V u.</param>
/// <param name="Upright">The mean of |V − u|ᵖ.</param>
/// <param name="Reversed">The mean of |V + u|ᵖ.</param>
internal sealed record MisfitCurves(float[] Correlation, float[] Upright, float[] Reversed)
{
    private interface IPower
    {
        static abstract TLanes Raise<TLanes>(TLanes x, float norm)
            where TLanes : unmanaged, ILanes<TLanes, float>;
    }

    public static MisfitCurves Of(ReadOnlySpan<float> stack, ReadOnlySpan<float> trace, double norm) =>
        norm == 3 ? Of<Cube>(stack, trace, 3) : Of<AnyPower>(stack, trace, (float)norm);

    private static MisfitCurves Of<TPower>(ReadOnlySpan<float> stack, ReadOnlySpan<float> trace, float norm)
        where TPower : struct, IPower => Simd.WidestBits switch
        {
            512 => Of<Lanes512<float>, TPower>(stack, trace, norm),
            256 => Of<Lanes256<float>, TPower>(stack, trace, norm),
            _ => Of<Lanes128<float>, TPower>(stack, trace, norm),
        };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static MisfitCurves Of<TLanes, TPower>(ReadOnlySpan<float> stack, ReadOnlySpan<float> trace, float norm)
        where TLanes : unmanaged, ILanes<TLanes, float>
        where TPower : struct, IPower
    {
        int lags = (trace.Length - stack.Length + TLanes.Count) / TLanes.Count * TLanes.Count;
        var curves = new MisfitCurves(new float[lags], new float[lags], new float[lags]);
        var padded = new float[lags + stack.Length];
        trace.CopyTo(padded);
        var mean = TLanes.Broadcast(1f / stack.Length);
        for (int lag = 0; lag < lags; lag += TLanes.Count)
        {
            TLanes energy = default, product = default, below = default, above = default;
            for (int t = 0; t < stack.Length; t++)
            {
                var u = TLanes.Load(in padded[lag + t]);
                energy += u * u;
                product += u * TLanes.Broadcast(stack[t]);
            }

            var scale = (energy > TLanes.Broadcast(LpMisfit.Silent)) & (TLanes.Broadcast(1) / TLanes.Sqrt(mean * energy));
            for (int t = 0; t < stack.Length; t++)
            {
                TLanes u = scale * TLanes.Load(in padded[lag + t]), v = TLanes.Broadcast(stack[t]);
                below += TPower.Raise(TLanes.Abs(v - u), norm);
                above += TPower.Raise(TLanes.Abs(v + u), norm);
            }

            TLanes.Store(mean * scale * product, ref curves.Correlation[lag]);
            TLanes.Store(mean * below, ref curves.Upright[lag]);
            TLanes.Store(mean * above, ref curves.Reversed[lag]);
        }

        return curves;
    }

    /// <summary>The default exponent has a type of its own, so that its loop holds no branch or call.</summary>
    private readonly struct Cube : IPower
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static TLanes Raise<TLanes>(TLanes x, float norm)
            where TLanes : unmanaged, ILanes<TLanes, float> => x * x * x;
    }

    private readonly struct AnyPower : IPower
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public static TLanes Raise<TLanes>(TLanes x, float norm)
            where TLanes : unmanaged, ILanes<TLanes, float>
        {
            var power = x;
            for (int k = 1; k < (int)norm; k++)
                power *= x;
            if (float.IsInteger(norm))
                return power;

            var lanes = MemoryMarshal.Cast<TLanes, float>(new Span<TLanes>(ref x));
            TensorPrimitives.Log(lanes, lanes);
            x *= TLanes.Broadcast(norm - (int)norm);
            TensorPrimitives.Exp(lanes, lanes);
            return power * x;
        }
    }
}
