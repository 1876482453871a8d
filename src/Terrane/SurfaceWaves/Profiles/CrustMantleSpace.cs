using System.Runtime.CompilerServices;
using Terrane.Earth;

namespace Terrane.SurfaceWaves;

/// <summary>
/// The crust and upper mantle, after Shapiro and Ritzwoller (2002): sediment, three layers of crust, and a mantle that departs
/// from its reference by four cubic B-splines down to 410 km. From the Moho to a variable depth, Vsv and Vsh each have a
/// further departure that falls linearly to nothing. Parameters are changes from the start, in SI.
/// </summary>
internal sealed class CrustMantleSpace : ProfileSpace
{
    public const double MantleBase = 410e3;

    // The places of the parameters. Sediment has the logarithm of its Vs, and the root of its thickness.
    private const int CrustVs = 0, CrustVp = 3, Thickness = 6, SedimentVs = 7, SedimentRoot = 8, WaterDepth = 9;
    private const int CrustInterface = 10, TopVsv = 12, TopVsh = 13, AnisotropyBase = 14, Spline = 15, Count = 19;

    private const int MantleLayers = 13;
    private const double UsualAnisotropyBase = 220e3, ReferenceStep = 10e3, VpScaling = 0.5, DensityScaling = 0.4;

    /// <summary>The fifth spline, which is alone at the base, is held at zero.</summary>
    private static readonly CubicSplines Splines = new([0.35]);

    private static readonly double[] Interfaces =
        [.. Enumerable.Range(0, MantleLayers + 1).Select(k => Math.Pow((double)k / MantleLayers, 1.5))];
    private static readonly ElasticLayer[] Deep = DeepLayers([410e3, 490e3, 575e3, 660e3, 760e3, 920e3, 1150e3, 1500e3]);
    private static readonly ElasticLayer[] Ak135Mantle = [.. Enumerable.Range(0, (int)(MantleBase / ReferenceStep) + 2)
        .Select(k => KnotModel.MaterialOf(RadialModel.Ak135.At(Math.Clamp(k * ReferenceStep, 36e3, MantleBase - 1))))];

    private readonly Lithosphere start;
    private readonly ProfileBounds bounds;
    private readonly bool isKnown, isAnisotropic;
    private readonly ElasticLayer[] reference;
    private readonly double[] shearQuality;
    private readonly double crystalline;

    /// <param name="start">The starting model.</param>
    /// <param name="bounds">How far the parameters may move.</param>
    /// <param name="isKnown">Whether the crust is the user's, and so has tight bounds about its own values.</param>
    /// <param name="isAnisotropic">Whether Vsh is free of Vsv, which takes both Rayleigh and Love waves.</param>
    public CrustMantleSpace(Lithosphere start, ProfileBounds bounds, bool isKnown, bool isAnisotropic)
    {
        (this.start, this.bounds, this.isKnown, this.isAnisotropic) = (start, bounds, isKnown, isAnisotropic);
        crystalline = start.Crust.Sum(layer => layer.Thickness);
        double end = start.Mantle is { } own ? own.Top + own.Layers[..^1].Sum(layer => layer.Thickness) : double.MinValue;
        reference = [.. Ak135Mantle.Select((usual, k) => k * ReferenceStep > end ? usual
            : start.Mantle!.At(Math.Min(k * ReferenceStep, MantleBase - ReferenceStep) - start.Mantle.Top))];

        // Each layer keeps its Q as the Moho moves, so that PREM's steps leave the forward problem smooth.
        double moho = Moho(new double[Count]).Depth;
        shearQuality = [.. Interfaces.Zip(Interfaces.Skip(1), (a, b) => 1 / Enumerable.Range(0, 4)
            .Average(i =>
            1 / RadialModel.Prem.At(Math.Max(25e3, double.Lerp(moho, MantleBase, double.Lerp(a, b, (i + 0.5) / 4)))).QMu))];
    }

    public override int LayerCount => (HasCover ? 1 : 0) + (HasSediment ? 1 : 0) + 3 + MantleLayers + Deep.Length;

    /// <summary>
    /// Mean crustal Vs, the Moho, mantle Vs above and below 220 km, and the slopes of Vsv and Vsh. Where the crust is not known,
    /// sediment and water as well.
    /// </summary>
    public override ParameterBox FirstBox
    {
        get
        {
            const double Mantle = 600;
            double crust = isKnown ? bounds.CrustVs : 500;
            var (thinnest, thickest) = ThicknessRange(0);
            double[][] directions =
            [
                Direction((CrustVs, crust), (CrustVs + 1, crust), (CrustVs + 2, crust)),
                Direction((Thickness, Math.Min(-thinnest, thickest))),
                Direction((TopVsv, Mantle), (TopVsh, Mantle), (Spline, Mantle), (Spline + 1, Mantle), (Spline + 2, Mantle / 2)),
                Direction((Spline + 2, Mantle / 4), (Spline + 3, Mantle / 2)),
                Direction((TopVsv, bounds.UppermostVs)),
                Direction((TopVsh, isAnisotropic ? bounds.UppermostVs : 0)),
                Direction((SedimentRoot, isKnown ? 0 : 60)),
                Direction((WaterDepth, IsWaterFree ? 3000 : 0)),
            ];
            return new(new double[Count], Array.FindAll(directions, direction => direction.Any(part => part != 0)));
        }
    }

