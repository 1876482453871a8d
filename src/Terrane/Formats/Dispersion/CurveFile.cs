using Terrane.Earth;
using Terrane.SurfaceWaves;

namespace Terrane.Formats;

/// <summary>Dispersion curves as they were read.</summary>
/// <param name="Curves">One for each record, wave, mode and kind of velocity, in the order of the file.</param>
/// <param name="VelocityUnit">The file's own, for results.</param>
internal sealed record CurveTable(IReadOnlyList<DispersionCurve> Curves, Unit VelocityUnit);

/// <summary>
/// The table of dispersion curves: <c>[record], wave, mode, period_s</c> or <c>frequency_hz</c>, <c>phase_km_s</c> and/or
/// <c>group_km_s</c>, <c>[error_km_s]</c>. Without a wave or mode, it is the fundamental Rayleigh mode.
/// </summary>
internal static class CurveFile
{
    public static readonly ColumnName AnyVelocity = new("velocity", Dimension.Velocity, "vel", "v", "speed");
    public static readonly ColumnName Error = new("error", Dimension.Velocity, "err", "sigma", "std", "uncertainty");

    private static readonly ColumnName PhaseVelocity = new(
        "phase", Dimension.Velocity, "phase_velocity", "phase_speed", "c_mean", "c", "vr");
    private static readonly ColumnName GroupVelocity = new("group", Dimension.Velocity, "group_velocity", "group_speed", "u");
    private static readonly ColumnName Wavelength = new("wavelength", Dimension.Length, "lambda");

    /// <summary>
    /// Whether a file is SURF96, or a table with a phase or group velocity against period that is not one of paths or maps.
    /// </summary>
    public static bool Recognises(string path) => Surf96File.Recognises(path) || (Table.Glance(path) is { } table
        && (table.Has(PhaseVelocity) || table.Has(GroupVelocity))
        && (table.Has(ColumnName.Period) || table.Has(ColumnName.Frequency) || table.Has(Wavelength))
        && !table.Has(ColumnName.Latitude) && !table.Has(ColumnName.Latitude.Of("source", "src")));

    /// <summary>Reads curves. A row whose <c>use</c> column says no, false or 0 is left out.</summary>
    public static CurveTable Read(string path, Action<string>? warn = null)
    {
        var table = Surf96File.Recognises(path) ? Surf96File.AsTable(path, warn) : Table.Read(path, warn);
        if (!new[] { ColumnName.Period, GroupVelocity, Wavelength }.Any(table.Has))
            table.OrInOrder(ColumnName.Frequency, PhaseVelocity, Error);
        var columns = VelocityColumns(table);
        var unit = columns[0].Column.Unit ?? ModelFields.GuessUnit(columns[0].Column.NumbersOrNaN());
        if (!table.HasHeader)
            warn?.Invoke(
                $"{path}: there is no header, so the columns are taken as frequency in Hz and phase velocity in {unit.Symbol}.");

        var modes = Modes(table);
        string[]? records = table.Find(new("record", null, "curve", "node"))?.Texts(),
            use = table.Find(new("use", null))?.Texts();
        var curves = new List<DispersionCurve>();
        foreach (var (column, kinds) in columns)
        {
            double[] velocities = column.NumbersOrNaN(unit), periods = Periods(table, velocities, kinds, unit);
            double[]? errors = Errors(table, kinds[0], column.Unit ?? unit);
            var rows = Enumerable.Range(0, table.RowCount)
                .Where(row => !double.IsNaN(velocities[row]) && !SaysNo(use?[row]));
            curves.AddRange(rows
                .GroupBy(row => (Record: records?[row] is { Length: > 0 } name ? name : null, Mode: modes[row], Kind: kinds[row]))
                .Select(curve => new DispersionCurve(curve.Key.Mode, curve.Key.Kind,
                    [.. curve.Select(row => Point(table, row, periods[row], velocities[row], errors?[row]))
                        .OrderBy(p => p.Period)])
                {
                    Record = curve.Key.Record,
                }));
        }

        return curves.Count > 0
            ? new(curves, unit) : throw new InputException("No row has a velocity to use.", "Check the file.", path);
    }

