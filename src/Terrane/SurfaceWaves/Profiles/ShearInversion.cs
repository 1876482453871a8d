using Terrane.Earth;
using Terrane.Numerics;
using static System.FormattableString;

namespace Terrane.SurfaceWaves;

/// <summary>
/// Inverts dispersion curves for ensembles of shear-velocity profiles (Shapiro and Ritzwoller, 2002, Geophys. J. Int.
/// 151, 88–105).
/// </summary>
public static class ShearInversion
{
    private const int FewestData = 3;

    /// <summary>A node needs this part of the maps to have paths near it.</summary>
    private const double LeastShare = 0.5;

    /// <summary>Inverts the curves of each record, in the order of their first appearance.</summary>
    /// <exception cref="InputException">A record has fewer than three velocities, or a setting is out of range.</exception>
    public static ShearModel OfCurves(
        IReadOnlyList<DispersionCurve> curves, ShearSettings? settings = null, IProgress<ProgressUpdate>? progress = null,
        CancellationToken cancellation = default) =>
        Invert(curves, settings ?? new(), RunContext.Of(settings?.Threads, progress, cancellation));

    /// <summary>Inverts the curves under each node of some maps.</summary>
    /// <exception cref="InputException">No node has three velocities, or a setting is out of range.</exception>
    public static ShearModel OfMaps(
        IReadOnlyList<VelocityMap> maps, ShearSettings? settings = null, IProgress<ProgressUpdate>? progress = null,
        CancellationToken cancellation = default) =>
        Invert(maps, settings ?? new(), RunContext.Of(settings?.Threads, progress, cancellation));

    internal static ShearModel Invert(IReadOnlyList<DispersionCurve> curves, ShearSettings settings, RunContext context)
    {
        var points = curves.SelectMany(curve => curve.Points.Select(point =>
            (Record: curve.Record ?? "", Slot: new CurveSlot(curve.Mode, curve.Kind, point.Period), Point: point))).ToList();
        List<CurveSlot> slots = [.. points.Select(each => each.Slot).Distinct().OrderBy(slot => (slot.Mode.Number, slot.Key))];
        var records = points.GroupBy(each => each.Record).ToList();
        if (points.Exists(each => !(each.Point.Velocity > 0 && each.Point.Period > 0)))
            throw new InputException("A period or velocity is not positive.", "Correct or remove the point.");
        if (records.Count == 0 || records.Exists(record => record.DistinctBy(each => each.Slot).Count() < FewestData))
            throw new InputException("A profile needs three velocities or more.", "Give more periods for each record.");

        var nodes = records.ConvertAll(record =>
        {
            var bySlot = record.ToLookup(each => each.Slot, each => each.Point);
            double[] velocities =
                [.. slots.Select(slot => bySlot[slot].Select(point => point.Velocity).DefaultIfEmpty(double.NaN).Average())];
            return new NodeCurves(null, velocities, [.. slots.Select((slot, i) =>
                bySlot[slot].Select(point => point.Error)
                    .FirstOrDefault(error => error > 0, settings.RelativeError * velocities[i]))]);
        });
        var axis = Axis.Even(0, nodes.Count - 1, nodes.Count);
        return Run(slots, nodes, settings, context, [.. records.Select(record => record.Key)], null,
            value => new(Axis.Constant, axis, [.. nodes.Select((_, node) => (float)value(node))]));
    }

    internal static ShearModel Invert(IReadOnlyList<VelocityMap> maps, ShearSettings settings, RunContext context)
    {
        if (maps.Count < FewestData)
            throw new InputException("A profile needs maps at three periods or more.", "Map more periods, or give more maps.");
        maps = [.. maps.OrderBy(map => map.Key)];
        var grid = GridFor(maps, settings);
        var errors = maps.Select(map => ErrorsOf(map, settings.RelativeError)).ToList();
        List<NodeCurves> nodes = [];
        int[] nodeOf = [.. grid.Nodes.Select(place =>
        {
            double[] error = [.. errors.Select(raster => raster.At(place))];
            double[] velocities = [.. maps.Select((map, i) => error[i] > 0 ? map.Velocity.At(place) : double.NaN)];
            if (velocities.Count(double.IsFinite) < Math.Max(FewestData, LeastShare * maps.Count)
                || settings.Region?.Contains(place) == false)
                return -1;
            nodes.Add(new(place, velocities, error));
            return nodes.Count - 1;
        })];
        if (nodes.Count == 0)
            throw new InputException(
                "No node is covered by half of the maps.",
                "Check that the maps overlap, and that any --region gives latitudes first.");

        var densities = maps.Select(map => map.Fields.GetValueOrDefault(MapField.PathDensity)).OfType<GeoRaster>().ToList();
        double[]? density = densities.Count == 0
            ? null : [.. nodes.Select(node => densities.Average(raster => double.MaxNumber(0, raster.At(node.Place!.Value))))];
        return Run([.. maps.Select(map => new CurveSlot(new(map.Wave), map.Kind, map.Period))], nodes, settings, context, null,
            density,
            value => grid.Raster(node => nodeOf[node] < 0 ? double.NaN : value(nodeOf[node])));
    }

