using Terrane.Formats;
using Terrane.Numerics;

namespace Terrane.Reports;

/// <summary>The sensitivity of dispersion to each depth, from a table of kernels.</summary>
internal static class KernelFigures
{
    private const int MostPanels = 6, MostPeriods = 7;

    /// <summary>The depth axis ends where the deepest kernel has this share of its whole above it.</summary>
    private const double Share = 0.99;

    /// <summary>
    /// A panel for each curve, with a line for each of a few periods. A layer's kernel is divided by its thickness, so that the
    /// figure does not depend on how the model is cut; the half-space, which has none, is left out.
    /// </summary>
    /// <param name="table">As <see cref="KernelTable"/> writes it.</param>
    /// <param name="parameter">Its column to draw, such as <c>d_vs</c>.</param>
    public static Figure Of(PlainTable table, PlainColumn parameter)
    {
        double[] Numbers(string name) => table[name]?.Numbers
            ?? throw new InputException($"The table of kernels has no numbers for {name}.", "Use it as it was written.");
        double[] periods = Numbers("period"), tops = Numbers("depth"), thickness = Numbers("thickness");
        double[] kernels = Numbers(parameter.Header);
        string length = table["depth"]!.Unit?.Symbol ?? "m", property = parameter.Header[2..];
        string Cell(string name, int row) => table[name]?.Texts[row] ?? "";
        var curves = Enumerable.Range(0, table.RowCount).Where(row => thickness[row] > 0)
            .GroupBy(row => (Wave: Cell("wave", row), Mode: Cell("mode", row), Kind: Cell("kind", row)))
            .Take(MostPanels).ToList();

        var figure = new Figure(curves.Count == 4 ? 2 : Math.Clamp(curves.Count, 2, 3));
        double deepest = 0;
        foreach (var curve in curves)
        {
            var (wave, mode, kind) = curve.Key;
            var panel = figure.Add(
                $"∂{(kind == "group" ? 'U' : 'c')}/∂{Capital(property)} per {length}", $"Depth ({length})",
                $"{Capital(wave)} {kind}{(mode == "0" ? "" : $", mode {mode}")}").DepthDown().VerticalLine(0, Ink.Pale);
            (panel.Height, panel.LegendCorner) = (380, Corner.LowerRight);
            var byPeriod = curve.GroupBy(row => periods[row]).OrderBy(period => period.Key).ToList();
            foreach (var (index, rows) in Statistics.Selection(byPeriod, MostPeriods).Index())
            {
                panel.Line(
                    rows.SelectMany(row => Enumerable.Repeat(kernels[row] / thickness[row], 2)),
                    rows.SelectMany(row => new[] { tops[row], tops[row] + thickness[row] }), Ink.Series(index), 1.3,
                    label: Reports.Numbers.Time(rows.Key));
                double left = Share * rows.Sum(row => Math.Abs(kernels[row]));
                int last = rows.FirstOrDefault(row => (left -= Math.Abs(kernels[row])) <= 0, rows.Last());
                deepest = Math.Max(deepest, tops[last] + thickness[last]);
            }
        }

        foreach (var panel in figure.Panels)
            panel.Y.Range(0, deepest);
        if (curves.Count == 0)
            figure.Add("", "").Note("The model is only a half-space.");
        return figure;
    }

    private static string Capital(string word) => word is [var first, .. var rest] ? char.ToUpperInvariant(first) + rest : word;
}