    /// <summary>Writes a table or SURF96, by the file's extension.</summary>
    public static void Write(string path, CurveTable table, Action<string>? warn, bool byFrequency = false)
    {
        if (InputFile.Extension(path) is ".csv" or ".tsv")
            ToTable(table.Curves, table.VelocityUnit, byFrequency).Write(path);
        else if (Surf96File.Extensions.Contains(InputFile.Extension(path)))
            Surf96File.Write(path, table.Curves, warn);
        else
            throw new InputException("The extension names no format for curves.", "Use .csv or .tsv, or .d for SURF96.");
    }

    /// <summary>The table, with the phase and group velocity of one mode and period on one row.</summary>
    public static TableWriter ToTable(IEnumerable<DispersionCurve> curves, Unit velocityUnit, bool byFrequency = false)
    {
        var rows = curves
            .SelectMany(curve => curve.Points.Select(point => (curve.Record, curve.Mode, curve.Kind, Point: point)))
            .GroupBy(entry => (entry.Record, entry.Mode, entry.Point.Period), entry => (entry.Kind, entry.Point))
            .ToList();
        var table = new TableWriter();
        if (rows.Exists(row => row.Key.Record is not null))
            table.Add("record", rows.Select(row => row.Key.Record));
        table.Add("wave", rows.Select(row => NameOf(row.Key.Mode.Wave))).Add("mode", rows.Select(row => row.Key.Mode.Number));
        if (byFrequency)
            table.Add("frequency", Unit.Hertz, rows.Select(row => 1 / row.Key.Period));
        else
            table.Add("period", Unit.Second, rows.Select(row => row.Key.Period));

        var kinds = Enum.GetValues<VelocityKind>().Where(kind => curves.Any(curve => curve.Kind == kind)).ToList();
        IEnumerable<double> Values(VelocityKind kind, Func<DispersionPoint, double> value) =>
            rows.Select(row => row.Where(entry => entry.Kind == kind).Select(entry => value(entry.Point))
                .FirstOrDefault(double.NaN));
        foreach (var kind in kinds)
            table.Add(NameOf(kind), velocityUnit, Values(kind, point => point.Velocity), 8);
        foreach (var kind in kinds.Where(kind => Values(kind, point => point.Error).Any(double.IsFinite)))
            table.Add(kinds.Count == 1 ? "error" : $"{NameOf(kind)}_error", velocityUnit, Values(kind, point => point.Error), 4);
        return table;
    }

    /// <summary>Whether a cell of the column <c>use</c> leaves its row out. A spreadsheet may translate false.</summary>
    public static bool SaysNo(string? cell) =>
        cell?.ToUpperInvariant() is "NO" or "N" or "0" or "0.0" or "FALSE" or "FALSCH" or "FAUX" or "FALSO";

    /// <summary>Whether a period and a velocity, in SI, could be measured anywhere. A missing velocity could.</summary>
    public static bool IsSurfaceWave(double period, double velocity) =>
        period is >= 1e-6 and <= 1e5 && velocity is not (< 0.01 or > 20e3);

    public static string NameOf(WaveType wave) => wave == WaveType.Love ? "love" : "rayleigh";

    public static string NameOf(VelocityKind kind) => kind == VelocityKind.Group ? "group" : "phase";

    /// <summary>The <c>wave</c> column, or Rayleigh throughout.</summary>
    public static WaveType[] Waves(Table table) => Choices(
        table, new("wave", null, "wave_type"), "wave: rayleigh or love", text => text switch
        {
            "" or "R" or "RAYLEIGH" or "SCHOLTE" => WaveType.Rayleigh,
            "L" or "LOVE" => WaveType.Love,
            _ => (WaveType?)null,
        });

