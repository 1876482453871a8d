using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Traveltimes;

namespace Terrane.Tomography;

/// <summary>The picks that can be used, placed on their site, and the reason for each one that cannot.</summary>
/// <param name="Picks">All the picks.</param>
/// <param name="Site">Where they are.</param>
/// <param name="Observations">The usable ones. Those of one teleseism are consecutive.</param>
/// <param name="Reasons">For each pick, why it is left out; null if it is not.</param>
internal sealed record Survey(PickSet Picks, Site Site, Observation[] Observations, string?[] Reasons)
{
    /// <summary>The one reason that the user asked for, and needs no warning of.</summary>
    public const string ThinnedOut = "thinned out";

    public IEnumerable<Observation> Local => Observations.Where(observation => observation.IsLocal);

    public IEnumerable<Phase> Phases => Observations.Select(observation => observation.Phases).Distinct().SelectMany(phases => phases).Distinct();

    public bool HasTeleseisms => Observations.Any(observation => !observation.IsLocal);

    /// <summary>Whether there are times to fit. A planned survey has none.</summary>
    public bool HasTimes => Observations.Any(observation => !double.IsNaN(observation.Time));

    /// <summary>The distinct points that must lie inside the model.</summary>
    public IEnumerable<Point3> Ends => Observations.SelectMany(observation => observation.Ends).Distinct();

    /// <param name="picks">The picks.</param>
    /// <param name="settings">What the user chose.</param>
    /// <param name="toFit">Whether times will be fitted, so that picks with no usable time are left out.</param>
    /// <param name="warn">Takes warnings.</param>
    public static Survey Of(PickSet picks, TomographySettings settings, bool toFit, Action<string> warn)
    {
        if (picks.Picks.Count == 0)
            throw new InputException("There are no picks.", "Give a file with at least one source, receiver and time.");
        RequireFinite(picks);
        picks = settings.Topography is null || !HasNoHeights(picks) ? picks : picks with
        {
            Picks = [.. picks.Picks.Select(pick => pick with { Source = pick.Source with { Depth = double.NaN }, Receiver = pick.Receiver with { Depth = double.NaN } })],
        };

        var site = Site.Of(picks, settings);
        var layered = settings.StartingModel is { } model && model.Layers.Length > model.FirstRock + 1 ? model : null;
        var table = new PhaseTable(picks, settings, layered is null ? null : StartingModel.Draped(layered, site), site.Water.Length);
        var phases = picks.Picks.Where(pick => !pick.IsRelative).Select(pick => pick.Phase ?? "").Distinct().ToDictionary(code => code, table.Of);
        bool planned = picks.Picks.All(pick => double.IsNaN(pick.Time) || pick.Time == 0);

        var placer = new Placer(site, settings);
        string?[] reasons = new string?[picks.Picks.Count];
        var observations = new List<Observation>();
        foreach (var (index, pick) in picks.Picks.Index())
        {
            var teleseism = pick.IsRelative && site.Frame is SphereFrame ? GlobalPhase.TryParse(pick.Phase ?? "P") : null;
            var paths = pick.IsRelative ? teleseism is null ? null : [Phase.First with { Wave = teleseism.Arriving }] : phases[pick.Phase ?? ""];
            var observation = paths is null ? null : placer.Place(index, pick with { Time = planned ? double.NaN : pick.Time }, paths, teleseism);
            reasons[index] = observation is null ? $"phase '{pick.Phase}' has no meaning given" : toFit ? Unfit(observation, planned) : null;
            if (reasons[index] is null)
                observations.Add(observation!);
        }

        placer.Check(observations, warn);
        var survey = new Survey(picks, site, [.. observations.OrderBy(observation => observation.IsLocal ? -1 : observation.SourceNumber)], reasons);
        return toFit && settings.Thinning is { } distance ? survey.Thinned(distance) : survey;
    }

    /// <summary>The survey without the observations for which a function gives a reason.</summary>
    public Survey Without(Func<Observation, string?> reason)
    {
        string?[] reasons = [.. Reasons];
        return this with { Observations = [.. Observations.Where(observation => (reasons[observation.Pick] = reason(observation)) is null)], Reasons = reasons };
    }

    /// <summary>Local observations grouped by their busier end, such as a shot on land or an instrument under air guns.</summary>
    public IEnumerable<(Point3 Origin, Observation[] Members)> Gathers()
    {
        var ofSource = Local.CountBy(observation => observation.Source).ToDictionary();
        var ofReceiver = Local.CountBy(observation => observation.Receiver).ToDictionary();
        bool atSources = ofSource.Count <= 1.5 * Math.Min(ofReceiver.Count, 100);
        return Local.GroupBy(one => atSources || 1.5 * ofSource[one.Source] >= ofReceiver[one.Receiver] ? one.Source : one.Receiver)
            .Select(gather => (gather.Key, gather.ToArray()));
    }

    private static string? Unfit(Observation observation, bool planned) =>
        observation.IsLocal && observation.Offset == 0 && observation.Source.Z == observation.Receiver.Z ? "zero offset"
        : planned ? null
        : !double.IsFinite(observation.Time) ? "no time"
        : observation.IsLocal && observation.Time <= 0 ? "zero or negative time"
        : observation.Weight == 0 ? "zero weight"
        : null;

