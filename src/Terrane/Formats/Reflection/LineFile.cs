using Terrane.Reflection;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>A processing line as a table of <c>x_m, y_m</c>, in order along it.</summary>
internal static class LineFile
{
    public static LineGeometry Read(string path, Action<string>? warn = null)
    {
        var table = Table.Read(path, warn).OrInOrder(ColumnName.X, ColumnName.Y);
        SurveyPoint[] points = [.. table.Require(ColumnName.X).Numbers()
            .Zip(table.Require(ColumnName.Y).Numbers(), (x, y) => new SurveyPoint(x, y))];
        return points.Distinct().Count() >= 2
            ? new(points)
            : throw new InputException("A line needs two different points.", "Add another row.", path);
    }
}
