namespace Terrane.Earth;

/// <summary>The isotropic solid that is equivalent to a radially anisotropic one.</summary>
internal static class VoigtAverage
{
    /// <summary>
    /// With Love's moduli over density, Vp² = (8A + 3C + 4F + 8L) / 15 and Vs² = (A + C − 2F + 5N + 6L) / 15 (Dziewonski and
    /// Anderson, 1981). Where one wave is not given, the other takes the limit of weak anisotropy, Vp² = (C + 4A) / 5 or
    /// Vs² = (2L + N) / 3 (Panning and Romanowicz, 2006). A horizontal velocity or η of NaN is taken as isotropic.
    /// </summary>
    public static (double Vp, double Vs) Of(double vpv, double vph, double vsv, double vsh, double eta)
    {
        double c = vpv * vpv, l = vsv * vsv, a = double.IsNaN(vph) ? c : vph * vph, n = double.IsNaN(vsh) ? l : vsh * vsh;
        eta = double.IsNaN(eta) ? 1 : eta;
        if (a.Equals(c) && n.Equals(l) && eta == 1)
            return (vpv, vsv);
        if (double.IsNaN(c + l))
            return (Math.Sqrt((c + 4 * a) / 5), l == 0 ? 0 : Math.Sqrt((2 * l + n) / 3));

        double f = eta * (a - 2 * l);
        return (Math.Sqrt(Math.Max(0, 8 * a + 3 * c + 4 * f + 8 * l) / 15),
            l == 0 ? 0 : Math.Sqrt(Math.Max(0, a + c - 2 * f + 5 * n + 6 * l) / 15));
    }

    /// <summary>Replaces each vertical velocity by the average. Any array may be missing, and zeros stay.</summary>
    public static void Apply(double[]? vpv, double[]? vph, double[]? vsv, double[]? vsh, double[]? eta)
    {
        for (int i = 0; (vph ?? vsh) is not null && i < (vpv ?? vsv)?.Length; i++)
        {
            double At(double[]? values) => values?[i] > 0 ? values[i] : double.NaN;
            var (vp, vs) = Of(At(vpv), At(vph), At(vsv), At(vsh), At(eta));
            if (vpv?[i] > 0)
                vpv[i] = vp;
            if (vsv?[i] > 0)
                vsv[i] = vs;
        }
    }
}
