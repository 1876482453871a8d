using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>Reads the tables of <c>--shots</c> and <c>--receivers</c>.</summary>
internal static class PositionFile
{
    public static readonly ColumnName FileName = new("file", null, "filename", "file_name", "path");
    public static readonly ColumnName Record = new("record", null, "ffid", "fldr", "field_record", "shot", "shot_number");
    private static readonly ColumnName Channel = new("channel", null, "chan", "trace", "tracf", "channel_number");

    /// <summary>Rows go with records by file name, or else by record number, or else in order.</summary>
    public static PositionTable ReadShots(string path, Action<string>? warn = null) =>
        Read(path, warn, "source", "shot", "src", "s");

    /// <summary>Rows go with channels by number or in order, and with one record each if they name a file or a record.</summary>
    public static PositionTable ReadReceivers(string path, Action<string>? warn = null) =>
        Read(path, warn, "receiver", "geophone", "rec", "g");

    /// <summary>The position in each row, under plain names or those of its owners.</summary>
    public static SurveyPoint[] Points(Table table, params string[] owners)
    {
        var along = table.Find(Owned(ColumnName.X, owners)) ?? throw table.Missing($"{owners[0]}_x_m");
        double[] Lengths(ColumnName name) =>
            table.Find(Owned(name, owners)) is { IsEmpty: false } column ? column.Numbers(along.Unit)
                : new double[table.RowCount];
        double[] x = along.Numbers(), y = Lengths(ColumnName.Y), height = Lengths(ColumnName.Elevation.Or("z")),
            depth = Lengths(ColumnName.Depth);
        return [.. x.Select((_, i) => new SurveyPoint(x[i], y[i], height[i], depth[i]))];
    }

    private static ColumnName Owned(ColumnName name, string[] owners) => name.Of(owners).Or([.. name.Spellings]);

    private static PositionTable Read(string path, Action<string>? warn, params string[] owners)
    {
        var table = Table.Read(path, warn);
        if (!table.HasHeader && table.Headers.Count > 2)
            throw table.Missing($"{owners[0]}_x_m");
        table.OrInOrder(Owned(ColumnName.X, owners), Owned(ColumnName.Elevation, owners));

        bool ofReceivers = owners[0] == "receiver";
        var points = Points(table, owners);
        string[]? files = table.Find(FileName)?.Texts();
        int[]? records = files is null ? table.Find(Record)?.Integers() : RecordsWithin(files);
        int[]? channels = ofReceivers ? table.Find(Channel)?.Integers() : null;

        PositionRow[] rows = [.. points.Select((point, i) => new PositionRow(point, files?[i], records?[i], channels?[i]))];
        bool keyed = ofReceivers ? channels is not null : files is not null || records is not null;
        Dictionary<(string?, int?, int?), SurveyPoint> seen = [];
        foreach (var (index, row) in rows.Index().Where(_ => keyed))
        {
            if (!seen.TryAdd((row.File, row.Record, row.Channel), row.Point)
                && seen[(row.File, row.Record, row.Channel)] != row.Point)
                throw table.Error(index, $"An earlier row puts this {owners[0]} somewhere else.", "Remove one of the two.");
        }

        return new(path, rows, ofReceivers);

        // A file's name is the surer key, so numbers count only where one file holds several records.
        int[]? RecordsWithin(string[] names) =>
            names.Distinct().Count() < names.Length && table.Find(Record)?.Integers() is { } numbers
            && names.Zip(numbers).Distinct().Count() > names.Distinct().Count() ? numbers : null;
    }
}
