using SkiaSharp;

namespace Terrane.Reports;

/// <summary>Where a panel's frame is, how much room its y labels have, and by how much it is stretched.</summary>
internal readonly record struct PanelPlace(SKRect Frame, float LeftMargin, double Exaggeration);

/// <summary>
/// Sets panels out in rows, with the frames of each column in line, and finds the size of the figure from them.
/// </summary>
internal sealed class FigureLayout
{
    private const float Edge = 6, TitleHeight = 30;

    public FigureLayout(Figure figure)
    {
        var panels = figure.Panels;
        int columns = Math.Clamp(panels.Count, 1, figure.Columns);
        float sharedBar = figure.ColourBar is { } scale ? ColourBar.Width(scale, 300) : 0;
        float cell = (figure.Width - 2 * Edge - sharedBar) / figure.Columns;

        // Margins depend on the tick labels, and those on the frame; a first guess at the frame settles the labels well enough.
        float[] left = new float[columns], right = new float[columns], widths = new float[columns];
        for (int index = 0; index < panels.Count; index++)
        {
            var (panel, column) = (panels[index], index % columns);
            float height = panel.Fit(Math.Max(60, cell - 110)).Size.Height;
            left[column] = Math.Max(left[column], LeftMargin(panel, height));
            right[column] = Math.Max(
                right[column], figure.ColourBar is null && panel.ColourBar is { } own ? ColourBar.Width(own, height) : 18);
        }

        float free = Math.Max(60, cell - left.Average() - right.Average());
        var fits = panels.Select(panel => panel.Fit(free)).ToArray();
        for (int index = 0; index < panels.Count; index++)
            widths[index % columns] = Math.Max(widths[index % columns], fits[index].Size.Width);

        List<PanelPlace> places = [];
        float y = Edge + (figure.Title is null ? 0 : TitleHeight);
        foreach (int[] row in Enumerable.Range(0, panels.Count).Chunk(columns))
        {
            y += row.Any(index => panels[index].Title is not null || fits[index].Exaggeration != 1) ? 28 : 10;
            float x = Edge;
            foreach (int index in row)
            {
                int column = index % columns;
                var frame = SKRect.Create(new(MathF.Round(x + left[column]), y), fits[index].Size);
                places.Add(new(frame, left[column], fits[index].Exaggeration));
                x += left[column] + widths[column] + right[column];
            }

            y += row.Max(index => fits[index].Size.Height + BottomMargin(panels[index]));
        }

        Places = places;
        Size = new(MathF.Ceiling(2 * Edge + left.Sum() + widths.Sum() + right.Sum() + sharedBar), y + Edge);
    }

    public IReadOnlyList<PanelPlace> Places { get; }

    public SKSize Size { get; }

    private static float LeftMargin(Panel panel, float height) => !panel.HasAxes ? 18
        : PanelAxis.Widest(panel.Y.TicksFor(height, isHorizontal: false)) + (panel.Y.Label.Length > 0 ? 38 : 14);

    private static float BottomMargin(Panel panel) => !panel.HasAxes ? 14 : panel.X.Label.Length > 0 ? 46 : 24;
}
