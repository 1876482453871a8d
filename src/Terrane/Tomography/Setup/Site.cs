using Terrane.Earth;
using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>Where a survey stands: its frame, the ground, and any water over it.</summary>
/// <param name="Frame">The model's frame.</param>
/// <param name="Ground">The land surface or the seafloor.</param>
/// <param name="WaterVelocity">The velocity of the water that covers the ground below the datum, m/s; null on dry land.</param>
/// <param name="Origin">Where the ground came from, as a phrase for the report.</param>
internal sealed record Site(ModelFrame Frame, Surface Ground, double? WaterVelocity, string Origin)
{
    private const double SeaWater = 1500;

    /// <summary>A point under a slope steeper than this, from another point, is in a borehole: tan 72°.</summary>
    private const double Steepest = 3;

    /// <summary>Whether the ground is the starting model's own, so that the model needs no change to fit it.</summary>
    public bool IsModels { get; private init; }

    /// <summary>The surfaces above the rock's inside: the sea surface if there is one, and the ground.</summary>
    public Surface[] Tops => WaterVelocity is null
        ? [Ground]
        : [Ground.Depths.Min() >= 0 ? Surface.Level(0) : Ground with { Depths = [.. Ground.Depths.Select(depth => Math.Min(depth, 0))] }, Ground];

    /// <summary>The layer of water, if there is one.</summary>
    public Layer[] Water => WaterVelocity is { } velocity ? [Layer.Water(velocity)] : [];

    public static Site Of(PickSet picks, TomographySettings settings)
    {
        var frame = FrameChoice.Choose(picks, settings);
        List<Point3> Known(IEnumerable<Position> positions) => [.. positions.Where(position => !double.IsNaN(position.Depth)).Distinct().Select(frame.ToLocal)];
        var sources = Known(picks.Picks.Where(pick => !pick.IsRelative).Select(pick => pick.Source));
        var receivers = Known(picks.Picks.Select(pick => pick.Receiver));
        List<Point3> ends = [.. sources, .. receivers];
        var model = settings.StartingModel;
        double? modelWater = model is { FirstRock: 1 } ? model.Layers[0].Velocity(Wave.P)!.Average() : null;

        if (settings.Topography is { Count: > 0 } topography)
        {
            var ground = Gridding.Through(Known(topography), frame.Geometry);
            bool marine = settings.SourcesOnSeafloor || settings.ReceiversOnSeafloor || modelWater is not null || AreAfloat(ends, ground);
            return new(frame, ground, settings.WaterVelocity ?? (marine ? modelWater ?? SeaWater : null), "from the topography file");
        }

        if (model is not null && Suits(model, ends, picks.UsesElevation))
            return new(frame, model.Ground, settings.WaterVelocity ?? modelWater, "the model's own") { IsModels = settings.WaterVelocity is null };
        if (settings.SourcesOnSeafloor || settings.ReceiversOnSeafloor)
            throw new InputException("Instruments are to be put on the seafloor, but there is none.", "Give its depths with --topography.");
        if (ends.Count == 0)
            return new(frame, Surface.Level(0), null, "level");
        if (settings.WaterVelocity is { } water)
        {
            var deeper = sources.Count > 0 && sources.Average(point => point.Z) > receivers.Average(point => point.Z) ? sources : receivers;
            return new(frame, Gridding.Through(deeper, frame.Geometry), water, "through the instruments on the seafloor");
        }

        // Depths that start from about zero are depths below a level surface.
        double highest = ends.Min(point => point.Z);
        if (frame is SphereFrame || (!picks.UsesElevation && highest >= 0 && highest <= 0.05 * ends.Max(point => point.Z)))
            return new(frame, Surface.Level(Math.Min(highest, 0)), null, highest < 0 ? "level, at the highest station" : "level");
        return new(frame, FromInstruments(sources, [.. receivers, .. Known(picks.Topography)], frame.Geometry), null, "through the sources and receivers");
    }

    /// <summary>Whether points whose file did not say which way is up are elevations: the instruments then lie on them better.</summary>
    public static bool AreElevations(IReadOnlyList<Position> points, PickSet picks, TomographySettings settings)
    {
        var frame = FrameChoice.Choose(picks, settings);
        var surface = Gridding.Through([.. points.Select(frame.ToLocal)], frame.Geometry);
        double near = 0.1 * surface.Depths.Max(Math.Abs);
        var ends = picks.Picks.SelectMany(pick => (Position[])[pick.Source, pick.Receiver]).Distinct().Select(frame.ToLocal).ToList();
        int On(int sign) => ends.Count(end => Math.Abs(end.Z - sign * surface.DepthAt(end.X, end.Y)) is var gap && gap < near && gap < 0.5 * Math.Abs(end.Z));

        if (On(1) != On(-1))
            return On(-1) > On(1);
        return settings.SourcesOnSeafloor || settings.ReceiversOnSeafloor || settings.WaterVelocity is not null
            ? surface.Depths.Average() < 0
            : picks.UsesElevation;
    }

