using Terrane.Earth;
using Terrane.Reflection;
using Terrane.Tomography;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>Static corrections as a table: <c>[kind], [record], x_m, [y_m], static_ms, [datum_m]</c>.</summary>
internal static class StaticsFile
{
    private static readonly ColumnName Kind = new("kind", null, "type");
    private static readonly ColumnName Record = new("record", null, "ffid", "fldr", "field_record", "shot", "shot_number");
    private static readonly ColumnName Static = new("static", Dimension.Time, "statics", "correction", "shift", "total_static");
    private static readonly ColumnName Datum = new("datum", Dimension.Length, "datum_elevation");

    /// <summary>With no unit in the header, corrections are milliseconds if any is beyond a half.</summary>
    public static StaticsTable Read(string path, Action<string>? warn = null)
    {
        var table = Table.Read(path, warn);
        var column = table.Require(Static);
        double[] statics = column.Numbers(column.Unit is null && column.Numbers().Any(value => Math.Abs(value) > 0.5)
            ? Unit.Millisecond : Unit.Second);
        double[]? records = table.Find(Record)?.NumbersOrNaN(), x = table.Find(ColumnName.X)?.NumbersOrNaN();
        double[]? y = table.Find(ColumnName.Y)?.NumbersOrNaN();
        string[]? kinds = table.Find(Kind)?.Texts();
        if (x is null && records is null)
            throw table.Missing("x_m or record");
        return new(
            [.. statics.Select((value, row) =>
            {
                int? record = records?[row] is { } number && double.IsFinite(number) ? (int)number : null;
                SurveyPoint? point = x?[row] is { } east && double.IsFinite(east + (y?[row] ?? 0)) ? new(east, y?[row] ?? 0)
                    : null;
                bool? isSource = kinds?[row].ToLowerInvariant() switch
                {
                    "source" or "shot" or "s" => true,
                    "receiver" or "geophone" or "group" or "r" or "g" => false,
                    null or "" or "station" => record is null ? null : true,
                    var other => throw table.Error(row, $"'{other}' is no kind of station.", "Write source or receiver."),
                };
                return point is not null || (record is not null && isSource == true)
                    ? new StaticsRow(isSource, record, point, value)
                    : throw table.Error(row, "The row has no position.", "Give its x_m, or the record of a source.");
            })],
            table.Find(Datum)?.NumbersOrNaN().Where(double.IsFinite).Select(datum => (double?)datum).FirstOrDefault());
    }

    public static TableWriter ToTable(StaticsTable statics) => new TableWriter()
        .Add(Kind.Name, statics.Rows.Select(row => row.IsSource == true ? "source" : "receiver"))
        .Add(Record.Name, null, statics.Rows.Select(row => row.Record ?? double.NaN), digits: 10)
        .Add(ColumnName.X.Name, Unit.Metre, statics.Rows.Select(row => row.Point!.Value.X), digits: 10)
        .Add(ColumnName.Y.Name, Unit.Metre, statics.Rows.Select(row => row.Point!.Value.Y), digits: 10)
        .Add(Static.Name, Unit.Millisecond, statics.Rows.Select(row => Math.Round(row.Static, 6)))
        .Add(Datum.Name, Unit.Metre, statics.Rows.Select(_ => statics.Datum ?? double.NaN));

    /// <summary>
    /// The corrections for the trigger errors that were taken from a tomography's picks, and for the delays of sources and
    /// stations that it solved for. None is in its model.
    /// </summary>
    public static StaticsTable OfTomography(string folder)
    {
        List<StaticsRow> rows = [];
        string path = Path.Combine(folder, "residuals.csv");
        if (File.Exists(path) && Table.Read(path) is var picks
            && picks.Find(new(FirstBreakPicking.ShiftColumn[..^2], Dimension.Time))?.NumbersOrNaN() is { } shifts
            && Points(picks, "source") is { } sources)
        {
            rows.AddRange(sources.Zip(shifts).Where(pick => double.IsFinite(pick.Second)).DistinctBy(pick => pick.First)
                .Select(pick => new StaticsRow(true, null, pick.First, -pick.Second)));
        }

        foreach (var (name, isSource) in new[] { ("source", true), ("station", false) })
        {
            path = Path.Combine(folder, isSource ? TimeTermFiles.Sources : TimeTermFiles.Stations);
            if (!File.Exists(path) || Table.Read(path) is not { } terms || Points(terms, name) is not { } points)
                continue;
            foreach (var (point, delay) in points.Zip(terms.Find(new("delay", Dimension.Time))?.Numbers() ?? []))
            {
                int known = rows.FindIndex(row => row.IsSource == isSource && row.Point!.Value.DistanceTo(point) < 0.01);
                if (known >= 0)
                    rows[known] = rows[known] with { Static = rows[known].Static - delay };
                else
                    rows.Add(new(isSource, null, point, -delay));
            }
        }

        return new(rows);

        static SurveyPoint[]? Points(Table table, string owner)
        {
            double[]? Numbers(ColumnName name) => (table.Find(name.Of(owner)) ?? table.Find(name))?.Numbers();
            double[]? y = Numbers(ColumnName.Y);
            return Numbers(ColumnName.X)?.Select((x, row) => new SurveyPoint(x, y?[row] ?? 0)).ToArray();
        }
    }
}