    /// <summary>Recorders write 0 for heights that nobody measured. Given a topography, such instruments stand on it.</summary>
    private static bool HasNoHeights(PickSet picks) => picks.Picks.All(pick => pick.Source.Depth == 0 && pick.Receiver.Depth == 0);

    private static void RequireFinite(PickSet picks)
    {
        static bool Sound(Position position) => double.IsFinite(position.X + position.Y) && !double.IsInfinity(position.Depth);
        if (picks.Picks.FirstOrDefault(pick => !Sound(pick.Source) || !Sound(pick.Receiver)) is { } bad)
            throw new InputException("A source or receiver has no position.", "Fill it in, or remove the pick.", bad.Origin?.File, bad.Origin?.Line);
    }

    /// <summary>Keeps, in each gather and phase, only picks that are some distance from every one kept before them.</summary>
    private Survey Thinned(double distance)
    {
        var dropped = new HashSet<int>();
        foreach (var (origin, members) in Gathers())
        {
            foreach (var branch in members.GroupBy(member => member.Label))
            {
                var kept = new List<Point3>();
                foreach (var (pick, end) in branch.Select(one => (one.Pick, End: one.Source == origin ? one.Receiver : one.Source)).OrderBy(one => one.End.X))
                {
                    if (Enumerable.Reverse(kept).TakeWhile(other => other.X > end.X - distance).Any(other => (other - end).Length < distance * (1 - 1e-9)))
                        dropped.Add(pick);
                    else
                        kept.Add(end);
                }
            }
        }

        return Without(observation => dropped.Contains(observation.Pick) ? ThinnedOut : null);
    }

    /// <summary>Puts picks into the site's frame and numbers their sources and stations.</summary>
    private sealed class Placer(Site site, TomographySettings settings)
    {
        private readonly Surface top = site.Tops[0];
        private readonly Metric metric = new(site.Frame is SphereFrame);
        private readonly Dictionary<object, int> sources = [], teleseisms = [], stations = [];
        private readonly Dictionary<string, double> weights = new(settings.Weights, StringComparer.OrdinalIgnoreCase);
        private readonly Dictionary<Point3, double> heights = [];

        public Observation Place(int index, Pick pick, Phase[] phases, GlobalPhase? teleseism)
        {
            Point3 start = site.Frame.ToLocal(pick.Source), to = site.Frame.ToLocal(pick.Receiver);
            double offset = metric.IsSpherical ? 2 * SphereFrame.Radius * Math.Asin(Math.Min(1, metric.Chord(start with { Z = 0 }, to with { Z = 0 }).Length / (2 * SphereFrame.Radius))) : (to - start).Range;
            Point3 source = teleseism is null ? Settle(start, settings.SourcesOnSeafloor) : start, receiver = Settle(to, settings.ReceiversOnSeafloor);
            return new(index, source, receiver, pick.Time, phases)
            {
                Label = pick.Phase ?? (teleseism is null ? "first" : "P"),
                Weight = weights.GetValueOrDefault(pick.Phase ?? "first", 1) * weights.GetValueOrDefault(teleseism is null ? "local" : "teleseismic", 1),
                Offset = offset,
                LostOffset = site.Frame is ProfileFrame ? offset - Math.Abs(to.X - start.X) : 0,
                SourceNumber = teleseism is null ? Number(sources, (pick.SourceName, start)) : Number(teleseisms, (pick.SourceName, start, pick.Phase)),
                StationNumber = Number(stations, (receiver, phases[0].Wave)),
                Teleseism = teleseism,
            };
        }

        /// <summary>Instruments a little above the ground were set down on it. Far above, something is the wrong way up.</summary>
        public void Check(List<Observation> observations, Action<string> warn)
        {
            double scale = Statistics.Median(observations.Where(one => one.IsLocal).Select(one => (one.Source - one.Receiver).Length).DefaultIfEmpty(100e3));
            int raised = heights.Values.Count(height => height > 0.01 * scale);
            if (raised > 0.5 * stations.Count && Statistics.Median(heights.Values) > 0.25 * scale)
            {
                throw new InputException(
                    $"The sources and receivers are about {Statistics.Median(heights.Values):G3} m above the ground ({site.Origin}).",
                    "Check that depths and elevations are not mixed up, and that both files use the same unit and datum.");
            }

            if (raised > 0)
                warn($"{raised} sources or receivers lie above the ground, by up to {heights.Values.Max():G3} m, and were set down on it.");
        }

        private static int Number(Dictionary<object, int> numbers, object key) => numbers.TryAdd(key, numbers.Count) ? numbers.Count - 1 : numbers[key];

        private Point3 Settle(Point3 point, bool onSeafloor)
        {
            point = site.Frame is ProfileFrame ? point with { Y = 0 } : point;
            double surface = (onSeafloor ? site.Ground : top).DepthAt(point.X, point.Y);
            if (!onSeafloor && point.Z < surface)
                heights[point] = surface - point.Z;
            return point with { Z = onSeafloor || !(point.Z > surface) ? surface : point.Z };
        }
    }
}
