using Terrane.Earth;
using Terrane.SurfaceWaves;

namespace Terrane.Formats;

/// <summary>The tables that are written of dispersion maps.</summary>
internal static class MapTables
{
    /// <summary>One row for each node of each map.</summary>
    public static TableWriter Nodes(IReadOnlyList<VelocityMap> maps, Unit unit)
    {
        IEnumerable<double> Each(Func<VelocityMap, int, double> value) =>
            maps.SelectMany(map => map.Velocity.Values.Select((_, node) => value(map, node)));
        var table = MeasurementTables.Keyed([.. maps.SelectMany(map => map.Velocity.Values.Select(_ => map.Key))])
            .Add("lat", null, Each((map, node) => map.Velocity.Latitudes[node / map.Velocity.Longitudes.Count]))
            .Add("lon", null, Each((map, node) => map.Velocity.Longitudes[node % map.Velocity.Longitudes.Count]))
            .Add(PathFile.Velocity.Name, unit, Each((map, node) => map.Velocity.Values[node]), 6);
        foreach (var field in maps.SelectMany(map => map.Fields.Keys).Distinct())
        {
            var stored = MapFile.Fields[field];
            table.Add(stored.Name, stored.UnitFor(ModelFields.LengthOf(unit)),
                Each((map, node) => map.Fields.GetValueOrDefault(field)?.Values[node] ?? double.NaN),
                field is MapField.Reference or MapField.Low or MapField.High ? 6 : 4);
        }

        return table;
    }

    public static TableWriter Misfits(IReadOnlyList<VelocityMap> maps, Unit unit)
    {
        var fits = maps.Select(map => map.Fit!).ToList();
        return MeasurementTables.Keyed([.. maps.Select(map => map.Key)])
            .Add("paths", fits.Select(fit => fit.Paths.Count))
            .Add("rms_start", unit, fits.Select(fit => fit.StartRms), 4)
            .Add("rms", unit, fits.Select(fit => fit.Rms), 4)
            .Add("validation_rms_start", unit, fits.Select(fit => fit.ReferenceRms), 4)
            .Add("validation_rms", unit, fits.Select(fit => fit.Chosen.Rms), 4)
            .Add("smoothing", null, fits.Select(fit => fit.IsEstimated ? double.NaN : fit.Chosen.Alpha), 4)
            .Add("damping", null, fits.Select(fit => fit.Chosen.Beta), 4)
            .Add("smoothing_width", Unit.Degree, fits.Select(fit => fit.IsEstimated ? double.NaN : fit.Sigma), 4);
    }

    public static TableWriter Residuals(IReadOnlyList<VelocityMap> maps, Unit unit) =>
        PathFile.ToTable([.. maps.SelectMany(map => map.Fit!.Paths)], unit)
            .Add("predicted", unit, maps.SelectMany(map => map.Fit!.Predicted), 7)
            .Add("residual", unit, maps.SelectMany(map => map.Fit!.Residuals), 4);
}
