using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>
/// Registers whose first lane is of the real survey about the prior's trend, whose second is of the same about its mean, and
/// whose others are of surveys drawn from the prior.
/// </summary>
internal static class SimulatedLanes
{
    /// <summary>The lane that gives the step.</summary>
    public const int Step = 1;

    /// <summary>
    /// A mode's ratio of signal to noise is a mean over the whole grid, and understates what the data tell where they are dense.
    /// So no step is taken to be more than this many times too short.
    /// </summary>
    private const double MostStretch = 3;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Mean(Vector512<float> values) =>
        Vector512.Sum(values.WithElement(0, 0).WithElement(Step, 0)) / (LaneArray.Lanes - 2.0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VarianceEvidence Evidence(Vector512<float> squares, double signalToNoise)
    {
        double freedom = Mean(squares);
        return new(squares[0], freedom, freedom * Math.Max(signalToNoise / (1 + signalToNoise), 1 / MostStretch));
    }
}
