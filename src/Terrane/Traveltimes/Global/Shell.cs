using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>The distance, in radians, and the time, in seconds, that a ray gathers over part of its path.</summary>
internal readonly record struct RaySum(double Distance, double Time)
{
    public static RaySum operator +(RaySum a, RaySum b) => new(a.Distance + b.Distance, a.Time + b.Time);

    public static RaySum operator -(RaySum a, RaySum b) => new(a.Distance - b.Distance, a.Time - b.Time);

    public static RaySum operator *(double scale, RaySum a) => new(scale * a.Distance, scale * a.Time);
}

/// <summary>
/// A spherical shell in which η = r / v is a power of the radius, r ∝ ηᵏ (Bullen's law). A ray of parameter p, in s/rad, then
/// gathers Δ = k [acos(p/η)] and T = k [√(η² − p²)] between two levels, with no quadrature, even where it turns.
/// </summary>
internal sealed class Shell
{
    /// <summary>The least |ln(η_top / η_bottom)|: at 0, k is infinite and the brackets vanish.</summary>
    private const double LeastContrast = 1e-8;

    private readonly double exponent;

    public Shell(double top, double bottom, double topEta, double bottomEta)
    {
        if (Math.Abs(Math.Log(topEta / bottomEta)) < LeastContrast)
            bottomEta = topEta * (1 - LeastContrast);
        (Top, Bottom, TopEta, BottomEta) = (top, bottom, topEta, bottomEta);
        exponent = Math.Log(Radius(top) / Radius(bottom)) / Math.Log(topEta / bottomEta);
    }

    public double Top { get; }

    public double Bottom { get; }

    public double TopEta { get; }

    public double BottomEta { get; }

    public static double Radius(double depth) => GeoPoint.EarthRadius - depth;

    public double EtaAt(double depth) =>
        depth <= Top ? TopEta : depth >= Bottom ? BottomEta : TopEta * Math.Pow(Radius(depth) / Radius(Top), 1 / exponent);

    /// <summary>
    /// From the top down to the level of <paramref name="eta"/>, or to the ray's turning point if that comes first.
    /// </summary>
    public RaySum Descend(double p, double eta)
    {
        if (eta == TopEta || p > TopEta)
            return default;

        double upper = Math.Sqrt((TopEta - p) * (TopEta + p)), lower = eta > p ? Math.Sqrt((eta - p) * (eta + p)) : 0;

        // The difference of the two arc cosines, as one arc tangent.
        return new(exponent * Math.Atan(p * (upper - lower) / (p * p + upper * lower)), exponent * (upper - lower));
    }
}
