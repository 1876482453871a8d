using Terrane.Earth;
using Terrane.SurfaceWaves;

namespace Terrane.Formats;

/// <summary>An elastic 1-D model as it was read.</summary>
/// <param name="Layers">From the top down, the last the half-space.</param>
/// <param name="LengthUnit">The file's own, for results.</param>
/// <param name="IsRadial">Whether the file gave radii, and so describes a sphere.</param>
internal sealed record LayerTable(ElasticLayer[] Layers, Unit LengthUnit, bool IsRadial);

/// <summary>
/// Reads an elastic 1-D model: layers by thickness, or knots by depth or radius with straight lines between them. Radial
/// anisotropy (vpv, vph, vsv, vsh, eta) and attenuation (q_mu, q_kappa, or qs and qp) are optional columns.
/// </summary>
internal static class LayerFile
{
    private static readonly ColumnName Radius = new("radius", Dimension.Length, "r");

    /// <param name="path">The table.</param>
    /// <param name="warn">Told of whatever is assumed.</param>
    /// <param name="poissonRatio">Gives Vp where a row has neither that nor a Poisson's ratio; without it,
    /// such a row is refused.</param>
    public static LayerTable Read(string path, Action<string>? warn = null, double poissonRatio = double.NaN)
    {
        var table = Table.Read(path, warn).OrInOrder(ColumnName.Thickness, ColumnName.Vp, ColumnName.Vs, ColumnName.Density);
        var thickness = table.Find(ColumnName.Thickness);
        var depth = thickness is null ? table.Find(ColumnName.Depth) : null;
        var position = thickness ?? depth ?? table.Find(Radius) ?? throw table.Missing("thickness_km, depth_km or radius_km");

        var vs = table.Find(new("vsv", Dimension.Velocity)) ?? table.Require(ColumnName.Vs);
        var velocityUnit = vs.Unit ?? GuessVelocityUnit(vs.Numbers());
        var lengthUnit = position.Unit ?? Unit.Find(velocityUnit.Symbol.Split('/')[0]) ?? Unit.Metre;
        if (position.Unit is null || vs.Unit is null)
            warn?.Invoke($"{path}: not every unit is stated, so {lengthUnit.Symbol} and {velocityUnit.Symbol} are taken.");

        double[] vsv = vs.Numbers(velocityUnit);
        var materials = Materials(table, PVelocities(table, vsv, velocityUnit, poissonRatio), vsv, velocityUnit, warn);
        var layers = thickness is not null
            ? Layers(table, materials, thickness.NumbersOrNaN(lengthUnit, allowInfinity: true))
            : Knots(table, materials, position.Numbers(lengthUnit), isRadial: depth is null);
        return layers[^1].IsFluid
            ? throw table.Error(
                table.RowCount - 1, "The model ends in water.", "Make the last row a half-space with a positive Vs.")
            : new(layers, lengthUnit, thickness is null && depth is null);
    }

    /// <summary>No rock is faster than 20 km/s, and no ground is slower than 20 m/s.</summary>
    public static Unit GuessVelocityUnit(IEnumerable<double> numbers) =>
        numbers.Any(number => number > 20) ? Unit.MetrePerSecond : Unit.KilometrePerSecond;

    private static double[] PVelocities(Table table, double[] vs, Unit unit, double poissonRatio)
    {
        double[]? ratios = table.Find(new("poisson_ratio", null, "poisson", "poissons_ratio", "nu", "ν"))?.NumbersOrNaN();
        var column = table.Find(new("vpv", Dimension.Velocity))
            ?? (ratios is null && double.IsNaN(poissonRatio) ? table.Require(ColumnName.Vp) : table.Find(ColumnName.Vp));
        double[]? given = column?.NumbersOrNaN(unit);
        return [.. vs.Select((velocity, row) =>
        {
            double ratio = ratios?[row] is { } own and not double.NaN ? own : poissonRatio;
            double vp = given?[row] is { } stated and not double.NaN ? stated : velocity * ElasticLayer.VpOverVs(ratio);
            return double.IsFinite(vp)
                ? vp : throw table.Error(row, "This row has no Vp.", "Give it, or a Poisson's ratio below 0.5.");
        })];
    }

