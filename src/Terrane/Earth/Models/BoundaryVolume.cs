namespace Terrane.Earth;

/// <summary>A boundary under one patch of ground.</summary>
/// <param name="Area">The patch's area at the datum, m²; on a profile its length, m.</param>
/// <param name="Depth">The boundary's depth, m.</param>
/// <param name="Least">The shallow end of that depth's range, m; NaN if it has none.</param>
/// <param name="Greatest">The deep end.</param>
internal readonly record struct BoundaryPatch(double Area, double Depth, double Least, double Greatest);

/// <summary>
/// What lies between a boundary and a reference depth, as in a crustal root: m³, or m² on a profile. The ends of its range put
/// every patch at the same end of its own, so they bound it whatever the correlation of the depths' errors.
/// </summary>
internal readonly record struct BoundaryVolume(double Best, double Least, double Greatest)
{
    /// <summary>The part where the boundary is deeper than the reference: Σ A max(z − z₀, 0).</summary>
    public static BoundaryVolume Below(IReadOnlyList<BoundaryPatch> patches, double reference, bool onSphere)
    {
        double Sum(Func<BoundaryPatch, double> depth) => patches.Sum(one => one.Area * Height(reference, depth(one), onSphere));
        return new(Sum(one => one.Depth), Sum(one => one.Least), Sum(one => one.Greatest));
    }

    /// <summary>The part where it is shallower.</summary>
    public static BoundaryVolume Above(IReadOnlyList<BoundaryPatch> patches, double reference, bool onSphere)
    {
        double Sum(Func<BoundaryPatch, double> depth) => patches.Sum(one => one.Area * Height(depth(one), reference, onSphere));
        return new(Sum(one => one.Depth), Sum(one => one.Greatest), Sum(one => one.Least));
    }

    /// <summary>
    /// A surface cut into small patches, between two corners in local coordinates. Each has only the part of its area that
    /// <paramref name="contains"/> accepts.
    /// </summary>
    public static IEnumerable<(Point3 Middle, BoundaryPatch Patch)> Patches(
        Surface surface, Point3 low, Point3 high, Geometry geometry, Func<Point3, bool>? contains = null)
    {
        const int Halvings = 7;
        var (across, along) = geometry == Geometry.Profile ? (1, 20_000) : (500, 500);
        double length = (high.X - low.X) / along, width = across == 1 ? 1 : (high.Y - low.Y) / across;
        return from i in Enumerable.Range(0, along)
               from j in Enumerable.Range(0, across)
               let at = new Point3(low.X + (i + 0.5) * length, across == 1 ? 0 : low.Y + (j + 0.5) * width, 0)
               let share = contains is null ? 1 : Share(contains, at, length / 2, width / 2, Halvings)
               where share > 0
               select (at, new BoundaryPatch(
                   share * length * width * (geometry == Geometry.Sphere ? Math.Cos(at.Y / SphereFrame.Radius) : 1),
                   surface.DepthAt(at.X, at.Y),
                   surface.ValueAt(Field.DepthLow, at.X, at.Y),
                   surface.ValueAt(Field.DepthHigh, at.X, at.Y)));
    }

    /// <summary>The part inside of a cell that reaches dx and dy from its middle. One on the edge is quartered.</summary>
    private static double Share(Func<Point3, bool> contains, Point3 middle, double dx, double dy, int halvings)
    {
        Point3 At(double x, double y) => new(middle.X + x * dx, middle.Y + y * dy, 0);
        bool inside = contains(middle);
        if (halvings == 0 || (contains(At(-1, -1)) == inside && contains(At(1, -1)) == inside
            && contains(At(-1, 1)) == inside && contains(At(1, 1)) == inside))
        {
            return inside ? 1 : 0;
        }

        double Quarter(double x, double y) => Share(contains, At(x, y), dx / 2, dy / 2, halvings - 1) / 4;
        return Quarter(-0.5, -0.5) + Quarter(0.5, -0.5) + Quarter(-0.5, 0.5) + Quarter(0.5, 0.5);
    }

    /// <summary>The volume under a unit of area, m. In a sphere it is (r₁³ − r₂³) / 3R².</summary>
    private static double Height(double top, double bottom, bool onSphere)
    {
        const double R = SphereFrame.Radius;
        return Math.Max(0, onSphere ? (Math.Pow(R - top, 3) - Math.Pow(R - bottom, 3)) / (3 * R * R) : bottom - top);
    }
}