    /// <summary>The grid of the finest map where that is even and nothing else is asked for.</summary>
    private static GeoGrid GridFor(IReadOnlyList<VelocityMap> maps, ShearSettings settings)
    {
        var (latitudes, longitudes, _) = maps.MaxBy(map => map.Velocity.Values.Length)!.Velocity;
        static bool IsEven(Axis axis) => axis.Nodes.Select((x, i) => Math.Abs(x - axis.First - i * axis.MeanSpacing))
            .Max() < 0.01 * axis.MeanSpacing;
        if (settings is { Spacing: null, Region: null } && IsEven(latitudes) && IsEven(longitudes))
            return new(latitudes, longitudes);
        var (south, north, west, east) = settings.Region
            ?? new(latitudes.First, latitudes.Last, longitudes.First, longitudes.Last);
        return GeoGrid.Covering(south, north, west, east, settings.Spacing ?? latitudes.MeanSpacing);
    }

    /// <summary>A map's own errors; failing those, the usual one, raised where its paths are few.</summary>
    private static GeoRaster ErrorsOf(VelocityMap map, double relative)
    {
        if (map.Fields.TryGetValue(MapField.Error, out var errors))
            return errors;
        if (!map.Fields.TryGetValue(MapField.PathDensity, out var density))
            return map.Velocity.Select(velocity => relative * velocity);
        double typical = Statistics.Median(density.Known.Where(value => value > 0));
        return map.Velocity.Zip(density, (velocity, paths) => relative * velocity * MapInversion.ErrorFactor(paths, typical));
    }

    private static ShearModel Run(
        List<CurveSlot> slots, List<NodeCurves> nodes, ShearSettings settings, RunContext context, string[]? records,
        double[]? density,
        Func<Func<int, double>, GeoRaster> spread)
    {
        if (settings.Models is < 1 or > 1_000_000 || !(settings.Tolerance > 0 && settings.RelativeError > 0))
            throw new InputException(
                "A setting is out of range.", "Ask for up to a million models, with a positive tolerance and error.");
        var telling = Telling(nodes);
        CurveChecks.RequireUnits([.. telling.SelectMany(node => node.Curves(slots))]);
        var plan = new ProfilePlan(slots, nodes, settings);
        var profiles = context.Share("nodes", "Sampling profiles", nodes.Count, NodeProfile.Packed).Map(
            () => new NodeInversion(plan),
            (node, inversion) => inversion.Invert(nodes[node], new(settings.Seed, node), context.Cancellation));
        var doubts = context.Map(telling.Count, k => LabelChecks.Doubts(plan, telling[k]).ToList());

        SortedDictionary<ShearField, GeoRaster[]> fields = [];
        foreach (var (field, first) in profiles[0].Fields)
        {
            float[][] values = Array.ConvertAll(profiles, profile => profile.Fields[field]);
            if (values.Any(node => node.Any(float.IsFinite)))
                fields[field] = [.. first.Select((_, level) => spread(node => values[node][level]))];
        }

        if (density is not null)
            fields[ShearField.PathDensity] = [spread(node => density[node])];

        // ak135 says nothing of a basin, whose anomalies are measured from its own mean.
        bool isCrust = plan.Form == Parameterisation.Crust;
        double[] reference = [.. plan.Depths.Select((depth, k) => isCrust
            ? RadialModel.Ak135.At(depth).Vs : fields[ShearField.Vs][k].Known.DefaultIfEmpty(double.NaN).Average())];
        fields[ShearField.Persistent] =
            [.. reference.Select((usual, k) => fields[ShearField.Vs][k].Zip(fields[ShearField.VsHalfWidth][k],
            (vs, halfWidth) => double.IsNaN(vs) ? vs : Math.Abs(vs - usual) > halfWidth ? Math.Sign(vs - usual) : 0))];
        return new(new(plan.Depths), slots, fields)
        {
            Records = records,
            Reference = reference,
            ReferenceName = isCrust ? "ak135" : "the mean",
            Ensemble = settings.Ensemble,
            Plan = plan,
            Efforts = Array.ConvertAll(profiles, profile => profile.Effort),
            Warnings = [.. CurveChecks.OfMost(doubts), .. WarningsOf(profiles, settings)],
        };
    }

    /// <summary>Up to three nodes from across the set. A mistake in a table is in all of its nodes alike.</summary>
    private static List<NodeCurves> Telling(List<NodeCurves> nodes) =>
        [.. Enumerable.Range(0, 3).Select(third => (2 * third + 1) * nodes.Count / 6).Distinct().Select(node => nodes[node])];

    private static IEnumerable<string> WarningsOf(NodeProfile[] profiles, ShearSettings settings)
    {
        const double PoorMisfit = 2;
        (Func<NodeProfile, bool> Holds, string Text)[] checks =
        [
            (node => node.Fields[ShearField.Misfit][0] > PoorMisfit,
                "no model fits within twice the errors. Check the wave, the kind of velocity and the units; or the errors "
                + "may be too small, or the bounds too tight"),
            (node => node.Fields[ShearField.Models][0] < settings.Models / 2.0,
                "fewer than half of the models were found, so the corridor may be too narrow"),
            (node => settings.Start is not null && !node.Effort.HasUsersStart,
                "the starting model is absent or has no Moho, so the start was derived from the curves. Check its "
                + "units, its extent, and that latitude and longitude are not swapped"),
        ];
        return checks.Select(check => (Count: profiles.Count(check.Holds), check.Text)).Where(check => check.Count > 0)
            .Select(check => Invariant($"At {check.Count} of {profiles.Length} nodes {check.Text}."));
    }
}
