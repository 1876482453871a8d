using System.Numerics.Tensors;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>Tikhonov's penalty λ |L (m − background)|² + |D (m − start)|² on a model m.</summary>
internal sealed record Penalty(Regulariser Regulariser, double[] Background, double[] Start)
{
    public Departure DepartureOf(double[] values) => new(Less(values, Background), Less(values, Start));

    /// <summary>|L (m − background)|².</summary>
    public double Roughness(double[] values, RunContext run) => Regulariser.Roughness(Less(values, Background), run);

    /// <summary>The whole penalty, for a weight λ.</summary>
    public double Of(double[] values, double smoothing, RunContext run) =>
        smoothing * Roughness(values, run) + Regulariser.Size(Less(values, Start));

    private static double[] Less(double[] values, double[] others)
    {
        double[] difference = GC.AllocateUninitializedArray<double>(values.Length);
        TensorPrimitives.Subtract(values, others, difference);
        return difference;
    }
}
