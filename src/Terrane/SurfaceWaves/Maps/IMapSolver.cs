using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>The linear operator that made a map from its paths, for up to sixteen vectors at once.</summary>
internal interface IMapSolver
{
    /// <summary>The name under which its resolution is saved.</summary>
    string Key { get; }

    /// <summary>The map for each set of data.</summary>
    double[][] Invert(IReadOnlyList<double[]> data);

    /// <summary>For each comb of signed nodes, the sum of their rows of the resolution matrix. Any thread may call it.</summary>
    double[][] ResolutionRows(IReadOnlyList<SparseEntry[]> combs);
}

/// <summary>The operator of a map with given weights of its paths, its roughness and its norm.</summary>
internal sealed class PenalisedMap(PenalisedEquations equations, PenalisedSystem system, RunContext context) : IMapSolver
{
    private const double Tolerance = 5e-3;

    public string Key => "resolution";

    public double[][] Invert(IReadOnlyList<double[]> data) =>
        equations.Solve(data.Select(values => system with { Data = values }), Tolerance, context);

    public double[][] ResolutionRows(IReadOnlyList<SparseEntry[]> combs) =>
        equations.Resolve([.. combs.Select(comb => system with { Spikes = comb })], Tolerance, context.Cancellation);
}
