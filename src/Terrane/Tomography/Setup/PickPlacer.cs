using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Traveltimes;

namespace Terrane.Tomography;

/// <summary>Puts picks into the site's frame and numbers their sources and stations.</summary>
internal sealed class PickPlacer(Site site, TomographySettings settings)
{
    private readonly Surface top = site.Tops[0];
    private readonly Metric metric = new(site.Frame is SphereFrame);
    private readonly Dictionary<(string? Name, Point3 At, string? Phase), int> sources = [], teleseisms = [];
    private readonly Dictionary<(Point3 At, Wave Wave), int> stations = [];
    private readonly Dictionary<string, double> weights = new(settings.Weights, StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<Point3, double> heights = [];

    public Observation Place(int index, Pick pick, Phase[] phases, GlobalPhase? teleseism)
    {
        Point3 start = site.Frame.ToLocal(pick.Source), to = site.Frame.ToLocal(pick.Receiver);
        double offset = Offset(start, to);
        var source = teleseism is null ? Settle(start, settings.SourcesOnSeafloor) : start;
        var receiver = Settle(to, settings.ReceiversOnSeafloor);
        return new(index, source, receiver, pick.Time, phases)
        {
            Label = pick.Phase ?? (teleseism is null ? "first" : "P"),
            Weight = WeightOf(pick.Phase ?? "first") * WeightOf(teleseism is null ? "local" : "teleseismic"),
            Offset = offset,
            LostOffset = site.Frame is ProfileFrame ? offset - Math.Abs(to.X - start.X) : 0,
            SourceNumber = teleseism is null
                ? Number(sources, (pick.SourceName, start, null))
                : Number(teleseisms, (pick.SourceName, start, pick.Phase)),
            StationNumber = Number(stations, (receiver, phases[0].Wave)),
            Teleseism = teleseism,
        };
    }

    /// <summary>Instruments a little above the ground were set down on it. Far above, something is the wrong way up.</summary>
    public void Check(List<Observation> observations, Action<string> warn)
    {
        var distances = observations.Where(one => one.IsLocal).Select(one => (one.Source - one.Receiver).Length);
        double scale = Statistics.Median(distances.DefaultIfEmpty(100e3));
        int raised = heights.Values.Count(height => height > 0.01 * scale);
        if (raised > 0.5 * stations.Count && Statistics.Median(heights.Values) > 0.25 * scale)
        {
            throw new InputException(
                $"The instruments are about {Plausible.Length(Statistics.Median(heights.Values))} above the ground "
                + $"({site.Origin}).",
                "Check that depths and elevations are not mixed up, and that both files use the same unit and datum.");
        }

        if (raised > 0)
        {
            double highest = heights.Values.Max();
            warn($"{raised} sources or receivers lie above the ground, by up to {Plausible.Length(highest)}, "
                + "and were set down on it.");
        }
    }

    private static int Number<T>(Dictionary<T, int> numbers, T key)
        where T : notnull =>
        numbers.TryAdd(key, numbers.Count) ? numbers.Count - 1 : numbers[key];

    private double WeightOf(string group) => weights.GetValueOrDefault(group, 1);

    /// <summary>The horizontal distance, m; on a sphere, along the great circle at sea level.</summary>
    private double Offset(Point3 start, Point3 end)
    {
        if (!metric.IsSpherical)
            return (end - start).Range;

        double chord = metric.Chord(start with { Z = 0 }, end with { Z = 0 }).Length;
        return 2 * SphereFrame.Radius * Math.Asin(Math.Min(1, chord / (2 * SphereFrame.Radius)));
    }

    private Point3 Settle(Point3 point, bool onSeafloor)
    {
        point = site.Frame is ProfileFrame ? point with { Y = 0 } : point;
        double surface = (onSeafloor ? site.Ground : top).DepthAt(point.X, point.Y);
        if (!onSeafloor && point.Z < surface)
            heights[point] = surface - point.Z;
        return point with { Z = onSeafloor || !(point.Z > surface) ? surface : point.Z };
    }
}
