using Terrane.Earth;
using Terrane.SurfaceWaves;

namespace Terrane.Formats;

/// <summary>What a table of paths does not say for itself.</summary>
internal sealed record PathDefaults(WaveType? Wave = null, VelocityKind? Kind = null, double? Period = null);

/// <summary>
/// The table of path velocities, <c>source_lat, source_lon, receiver_lat, receiver_lon, period_s, velocity_km_s, [wave], [kind],
/// [error_km_s], [orbit]</c>, and the lists of Barmin's tomo_sp_cu_s, DSurfTomo and msnoise-tomo.
/// </summary>
public static class PathFile
{
    private const string List = "list of paths";

    internal static readonly ColumnName Velocity = CurveFile.AnyVelocity;
    private static readonly ColumnName Error = CurveFile.Error;

    private static readonly ColumnName Phase = new("phase_velocity", Dimension.Velocity, "phase", "c");
    private static readonly ColumnName Group = new("group_velocity", Dimension.Velocity, "group", "u");

    private static readonly ColumnName[] Ends =
    [
        ColumnName.Latitude.Of("source", "src", "event", "ev").Or("evla", "lat1", "lat_1"),
        ColumnName.Longitude.Of("source", "src", "event", "ev").Or("evlo", "lon1", "lon_1"),
        ColumnName.Latitude.Of("receiver", "rec", "rcv", "station", "sta").Or("stla", "lat2", "lat_2"),
        ColumnName.Longitude.Of("receiver", "rec", "rcv", "station", "sta").Or("stlo", "lon2", "lon_2"),
    ];

    /// <summary>Reads a table of paths. Without columns that say otherwise, they are Rayleigh phase velocities.</summary>
    /// <exception cref="InputException">A column is missing, or a value is impossible.</exception>
    public static IReadOnlyList<PathVelocity> Read(string path) => Load(path, new()).Paths;

    internal static bool Recognises(string path) => FormatOf(path) is not null;

    /// <summary>The name of the file's format; null if it holds no paths.</summary>
    internal static string? FormatOf(string path) =>
        Directory.Exists(path) ? null
        : IsList(path) ? List
        : DSurfTomoPaths.Recognises(path) ? DSurfTomoPaths.Name
        : Table.Glance(path) is var table && table is not null && Ends.All(table.Has) && HasVelocity(table)
            && !HoldsPicks(table) ? "table of paths"
        : (table is null || !ColumnName.Usual.Any(table.Has)) && MsNoisePaths.Recognises(path) ? MsNoisePaths.Name
        : null;

    internal static (List<PathVelocity> Paths, Unit Unit) Load(string path, PathDefaults defaults, Action<string>? warn = null)
    {
        var (paths, unit) = FormatOf(path) switch
        {
            List => ReadList(path, defaults, warn),
            DSurfTomoPaths.Name => (DSurfTomoPaths.Read(path, defaults), Unit.KilometrePerSecond),
            MsNoisePaths.Name => MsNoisePaths.Read(path, defaults, warn),
            _ => ReadTable(Table.Read(path, warn), defaults),
        };
        int unplaced = paths.RemoveAll(each => !each.HasGreatCircle);
        if (unplaced > 0)
            warn?.Invoke(FormattableString.Invariant(
                $"{path}: {unplaced} paths are left out, whose ends coincide or are antipodes and so fix no great circle."));
        return paths.Count > 0 ? (paths, unit) : throw new InputException("No row has a path to use.", "Check the file.", path);
    }

    internal static TableWriter ToTable(IReadOnlyList<PathVelocity> paths, Unit unit)
    {
        var table = new TableWriter()
            .Add("source_lat", null, paths.Select(path => path.SourceLatitude), 9)
            .Add("source_lon", null, paths.Select(path => path.SourceLongitude), 9)
            .Add("receiver_lat", null, paths.Select(path => path.ReceiverLatitude), 9)
            .Add("receiver_lon", null, paths.Select(path => path.ReceiverLongitude), 9)
            .Add("period", Unit.Second, paths.Select(path => path.Period))
            .Add("velocity", unit, paths.Select(path => path.Velocity), 7)
            .Add("wave", paths.Select(path => CurveFile.NameOf(path.Wave)))
            .Add("kind", paths.Select(path => CurveFile.NameOf(path.Kind)));
        if (paths.Any(path => path.Error > 0))
            table.Add("error", unit, paths.Select(path => path.Error), 4);
        if (paths.Any(path => path.Orbit != 1))
            table.Add("orbit", paths.Select(path => path.Orbit));
        if (paths.Any(path => path.Weight != 1))
            table.Add("weight", null, paths.Select(path => path.Weight));
        if (paths.Any(path => path.Record is not null))
            table.Add("record", paths.Select(path => path.Record));
        foreach (string header in paths.SelectMany(path => path.Extra).Select(cell => cell.Header).Distinct())
            table.Add(header, paths.Select(path => path.Extra.FirstOrDefault(cell => cell.Header == header).Text));
        return table;
    }

    internal static bool HasVelocity(Table table) => table.Has(Velocity) || table.Has(Phase) || table.Has(Group);

