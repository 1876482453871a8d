using Terrane.Earth;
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

    private readonly ObservationIndex index = new(Observations);

    public Observation[] Observations { get => index.All; init => index = new(value); }

    public Observation[] Local => index.Local;

    public Phase[] Phases => index.Phases;

    public (Point3 Origin, Observation[] Members)[] Gathers => index.Gathers;

    public bool HasTeleseisms => Local.Length < Observations.Length;

    /// <summary>Whether there are times to fit. A planned survey has none.</summary>
    public bool HasTimes => Observations.Any(observation => !double.IsNaN(observation.Time));

    /// <summary>The distinct points that must lie inside the model.</summary>
    public Point3[] Ends => index.Ends;

    /// <param name="picks">The picks.</param>
    /// <param name="settings">What the user chose.</param>
    /// <param name="toFit">Whether times will be fitted, so that picks with no usable time are left out.</param>
    /// <param name="warn">Takes warnings.</param>
    /// <param name="leftOut">Reasons against picks that must have no part in the site, by their number.</param>
    public static Survey Of(
        PickSet picks, TomographySettings settings, bool toFit, Action<string> warn, Dictionary<int, string>? leftOut = null)
    {
        if (picks.Picks.Count == 0)
            throw new InputException("There are no picks.", "Give a file with at least one source, receiver and time.");
        RequireFinite(picks);
        var site = Site.Of(
            leftOut is null ? picks : picks with { Picks = [.. picks.Picks.Where((_, i) => !leftOut.ContainsKey(i))] }, settings);
        var meanings = PhaseMeanings(picks, settings, site);
        bool planned = picks.Picks.All(pick => double.IsNaN(pick.Time) || pick.Time == 0);

        var placer = new PickPlacer(site, settings);
        string?[] reasons = new string?[picks.Picks.Count];
        var observations = new List<Observation>();
        foreach (var (index, pick) in picks.Picks.Index())
        {
            var teleseism = pick.IsRelative && site.Frame is SphereFrame ? GlobalPhase.TryParse(pick.Phase ?? "P") : null;
            var paths = pick.IsRelative ? PathsOf(teleseism) : meanings[pick.Phase ?? ""];
            reasons[index] = paths is null ? Meaningless(pick.Phase) : leftOut?.GetValueOrDefault(index);
            if (paths is null || reasons[index] is not null)
                continue;

            var observation = placer.Place(index, planned ? pick with { Time = double.NaN } : pick, paths, teleseism);
            reasons[index] = toFit ? Unfit(observation, planned) : null;
            if (reasons[index] is null)
                observations.Add(observation);
        }

        placer.Check(observations, warn);
        var survey = new Survey(picks, site, [.. observations.OrderBy(one => one.IsLocal ? -1 : one.SourceNumber)], reasons);
        return toFit && settings.Thinning is { } distance ? survey.Thinned(distance) : survey;
    }

    /// <summary>The reason for leaving out the picks of an unknown phase code.</summary>
    public static string Meaningless(string? code) => $"phase '{code}' has no meaning given";

    /// <summary>The survey without the observations for which a function gives a reason.</summary>
    public Survey Without(Func<Observation, string?> reason)
    {
        string?[] reasons = [.. Reasons];
        foreach (var observation in Observations)
            reasons[observation.Pick] = reason(observation);
        return this with { Observations = [.. Observations.Where(one => reasons[one.Pick] is null)], Reasons = reasons };
    }

    /// <summary>The paths that each code of the local picks stands for; null for a code with no meaning.</summary>
    private static Dictionary<string, Phase[]?> PhaseMeanings(PickSet picks, TomographySettings settings, Site site)
    {
        var layered = settings.StartingModel is { } model && model.Layers.Length > model.FirstRock + 1
            ? StartingModel.Draped(model, site)
            : null;
        var table = new PhaseTable(picks, settings, layered, site.Water.Length);
        var codes = picks.Picks.Where(pick => !pick.IsRelative).Select(pick => pick.Phase ?? "").Distinct();
        return codes.ToDictionary(code => code, table.Of);
    }

    private static Phase[]? PathsOf(GlobalPhase? teleseism) =>
        teleseism is null ? null : [Phase.First with { Wave = teleseism.Arriving }];

    private static string? Unfit(Observation observation, bool planned) =>
        observation.IsLocal && observation.Offset == 0 && observation.Source.Z == observation.Receiver.Z ? "zero offset"
        : planned ? null
        : !double.IsFinite(observation.Time) ? "no time"
        : observation.IsLocal && observation.Time <= 0 ? "zero or negative time"
        : observation.Weight == 0 ? "zero weight"
        : null;

    private static void RequireFinite(PickSet picks)
    {
        static bool Sound(Position position) => double.IsFinite(position.X + position.Y) && !double.IsInfinity(position.Depth);
        if (picks.Picks.FirstOrDefault(pick => !Sound(pick.Source) || !Sound(pick.Receiver)) is { } bad)
        {
            throw new InputException(
                "A source or receiver has no position.", "Fill it in, or remove the pick.", bad.Origin?.File, bad.Origin?.Line);
        }
    }

    /// <summary>Keeps, in each gather and phase, only picks that are some distance from every one kept before them.</summary>
    private Survey Thinned(double distance)
    {
        var dropped = new HashSet<int>();
        foreach (var (origin, members) in Gathers)
        {
            foreach (var branch in members.GroupBy(member => member.Label))
            {
                var kept = new List<Point3>();
                var farEnds = branch.Select(one => (one.Pick, End: one.Source == origin ? one.Receiver : one.Source));
                foreach (var (pick, end) in farEnds.OrderBy(one => one.End.X))
                {
                    var recent = Enumerable.Reverse(kept).TakeWhile(other => other.X > end.X - distance);
                    if (recent.Any(other => (other - end).Length < distance * (1 - 1e-9)))
                        dropped.Add(pick);
                    else
                        kept.Add(end);
                }
            }
        }

        return Without(observation => dropped.Contains(observation.Pick) ? ThinnedOut : null);
    }
}
