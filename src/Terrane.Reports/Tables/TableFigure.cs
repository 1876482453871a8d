using Terrane.Earth;
using Terrane.Formats;

namespace Terrane.Reports;

/// <summary>How to draw a table. Of several names, the columns that the table has are used.</summary>
/// <param name="Along">What the values are drawn against: the first that is there.</param>
/// <param name="Values">A panel for each.</param>
/// <param name="Series">The columns whose values part the rows into lines.</param>
/// <param name="IsDownward">Whether the values are drawn across, against a depth or a time that grows downward.</param>
internal sealed record TableChart(string[] Along, string[] Values, string[] Series, bool IsDownward = false)
{
    /// <summary>Whether the values themselves are a time or a depth, and so grow downward.</summary>
    public bool ValuesGrowDown { get; init; }

    public bool IsJoined { get; init; } = true;
}

/// <summary>A figure of any table: a map if its rows have places, and otherwise columns against one of them.</summary>
internal static class TableFigure
{
    private const int MostPanels = 6, MostLabels = 8;

    public static Figure Of(PlainTable table, TableChart chart)
    {
        var along = chart.Along.Select(name => table[name]).OfType<PlainColumn>().FirstOrDefault() ?? table.Columns[0];
        var values = chart.Values.Select(name => table[name]).OfType<PlainColumn>().Where(column => column.Numbers is not null)
            .ToList();
        bool hasPlaces = chart.Along.Length == 0 || chart.Along[0] == "lat";
        var (latitudes, longitudes) = hasPlaces ? (table["lat"], table["lon"]) : default;
        if (values.Count == 0)
            values = [.. table.Columns.Where(column => column.Numbers is not null).Except([along, latitudes!, longitudes!])];
        values = values[..Math.Min(values.Count, MostPanels)];

        var figure = new Figure(
            chart.IsDownward ? Math.Clamp(values.Count, 2, 3) : latitudes is null ? 1 : Math.Clamp(values.Count, 1, 2));
        if (values.Count == 0)
            figure.Add("", "").Note(table.RowCount == 0 ? "The table has no rows." : "The table has no numbers.").Height = 120;
        foreach (var column in values)
        {
            if ((latitudes?.Numbers, longitudes?.Numbers) is ({ } north, { } east))
                AddMap(figure, [.. north.Zip(east, (y, x) => new GeoPoint(y, x))], column);
            else
                AddChart(figure, table, chart, along, column).Height = chart.IsDownward ? 420 : values.Count > 1 ? 170 : 320;
        }

        return figure;
    }

    /// <summary>Turns <c>rms_km_s</c> into "Rms (km/s)".</summary>
    public static string Label(PlainColumn column) => column.Name.Replace('_', ' ') is [var first, .. var rest]
        ? char.ToUpperInvariant(first) + rest + (column.Name == column.Header ? "" : $" ({column.Unit!.Symbol})")
        : "";

    private static void AddMap(Figure figure, GeoPoint[] places, PlainColumn column)
    {
        int[] rows = [.. Enumerable.Range(0, places.Length)
            .Where(row => double.IsFinite(column.Numbers![row] + places[row].Longitude) && Math.Abs(places[row].Latitude) <= 90)];
        if (rows.Length == 0)
            return;
        var known = rows.Select(row => column.Numbers![row]).ToList();
        var scale = known.Min() < 0 && known.Max() > 0
            ? ColourScale.Symmetric(known, Label(column))
            : ColourScale.Spanning(ColourMap.Sequential, known, Label(column));
        GeoPoint[] shown = Array.ConvertAll(rows, row => places[row]);
        double size = Math.Clamp(150 / Math.Sqrt(rows.Length), 3, 10);
        figure.AddMap(MapView.Around(shown)).Symbols(shown, Symbol.Circle, i => (scale[known[i]], size)).Panel.ColourBar = scale;
    }

    private static Panel AddChart(Figure figure, PlainTable table, TableChart chart, PlainColumn along, PlainColumn column)
    {
        var panel = chart.IsDownward
            ? figure.Add(Label(column), Label(along)).DepthDown()
            : figure.Add(Label(along), Label(column));
        panel.Y.IsReversed |= chart.ValuesGrowDown;
        var axis = chart.IsDownward ? panel.Y : panel.X;
        var names = along.Numbers is null
            ? along.Texts.Distinct().Index().ToDictionary(name => name.Item, name => name.Index)
            : null;
        double[] places = along.Numbers ?? [.. along.Texts.Select(text => (double)names![text])];
        axis.Marks = names?.Select(name => ((double)name.Value, name.Key)).ToList();
        axis.IsLog = along.Name is "period" or "smoothing" && places.Min() > 0 && places.Max() > 8 * places.Min();

        var keys = chart.Series.Select(name => table[name]).OfType<PlainColumn>().ToList();
        var series = Enumerable.Range(0, table.RowCount)
            .GroupBy(row => string.Join(' ', keys.Select(key => key.Texts[row]))).ToList();
        foreach (var (index, rows) in series.Index())
        {
            double[] at = [.. rows.Select(row => places[row])], value = [.. rows.Select(row => column.Numbers![row])];
            var (x, y) = chart.IsDownward ? (value, at) : (at, value);
            string? label = series.Count is > 1 and <= MostLabels && figure.Panels.Count == 1 ? rows.Key : null;
            bool isJoined = chart.IsJoined && names is null;
            if (isJoined)
                panel.Line(x, y, Ink.Series(index), 1.2, label: label);
            if (!isJoined || x.Length < 40)
                panel.Points(x, y, Ink.Series(index), x.Length < 200 ? 5 : 2.5, isJoined ? null : label);
        }

        return panel;
    }
}