    private bool HasCover => start.Cover.Thickness > 0;

    private bool HasSediment => start.Sediment.Thickness > 0;

    private bool IsWaterFree => !isKnown && HasCover;

    public override ParameterBox FullBox(double[] first)
    {
        (double, double) About(int parameter, double reach) => (first[parameter] - reach, first[parameter] + reach);
        var box = new (double Low, double High)[Count];
        for (int layer = 0; layer < 3; layer++)
        {
            double vs = start.Crust[layer].Vs, vp = layer == 2 ? bounds.LowerCrustVp : bounds.CrustVp;
            double reach = Math.Max(bounds.CrustVs, 600), middle = Math.Clamp(first[CrustVs + layer], 2400 - vs, 4200 - vs);
            box[CrustVs + layer] = isKnown
                ? (-bounds.CrustVs, bounds.CrustVs) : (Math.Max(middle - reach, 2000 - vs), Math.Min(middle + reach, 4300 - vs));
            box[CrustVp + layer] = (-vp, vp);
        }

        double root = Math.Sqrt(start.Sediment.Thickness), sediment = HasSediment ? isKnown ? 0.2 : 0.6 : 0;
        for (int k = 0; k < 2 && !isKnown; k++)
            box[CrustInterface + k] = About(
                CrustInterface + k, 0.27 * Math.Min(start.Crust[k].Thickness, start.Crust[k + 1].Thickness));
        box[Thickness] = ThicknessRange(first[Thickness]);
        box[SedimentVs] = (-sediment, sediment);
        box[SedimentRoot] = isKnown ? default : (-root, Math.Abs(root + first[SedimentRoot]) + 25 - root);
        box[WaterDepth] = IsWaterFree ? About(WaterDepth, 900) : default;
        box[TopVsv] = About(TopVsv, bounds.UppermostVs);
        box[TopVsh] = isAnisotropic ? About(TopVsh, bounds.UppermostVs) : default;
        box[AnisotropyBase] = (-bounds.AnisotropyBase, bounds.AnisotropyBase);
        for (int spline = Spline; spline < Count; spline++)
            box[spline] = About(spline, bounds.MantleVs);
        return ParameterBox.Between(box);
    }