    private static RadialNode[] Materials(Table table, double[] vpv, double[] vsv, Unit unit, Action<string>? warn)
    {
        double[] Optional(ColumnName name, double[] otherwise, Unit? assumed = null) => table.Find(name) is { } column
            ? [.. column.NumbersOrNaN(assumed, allowInfinity: true)
                .Select((value, row) => double.IsNaN(value) ? otherwise[row] : value)]
            : otherwise;
        static double Quality(double value) => value == 0 ? double.PositiveInfinity : value;

        double[] none = new double[vpv.Length];
        double[] vph = Optional(new("vph", Dimension.Velocity), vpv, unit);
        double[] vsh = Optional(new("vsh", Dimension.Velocity), vsv, unit);
        double[] eta = Optional(new("eta", null, "η"), [.. vpv.Select(_ => 1.0)]), density = Densities(table, vpv, vsv, warn);
        double[] qMu = Optional(new("q_mu", null, "qs", "q_shear", "q"), none), qp = Optional(new("qp", null), none);
        double[] qKappa = Optional(
            new("q_kappa", null, "qk"), [.. qp.Select((q, row) => BulkQuality(q, qMu[row], vsv[row] / vpv[row]))]);
        var materials = new RadialNode[table.RowCount];
        for (int row = 0; row < materials.Length; row++)
        {
            materials[row] = new(0, vpv[row], vsv[row], density[row], Quality(qMu[row]), Quality(qKappa[row]))
            {
                Vph = vph[row],
                Vsh = vsh[row],
                Eta = eta[row],
            };
            if (KnotModel.MaterialOf(materials[row]).Fault() is { } fault)
                throw table.Error(row, $"This row {fault}.", "Check its values, their order and their units.");
        }

        return materials;
    }

    /// <summary>From 1 / Qp = w / Qμ + (1 − w) / Qκ with w = 4β² / 3α²; zero if shear explains all the loss.</summary>
    private static double BulkQuality(double qp, double qMu, double vsOverVp)
    {
        double w = 4.0 / 3 * vsOverVp * vsOverVp, loss = qp > 0 ? 1 / qp - (qMu > 0 ? w / qMu : 0) : 0;
        return loss > 0 ? (1 - w) / loss : 0;
    }

    private static double[] Densities(Table table, double[] vp, double[] vs, Action<string>? warn)
    {
        if (table.Find(ColumnName.Density) is { } column)
            return column.Numbers(column.Numbers().Max() < 30 ? Unit.GramPerCubicCentimetre : Unit.KilogramPerCubicMetre);

        warn?.Invoke(
            $"{table.Path}: there is no density column, so density is 310 Vp^¼ in SI (Gardner), and 1030 kg/m³ in water.");
        return [.. vp.Select((velocity, row) => vs[row] == 0 ? 1030 : 310 * Math.Pow(Math.Abs(velocity), 0.25))];
    }

    private static ElasticLayer[] Layers(Table table, RadialNode[] materials, double[] thickness)
    {
        thickness[^1] = 0;
        int bad = Array.FindIndex(thickness, value => !(value >= 0 && double.IsFinite(value)));
        return bad >= 0
            ? throw table.Error(bad, "The thickness is missing or negative.", "Only the last row, the half-space, needs none.")
            : [.. materials.Select((material, row) => KnotModel.MaterialOf(material) with { Thickness = thickness[row] })];
    }

    private static ElasticLayer[] Knots(Table table, RadialNode[] materials, double[] positions, bool isRadial)
    {
        int direction = positions[^1] >= positions[0] ? 1 : -1;
        for (int row = 1; row < positions.Length; row++)
        {
            if ((positions[row] - positions[row - 1]) * direction < 0)
                throw table.Error(
                    row, "This row is out of order.", "Sort the rows by depth, and repeat a depth for a discontinuity.");
            if (positions[row] != positions[row - 1] && materials[row].IsFluid != materials[row - 1].IsFluid)
                throw table.Error(row, "Water grades into a solid here.", "Give the boundary's depth twice, once for each side.");
        }

        double surface = positions.Max();
        if (isRadial && Math.Abs(surface / DispersionPhysics.EarthRadius - 1) > 0.005)
        {
            throw new InputException(
                FormattableString.Invariant($"The largest radius is {surface / 1000:G5} km, and the Earth's is 6371 km."),
                "Check the unit; other planets are not supported.",
                table.Path);
        }

        var knots = materials.Select(
            (material, row) => material with { Depth = isRadial ? surface - positions[row] : positions[row] });
        return KnotModel.ToLayers([.. direction > 0 == isRadial ? knots.Reverse() : knots]);
    }
}
