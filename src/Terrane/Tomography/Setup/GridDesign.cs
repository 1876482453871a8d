using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Traveltimes;

namespace Terrane.Tomography;

/// <summary>The box of a model, the spacing of its nodes and that of the separate grid on which times are computed.</summary>
/// <param name="Low">The box's least corner.</param>
/// <param name="High">Its greatest.</param>
/// <param name="Depth">How far it reaches below the lowest ground, m.</param>
/// <param name="Spacing">The horizontal spacing of the model's nodes, m.</param>
/// <param name="DepthSpacing">Their vertical spacing at the ground, m.</param>
/// <param name="DeepSpacing">Their vertical spacing at the bottom, m.</param>
/// <param name="Propagation">The spacing of the propagation grid, m.</param>
/// <param name="IsSpherical">Whether the box is part of a sphere.</param>
internal sealed record GridDesign(
    Point3 Low,
    Point3 High,
    double Depth,
    double Spacing,
    double DepthSpacing,
    double DeepSpacing,
    Point3 Propagation,
    bool IsSpherical)
{
    private const int MostAlongProfile = 400;
    private const int MostPropagationNodes = 250_000;

    private Axis? x, y;

    public double Bottom => High.Z;

    public bool IsFlat => High.Y == Low.Y;

    /// <summary>
    /// From 0 for a model no more than 400 m deep to 1 for one of 10 km or more, evenly in the logarithm of depth.
    /// </summary>
    public double Crustal => Math.Clamp(Math.Log(Depth / 400) / Math.Log(10e3 / 400), 0, 1);

    /// <summary>The spacing along x over that along y, which is 1 unless node counts were given.</summary>
    public double Aspect { get; private init; } = 1;

    public Axis X =>
        x ??= double.IsInfinity(Spacing) ? Axis.Constant : Axis.Covering(Low.X, High.X, Aspect * Spacing / Narrowing);

    public Axis Y => y ??= double.IsInfinity(Spacing) || IsFlat ? Axis.Constant : Axis.Covering(Low.Y, High.Y, Spacing);

    /// <summary>The true length of a unit of local x in the middle of the box, where meridians converge.</summary>
    public double Narrowing => new Metric(IsSpherical).ScaleAt(new(0, (Low.Y + High.Y) / 2, 0)).X;

    /// <summary>Chooses whatever the settings leave open, from the spread and the density of the survey.</summary>
    /// <param name="survey">The survey.</param>
    /// <param name="settings">What the user chose.</param>
    /// <param name="depth">How deep the rays go, with room to spare, m.</param>
    public static GridDesign For(Survey survey, TomographySettings settings, double depth)
    {
        var ends = survey.Ends;
        var (frame, ground) = (survey.Site.Frame, survey.Site.Ground);
        depth = settings.MaxDepth ?? Nice.Digits(depth, 2);
        var (low, high) = Sides(ends, frame, settings, depth, survey.HasTeleseisms);
        var size = high - low;
        bool flat = frame is ProfileFrame;

        int picks = survey.Observations.Length;
        double spacing = settings.Spacing
            ?? Nice.Step(flat ? ProfileSpacing(ends, size.X, depth, picks) : VolumeSpacing(size, depth, picks));
        double top = settings.DepthSpacing ?? TopSpacing(spacing, depth, flat);
        double deep = settings.DeepSpacing ?? settings.DepthSpacing ?? Math.Max(top, BottomSpacing(spacing, depth, flat));
        if (settings.Region is null && settings.Nodes is null)
            (low, high) = Snapped(low, high, spacing, frame);

        double lowestGround = Datum(Extreme(ground, low, high, Math.Max), depth, frame is SphereFrame);
        low = low with { Z = Extreme(survey.Site.Tops[0], low, high, Math.Min) };
        high = high with { Z = Math.Max(lowestGround + depth, ends.Max(end => end.Z)) };
        size = high - low;
        if (settings.Nodes is var (countX, countY, countZ))
            return Counted(new(low, high, depth, 1, 1, 1, default, frame is SphereFrame), new(countX, countY, countZ));

        double across = flat ? Math.Max(spacing / 2, Math.Min(spacing, size.X / 400)) : spacing;
        double down = Math.Max(top, size.Z / (flat ? 130 : 45));
        if (!flat && settings.Spacing is null)
            across = Math.Max(across, Math.Sqrt(size.X * size.Y * size.Z / down / MostPropagationNodes));
        across = settings.PropagationSpacing ?? Nice.Digits(across, 2);
        down = settings.PropagationDepthSpacing ?? Nice.Digits(Math.Min(down, across), 2);
        return new(low, high, depth, spacing, top, deep, new(across, across, down), frame is SphereFrame);
    }

    /// <summary>The same box for a model that varies only with depth, and a propagation grid no finer than that needs.</summary>
    public GridDesign OneDimensional()
    {
        var size = High - Low;
        double across = IsFlat ? size.X / 200 : Math.Sqrt(size.X * size.Y / 900), down = size.Z / (IsFlat ? 100 : 35);
        var propagation = new Point3(across, across, Math.Min(down, across));
        return new(Low, High, Depth, double.PositiveInfinity, Depth / (IsFlat ? 120 : 50), Depth / 8, propagation, IsSpherical);
    }

    /// <summary>Depths from 0 through a layer whose top is some way below the ground.</summary>
    public Axis Vertical(double top, double thickness)
    {
        double At(double depth) => double.Lerp(DepthSpacing, DeepSpacing, Math.Clamp(depth / Depth, 0, 1));
        return DepthSpacing == DeepSpacing
            ? Axis.Covering(0, thickness, DepthSpacing * 1.001)
            : Axis.Growing(0, thickness, At(top), At(top + thickness));
    }

    /// <summary>Where a model's depth counts from: its lowest ground, or sea level for a regional model on the sphere.</summary>
    public static double Datum(double lowestGround, double depth, bool isSpherical) =>
        isSpherical && depth > 10e3 ? Math.Max(lowestGround, 0) : lowestGround;

    public PropagationGrid PropagationGrid() => new(Low, High, Propagation with { X = Propagation.X / Narrowing }, IsSpherical);

    private static GridDesign Counted(GridDesign box, Point3 counts)
    {
        var size = (box.High - box.Low).Times(new(box.Narrowing, 1, 1));
        Point3 one = new(1, 1, 1), spacing = size.Over(counts - one), propagation = size.Over(2 * counts - one);
        if (box.IsFlat)
            (spacing, propagation) = (spacing with { Y = spacing.X }, propagation with { Y = propagation.X });
        return box with
        {
            Spacing = spacing.Y,
            Aspect = spacing.X / spacing.Y,
            DepthSpacing = spacing.Z,
            DeepSpacing = spacing.Z,
            Propagation = propagation,
        };
    }

    /// <summary>Half the usual gap between instruments, but no more nodes than the picks can hope to tell apart.</summary>
    private static double ProfileSpacing(Point3[] ends, double length, double depth, int picks)
    {
        double[] places = [.. ends.Select(end => Math.Round(end.X / length, 4) * length).Distinct().Order()];
        double gap = Statistics.Quantile(places.Zip(places.Skip(1), (a, b) => b - a).DefaultIfEmpty(length), 0.7);
        double wanted = Math.Min(gap / 2, Math.Min(length / 30, depth / 10));
        double mostNodes = Math.Min(MostAlongProfile, 40 + 4 * Math.Sqrt(picks));
        return Math.Max(wanted, length / mostNodes);
    }

    private static double VolumeSpacing(Point3 size, double depth, int picks) =>
        Math.Max(Math.Sqrt(size.X * size.Y / Math.Clamp(0.4 * picks, 1500, 20_000)), Math.Min(depth / 60, size.X / 20));

    private static double TopSpacing(double across, double depth, bool flat)
    {
        double wanted = flat ? Math.Max(depth / 200, across / 6) : Math.Clamp(across / 3, depth / 50, depth / 20);
        return Nice.Step(Math.Min(across, wanted));
    }

    private static double BottomSpacing(double across, double depth, bool flat) =>
        Nice.Step(flat ? depth / 22 : Math.Min(depth / 12, 2 * across));

    /// <summary>
    /// Room round the ends: for rays to stray in a volume, for sources to move, and for teleseisms to slant in.
    /// </summary>
    private static (Point3 Low, Point3 High) Sides(
        Point3[] ends, ModelFrame frame, TomographySettings settings, double depth, bool hasTeleseisms)
    {
        if (settings.Region is var (first, second))
        {
            Point3 a = frame.ToLocal(first), b = frame.ToLocal(second);
            return frame is ProfileFrame
                ? (new(first.X, 0, 0), new(second.X, 0, 0))
                : (new(Math.Min(a.X, b.X), Math.Min(a.Y, b.Y), 0), new(Math.Max(a.X, b.X), Math.Max(a.Y, b.Y), 0));
        }

        var low = new Point3(ends.Min(end => end.X), ends.Min(end => end.Y), 0);
        var high = new Point3(ends.Max(end => end.X), ends.Max(end => end.Y), 0);
        double longest = Math.Max(Math.Max(high.X - low.X, high.Y - low.Y), ends.Max(end => end.Z) - ends.Min(end => end.Z));
        double share = frame switch
        {
            ProfileFrame => high.X > low.X ? 0.01 : 0.2,
            _ => settings.Relocate ? 0.06 : 0.03,
        };
        double margin = Math.Max(longest > 0 ? share * longest : depth, hasTeleseisms ? 0.5 * depth : 0);
        double narrowing = new Metric(frame is SphereFrame).ScaleAt(0.5 * (low + high)).X;
        var room = new Point3(margin / narrowing, frame is ProfileFrame ? 0 : margin, 0);
        return (low - room, high + room);
    }

    /// <summary>Widens a flat box to whole multiples of the spacing, so that nodes fall on round numbers.</summary>
    private static (Point3 Low, Point3 High) Snapped(Point3 low, Point3 high, double spacing, ModelFrame frame)
    {
        Point3 Snap(Point3 corner, Func<double, double> round)
        {
            double Whole(double value) => frame is SphereFrame ? value : round(Math.Round(value / spacing, 6)) * spacing;
            return new(Whole(corner.X), Whole(corner.Y), 0);
        }

        return (Snap(low, Math.Floor), Snap(high, Math.Ceiling));
    }

    /// <summary>The least or greatest depth of a surface within the sides.</summary>
    private static double Extreme(Surface surface, Point3 low, Point3 high, Func<double, double, double> choose)
    {
        static IEnumerable<double> Places(Axis axis, double from, double to) =>
            [from, to, .. axis.Nodes.Where(node => node > from && node < to)];

        var depths = from atX in Places(surface.X, low.X, high.X)
                     from atY in Places(surface.Y, low.Y, high.Y)
                     select surface.DepthAt(atX, atY);
        return depths.Aggregate(choose);
    }
}