    public override (double Depth, double Thickness) Moho(ReadOnlySpan<double> parameters)
    {
        double thickness = Math.Max(
            SedimentThickness(parameters) + 500, start.Sediment.Thickness + crystalline + parameters[Thickness]);
        return (start.Top + CoverThickness(parameters) + thickness, thickness);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Build(ReadOnlySpan<double> parameters, Span<ElasticLayer> layers)
    {
        int next = BuildCrust(parameters, layers);
        double moho = Moho(parameters).Depth;
        for (int k = 0; k < MantleLayers; k++)
        {
            double top = double.Lerp(moho, MantleBase, Interfaces[k]), bottom = double.Lerp(moho, MantleBase, Interfaces[k + 1]);
            var (vsv, vsh) = Mantle(parameters, moho, (top + bottom) / 2);
            var (row, beyond) = Place((top + bottom) / 2);
            ref readonly ElasticLayer a = ref reference[row], b = ref reference[row + 1];
            double change = Math.Log(
                Isotropic(vsv, vsh) / Isotropic(double.Lerp(a.Vs, b.Vs, beyond), double.Lerp(a.Vsh, b.Vsh, beyond)));
            double vp = double.Lerp(a.Vp, b.Vp, beyond) * Math.Exp(VpScaling * change);
            double density = double.Lerp(a.Density, b.Density, beyond) * Math.Exp(DensityScaling * change);
            layers[next++] = new(bottom - top, vp, vsv, density) { Vsh = vsh, QMu = shearQuality[k] };
        }

        Deep.CopyTo(layers[next..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Sample(ReadOnlySpan<double> parameters, ReadOnlySpan<double> depths, Span<double> vsv, Span<double> vsh)
    {
        Span<ElasticLayer> crust = stackalloc ElasticLayer[5];
        int count = BuildCrust(parameters, crust), layer = 0;
        double top = start.Top, moho = Moho(parameters).Depth;
        for (int i = 0; i < depths.Length; i++)
        {
            for (; layer < count && depths[i] >= top + crust[layer].Thickness; layer++)
                top += crust[layer].Thickness;
            if (layer == count)
                (vsv[i], vsh[i]) = Mantle(parameters, moho, depths[i]);
            else
                vsv[i] = vsh[i] = depths[i] < start.Top || crust[layer].IsFluid ? double.NaN : crust[layer].Vs;
        }
    }

    /// <summary>The starting model as layers.</summary>
    public ElasticLayer[] StartingLayers()
    {
        var layers = new ElasticLayer[LayerCount];
        Build(new double[Count], layers);
        return layers;
    }

    private static double[] Direction(params (int Parameter, double Size)[] parts) =>
        [.. Enumerable.Range(0, Count).Select(i => parts.Where(part => part.Parameter == i).Sum(part => part.Size))];

    /// <summary>ak135 with PREM's Q, the last layer being the half-space.</summary>
    private static ElasticLayer[] DeepLayers(double[] depths) => [.. depths.Zip(depths.Skip(1), (top, bottom) =>
        KnotModel.MaterialOf(RadialModel.Ak135.At((top + bottom) / 2))
            with { Thickness = bottom - top, QMu = RadialModel.Prem.At((top + bottom) / 2).QMu, QKappa = 0 })];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int Row, double Beyond) Place(double depth)
    {
        double place = Math.Clamp(depth, 0, MantleBase) * (1 / ReferenceStep);
        return ((int)place, place - (int)place);
    }

    /// <summary>A crust that is not known may be a third thinner than the first estimate, or half as thick again.</summary>
    private (double Low, double High) ThicknessRange(double change)
    {
        double given = start.Thickness, estimate = given + change;
        return isKnown
            ? (-Math.Min(bounds.Moho, 0.6 * crystalline), bounds.Moho)
            : (Math.Max(3e3, estimate - Math.Max(bounds.Moho, estimate / 3)) - given,
            Math.Min(95e3, estimate + Math.Max(bounds.Moho, estimate / 2)) - given);
    }

    private double CoverThickness(ReadOnlySpan<double> parameters) => Math.Max(0, start.Cover.Thickness + parameters[WaterDepth]);

    private double SedimentThickness(ReadOnlySpan<double> parameters)
    {
        double root = Math.Sqrt(start.Sediment.Thickness) + parameters[SedimentRoot];
        return root * root;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int BuildCrust(ReadOnlySpan<double> parameters, Span<ElasticLayer> layers)
    {
        const double PremCrustQ = 600, LeastVpOverVs = 1.4;
        int next = 0;
        double sediment = SedimentThickness(parameters), stretch = (Moho(parameters).Thickness - sediment) / crystalline;
        if (HasCover)
            layers[next++] = start.Cover with { Thickness = CoverThickness(parameters) };
        if (HasSediment)
        {
            var (given, factor) = (start.Sediment, Math.Exp(parameters[SedimentVs]));
            double vs = given.Vs * factor;
            layers[next++] = new(
                sediment, Math.Max(given.Vp * Math.Sqrt(factor), LeastVpOverVs * vs), vs, given.Density)
            { QMu = PremCrustQ };
        }

        for (int k = 0; k < 3; k++)
        {
            // Across the wide bounds of an unknown crust, Vp has to go along with Vs.
            var given = start.Crust[k];
            double vs = Math.Max(given.Vs + parameters[CrustVs + k], given.Vs / 4);
            double vp = given.Vp * (isKnown ? 1 : vs / given.Vs) + parameters[CrustVp + k];
            double thickness = given.Thickness + (k < 2 ? parameters[CrustInterface + k] : 0)
                - (k > 0 ? parameters[CrustInterface + k - 1] : 0);
            layers[next++] = new(
                Math.Max(0, thickness * stretch), Math.Max(vp, LeastVpOverVs * vs), vs, given.Density)
            { QMu = PremCrustQ };
        }

        return next;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Vsv, double Vsh) Mantle(ReadOnlySpan<double> parameters, double moho, double depth)
    {
        const double Slowest = 2500, GreatestRatio = 1.25;
        ReadOnlySpan<double> p = parameters[Spline..];
        double smooth = Splines.At([p[0], p[1], p[2], p[3], 0], (depth - moho) / (MantleBase - moho));
        double thickness = double.MaxNative(UsualAnisotropyBase + parameters[AnisotropyBase] - moho, 10e3);
        double taper = double.MaxNative(0, 1 - (depth - moho) / thickness);
        var (row, beyond) = Place(depth);
        ref readonly ElasticLayer a = ref reference[row], b = ref reference[row + 1];
        double vsv = double.MaxNative(Slowest, double.Lerp(a.Vs, b.Vs, beyond) + smooth + (parameters[TopVsv] - p[0]) * taper);
        double vsh = double.Lerp(a.Vsh, b.Vsh, beyond) + smooth + (parameters[TopVsh] - p[0]) * taper;
        return (vsv, isAnisotropic ? double.ClampNative(vsh, vsv * (1 / GreatestRatio), vsv * GreatestRatio) : vsv);
    }
}
