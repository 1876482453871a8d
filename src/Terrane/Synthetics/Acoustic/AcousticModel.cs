using Terrane.Earth;

namespace Terrane.Synthetics;

/// <summary>A fluid, or a rock whose shear is ignored.</summary>
/// <param name="Velocity">In m/s.</param>
/// <param name="Density">In kg/m³.</param>
internal readonly record struct Material(double Velocity, double Density)
{
    /// <summary>Water if it is as slow as water, and otherwise 310 v^¼ (Gardner, Gardner and Gregory, 1974).</summary>
    public static Material Typical(double velocity) =>
        new(velocity, velocity is >= 1440 and <= 1560 ? 1000 : 310 * Math.Pow(velocity, 0.25));
}

/// <summary>A region of one material. Its outline is in metres along the line and down.</summary>
internal sealed record Body(string Name, Material Material, (double X, double Z)[] Outline)
{
    /// <summary>Farther than any wave goes, yet near enough for rays to keep their digits.</summary>
    public const double Far = 1e7;

    public IEnumerable<((double X, double Z) From, (double X, double Z) To)> Edges =>
        Outline.Select((corner, k) => (corner, Outline[(k + 1) % Outline.Length]));

    /// <summary>All that lies under a line, which is level beyond its ends.</summary>
    public static Body Below(string name, Material material, IReadOnlyList<(double X, double Z)> top) =>
        new(name, material, [(-Far, top[0].Z), .. top, (Far, top[^1].Z), (Far, Far), (-Far, Far)]);

    /// <summary>The depths at which a vertical line crosses the outline.</summary>
    public IEnumerable<double> Crossings(double x) => Edges
        .Where(edge => edge.From.X <= x != edge.To.X <= x)
        .Select(edge => double.Lerp(edge.From.Z, edge.To.Z, (x - edge.From.X) / (edge.To.X - edge.From.X)));

    public bool Contains(double x, double z)
    {
        bool inside = false;
        for (int k = 0, j = Outline.Length - 1; k < Outline.Length; j = k++)
        {
            var (from, to) = (Outline[j], Outline[k]);
            inside ^= from.X <= x != to.X <= x && from.Z + (to.Z - from.Z) * (x - from.X) / (to.X - from.X) <= z;
        }

        return inside;
    }
}

/// <summary>A 2-D Earth: bodies painted in order, each over those before, on a gridded model or on the first of them.</summary>
/// <param name="Bodies">Layers and polygons.</param>
/// <param name="Grid">A model from tomography or another program; null if there are only bodies.</param>
internal sealed record AcousticModel(IReadOnlyList<Body> Bodies, VelocityModel? Grid = null)
{
    /// <summary>The depth of a surface that holds the pressure at zero, m; null if the top absorbs.</summary>
    public double? FreeSurface { get; init; }

    /// <summary>The depth below which nothing changes, m.</summary>
    public double Deepest => Bodies.SelectMany(body => body.Outline).Select(corner => corner.Z).Where(z => z < Body.Far)
        .Append(Grid is null ? double.NegativeInfinity : ModelExtent.Of(Grid).High.Z).Max();

    /// <summary>The body that shows at a point; null where the background does.</summary>
    public Body? BodyAt(double x, double z)
    {
        for (int k = Bodies.Count - 1; k >= 0; k--)
        {
            if (Bodies[k].Contains(x, z))
                return Bodies[k];
        }

        return Grid is null ? Bodies[0] : null;
    }

    public Material At(double x, double z) => BodyAt(x, z)?.Material ?? GridAt(Grid!, x, z);

    /// <summary>A vertical line as uniform pieces, in order from the top.</summary>
    /// <param name="x">Where it stands.</param>
    /// <param name="top">Its first depth.</param>
    /// <param name="bottom">Its last depth.</param>
    /// <param name="step">The longest piece where a gridded model shows.</param>
    public IEnumerable<(double Top, double Bottom, Material Material)> Profile(double x, double top, double bottom, double step)
    {
        var breaks = Bodies.SelectMany(body => body.Crossings(x));
        if (Grid is not null)
        {
            breaks = breaks.Concat(Grid.Boundaries.Select(boundary => boundary.DepthAt(x, 0)))
                .Concat(Enumerable.Range(1, (int)((bottom - top) / step)).Select(k => top + k * step));
        }

        double[] depths = [top, .. breaks.Where(z => z > top && z < bottom).Distinct().Order(), bottom];
        return depths.Zip(depths.Skip(1), (from, to) => (from, to, At(x, (from + to) / 2)));
    }

    /// <summary>Above the ground the model goes on as it is at the surface.</summary>
    private static Material GridAt(VelocityModel grid, double x, double z)
    {
        double velocity = grid.ValueAt(Field.Vp, new(x, 0, Math.Max(z, grid.Boundaries[0].DepthAt(x, 0))));
        return velocity > 0
            ? Material.Typical(velocity)
            : throw new InputException("The gridded model has no P velocity in places.", "Give a model that has vp throughout.");
    }
}
