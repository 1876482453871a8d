using Terrane.Earth;
using Terrane.SurfaceWaves;
using static Terrane.Formats.ShearModelFile;

namespace Terrane.Formats;

/// <summary>The tables that are written of a depth inversion.</summary>
internal static class ShearTables
{
    /// <summary>A row for each depth under each node, with the corridor of Vs by its ends.</summary>
    public static TableWriter Profiles(ShearModel model, Unit length)
    {
        var rows = Rows(model, ShearField.Vs);
        var table = Placed(model, rows).Add("depth", length, rows.Select(row => model.Depths[row.Level]));
        double[] vs = [.. Of(model, ShearField.Vs, rows)], half = [.. Of(model, ShearField.VsHalfWidth, rows)];
        table.Add("vs", length.PerSecond, vs, 5)
            .Add("vs_low", length.PerSecond, vs.Zip(half, (a, b) => a - b), 5)
            .Add("vs_high", length.PerSecond, vs.Zip(half, (a, b) => a + b), 5);
        foreach (var field in model.Fields.Keys.Where(field => field > ShearField.VsHalfWidth && field.IsVolume()))
            table.Add(Fields[field].Name, Fields[field].UnitFor(length), Of(model, field, rows), 5);
        return table;
    }

    /// <summary>A row for each node, with what does not vary with depth.</summary>
    public static TableWriter Nodes(ShearModel model, Unit length)
    {
        var rows = Rows(model, ShearField.Misfit);
        var table = Placed(model, rows);
        foreach (var field in model.Fields.Keys.Where(field => !field.IsVolume() && !field.IsCurve()))
            table.Add(Fields[field].Name, Fields[field].UnitFor(length), Of(model, field, rows), field == ShearField.Models
                ? 7 : 4);
        return table;
    }

    /// <summary>A row for each datum of each node.</summary>
    public static TableWriter Fit(ShearModel model, Unit length)
    {
        var rows = Rows(model, ShearField.Observed);
        var slots = rows.ConvertAll(row => model.Slots[row.Level]);
        return Placed(model, rows).Add("wave", slots.Select(slot => CurveFile.NameOf(slot.Mode.Wave)))
            .Add("mode", slots.Select(slot => slot.Mode.Number))
            .Add("kind", slots.Select(slot => CurveFile.NameOf(slot.Kind)))
            .Add("period", Unit.Second, slots.Select(slot => slot.Period))
            .Add("velocity", length.PerSecond, Of(model, ShearField.Observed, rows), 6)
            .Add("error", length.PerSecond, Of(model, ShearField.Error, rows), 4)
            .Add("predicted", length.PerSecond, Of(model, ShearField.Predicted, rows), 6);
    }

    private static List<(int Row, int Column, int Level)> Rows(ShearModel model, ShearField field) =>
    [
        .. model.Nodes().SelectMany(node => model.Column(field, node.Row, node.Column).Index()
            .Where(level => double.IsFinite(level.Item)).Select(level => (node.Row, node.Column, level.Index))),
    ];

    private static IEnumerable<double> Of(ShearModel model, ShearField field, List<(int Row, int Column, int Level)> rows) =>
        rows.Select(row => (double)model.Fields[field][row.Level][row.Row, row.Column]);

    private static TableWriter Placed(ShearModel model, List<(int Row, int Column, int Level)> rows) => model.Records switch
    {
        null => new TableWriter().Add("lat", null, rows.Select(row => model.Latitudes[row.Row]))
            .Add("lon", null, rows.Select(row => model.Longitudes[row.Column])),
        [""] => new(),
        var names => new TableWriter().Add("record", rows.Select(row => names[row.Column])),
    };
}
