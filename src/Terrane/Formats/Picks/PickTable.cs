using Terrane.Earth;
using Terrane.Tomography;

namespace Terrane.Formats;

/// <summary>Picks in a table. Each end of a path is given by its coordinates, or by a name in a station or event table.</summary>
internal static class PickTable
{
    /// <summary>No ground is slower than this in m/s, nor faster in km/s: it tells the two apart.</summary>
    private const double SlowestGround = 30;

    private static readonly string[] Sources = ["source", "shot", "src", "event", "s"];
    private static readonly string[] Receivers = ["receiver", "geophone", "rec", "rcv", "station", "r", "g"];

    private static readonly ColumnName SourceName = new(
        "source", null, [.. ColumnName.Event.Spellings, "shot", "source_id", "shot_id", "source_name"]);
    private static readonly ColumnName ReceiverName = new(
        "receiver", null, [.. ColumnName.Station.Spellings, "geophone", "receiver_id", "receiver_name"]);
    private static readonly ColumnName Residual = new("residual", Dimension.Time, "relative_residual", "res", "delay");
    private static readonly ColumnName Relative = new("relative", null);
    private static readonly ColumnName Flag = new("flag", null);
    private static readonly ColumnName Weight = new("weight", null);

    private static readonly ColumnName Time = new(
        "time", Dimension.Time, "travel_time", "tt", "t", "observed", "observed_time", "t_observed", "t_obs", "pick_time", "pick",
        "first_break", "first_arrival", "arrival_time");

    public static readonly ColumnName Error = new(
        "error", Dimension.Time, "uncertainty", "err", "sigma", "std", "time_error", "pick_error", "time_uncertainty", "unc");

    public static bool Recognises(string path) => Table.Glance(path) is { } table
        && (HasPlace(table, Sources) || table.Has(SourceName)) && (HasPlace(table, Receivers) || table.Has(ReceiverName))
        && (table.Has(Time) || table.Has(Residual) || (HasPlace(table, Sources) && !table.Has(ColumnName.Period)));

    public static PickSet Read(string path, PickReading reading)
    {
        var table = Table.Read(path, reading.Warn);
        var source = new PathEnd(table, Sources, SourceName, "events", () => reading.Events(path));
        var receiver = new PathEnd(table, Receivers, ReceiverName, "stations", () => reading.Stations(path));
        if (source.IsPlaced && receiver.IsPlaced && source.Coordinates != receiver.Coordinates)
            throw new InputException(
                "One end of the paths has latitude and longitude, and the other x and y.", "Give one kind only.", path);

        Column? time = table.Find(Time), residual = table.Find(Residual);
        var (length, timeUnit) = Units(table, source, receiver, time, residual, reading);
        var (sources, receivers) = (source.Positions(length), receiver.Positions(length));
        double[]? times = time?.NumbersOrNaN(timeUnit), residuals = residual?.NumbersOrNaN(timeUnit);
        double[]? errors = Errors(table, timeUnit, times), weights = errors is null ? Weights(table) : null;
        string[]? phases = table.Find(ColumnName.Phase)?.Texts(), relatives = table.Find(Relative)?.Texts();
        var flags = time is null && residual is not null ? table.Find(Flag) : null;
        table.WarnOfMisspelt(reading.Warn);
        var extra = table.Others().DistinctBy(column => column.Header)
            .Select(column => (column.Header, Cells: column.PortableTexts())).ToArray();
        bool planned = (times ?? []).Concat(residuals ?? []).All(double.IsNaN);

        List<Pick> picks = new(table.RowCount);
        for (int row = 0; row < table.RowCount; row++)
        {
            bool isResidual = double.IsNaN(times?[row] ?? double.NaN) && !double.IsNaN(residuals?[row] ?? double.NaN);
            double value = (isResidual ? residuals : times)?[row] ?? double.NaN;
            if (flags?.IsMissing(row) == false)
                reading.LeaveOut("with a flag");
            else if (double.IsNaN(value) && !planned && !reading.KeepsUntimed)
                reading.LeaveOut("without a time");
            else if (weights?[row] == 0)
                reading.LeaveOut("of weight 0");
            else if (sources[row] is not { } from)
                reading.LeaveOut("of events that are not in the event table", source.Names![row]);
            else if (receivers[row] is not { } to)
                reading.LeaveOut("at stations that are not in the station table", receiver.Names![row]);
            else
                picks.Add(PickOf(row, from, to, value, isResidual));
        }

        return new(picks, (source.IsPlaced ? source : receiver).Coordinates)
        {
            LengthUnit = length,
            TimeUnit = timeUnit,
            UsesElevation = source.UsesElevation && receiver.UsesElevation,
            ExtraColumns = [.. extra.Select(column => column.Header)],
        };

        Pick PickOf(int row, Position from, Position to, double value, bool isResidual) => new(from, to, value)
        {
            IsRelative = isResidual || IsYes(relatives?[row]),
            Error = PickReading.ErrorOrNaN(errors?[row] ?? 0),
            Quality = weights?[row] ?? 1,
            Phase = NameOrNull(phases?[row]),
            SourceName = NameOrNull(source.Names?[row]),
            ReceiverName = NameOrNull(receiver.Names?[row]),
            Origin = (path, table.Line(row)),
            Extra = extra.Length == 0 ? [] : Array.ConvertAll(extra, column => column.Cells[row]),
        };
    }

