using Terrane.Earth;
using Terrane.SurfaceWaves;

namespace Terrane.Masw;

/// <summary>Shear velocity against depth beneath one spread.</summary>
public sealed class ShearProfile
{
    internal ShearProfile()
    {
    }

    /// <summary>The name of its record: that of the gather, with the side and window where the gather gave several.</summary>
    public string Record { get; internal init; } = "";

    /// <summary>Where the middle of its spread lies along the line, in m. On a line along x, this is x.</summary>
    public double Distance { get; internal init; }

    /// <summary>The picked curves that the model fits.</summary>
    public IReadOnlyList<DispersionCurve> Dispersion =>
        [.. Curves.Where(curve => curve.IsUsed).Select(curve => curve.ToCurve(Record))];

    /// <summary>The best model, from the surface down. The last layer is the half-space.</summary>
    public IReadOnlyList<ElasticLayer> Layers { get; internal init; } = [];

    /// <summary>The low edge of each layer's corridor, in m/s. The corridor holds 95% of the acceptable models.</summary>
    public IReadOnlyList<double> VsLow { get; internal init; } = [];

    /// <summary>The high edge of each layer's corridor, in m/s.</summary>
    public IReadOnlyList<double> VsHigh { get; internal init; } = [];

    /// <summary>The depth in m beneath which the curves say little about the ground.</summary>
    public double DepthOfInvestigation { get; internal init; }

    /// <summary>The RMS difference between the picked and the modelled velocities, in m/s.</summary>
    public double Rms { get; internal init; }

    /// <summary>The time-averaged Vs of the top 30 m, in m/s. It is extrapolated if the depth of investigation is less.</summary>
    public double Vs30 => Site.Vs30;

    /// <summary>The RMS of the differences over their errors: 1 or less is a fit.</summary>
    internal double Misfit { get; init; }

    internal IReadOnlyList<ElasticLayer> Start { get; init; } = [];

    /// <summary>The curves as they were inverted, with higher modes numbered, and those that were left out.</summary>
    internal IReadOnlyList<PickedCurve> Curves { get; init; } = [];

    /// <summary>The model's velocity for each pick of each of <see cref="Curves"/>; NaN beyond a cut-off.</summary>
    internal IReadOnlyList<double[]> Predicted { get; init; } = [];

    internal SiteFigures Site { get; init; } = null!;

    /// <summary>The depth of the top of each layer, in m.</summary>
    internal double[] Tops => Layering.Tops(Layers);

    /// <summary>A value given for each layer, as a smooth function of depth: linear between the layers' middles.</summary>
    internal Func<double, double> Smoothed(IEnumerable<double> values)
    {
        Axis middles = new(Layering.Middles(Layers));
        double[] all = [.. values];
        return depth => middles.Interpolate(all, depth);
    }

    internal Func<double, double> SmoothVs() => Smoothed(Layers.Select(layer => layer.Vs));
}
