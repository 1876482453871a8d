using System.Runtime.InteropServices;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>One linear system, (GᵀW²G + α² FᵀF + β² D²) x = GᵀW²d + spikes.</summary>
/// <param name="Weights">The diagonal of W. A datum of zero weight is left out.</param>
/// <param name="Alpha">The weight of roughness.</param>
/// <param name="Beta">The weight of the norm.</param>
internal sealed record PenalisedSystem(double[] Weights, double Alpha, double Beta)
{
    /// <summary>d, for each datum; empty for none.</summary>
    public double[] Data { get; init; } = [];

    public IReadOnlyList<SparseEntry> Spikes { get; init; } = [];
}

/// <summary>
/// What some systems with a sparse penalty share. Reading the matrices is the whole cost of solving one, so they are solved side
/// by side, one in each SIMD lane: trial weights, left-out data, checkerboards or rows of the resolution matrix.
/// </summary>
/// <param name="Rows">The rows of G.</param>
/// <param name="Roughness">The rows of F.</param>
/// <param name="Damping">The diagonal of D.</param>
internal sealed record PenalisedEquations(
    ReadOnlyMemory<SparseEntry>[] Rows, ReadOnlyMemory<SparseEntry>[] Roughness, float[] Damping)
{
    /// <summary>With more unknowns than this, wide registers would take too much memory.</summary>
    private const int MostWideColumns = 250_000;

    /// <summary>The register width, on which the results do not depend.</summary>
    public int Bits { get; init; } = Damping.Length > MostWideColumns ? 128 : Simd.WidestBits;

    /// <summary>How many systems cost as little as one.</summary>
    private int Lanes => Bits / 32;

    /// <summary>Each x, once its residual has fallen to <paramref name="tolerance"/> of its start.</summary>
    public double[][] Solve(IEnumerable<PenalisedSystem> systems, double tolerance, RunContext context)
    {
        var batches = systems.Chunk(Lanes).ToList();
        return [.. context.Map(batches.Count, batch => Solve(batches[batch], tolerance, false, context.Cancellation))
            .SelectMany(batch => batch)];
    }

    /// <summary>Each GᵀW²G x. For a spike it is a row of the resolution matrix.</summary>
    public double[][] Resolve(PenalisedSystem[] systems, double tolerance, CancellationToken cancellation) =>
        [.. systems.Chunk(Lanes).SelectMany(batch => Solve(batch, tolerance, true, cancellation))];

    private double[][] Solve(PenalisedSystem[] systems, double tolerance, bool isResolved, CancellationToken cancellation) =>
        systems.Length > 8 ? Solve<Lanes512<float>>(systems, tolerance, isResolved, cancellation)
        : systems.Length > 4 ? Solve<Lanes256<float>>(systems, tolerance, isResolved, cancellation)
        : Solve<Lanes128<float>>(systems, tolerance, isResolved, cancellation);

    private unsafe double[][] Solve<TV>(
        PenalisedSystem[] systems, double tolerance, bool isResolved, CancellationToken cancellation)
        where TV : unmanaged, ILanes<TV, float>
    {
        // Each register has a cache line to itself, and the memory goes back at once.
        int length = ConjugateGradients<TV>.Registers(this);
        void* memory = NativeMemory.AlignedAlloc((nuint)length * (nuint)sizeof(TV), 64);
        try
        {
            var solver = new ConjugateGradients<TV>(this, systems, new Span<TV>(memory, length));
            solver.Iterate(tolerance, cancellation);
            return solver.Results(systems.Length, isResolved);
        }
        finally
        {
            NativeMemory.AlignedFree(memory);
        }
    }
}
