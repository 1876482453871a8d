using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>
/// Stations by name: <c>station, lat, lon, [elevation_m]</c>, or with x and y. Without a header the columns are in that order,
/// which makes hypoDD's station file such a table.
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
        var table = Table.Read(path, warn).OrInOrder(Name, ColumnName.Latitude, ColumnName.Longitude, ColumnName.Elevation);
        string[] names = table.Require(Name).Texts();
        var columns = (PositionColumns.Find(table) ?? PositionColumns.Find(table, "station", "receiver"))?.Signed()
            ?? throw table.Missing("lat and lon, or x_m");
        table.WarnOfMisspelt(warn);
        return new(path, names.Zip(columns.Read(Unit.Metre), (name, at) =>
            new ListedSite(name, at)), columns.Coordinates, columns.LengthUnit, warn);
    }
}
