using System.Runtime.CompilerServices;

namespace Terrane.SurfaceWaves;

/// <summary>
/// Shallow ground, for waves too short to feel the Moho: ln Vs as cubic B-splines or as uniform layers, spaced in proportion to
/// depth from half the shortest wavelength to half the longest. Vp and density follow from Vs.
/// </summary>
internal sealed class BasinSpace : ProfileSpace
{
    private const int SplineLayers = 18;

    /// <summary>
    /// In ln Vs: the reach of the bounds about the first estimate, and the greatest fall from one parameter to the next.
    /// </summary>
    private const double Reach = 0.45, Reversal = 0.2;

    private readonly CubicSplines? splines;
    private readonly double scale, bottom, stretch;
    private readonly double[] start, interfaces;
    private readonly ElasticLayer? water;

    /// <param name="wavelengths">The shortest and the longest, in m.</param>
    /// <param name="count">The number of parameters; four or more.</param>
    /// <param name="isLayered">Uniform layers in place of splines.</param>
    /// <param name="startingVs">The starting model, against depth below the ground or the sea floor.</param>
    /// <param name="water">What lies on top, if anything.</param>
    public BasinSpace((double Shortest, double Longest) wavelengths, int count, bool isLayered, Func<double, double> startingVs,
        ElasticLayer? water)
    {
        (scale, bottom, this.water) = (wavelengths.Shortest / 2, wavelengths.Longest / 2, water);
        stretch = Math.Log(1 + bottom / scale);
        splines = isLayered ? null : new(Enumerable.Range(1, count - 4).Select(k => k / (count - 3.0)));
        int layers = isLayered ? count : Math.Max(SplineLayers, 2 * count);
        interfaces = [.. Enumerable.Range(0, layers + 1).Select(k => DepthAt((double)k / layers))];
        start = [.. Enumerable.Range(0, count)
            .Select(k => Math.Log(startingVs(DepthAt(splines?.Centre(k) ?? (k + 0.5) / count))))];
    }

    public override int LayerCount => interfaces.Length + (water is null ? 1 : 2);

    public override bool HasConstraints => true;

    /// <summary>Smooth changes: cosines in depth, the shorter the smaller.</summary>
    public override ParameterBox FirstBox => new(start, [.. Enumerable.Range(0, Math.Min(start.Length, 6)).Select(order =>
        start.Select((_, k) => 0.7 / (1 + order) * double.CosPi(order * (k + 0.5) / start.Length)).ToArray())]);

    /// <summary>About one parameter more for each doubling of wavelength.</summary>
    public static int UsualCount((double Shortest, double Longest) wavelengths) =>
        (int)Math.Clamp(Math.Round(2 + Math.Log2(wavelengths.Longest / wavelengths.Shortest)), 4, 9);

    public override ParameterBox FullBox(double[] first) =>
        ParameterBox.Between(Array.ConvertAll(first, x => (x - Reach, x + Reach)));

    /// <summary>Dispersion hardly sees a zigzag, so steep reversals are ruled out unless the start has them.</summary>
    public override bool Admits(ReadOnlySpan<double> parameters)
    {
        for (int k = 1; k < parameters.Length; k++)
        {
            if (parameters[k - 1] - parameters[k] > Reversal + Math.Max(0, 2 * (start[k - 1] - start[k])))
                return false;
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Build(ReadOnlySpan<double> parameters, Span<ElasticLayer> layers)
    {
        int next = 0, count = interfaces.Length - 1;
        if (water is { } sea)
            layers[next++] = sea;
        double fastest = Math.Exp(parameters[^1]);
        for (int k = 0; k < count; k++)
        {
            layers[next] = EarthColumn.Rock(interfaces[k + 1] - interfaces[k], VsAt(parameters, (k + 0.5) / count));
            fastest = Math.Max(fastest, layers[next++].Vs);
        }

        // A fast floor beyond the reach of the waves keeps every mode trapped.
        layers[next++] = EarthColumn.Rock(2 * bottom, Math.Exp(parameters[^1]));
        layers[next] = EarthColumn.Rock(0, 1.05 * fastest);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Sample(ReadOnlySpan<double> parameters, ReadOnlySpan<double> depths, Span<double> vsv, Span<double> vsh)
    {
        for (int i = 0; i < depths.Length; i++)
        {
            double buried = depths[i] - (water?.Thickness ?? 0);
            vsv[i] = vsh[i] = buried < 0 ? double.NaN : VsAt(parameters, Math.Log(1 + buried / scale) / stretch);
        }
    }

    private double DepthAt(double u) => scale * (Math.Exp(u * stretch) - 1);

    private double VsAt(ReadOnlySpan<double> parameters, double u) =>
        Math.Exp(splines?.At(parameters, u) ?? parameters[Math.Min((int)(u * parameters.Length), parameters.Length - 1)]);
}
