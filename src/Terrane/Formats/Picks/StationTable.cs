using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>
/// Stations by name: <c>station, lat, lon, [elevation_m]</c>, or with x and y. Without a header the columns are in that order,
/// which makes hypoDD's station file such a table. Station metadata are read as the table that they convert to.
/// </summary>
internal static class StationTable
{
    public static readonly ColumnName Name = ColumnName.Station.Or("receiver", "geophone", "name", "code", "site", "id");

    public static bool Recognises(string path) => Table.Glance(path) is { } table && (table.HasHeader
        ? table.Has(Name) && Attempt.To(() => PositionColumns.Find(table)) is not null
        : table.Headers.Count is 3 or 4 && table[0].Text(0)
            .Any(char.IsLetter) && Attempt.To(() => table[1].Numbers()) is not null);

    public static SiteList Read(string path, Action<string>? warn = null)
    {
        var table = Open(path, warn).OrInOrder(Name, ColumnName.Latitude, ColumnName.Longitude, ColumnName.Elevation);
        string[] names = table.Require(Name).Texts();
        var columns = (PositionColumns.Find(table) ?? PositionColumns.Find(table, "station", "receiver"))?.Signed()
            ?? throw table.Missing("lat and lon, or x_m");
        table.WarnOfMisspelt(warn);
        return new(path, names.Zip(columns.Read(Unit.Metre), (name, at) =>
            new ListedSite(name, at)), columns.Coordinates, columns.LengthUnit, warn);
    }

    /// <summary>FDSN text would pass for a table, but its elevation is the sensor's, with the depth already taken off.</summary>
    private static Table Open(string path, Action<string>? warn)
    {
        if (!File.Exists(path) || !StationFile.Recognises(path) || StationText.IsPlainTable(TextFile.Head(path)))
            return Table.Read(path, warn);
        return MetadataTables.Placed(StationFile.Read(path, warn), warn) is [_, ..] stations
            ? Table.Parse(new(path, MetadataTables.Stations(stations).ToString()))
            : throw new InputException("The file gives no positions.", "Give StationXML, FDSN station text or a table.", path);
    }
}