    private static bool HasPlace(Table table, string[] owners) =>
        table.Has(ColumnName.X.Of(owners)) || table.Has(ColumnName.Latitude.Of(owners));

    private static string? NameOrNull(string? cell) => string.IsNullOrEmpty(cell) ? null : cell;

    private static bool IsYes(string? cell) => cell?.ToUpperInvariant() is "1" or "TRUE" or "YES";

    private static double[]? Errors(Table table, Unit timeUnit, double[]? times)
    {
        var share = Error with { Dimension = Dimension.Fraction };
        bool isShare = !table.Has(Error) && table.Has(share) && times is not null;
        if (table.Find(isShare ? share : Error) is not { } column)
            return null;
        double[] errors = column.NumbersOrNaN(timeUnit);
        if (Array.FindIndex(errors, error => error < 0) is >= 0 and var row)
            throw column.NotA("positive error", row);
        return isShare ? [.. errors.Zip(times!, (error, time) => error * time)] : errors;
    }

    /// <summary>Weights from 0 to 1 are qualities. Any others, such as the classes 0 to 4, are only carried along.</summary>
    private static double[]? Weights(Table table)
    {
        int place = table.Headers.ToList().FindIndex(header => header.Equals(Weight.Name, StringComparison.OrdinalIgnoreCase));
        return place >= 0 && table[place].PortableTexts() is var cells
            && cells.All(cell => NumberText.TryParse(cell, out double weight) && weight is >= 0 and <= 1)
            && cells.Any(cell => cell != "0")
            ? table.Require(Weight).Numbers()
            : null;
    }

    /// <summary>
    /// The units that the table or the user states or, failing that, the only ones that give a seismic velocity.
    /// </summary>
    private static (Unit Length, Unit Time) Units(
        Table table, PathEnd source, PathEnd receiver, Column? time, Column? residual, PickReading reading)
    {
        var length = source.LengthUnit ?? receiver.LengthUnit ?? reading.Options.LengthUnit;
        var timeUnit = (time ?? residual)?.Unit ?? reading.Options.TimeUnit;
        if ((source.IsPlaced ? source : receiver).Coordinates == Coordinates.Geographic)
            return (Unit.Kilometre, timeUnit ?? Unit.Second);
        if ((length is not null && timeUnit is not null) || time is null)
            return (length ?? Unit.Metre, timeUnit ?? Unit.Second);

        double[] speeds = [.. source.Positions(length ?? Unit.Metre)
            .Zip(receiver.Positions(length ?? Unit.Metre), time.NumbersOrNaN(timeUnit))
            .Select(path => path is ({ } from, { } to, > 0) ? double.Hypot(to.X - from.X, to.Y - from.Y) / path.Third : 0)
            .Where(speed => speed > 0).Order()];
        if (speeds.Length == 0 || speeds[speeds.Length / 2] >= SlowestGround)
            return (length ?? Unit.Metre, timeUnit ?? Unit.Second);
        if (length is null && timeUnit is null)
        {
            throw new InputException(
                "The columns have no units, and could be kilometres and seconds or metres and milliseconds.",
                "End their names with the unit, as in source_x_m and time_ms.",
                table.Path);
        }
        var (what, taken) = length is null ? ("positions", "km") : ("times", "ms");
        reading.Warn($"{table.Path}: the {what} have no unit, and were read as {taken}.");
        return (length ?? Unit.Kilometre, timeUnit ?? Unit.Millisecond);
    }

    /// <summary>The source or the receiver of every row.</summary>
    private sealed class PathEnd
    {
        private readonly PositionColumns? columns;
        private readonly SiteList? list;

        public PathEnd(Table table, string[] owners, ColumnName name, string kind, Func<SiteList> readList)
        {
            columns = PositionColumns.Find(table, owners)?.Signed();
            Names = table.Find(name)?.Texts();
            if (columns is null)
                list = Names is not null ? readList() : throw table.Missing($"{owners[0]}_x_m, {owners[0]}_lat or {kind[..^1]}");
        }

        public string[]? Names { get; }

        public Coordinates Coordinates => columns?.Coordinates ?? list!.Coordinates;

        public bool IsPlaced => list != SiteList.Unplaced;

        public Unit? LengthUnit => columns?.LengthUnit ?? list?.LengthUnit;

        public bool UsesElevation => columns?.Elevation is not null;

        /// <summary>
        /// Null for a name that is not listed. Beside latitudes, bare elevations are metres and bare depths kilometres.
        /// </summary>
        public Position?[] Positions(Unit assumed) => columns is null
            ? Array.ConvertAll(Names!, name => list!.Find(name)?.Position)
            : Array.ConvertAll(
                columns.Read(assumed, UsesElevation && Coordinates == Coordinates.Geographic ? Unit.Metre : null),
                position => (Position?)position);
    }
}
