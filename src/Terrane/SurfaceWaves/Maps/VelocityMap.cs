namespace Terrane.SurfaceWaves;

/// <summary>The phase or group velocity of one wave at one period, across a region.</summary>
public sealed class VelocityMap
{
    internal VelocityMap(WavePeriod key, GeoRaster velocity) => (Key, Velocity) = (key, velocity);

    /// <summary>Rayleigh or Love.</summary>
    public WaveType Wave => Key.Wave;

    /// <summary>Phase or group velocity.</summary>
    public VelocityKind Kind => Key.Kind;

    /// <summary>In s.</summary>
    public double Period => Key.Period;

    internal WavePeriod Key { get; }

    /// <summary>In m/s.</summary>
    internal GeoRaster Velocity { get; }

    /// <summary>Whatever else is known at the nodes, in SI, by the names in <see cref="MapField"/>.</summary>
    internal OrderedDictionary<MapField, GeoRaster> Fields { get; } = [];

    /// <summary>How it was made; null for a map that was read.</summary>
    internal MapFit? Fit { get; init; }

    /// <summary>In m/s at a place given in degrees; NaN outside the map.</summary>
    public double VelocityAt(double latitude, double longitude) => Velocity.At(new(latitude, longitude));

    /// <summary>A raster on its grid, with holes where the map has no paths, and so no error.</summary>
    internal GeoRaster Covered(GeoRaster raster) =>
        Fields.TryGetValue(MapField.Error, out var mask) ? raster.Masked(mask) : raster;
}

/// <summary>What a map holds beside its velocity. Checkpoints store these numbers.</summary>
internal enum MapField
{
    /// <summary>The velocity that it returns to where paths are few.</summary>
    Reference,

    /// <summary>The error that a depth inversion gives it; NaN where there are no paths to speak of.</summary>
    Error,
    PathDensity,
    AzimuthalCoverage,

    /// <summary>The base width of the resolution cone.</summary>
    Resolution,

    /// <summary>The amplitude A of c = c₀ (1 + A cos 2(ψ − fast axis)).</summary>
    Anisotropy,

    /// <summary>In degrees clockwise from north.</summary>
    FastAxis,

    /// <summary>The ends of the 90% range of the velocity.</summary>
    Low,
    High,
}

/// <summary>How a map fits its paths.</summary>
/// <param name="Paths">The data.</param>
/// <param name="Predicted">Their velocities through the map, in m/s.</param>
/// <param name="StartRms">The RMS residual of the reference, in m/s.</param>
/// <param name="Sigma">The smoothing width in degrees.</param>
/// <param name="Chosen">The weights, and their error on paths that were left out.</param>
/// <param name="Trials">Every pair of weights that was tried.</param>
/// <param name="ReferenceRms">The error of the reference on the paths that were left out.</param>
internal sealed record MapFit(
    IReadOnlyList<PathVelocity> Paths, double[] Predicted, double StartRms, double Sigma, WeightTrial Chosen,
    IReadOnlyList<WeightTrial> Trials, double ReferenceRms)
{
    public IReadOnlyList<Checkerboard> Checkerboards { get; init; } = [];

    /// <summary>Whether the paths chose a prior. The trials' α is then a factor on its precision, and there is no β.</summary>
    public bool IsEstimated => double.IsNaN(Chosen.Beta);

    public IEnumerable<double> Residuals => Paths.Zip(Predicted, (path, predicted) => path.Velocity - predicted);

    public double Rms => Numerics.Statistics.Rms(Residuals);
}
