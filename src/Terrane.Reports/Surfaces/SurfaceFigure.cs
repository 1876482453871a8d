using Terrane.Formats;

namespace Terrane.Reports;

/// <summary>Topography or reflectors as their file gives them: lines along a profile, or coloured points in plan.</summary>
internal static class SurfaceFigure
{
    private const int MostPoints = 40_000;

    public static Figure Of(IReadOnlyList<SurfacePoints> surfaces)
    {
        var unit = surfaces[0].LengthUnit;
        string vertical = $"{(surfaces[0].SignIsStated ? "Depth" : "z")} ({unit.Symbol})";
        var figure = new Figure(columns: 1);
        var points = surfaces.SelectMany(surface => surface.Points).ToList();
        if (points.All(point => point.Y == points[0].Y))
        {
            var section = figure.Add($"Distance ({unit.Symbol})", vertical);
            if (surfaces[0].SignIsStated)
                section.DepthDown();
            foreach (var (index, surface) in surfaces.Index())
            {
                var line = surface.Points.OrderBy(point => point.X).ToList();
                double[] x = [.. line.Select(point => unit.FromSi(point.X))],
                z = [.. line.Select(point => unit.FromSi(point.Depth))];
                section.Line(x, z, Ink.Series(index), label: surfaces.Count > 1 ? $"Reflector {index + 1}" : null);
            }
            return figure;
        }

        var shown = points.Where((_, index) => index % (1 + points.Count / MostPoints) == 0).ToList();
        bool geographic = surfaces[0].Coordinates == Earth.Coordinates.Geographic;
        double scale = geographic ? 1 : unit.ToSi;
        double[] values = [.. shown.Select(point => unit.FromSi(point.Depth))];
        var plan = geographic
            ? figure.Add("Longitude (°)", "Latitude (°)")
            : figure.Add($"x ({unit.Symbol})", $"y ({unit.Symbol})").ToScale();
        plan.Points(
            [.. shown.Select(point => point.X / scale)],
            [.. shown.Select(point => point.Y / scale)],
            values,
            ColourScale.Spanning(ColourMap.Sequential, values, vertical));
        return figure;
    }
}
