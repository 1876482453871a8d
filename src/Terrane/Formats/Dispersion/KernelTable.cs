using Terrane.Earth;
using Terrane.SurfaceWaves;

namespace Terrane.Formats;

/// <summary>
/// The table of sensitivity kernels: a row for each point of each curve and each layer. Each kernel is the change of the
/// velocity, in its unit, for a unit change of the layer's property, in the unit of the model (density in g/cm³).
/// </summary>
internal static class KernelTable
{
    private const long MostRows = 5_000_000;

    public static TableWriter Of(
        ElasticLayer[] model, IReadOnlyList<DispersionCurve> curves, DispersionPhysics physics, Unit length)
    {
        if (curves.Sum(curve => (long)curve.Points.Count) * model.Length > MostRows)
            throw new InputException(
                "The table of kernels would have over five million rows.", "Ask for fewer periods or modes.");

        bool isAnisotropic = model.Any(layer => !layer.IsIsotropicInPlane || layer.Vsh != layer.Vs);
        var parameters = Enum.GetValues<LayerParameter>().Where(p => isAnisotropic || p <= LayerParameter.Thickness).ToArray();
        var solver = DispersionSolver.Create(physics);
        double[] tops = [.. model.Select((_, i) => model.Take(i).Sum(layer => layer.Thickness))];
        var rows = new List<(DispersionCurve Curve, double Period, int Layer, double[] Kernels, int At)>();
        foreach (var curve in curves.Where(curve => curve.Points.Count > 0))
        {
            double[] periods = curve.Periods(), velocities = new double[periods.Length];
            double[] kernels = new double[periods.Length * parameters.Length * model.Length];
            solver.Kernels(model, curve.Mode, curve.Kind, periods, parameters, velocities, kernels);

            // Where a fold renumbered the modes, the solver's branch is another root than the curve's, and its
            // kernels do not apply.
            foreach (int i in Enumerable.Range(0, periods.Length)
                .Where(i => Math.Abs(velocities[i] / curve.Points[i].Velocity - 1) < 1e-3))
                rows.AddRange(model.Select(
                    (_, layer) => (curve, periods[i], layer, kernels, i * parameters.Length * model.Length + layer)));
        }

        var table = new TableWriter()
            .Add("wave", rows.Select(row => CurveFile.NameOf(row.Curve.Mode.Wave)))
            .Add("mode", rows.Select(row => row.Curve.Mode.Number))
            .Add("kind", rows.Select(row => CurveFile.NameOf(row.Curve.Kind)))
            .Add("period", Unit.Second, rows.Select(row => row.Period))
            .Add("layer", rows.Select(row => row.Layer + 1))
            .Add("depth", length, rows.Select(row => tops[row.Layer]), 7)
            .Add("thickness", length, rows.Select(row => model[row.Layer].Thickness), 7);
        foreach (var (p, parameter) in parameters.Index())
        {
            double unit = parameter switch
            {
                LayerParameter.Density => Unit.GramPerCubicCentimetre.ToSi,
                LayerParameter.Eta => 1,
                _ => length.ToSi,
            };
            var values = rows.Select(row => row.Kernels[row.At + p * model.Length] * unit / length.ToSi);
            table.Add($"d_{parameter.ToString().ToLowerInvariant()}", null, values, 6);
        }

        return table;
    }
}
