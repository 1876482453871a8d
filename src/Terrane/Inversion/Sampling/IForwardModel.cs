using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Terrane.Inversion;

/// <summary>A small nonlinear problem, whose parameters are scaled so that each is bounded by −1 and 1.</summary>
internal interface IForwardModel
{
    int Parameters { get; }

    int Data { get; }

    /// <summary>
    /// (Predicted − observed) / error, for models laid end to end. It must be finite and smooth a little beyond the bounds too.
    /// </summary>
    void Residuals(ReadOnlySpan<double> models, Span<float> residuals);

    /// <summary>Whether a model within the bounds meets any further constraints.</summary>
    bool Admits(ReadOnlySpan<double> model);
}

/// <summary>What follows from any forward model.</summary>
internal static class ForwardModels
{
    /// <summary>The error-weighted L1 misfit: the mean of |residual| / error.</summary>
    public static double Misfit(ReadOnlySpan<float> residuals) => TensorPrimitives.SumOfMagnitudes(residuals) / residuals.Length;

    public static float[][] Residuals(this IForwardModel forward, IEnumerable<double[]> models)
    {
        List<double> all = [];
        foreach (double[] model in models)
            all.AddRange(model);
        float[] residuals = new float[all.Count / forward.Parameters * forward.Data];
        forward.Residuals(CollectionsMarshal.AsSpan(all), residuals);
        return [.. residuals.Chunk(forward.Data)];
    }

    public static double Misfit(this IForwardModel forward, double[] model) => Misfit(forward.Residuals([model])[0]);

    /// <summary>Writes model + length × direction, and says whether that is allowed.</summary>
    public static bool TryStep(
        this IForwardModel forward, ReadOnlySpan<double> model, double[] direction, double length, Span<double> trial)
    {
        for (int i = 0; i < trial.Length; i++)
        {
            trial[i] = model[i] + length * direction[i];
            if (Math.Abs(trial[i]) > 1)
                return false;
        }

        return forward.Admits(trial);
    }
}
