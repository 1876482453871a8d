using Terrane.Earth;

namespace Terrane.Tomography;

/// <summary>Where a survey stands: its frame, the ground, and any water over it.</summary>
/// <param name="Frame">The model's frame.</param>
/// <param name="Ground">The land surface or the seafloor.</param>
/// <param name="WaterVelocity">The velocity of the water that covers the ground below the datum, m/s; null on dry land.</param>
/// <param name="Origin">Where the ground came from, as a phrase for the report.</param>
internal sealed record Site(ModelFrame Frame, Surface Ground, double? WaterVelocity, string Origin)
{
    private const double SeaWater = 1500;

    /// <summary>A geographic survey wider than this, m, has too few stations to give its ground, and gets a level top.</summary>
    private const double RegionalWidth = 10e3;

    /// <summary>Whether the ground is the starting model's own, so that the model needs no change to fit it.</summary>
    public bool IsModels { get; private init; }

    /// <summary>Whether the ground of dry land was drawn through the instruments, for want of anything better.</summary>
    public bool IsInstruments { get; private init; }

    /// <summary>The surfaces above the rock's inside: the sea surface if there is one, and the ground.</summary>
    public Surface[] Tops => WaterVelocity is null ? [Ground] : [SeaSurface, Ground];

    /// <summary>The layer of water, if there is one.</summary>
    public Layer[] Water => WaterVelocity is { } velocity ? [Layer.Water(velocity)] : [];

    /// <summary>The datum, or the ground where that rises above it.</summary>
    private Surface SeaSurface => Ground.Depths.Min() >= 0
        ? Surface.Level(0)
        : Ground with { Depths = [.. Ground.Depths.Select(depth => Math.Min(depth, 0))] };

    public static Site Of(PickSet picks, TomographySettings settings)
    {
        var frame = FrameChoice.Choose(picks, settings);
        List<Point3> Known(IEnumerable<Position> positions) =>
            [.. positions.Where(position => !double.IsNaN(position.Depth)).Distinct().Select(frame.ToLocal)];
        var sources = Known(picks.Picks.Where(pick => !pick.IsRelative).Select(pick => pick.Source));
        var receivers = Known(picks.Picks.Select(pick => pick.Receiver));
        List<Point3> ends = [.. sources, .. receivers];
        var model = settings.StartingModel;
        double? modelWater = model is { FirstRock: 1 } ? model.Layers[0].Velocity(Wave.P)!.Average() : null;
        bool onSeafloor = settings.SourcesOnSeafloor || settings.ReceiversOnSeafloor;

        if (settings.Topography is { Count: > 0 } topography)
        {
            var ground = Gridding.Through(topography, frame);
            bool marine = onSeafloor || modelWater is not null || AreAfloat(ends, ground);
            double? sea = marine ? modelWater ?? SeaWater : null;
            return new(frame, ground, settings.WaterVelocity ?? sea, "from the topography file");
        }

        // A model has a seafloor only if it has water, or if its top lies below the datum.
        bool hasSeafloor = modelWater is not null || model?.Ground.Depths.Max() > 0;
        if (model is not null && Suits(model, ends, picks.UsesElevation) && (hasSeafloor || !onSeafloor))
        {
            double? sea = settings.WaterVelocity ?? modelWater ?? (onSeafloor ? SeaWater : null);
            return new(frame, model.Ground, sea, "the model's own") { IsModels = sea == modelWater };
        }

        if (onSeafloor)
        {
            throw new InputException(
                "Instruments are to be put on the seafloor, but there is none.", "Give its depths with --topography.");
        }

        if (ends.Count == 0)
            return new(frame, Surface.Level(0), null, "level");
        if (settings.WaterVelocity is { } water)
        {
            bool sourcesAreDeeper = sources.Count > 0 && sources.Average(point => point.Z) > receivers.Average(point => point.Z);
            var deeper = sourcesAreDeeper ? sources : receivers;
            return new(frame, Gridding.Through(deeper, frame.Geometry), water, "through the instruments on the seafloor");
        }

        // Depths that start from about zero are depths below a level surface.
        double highest = ends.Min(point => point.Z);
        bool isRegional = frame is SphereFrame
            && (picks.Picks.Any(pick => pick.IsRelative) || ends.Max(end => (end - ends[0]).Range) > RegionalWidth);
        if (isRegional || (!picks.UsesElevation && highest >= 0 && highest <= 0.05 * ends.Max(point => point.Z)))
            return new(frame, Surface.Level(Math.Min(highest, 0)), null, highest < 0 ? "level, at the highest station" : "level");

        var surface = InstrumentGround.Through(sources, [.. receivers, .. Known(picks.Topography)], frame.Geometry);
        return new(frame, surface, null, "through the sources and receivers") { IsInstruments = true };
    }

    /// <summary>
    /// Whether points whose file did not say which way is up are elevations: the instruments then lie on them better.
    /// </summary>
    public static bool AreElevations(IReadOnlyList<Position> points, PickSet picks, TomographySettings settings)
    {
        var frame = FrameChoice.Choose(picks, settings);
        var surface = Gridding.Through(points, frame);
        double near = 0.1 * surface.Depths.Max(Math.Abs);
        var ends = FrameChoice.Places(picks).Select(frame.ToLocal).ToList();
        int On(int sign) => ends.Count(end =>
            Math.Abs(end.Z - sign * surface.DepthAt(end.X, end.Y)) < Math.Min(near, 0.5 * Math.Abs(end.Z)));

        if (On(1) != On(-1))
            return On(-1) > On(1);
        return settings.SourcesOnSeafloor || settings.ReceiversOnSeafloor || settings.WaterVelocity is not null
            ? surface.Depths.Average() < 0
            : picks.UsesElevation;
    }

    /// <summary>Whether a good share of the instruments is well above ground that lies below the datum.</summary>
    private static bool AreAfloat(List<Point3> ends, Surface ground)
    {
        static bool IsAfloat(double depth, double seafloor) => seafloor > 0 && depth < 0.5 * seafloor && depth > -0.1 * seafloor;
        return ends.Count(end => IsAfloat(end.Z, ground.DepthAt(end.X, end.Y))) > 0.2 * ends.Count;
    }

    /// <summary>A model keeps its own top if that has relief, or if it is level and no instrument stands above it.</summary>
    private static bool Suits(VelocityModel model, List<Point3> ends, bool elevations)
    {
        bool hasRelief = model.Ground.Depths.Distinct().Skip(1).Any();
        if (hasRelief || ends.Count == 0)
            return true;

        bool holdsAll = ends.Min(point => point.Z) >= model.Boundaries[0].Depths[0] - 1e-6;
        return holdsAll && (!elevations || model.FirstRock > 0 || model.Frame is SphereFrame);
    }
}