    /// <summary>The <c>kind</c> column, or phase velocity throughout.</summary>
    public static VelocityKind[] Kinds(Table table) => Choices(
        table, new("kind", null, "velocity_type"), "kind: phase or group", text => text switch
        {
            "" or "C" or "P" or "PHASE" => VelocityKind.Phase,
            "U" or "G" or "GROUP" => VelocityKind.Group,
            _ => (VelocityKind?)null,
        });

    private static T[] Choices<T>(Table table, ColumnName name, string what, Func<string, T?> parse)
        where T : struct => table.Find(name) is { } column
        ? [.. column.Texts().Select((text, row) => parse(text.Trim().ToUpperInvariant()) ?? throw column.NotA(what, row))]
        : new T[table.RowCount];

    private static List<(Column Column, VelocityKind[] Kinds)> VelocityColumns(Table table)
    {
        List<(Column, VelocityKind[])> columns = [];
        if (table.Find(PhaseVelocity) is { } phase)
            columns.Add((phase, new VelocityKind[table.RowCount]));
        if (table.Find(GroupVelocity) is { } group)
            columns.Add((group, [.. Enumerable.Repeat(VelocityKind.Group, table.RowCount)]));
        if (columns.Count == 0)
            columns.Add((table.Find(AnyVelocity) ?? throw table.Missing("phase_km_s or group_km_s (or _m_s)"), Kinds(table)));
        return columns;
    }

    private static WaveMode[] Modes(Table table)
    {
        var column = table.Find(new("mode", null, "mode_number"));
        int[] numbers = column?.Integers() ?? new int[table.RowCount];
        int bad = Array.FindIndex(numbers, number => number is < 0 or > DispersionSolver.MaxMode);
        return bad >= 0
            ? throw column!.NotA("mode number", bad, "Count modes from 0, the fundamental.")
            : [.. Waves(table).Zip(numbers, (wave, number) => new WaveMode(wave, number))];
    }

    private static double[] Periods(Table table, double[] velocities, VelocityKind[] kinds, Unit unit)
    {
        if (table.Find(ColumnName.Period) is { } period)
            return period.NumbersOrNaN();
        if (table.Find(ColumnName.Frequency) is { } frequency)
            return [.. frequency.NumbersOrNaN().Select(value => 1 / value)];
        return table.Find(Wavelength) is { } wavelength && !kinds.Contains(VelocityKind.Group)
            ? [.. wavelength.NumbersOrNaN(ModelFields.LengthOf(unit))
                .Zip(velocities, (length, velocity) => length / velocity)]
            : throw table.Missing("period_s or frequency_hz");
    }

    /// <summary>The errors as given, or half the distance between a lower and an upper bound.</summary>
    private static double[]? Errors(Table table, VelocityKind kind, Unit unit)
    {
        if ((table.Find(Error.Of(NameOf(kind))) ?? table.Find(Error)) is { } error)
            return error.NumbersOrNaN(unit);
        return (table.Find(new("c_low", Dimension.Velocity, "low")), table.Find(new("c_up", Dimension.Velocity, "high"))) is (
            { } low, { } high)
            ? [.. low.NumbersOrNaN(unit).Zip(high.NumbersOrNaN(unit), (a, b) => Math.Abs(b - a) / 2)]
            : null;
    }

    private static DispersionPoint Point(Table table, int row, double period, double velocity, double? error)
    {
        if (!(period > 0 && double.IsFinite(period) && velocity > 0) || error < 0)
            throw table.Error(
                row, "A period, frequency, velocity or error is missing or not positive.", "Correct or remove the row.");
        if (!IsSurfaceWave(period, velocity) || error is (> 0 and < 1e-9) or > 1e6)
        {
            throw table.Error(
                row, "The period, velocity or error is not that of a surface wave.",
                "Check the unit that ends its column's name: _m_s or _km_s; period_s, period_ms or frequency_hz.");
        }

        return new(period, velocity, error > 0 ? error.Value : double.NaN);
    }
}
