namespace Terrane.SurfaceWaves;

/// <summary>
/// The breadth of a surface wave's sensitivity. A scatterer at an angle y beside the great circle, θ from the source on a path
/// of length Δ, lengthens the way by y² sin Δ / (2 sin θ sin(Δ − θ)), which is half a wavelength λ at the Fresnel half-width
/// h = √(λ sin θ sin(Δ − θ) / sin Δ). Across the path the Born kernel is sin(π y² / h² + π / 4) (Spetzler, Trampert and Snieder,
/// 2002, GJI 149, 755). Only its central lobe is kept, since a band of frequencies cancels the rest, and it is scaled to sum to
/// one, so that a uniform Earth gives the ray's time (Ritzwoller et al., 2002, JGR 107, 2335).
/// </summary>
internal static class FresnelZone
{
    /// <summary>The central lobe ends at this part of the half-width.</summary>
    private static readonly double Lobe = Math.Sqrt(0.75);

    /// <summary>h, in radians like the arguments. It is at least λ / 4 at the ends, and at most √λ near the antipode.</summary>
    public static double HalfWidth(double wavelength, double along, double length) => Math.Clamp(
        Math.Sqrt(wavelength * Math.Abs(Math.Sin(along) * Math.Sin(length - along)) / Math.Max(Math.Abs(Math.Sin(length)), 1e-9)),
        Math.Min(wavelength / 4, Math.Sqrt(wavelength)), Math.Sqrt(wavelength));

    /// <summary>Angles beside the path, no further apart than a step, with their shares of the sensitivity there.</summary>
    public static void Across(double halfWidth, double step, List<(double Offset, double Share)> points)
    {
        int count = 2 * (int)Math.Ceiling(Lobe * halfWidth / step) + 1;
        double Place(int k) => Lobe * (2 * (k + 0.5) / count - 1);
        double Kernel(int k) => double.SinPi(Place(k) * Place(k) + 0.25);
        double total = Enumerable.Range(0, count).Sum(Kernel);
        points.Clear();
        for (int k = 0; k < count; k++)
            points.Add((halfWidth * Place(k), Kernel(k) / total));
    }
}
