using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.Masw;

/// <summary>Sums a record's spectra along plane waves, with one trial wavenumber in each SIMD lane.</summary>
internal static class Beamformer
{
    /// <summary>|Σⱼ wⱼ exp(2πi k xⱼ)| for each k.</summary>
    /// <param name="weights">The real and imaginary part of each trace's wⱼ, in turn.</param>
    /// <param name="offsets">xⱼ in m, best measured from the middle of the spread so that single precision suffices.</param>
    /// <param name="wavenumbers">k in cycles per m.</param>
    /// <param name="amplitudes">Receives one value for each k.</param>
    /// <param name="bits">The register width; the widest there is unless given.</param>
    public static void Steer(
        ReadOnlySpan<float> weights, ReadOnlySpan<float> offsets, ReadOnlySpan<float> wavenumbers, Span<float> amplitudes,
        int? bits = null)
    {
        switch (bits ?? Simd.WidestBits)
        {
            case 512:
                Steer<Lanes512<float>>(weights, offsets, wavenumbers, amplitudes);
                break;
            case 256:
                Steer<Lanes256<float>>(weights, offsets, wavenumbers, amplitudes);
                break;
            default:
                Steer<Lanes128<float>>(weights, offsets, wavenumbers, amplitudes);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Steer<TV>(
        ReadOnlySpan<float> weights, ReadOnlySpan<float> offsets, ReadOnlySpan<float> wavenumbers, Span<float> amplitudes)
        where TV : unmanaged, ILanes<TV, float>
    {
        Span<float> lanes = stackalloc float[TV.Count];
        for (int first = 0; first < wavenumbers.Length; first += TV.Count)
        {
            int count = Math.Min(TV.Count, wavenumbers.Length - first);
            wavenumbers.Slice(first, count).CopyTo(lanes);
            TV k = TV.Load(in lanes[0]), real = default, imaginary = default;
            for (int j = 0; j < offsets.Length; j++)
            {
                SinCosOfTurns(k * TV.Broadcast(offsets[j]), out var sin, out var cos);
                TV a = TV.Broadcast(weights[2 * j]), b = TV.Broadcast(weights[2 * j + 1]);
                real += TV.MultiplyAdd(a, cos, -b * sin);
                imaginary += TV.MultiplyAdd(a, sin, b * cos);
            }

            TV.Store(TV.Sqrt(TV.MultiplyAdd(real, real, imaginary * imaginary)), ref lanes[0]);
            lanes[..count].CopyTo(amplitudes[first..]);
        }
    }

    /// <summary>
    /// sin 2πt and cos 2πt to about 1e-6, from the Taylor series of half the angle once whole turns are dropped.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SinCosOfTurns<TV>(TV turns, out TV sin, out TV cos)
        where TV : unmanaged, ILanes<TV, float>
    {
        TV x = (turns - TV.Round(turns)) * TV.Broadcast(MathF.PI), y = x * x, one = TV.Broadcast(1);
        var s = TV.MultiplyAdd(y, TV.Broadcast(-1f / 39916800), TV.Broadcast(1f / 362880));
        var c = TV.MultiplyAdd(y, TV.Broadcast(-1f / 3628800), TV.Broadcast(1f / 40320));
        s = TV.MultiplyAdd(s, y, TV.Broadcast(-1f / 5040));
        c = TV.MultiplyAdd(c, y, TV.Broadcast(-1f / 720));
        s = TV.MultiplyAdd(s, y, TV.Broadcast(1f / 120));
        c = TV.MultiplyAdd(c, y, TV.Broadcast(1f / 24));
        s = TV.MultiplyAdd(s, y, TV.Broadcast(-1f / 6));
        c = TV.MultiplyAdd(c, y, TV.Broadcast(-0.5f));
        s = TV.MultiplyAdd(s, y, one) * x;
        c = TV.MultiplyAdd(c, y, one);
        (sin, cos) = ((s + s) * c, TV.MultiplyAdd(-(s + s), s, one));
    }
}
