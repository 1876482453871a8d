using Terrane.Earth;

namespace Terrane.SurfaceWaves;

/// <summary>
/// Shear velocity with its uncertainty: a 3-D model under a set of maps, or a profile for each record of a table.
/// </summary>
public sealed class ShearModel
{
    internal ShearModel(Axis depths, IReadOnlyList<CurveSlot> slots, SortedDictionary<ShearField, GeoRaster[]> fields) =>
        (Depths, Slots, Fields) = (depths, slots, fields);

    /// <summary>What was left out, or deserves a look.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    internal Axis Depths { get; }

    internal IReadOnlyList<CurveSlot> Slots { get; }

    /// <summary>In SI: a raster for each depth or each slot, or a single one.</summary>
    internal SortedDictionary<ShearField, GeoRaster[]> Fields { get; }

    /// <summary>
    /// The names of profiles that have no places, which lie along one row of the rasters; null for a 3-D model.
    /// </summary>
    internal IReadOnlyList<string>? Records { get; init; }

    /// <summary>The Vs at each depth that anomalies are measured from.</summary>
    internal double[] Reference { get; init; } = [];

    internal string ReferenceName { get; init; } = "";

    internal EnsembleKind Ensemble { get; init; }

    /// <summary>How it was made; null and empty for a model that was read.</summary>
    internal ProfilePlan? Plan { get; init; }

    internal IReadOnlyList<NodeEffort> Efforts { get; init; } = [];

    internal Axis Latitudes => Surface(ShearField.Misfit).Latitudes;

    internal Axis Longitudes => Surface(ShearField.Misfit).Longitudes;

    /// <summary>The middle and half-width of the corridor of a 3-D model, in m/s; NaN where it has none.</summary>
    /// <param name="latitude">In degrees north.</param>
    /// <param name="longitude">In degrees east.</param>
    /// <param name="depth">In m.</param>
    public (double Middle, double HalfWidth) VsAt(double latitude, double longitude, double depth) => Records is null
        ? (At(ShearField.Vs, new(latitude, longitude), depth), At(ShearField.VsHalfWidth, new(latitude, longitude), depth))
        : (double.NaN, double.NaN);

    /// <summary>The same for one record of a table of curves.</summary>
    /// <param name="depth">In m.</param>
    /// <param name="record">Its place among the records, from 0.</param>
    public (double Middle, double HalfWidth) ProfileAt(double depth, int record = 0) => Records is not null && record >= 0
        && record < Records.Count
        ? (At(ShearField.Vs, new(0, record), depth), At(ShearField.VsHalfWidth, new(0, record), depth))
        : (double.NaN, double.NaN);

    internal bool Has(ShearField field) => Fields.ContainsKey(field);

    internal GeoRaster Surface(ShearField field) => Fields[field][0];

    /// <summary>A field at one node, against depth or slot.</summary>
    internal double[] Column(ShearField field, int row, int column) =>
        Array.ConvertAll(Fields[field], level => (double)level[row, column]);

    internal GeoRaster Slice(ShearField field, double depth)
    {
        var (index, fraction, _) = Depths.Locate(depth);
        return Fields[field][index].Zip(Fields[field][index + 1], (above, below) => Between(above, below, fraction));
    }

    internal double At(ShearField field, GeoPoint place, double depth)
    {
        var (index, fraction, _) = Depths.Locate(depth);
        double Level(int k) => Records is null ? Fields[field][k].At(place) : Fields[field][k][0, (int)place.Longitude];
        return depth < Depths.First || depth > Depths.Last ? double.NaN : Between(Level(index), Level(index + 1), fraction);
    }

    /// <summary>
    /// A field of the mantle alone. Down to the deepest Moho of a node's ensemble, its levels hold a blend of crust and mantle,
    /// which would show as a slow seam; they take the value of the first level beneath.
    /// </summary>
    internal GeoRaster[] Mantle(ShearField field)
    {
        var levels = Array.ConvertAll(Fields[field], level => level with { Values = [.. level.Values] });
        var deepest = Has(ShearField.CrustalThicknessHigh) && Has(ShearField.CrustalThickness)
            ? Surface(ShearField.CrustalThicknessHigh).Zip(Surface(ShearField.CrustalThickness), (high, mean) => high - mean)
                .Zip(Surface(ShearField.MohoDepth), (beyond, moho) => moho + beyond)
            : Surface(ShearField.MohoDepth);
        foreach (var (node, moho) in deepest.Values.Index())
        {
            int first = Math.Min(Depths.Nodes.Count(depth => depth <= moho), Depths.Count - 1);
            for (int level = 0; level < first; level++)
                levels[level].Values[node] = levels[first].Values[node];
        }

        return levels;
    }

    internal double ReferenceAt(double depth) => Depths.Interpolate(Reference, depth);

    /// <summary>The nodes that have a profile.</summary>
    internal IEnumerable<(int Row, int Column)> Nodes() =>
        Surface(ShearField.Misfit).Values.Index().Where(node => float.IsFinite(node.Item))
            .Select(node => Math.DivRem(node.Index, Longitudes.Count));

    internal GeoPoint PlaceOf((int Row, int Column) node) => new(Latitudes[node.Row], Longitudes[node.Column]);

    private static double Between(double above, double below, double fraction) =>
        fraction == 0 ? above : fraction == 1 ? below : double.Lerp(above, below, fraction);
}
