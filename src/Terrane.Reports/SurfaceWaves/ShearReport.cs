using Terrane.Earth;
using Terrane.Numerics;
using Terrane.SurfaceWaves;

namespace Terrane.Reports;

/// <summary>The report of a depth inversion.</summary>
internal static class ShearReport
{
    private const int MostCorridors = 24;

    public static void AddShearModel(this Report report, ShearModel model, Unit length)
    {
        var figures = new ShearFigures(model, length);
        var efforts = model.Efforts;
        report.Title = "Shear velocity from surface waves";
        report.KeyFigure(
            "Profiles", Numbers.Count(efforts.Count), $"each of {Numbers.Count((long)model.Median(ShearField.Models))} models, "
                + $"from {Numbers.Count((long)Statistics.Median(efforts.Select(effort => (double)effort.Tried)))} tried")
            .KeyFigure("Misfit", Numbers.Short(model.Median(ShearField.Misfit), 2), "median, in standard errors")
            .KeyFigure("Corridor", $"± {Numbers.Short(model.Median(ShearField.VsHalfWidth), 2)} m/s", "median half-width of Vs");
        if (model.Has(ShearField.CrustalThickness))
        {
            report.KeyFigure("Crustal thickness", $"{Numbers.Short(model.Median(ShearField.CrustalThickness) / 1000)} km",
                $"median; corridor {Numbers.Short(model.Median(ShearField.CrustalThicknessLow) / 1000)} "
                + $"to {Numbers.Short(model.Median(ShearField.CrustalThicknessHigh) / 1000)} km");
        }

        if (model.Records is null)
            AddVolume(report, model, figures);
        var section = report.Section("Corridors").Paragraph(model.Ensemble == EnsembleKind.Corridor
            ? "A corridor is the whole range of the models that fit nearly as well as the best."
            : "A corridor is the 95% credible interval of the posterior.");
        foreach (var (index, node) in (model.Records is null ? Telling(model, figures) : model.Nodes().Take(MostCorridors))
            .Index())
            section.Figure(FormattableString.Invariant($"corridor-{index + 1}"), "A corridor, and the fit of its best model.",
                () => figures.Corridor(node));

        var trusted = efforts.Where(effort => !effort.IsExact).ToList();
        report.Section("Sampling").Paragraph(
            $"A second-order expansion stood in for the forward problem at {Numbers.Count(trusted.Count)} of "
            + $"{Numbers.Count(efforts.Count)} nodes"
            + (trusted.Count == 0 ? ". "
                : $", with a checked error of at most {Numbers.Short(trusted.Max(one => one.ExpansionError), 2)} data errors. ")
            + (trusted.Count < efforts.Count ? "At the other nodes, the models that were kept were solved exactly. " : "")
            + $"A node took {Numbers.Count((long)efforts.Average(effort => effort.Solved))} exact solutions on average.");
    }

    public static double Median(this ShearModel model, ShearField field) =>
        Statistics.Median(model.Fields[field].SelectMany(level => level.Known));

    private static void AddVolume(Report report, ShearModel model, ShearFigures figures)
    {
        string outlines =
            $"Outlines enclose persistent anomalies, where the whole corridor is on one side of {model.ReferenceName}.";
        double[] depths = figures.UsualDepths();
        var section = report.Section("Model")
            .Figure("slices", $"The middle of the corridor of isotropic Vs. {outlines} Coastlines: Natural Earth.", () =>
            figures.Slices(depths));
        if (figures.UsualTracks() is [_, ..] tracks)
            section.Figure("sections", $"Sections through the middle of the model. {outlines}", () => figures.Sections(tracks));
        if (model.Has(ShearField.CrustalThickness))
            section.Figure("crust", "The mean thickness of the crust, with its sediment.", figures.Crust);
        if (model.Has(ShearField.Anisotropy))
            section.Figure("anisotropy", "Radial anisotropy, (Vsh − Vsv) / Vsv.", () =>
                figures.Slices(depths[1..3], ShearField.Anisotropy));
        report.Section("Uncertainty and fit")
            .Figure("half-width", "The half-width of the corridor.", () => figures.Slices(depths, ShearField.VsHalfWidth))
            .Figure("misfit", "The mean |residual| / error of each node's best model.", () =>
            figures.Surfaces([.. new[] { ShearField.Misfit, ShearField.PathDensity }.Where(model.Has)]));
    }

    /// <summary>Among the better-covered nodes, the slowest and the fastest; and the node that fits worst.</summary>
    private static IEnumerable<(int Row, int Column)> Telling(ShearModel model, ShearFigures figures)
    {
        GeoRaster slice = model.Slice(ShearField.Vs, figures.UsualDepths()[2]), misfit = model.Surface(ShearField.Misfit);
        double typical = model.Has(ShearField.PathDensity) ? model.Median(ShearField.PathDensity) : double.NaN;
        var covered = model.Nodes()
            .Where(node => double.IsNaN(typical) || model.Surface(ShearField.PathDensity)[node.Row, node.Column] >= typical)
            .OrderBy(node => slice[node.Row, node.Column]).ToList();
        return new[] { covered[0], covered[^1], model.Nodes().MaxBy(node => misfit[node.Row, node.Column]) }.Distinct();
    }
}
