using System.Runtime.Intrinsics;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>Finds the step δ that minimises |G δ − b|² + λ |L (x + δ)|² + |D (y + δ)|², for four weights λ at a time.</summary>
internal interface IStepSolver
{
    /// <summary>Whether its steps can be so rough as to overshoot, and so may need <see cref="StepSmoothing"/>.</summary>
    bool TakesRoughSteps { get; }

    /// <summary>Readies one linearisation, and returns the function that gives a trial for each weight.</summary>
    /// <param name="data">G.</param>
    /// <param name="residuals">b.</param>
    /// <param name="departure">x and y.</param>
    /// <param name="leastSmoothing">The least λ that will be asked for.</param>
    Func<Vector128<float>, Trial[]> Prepare(DataOperator data, double[] residuals, Departure departure, double leastSmoothing);
}

/// <summary>Steps by <see cref="Lsqr"/>.</summary>
internal sealed class LsqrSteps(Regulariser regulariser, RunContext run) : IStepSolver
{
    public bool TakesRoughSteps => true;

    public Func<Vector128<float>, Trial[]> Prepare(
        DataOperator data, double[] residuals, Departure departure, double leastSmoothing)
    {
        var lsqr = new Lsqr(data, regulariser, run);
        return weights => lsqr.Trials(residuals, weights, departure);
    }
}

/// <summary>
/// Steps within a <see cref="Subspace"/>. Directions made for one weight hold nothing rougher, so they suit the least.
/// </summary>
internal sealed class SubspaceSteps(Regulariser regulariser, Range[] classes, int dimension, RunContext run) : IStepSolver
{
    public bool TakesRoughSteps => false;

    public Func<Vector128<float>, Trial[]> Prepare(
        DataOperator data, double[] residuals, Departure departure, double leastSmoothing)
    {
        var subspace = new Subspace(data, regulariser, residuals, departure, leastSmoothing, classes, dimension, run);
        return weights => [.. Enumerable.Range(0, Quads.Lanes).Select(lane => subspace.Solve(weights[lane]))];
    }
}
