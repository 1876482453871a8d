using System.Numerics.Tensors;

namespace Terrane.SurfaceWaves;

/// <summary>The models p = centre + Σ xᵢ directionᵢ, for each x from −1 to 1.</summary>
internal sealed record ParameterBox(double[] Centre, double[][] Directions)
{
    /// <summary>The box between bounds on each parameter. One whose bounds meet is fixed.</summary>
    public static ParameterBox Between((double Low, double High)[] bounds) => new(
        [.. bounds.Select(bound => (bound.Low + bound.High) / 2)],
        [.. bounds.Index().Where(bound => bound.Item.High > bound.Item.Low)
            .Select(free => bounds.Select((bound, i) => i == free.Index ? (bound.High - bound.Low) / 2 : 0).ToArray())]);

    public void Expand(ReadOnlySpan<double> x, Span<double> parameters)
    {
        Centre.CopyTo(parameters);
        for (int i = 0; i < x.Length; i++)
            TensorPrimitives.MultiplyAdd(Directions[i], x[i], parameters, parameters);
    }

    public double[] Expand(double[] x)
    {
        double[] parameters = new double[Centre.Length];
        Expand(x, parameters);
        return parameters;
    }

    /// <summary>The nearest point of a box whose directions are at right angles.</summary>
    public double[] Nearest(double[] parameters) => Array.ConvertAll(Directions, direction =>
        Math.Clamp(direction.Select((d, i) => d * (parameters[i] - Centre[i])).Sum() / direction.Sum(d => d * d), -1, 1));
}

/// <summary>A family of 1-D Earth models, each given by a few parameters.</summary>
internal abstract class ProfileSpace
{
    /// <summary>The number of layers in every model, with the half-space.</summary>
    public abstract int LayerCount { get; }

    /// <summary>Whether <see cref="Admits"/> needs asking.</summary>
    public virtual bool HasConstraints => false;

    /// <summary>The few broad changes to the starting model that the linearised inversion solves for.</summary>
    public abstract ParameterBox FirstBox { get; }

    /// <summary>The bounds on every parameter, once the linearised inversion has given these.</summary>
    public abstract ParameterBox FullBox(double[] first);

    /// <summary>The layers of one model. They must be physical even somewhat beyond the bounds.</summary>
    public abstract void Build(ReadOnlySpan<double> parameters, Span<ElasticLayer> layers);

    /// <summary>Vsv and Vsh at rising depths; NaN in the air and in water.</summary>
    public abstract void Sample(ReadOnlySpan<double> parameters, ReadOnlySpan<double> depths, Span<double> vsv, Span<double> vsh);

    /// <summary>Whether a model is plausible, beyond being within its bounds.</summary>
    public virtual bool Admits(ReadOnlySpan<double> parameters) => true;

    /// <summary>The depth of the Moho and the thickness of the crust, in m; NaN if the model has none.</summary>
    public virtual (double Depth, double Thickness) Moho(ReadOnlySpan<double> parameters) => (double.NaN, double.NaN);

    /// <summary>The Voigt average, which is the isotropic Vs.</summary>
    public static double Isotropic(double vsv, double vsh) => Math.Sqrt((2 * vsv * vsv + vsh * vsh) / 3);
}
