using System.Runtime.CompilerServices;

namespace Terrane.Traveltimes;

/// <summary>How a ray gets to its receiver.</summary>
internal enum RayRoute
{
    None,
    StraightUp,
    StraightDown,
    Turning,
    Diffracted,
}

/// <summary>The earliest arrival found so far at one point: its time in seconds and its ray parameter in s/rad.</summary>
internal readonly record struct RayHit(double Time, double P, RayRoute Route);

/// <summary>Evenly spaced distances, in radians, that each keep the earliest of the arrivals offered to them.</summary>
internal readonly ref struct ArrivalRow(Span<RayHit> hits, double start, double step)
{
    /// <summary>Lets the steepest ray, which is not quite vertical, stand for 0° and 180°. About 6 cm.</summary>
    private const double Reach = 1e-8;

    /// <summary>The same ray met by two routes keeps the first.</summary>
    private const double Tie = 1e-6;

    private readonly Span<RayHit> hits = hits;
    private readonly double end = start + step * (hits.Length - 1);

    public double Start { get; } = start;

    public bool HasGaps
    {
        get
        {
            foreach (var hit in hits)
            {
                if (hit.Route == RayRoute.None)
                    return true;
            }

            return false;
        }
    }

    /// <summary>Offers the stretch of a traveltime curve between two neighbouring rays.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Cover(double p0, RaySum a, double p1, RaySum b, RayRoute route)
    {
        var (near, far) = a.Distance < b.Distance ? (a.Distance, b.Distance) : (b.Distance, a.Distance);
        double reach = p0 < 1e-3 ? 1e3 * Reach : Reach;
        if (far + reach >= Start && near - reach <= end)
            Interpolate(p0, a, p1, b, route, near - reach, far + reach);
    }

    /// <summary>Offers the straight line that goes on from a grazing ray, to distances that no true ray reaches.</summary>
    public void Diffract(double p, RaySum grazing)
    {
        for (int i = 0; i < hits.Length; i++)
        {
            double beyond = Start + i * step - grazing.Distance, time = grazing.Time + p * beyond;
            if (beyond >= 0 && (hits[i].Route == RayRoute.None || (hits[i].Route == RayRoute.Diffracted && time < hits[i].Time)))
                hits[i] = new(time, p, RayRoute.Diffracted);
        }
    }

    /// <summary>The cubic T(Δ) that has both rays' times, and their parameters as its slopes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Interpolate(double p0, RaySum a, double p1, RaySum b, RayRoute route, double near, double far)
    {
        double width = b.Distance - a.Distance;
        int last = Math.Min(hits.Length - 1, (int)Math.Floor((far - Start) / step));
        for (int i = Math.Max(0, (int)Math.Ceiling((near - Start) / step)); i <= last; i++)
        {
            double x = Start + i * step - a.Distance;
            var (time, p) = Math.Abs(width) < Reach
                ? (a.Time + p0 * x, p0)
                : Hermite.At(Math.Clamp(x / width, 0, 1), width, a.Time, p0, b.Time, p1);
            if (hits[i].Route == RayRoute.None || time < hits[i].Time - Tie)
                hits[i] = new(time, Math.Clamp(p, p0, p1), route);
        }
    }
}
