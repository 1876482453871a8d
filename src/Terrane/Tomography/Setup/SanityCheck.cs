using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Traveltimes;

namespace Terrane.Tomography;

/// <summary>Catches the likely mistakes of units and coordinates, which would otherwise give a quiet wrong model.</summary>
internal static class SanityCheck
{
    /// <summary>Seismic waves travel between these speeds, m/s: shear waves in peat, and P in the deep mantle.</summary>
    private const double Slowest = 15, Fastest = 15_000;

    /// <summary>A regional model spans no more than this, m.</summary>
    private const double WidestOnSphere = 8_000e3;

    public static void RequirePlausible(Survey survey, Action<string> warn)
    {
        WarnOfLeftOut(survey, warn);
        if (survey.Observations.Length == 0)
            throw new InputException($"No pick can be used: {survey.Reasons[0]}.", "Check the times, positions and phases.");

        var ends = survey.Ends.ToList();
        double Width(Func<Point3, double> along) => ends.Max(along) - ends.Min(along);
        if (survey.Site.Frame is SphereFrame && Math.Max(Width(end => end.X), Width(end => end.Y)) > WidestOnSphere)
        {
            throw new InputException(
                "The sources and stations span more than 8,000 km, too much for a regional model.",
                "Check that latitude and longitude are not swapped. Give distant earthquakes as residual_s, not time_s.");
        }

        var metric = new Metric(survey.Site.Frame is SphereFrame);
        var refracted = survey.Local.Where(one => one.Phases[0].Kind is not (PhaseKind.Reflect or PhaseKind.Float));
        double speed = Statistics.Median(refracted.Select(one => metric.Chord(one.Source, one.Receiver).Length / one.Time));
        if (speed is < Slowest or > Fastest)
        {
            throw new InputException(
                $"Distance over time is about {speed:G3} m/s, which no seismic wave has.",
                speed < Slowest
                    ? "The times may be milliseconds read as seconds, or the positions km read as metres. "
                        + "State the units with --time-unit or --length-unit."
                    : "The positions may be metres read as km, or the times seconds read as milliseconds. "
                        + "State the units with --length-unit or --time-unit.",
                survey.Picks.Picks[0].Origin?.File);
        }
    }

    /// <summary>One warning for each reason, but one for all unknown phase codes, as a file may have dozens.</summary>
    private static void WarnOfLeftOut(Survey survey, Action<string> warn)
    {
        var leftOut = survey.Picks.Picks.Zip(survey.Reasons, (pick, reason) => (pick.Phase, Reason: reason))
            .Where(one => one.Reason is not (null or Survey.ThinnedOut))
            .ToLookup(one => one.Reason == Survey.Meaningless(one.Phase));
        foreach (var (reason, count) in leftOut[false].CountBy(one => one.Reason!))
            warn($"{count} of {survey.Reasons.Length} picks are left out: {reason}.");

        string[] codes = [.. leftOut[true].Select(one => $"{one.Phase}").Distinct()];
        if (codes.Length > 0)
        {
            string reason = codes.Length == 1
                ? Survey.Meaningless(codes[0])
                : $"phases {string.Join(", ", codes)} have no meaning given";
            warn($"{leftOut[true].Count()} of {survey.Reasons.Length} picks are left out: {reason}.");
        }
    }

    /// <summary>A grid in true depth that misses the ground is on another datum.</summary>
    private static void RequireSameLevel(
        VelocityModel model, ModelExtent extent, Surface ground, List<Point3> ends, Action<string> warn)
    {
        if (model.Layers[model.FirstRock].Vertical != VerticalAxis.Depth || ends.Count == 0)
            return;

        double gap = Statistics.Median(ends.Select(end => ground.DepthAt(end.X, end.Y))
            .Select(depth => Math.Max(extent.Low.Z - depth, depth - extent.High.Z)));
        double thickness = extent.High.Z - extent.Low.Z;
        if (gap > 0.25 * thickness)
        {
            throw new InputException(
                $"The ground lies about {gap:G3} m above or below the whole model.",
                "A grid's depths are below the datum, not the ground. Give it the picks' datum, or use a 1-D model.");
        }

        if (gap > 0.05 * thickness)
            warn($"The ground lies about {gap:G3} m outside the model's depths, so the model is continued from its edge.");
    }

    /// <summary>Leaves out picks beyond a region that the user set, and warns of those beyond a model that they gave.</summary>
    public static Survey Inside(Survey survey, TomographySettings settings, Action<string> warn)
    {
        if (settings.StartingModel is { IsLaterallyUniform: false } model && ModelExtent.Of(model) is var extent)
        {
            var ends = survey.Ends.ToList();
            int outside = ends.Count(end => !extent.Covers(end));
            if (outside > 0.5 * ends.Count)
            {
                throw new InputException(
                    $"{outside} of {ends.Count} sources and receivers lie outside the model.",
                    "Check that the picks and the model use the same coordinates and unit.");
            }

            if (outside > 0)
                warn($"{outside} sources or receivers lie outside the model, which is continued from its edge to reach them.");
            RequireSameLevel(model, extent, survey.Site.Ground, ends, warn);
        }

        bool hasNoDepths = survey.Picks.Picks.All(pick => double.IsNaN(pick.Source.Depth) && double.IsNaN(pick.Receiver.Depth));
        if (hasNoDepths && settings.Topography is not null && survey.Site is { WaterVelocity: null } site
            && site.Ground.Depths.Min() > 0)
        {
            warn("The topography is all below the datum, and is taken as dry land. At sea, give --sources-on or --receivers-on.");
        }

        if (settings.Region is null || survey.Observations.Length == 0)
            return survey;

        var box = GridDesign.For(survey, new() { Region = settings.Region }, 1);
        var region = new ModelExtent(box.Low, box.High, default);
        return survey.Without(observation => observation.Ends.All(region.Covers) ? null : "outside the region");
    }
}