    /// <summary>
    /// Each column of velocities in a table of paths or maps, with its errors and what each row is a velocity of.
    /// </summary>
    internal static (List<(double[] Velocities, double[]? Errors, WavePeriod[] Keys)> Columns, Unit Unit) Velocities(
        Table table, PathDefaults defaults)
    {
        (Column? Column, VelocityKind? Kind)[] found = table.Find(Velocity) is { } plain
            ? [(plain, table.Has(new("kind", null, "velocity_type")) ? null : defaults.Kind)]
            : [(table.Find(Phase), VelocityKind.Phase), (table.Find(Group), VelocityKind.Group)];
        found = Array.FindAll(found, each => each.Column is not null);
        var first = found.Length > 0 ? found[0].Column! : throw table.Missing("velocity_km_s");
        var unit = first.Unit ?? ModelFields.GuessUnit(first.NumbersOrNaN());
        var (waves, kinds) = (CurveFile.Waves(table), CurveFile.Kinds(table));
        if (defaults.Wave is { } wave && !table.Has(new("wave", null, "wave_type")))
            Array.Fill(waves, wave);
        double[] periods = table.Find(ColumnName.Period)?.Numbers()
            ?? table.Find(ColumnName.Frequency)?.Numbers().Select(frequency => 1 / frequency).ToArray()
            ?? [.. Enumerable.Repeat(defaults.Period ?? throw table.Missing("period_s (or give --period)"), table.RowCount)];
        if (table.Find(new("mode", null))?.Integers() is { } modes
            && Array.FindIndex(modes, mode => mode != 0) is >= 0 and var higher)
            throw table.Error(higher, "Paths and maps are of the fundamental mode, 0.", "Remove the other modes.");

        return ([.. found.Select(each =>
        {
            double[] velocities = each.Column!.NumbersOrNaN(unit);
            var errors = (each.Kind is { } kind ? table.Find(Error.Of(CurveFile.NameOf(kind))) : null) ?? table.Find(Error);
            WavePeriod[] keys =
                [.. periods.Select((period, row) => !CurveFile.IsSurfaceWave(period, velocities[row])
                ? throw table.Error(row, "The period or velocity is not that of a surface wave.", "Check the row, and the units.")
                : new WavePeriod(waves[row], each.Kind ?? kinds[row], Math.Round(period, 6)))];
            return (velocities, errors?.NumbersOrNaN(unit), keys);
        })], unit);
    }

    private static (List<PathVelocity>, Unit) ReadTable(Table table, PathDefaults defaults)
    {
        double[][] ends = [.. Ends.Select(name => table.Require(name).Numbers())];
        var (columns, unit) = Velocities(table, defaults);
        double[]? weights = table.Find(new("weight", null))?.Numbers();
        int[]? orbits = table.Find(new("orbit", null))?.Integers();
        string[]? records = table.Find(new("record", null))?.Texts();
        var others = table.Others().Select(column => (column.Header, Texts: column.PortableTexts())).ToList();
        List<PathVelocity> paths = [];
        foreach (var (velocities, errors, keys) in columns)
        {
            foreach (int row in Enumerable.Range(0, table.RowCount).Where(row => velocities[row] > 0 && weights?[row] != 0))
            {
                var path = new PathVelocity(
                    ends[0][row], ends[1][row], ends[2][row], ends[3][row], keys[row].Period, velocities[row])
                {
                    Wave = keys[row].Wave,
                    Kind = keys[row].Kind,
                    Error = errors?[row] is { } error and not 0 ? error : double.NaN,
                    Orbit = orbits?[row] ?? 1,
                    Weight = weights?[row] ?? 1,
                    Record = records?[row],
                    Extra = others.Count == 0 ? [] : others.ConvertAll(other => (other.Header, other.Texts[row])),
                };
                paths.Add(path.Fault() is { } fault ? throw table.Error(row, fault, "Correct or remove the row.") : path);
            }
        }

        return (paths, unit);
    }

    /// <summary>Picks have the same ends, and a column <c>phase</c> that names a wave instead of giving its velocity.</summary>
    private static bool HoldsPicks(Table table) =>
        table.Has(new("time", Dimension.Time)) || (!table.Has(Velocity) && !table.Has(Group)
            && (table.Has(new("residual", Dimension.Time)) || Attempt.To(() => table.Find(Phase)?.NumbersOrNaN()) is null));

    /// <summary>Each line begins: number, source latitude and longitude, station likewise, km/s, weight, orbit.</summary>
    private static bool IsList(string path) =>
        TextFile.FirstRecords(path, 3) is [_, ..] lines
        && lines.All(line =>
            line.StartsWithNumbers(8)
            && line.Tokens[0].All(char.IsAsciiDigit) && line.Tokens[7] is "1" or "2"
            && line.Number(5, "velocity") is > 0 and < 10);

    private static (List<PathVelocity>, Unit) ReadList(string path, PathDefaults defaults, Action<string>? warn)
    {
        // The format has no place for the period, which by custom ends the file's name.
        string ending = Path.GetFileNameWithoutExtension(path).Split('_', '-')[^1].TrimEnd('s');
        double period = defaults.Period ?? (NumberText.TryParse(ending, out double named) && named > 0
            ? named : throw new InputException("This list of paths does not say its period.", "Give --period.", path));
        if (defaults.Period is null || defaults.Wave is null || defaults.Kind is null)
        {
            var taken = new WavePeriod(defaults.Wave ?? default, defaults.Kind ?? default, period);
            warn?.Invoke($"{path} does not say what it measures, and is taken as {taken}; see --wave, --kind and --period.");
        }

        List<PathVelocity> paths = [];
        foreach (var line in TextFile.Read(path).Records().Remaining().Where(line => line.Number(6, "weight") != 0))
        {
            var measured = new PathVelocity(
                line.Number(1, "source latitude"), line.Number(2, "source longitude"), line.Number(3, "station latitude"),
                line.Number(4, "station longitude"), period, 1000 * line.Number(5, "velocity"))
            {
                Wave = defaults.Wave ?? default,
                Kind = defaults.Kind ?? default,
                Weight = line.Number(6, "weight"),
                Orbit = line.Integer(7, "orbit"),
            };
            paths.Add(measured.Fault() is { } fault ? throw line.Error(fault, "Correct or remove the line.") : measured);
        }

        return (paths, Unit.KilometrePerSecond);
    }
}
