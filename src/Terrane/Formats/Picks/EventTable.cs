using Terrane.Earth;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>
/// Events by name: <c>event, lat, lon, depth_km, [time], [magnitude]</c>, or with x and y. Without a header the first four
/// columns are in that order, as in hypoDD's relocations.
/// </summary>
internal static class EventTable
{
    public static readonly ColumnName Name = ColumnName.Event.Or("id", "public_id", "source", "shot", "name");

    private const double DeepestInKilometres = 800;

    private static readonly ColumnName Time = new("origin_time", null, "time", "time_utc", "date_time", "origin", "date");
    private static readonly ColumnName Date = new("date", null, "origin_date");
    private static readonly ColumnName Magnitude = new("magnitude", null, "mag", "mw", "mb", "ml", "ms");

    public static bool Recognises(string path) => InputFile.Extension(path) == ".reloc" || (Table.Glance(path) is { } table
        && table.Has(Name) && !table.Has(ColumnName.Station) && table.Has(ColumnName.Depth)
        && Attempt.To(() => PositionColumns.Find(table)) is not null);

    public static SiteList Read(string path, Action<string>? warn = null)
    {
        var table = Open(path, warn).OrInOrder(Name, ColumnName.Latitude, ColumnName.Longitude, ColumnName.Depth);
        string[] names = table.Require(Name).Texts();
        var columns = (PositionColumns.Find(table) ?? PositionColumns.Find(table, "event", "source"))?.Signed()
            ?? throw table.Missing("lat and lon, or x_m");
        if (columns is { Coordinates: Coordinates.Geographic, Vertical: null })
            throw table.Missing("depth_km");

        // Catalogues give depths in kilometres, but those made from QuakeML keep its metres.
        bool kilometres = columns.Depth?.NumbersOrNaN().All(depth => !(depth > DeepestInKilometres)) ?? false;
        var positions = columns.Read(
            Unit.Metre, kilometres && columns.Coordinates == Coordinates.Geographic ? Unit.Kilometre : null);
        var times = OriginTimes(table, warn);
        double[]? magnitudes = table.Find(Magnitude)?.NumbersOrNaN();
        var events = names.Select((name, row) =>
            new ListedSite(name, positions[row], times?[row], magnitudes?[row] ?? double.NaN));
        table.WarnOfMisspelt(warn);
        return new(path, events, columns.Coordinates, columns.LengthUnit, warn);
    }

    /// <summary>QuakeML is read as the table that it converts to.</summary>
    private static Table Open(string path, Action<string>? warn)
    {
        if (!File.Exists(path) || !QuakeMl.Recognises(path))
            return Table.Read(path, warn);
        return QuakeMl.Read(path).Select(entry => entry.Origin).OfType<EventOrigin>().ToList() is [_, ..] origins
            ? Table.Parse(new(path, MetadataTables.Events(origins).ToString()))
            : throw new InputException("The catalogue gives no positions.", "Give events with their origins.", path);
    }

    /// <summary>Travel times do not need origin times, so a column that cannot be read costs only a warning.</summary>
    private static DateTime?[]? OriginTimes(Table table, Action<string>? warn)
    {
        try
        {
            var (time, date) = (table.Find(Time), table.Find(Date));
            if (time is null || date is null || time.Header == date.Header)
                return time?.Dates(warn) ?? CellDates.ReadParts(table);
            return [.. date.Dates(warn).Select((day, row) =>
                day?.Date + (CellDates.TimeOfDay(time.Text(row)) ?? throw time.NotA("time of day", row)))];
        }
        catch (InputException error)
        {
            warn?.Invoke($"Origin times were not read. {error.Message}");
            return null;
        }
    }
}
