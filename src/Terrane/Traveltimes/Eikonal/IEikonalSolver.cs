using Terrane.Numerics;

namespace Terrane.Traveltimes;

/// <summary>A way to solve the eikonal equation |∇T| = s.</summary>
public enum EikonalMethod
{
    /// <summary>Fast sweeping, with one SIMD lane for each source.</summary>
    Sweeping,

    /// <summary>Narrow-band fast marching, one source at a time.</summary>
    Marching,
}

/// <summary>Solves |∇T| = s on a grid, factored and to second order. One instance serves one thread.</summary>
internal interface IEikonalSolver
{
    /// <summary>How many sources are solved at once.</summary>
    int Lanes { get; }

    /// <summary>Spreads times from a field's seeds through its columns.</summary>
    void Solve(TimeField field, SlownessGrid slowness);

    /// <param name="method">Which solver.</param>
    /// <param name="sources">How many sources there are, so that registers are no wider than they need be.</param>
    /// <param name="bits">The widest register to use; 0 for the processor's.</param>
    static IEikonalSolver Create(EikonalMethod method, int sources = int.MaxValue, int bits = 0) =>
        (method, Math.Min(sources, (bits > 0 ? bits : Simd.WidestBits) / 32)) switch
        {
            (EikonalMethod.Marching, _) => new FastMarching(),
            (_, > 8) => new FastSweeping<Lanes512<float>>(),
            (_, > 4) => new FastSweeping<Lanes256<float>>(),
            _ => new FastSweeping<Lanes128<float>>(),
        };
}