    /// <summary>Whether a good share of the instruments is well above ground that lies below the datum.</summary>
    private static bool AreAfloat(List<Point3> ends, Surface ground) =>
        ends.Count(end => ground.DepthAt(end.X, end.Y) is > 0 and var depth && end.Z < 0.5 * depth && end.Z > -0.1 * depth) > 0.2 * ends.Count;

    /// <summary>A model keeps its own top if that has relief, or if it is level and no instrument stands above it.</summary>
    private static bool Suits(VelocityModel model, List<Point3> ends, bool elevations) =>
        model.Ground.Depths.Distinct().Skip(1).Any() || ends.Count == 0
        || (ends.Min(point => point.Z) >= model.Boundaries[0].Depths[0] - 1e-6 && (!elevations || model.FirstRock > 0 || model.Frame is SphereFrame));

    /// <summary>
    /// The ground runs through the receivers, and through such sources as lie above or beyond them; the other sources are
    /// buried. If it is the sources that are on top, as over a tunnel, the two change places. Boreholes do not count.
    /// </summary>
    private static Surface FromInstruments(List<Point3> sources, List<Point3> receivers, Geometry geometry)
    {
        List<Point3> all = [.. sources.Concat(receivers).Select(point => geometry == Geometry.Profile ? point with { Y = 0 } : point)];
        var inHoles = InBoreholes(all);
        var (first, second) = (all[sources.Count..].FindAll(point => !inHoles.Contains(point)), all[..sources.Count].FindAll(point => !inHoles.Contains(point)));
        if (first.Count < 2 || (second.Count > 1 && Burial(second, Gridding.Through(first, geometry)) < -0.02 * Span(all)))
            (first, second) = (second, first);
        if (first.Count == 0)
            return Surface.Level(all.Min(point => point.Z));

        var ground = Gridding.Through(first, geometry);
        double burial = Math.Max(0, Burial(second, ground));
        var raised = second.Where(point => !ground.Spans(point.X, point.Y)).Select(point => point with { Z = point.Z - burial }).ToList();
        ground = Gridding.Through([.. first, .. raised], geometry);
        var above = all.FindAll(point => point.Z < ground.DepthAt(point.X, point.Y) - 1e-6);
        return geometry == Geometry.Profile ? Gridding.Through([.. first, .. raised, .. above], geometry) : Raised(ground, above);
    }

    private static double Span(List<Point3> points) => Math.Max(points.Max(p => p.X) - points.Min(p => p.X), points.Max(p => p.Y) - points.Min(p => p.Y));

    private static double Burial(List<Point3> points, Surface ground) =>
        Statistics.Median(points.Where(point => ground.Spans(point.X, point.Y)).Select(point => point.Z - ground.DepthAt(point.X, point.Y)).DefaultIfEmpty());

    /// <summary>Points that lie steeply under another, and the top one of a string of three or more.</summary>
    private static HashSet<Point3> InBoreholes(List<Point3> points)
    {
        Point3[] sorted = [.. points.Distinct().OrderBy(point => point.X)];
        double reach = (sorted.Max(point => point.Z) - sorted.Min(point => point.Z)) / Steepest;
        var inside = new HashSet<Point3>();
        for (int i = 0, from = 0; i < sorted.Length; i++)
        {
            while (sorted[from].X < sorted[i].X - reach)
                from++;

            int beneath = 0;
            for (int j = from; j < sorted.Length && sorted[j].X <= sorted[i].X + reach; j++)
            {
                var apart = sorted[j] - sorted[i];
                if (apart.Z <= Steepest * apart.Range)
                    continue;

                inside.Add(sorted[j]);
                beneath++;
            }

            if (beneath >= 2)
                inside.Add(sorted[i]);
        }

        return inside;
    }

    /// <summary>Lifts the nodes round each point until the point is no longer in the air.</summary>
    private static Surface Raised(Surface ground, List<Point3> points)
    {
        var raised = ground with { Depths = [.. ground.Depths] };
        foreach (var point in points)
        {
            double lift = Math.Max(0, raised.DepthAt(point.X, point.Y) - point.Z);
            int ix = raised.X.Locate(point.X).Index, iy = raised.Y.Locate(point.Y).Index;
            for (int i = ix; i <= Math.Min(ix + 1, raised.X.Count - 1); i++)
            {
                for (int j = iy; j <= Math.Min(iy + 1, raised.Y.Count - 1); j++)
                    raised.Depths[i * raised.Y.Count + j] -= lift;
            }
        }

        return raised;
    }
}
