using Terrane.Earth;
using Terrane.SurfaceWaves;

namespace Terrane.Formats;

/// <summary>One point of a <see cref="CurveSheet"/>.</summary>
/// <param name="Mode">0 is the fundamental.</param>
/// <param name="X">The frequency in Hz of a phase velocity, or the period in s of a group velocity.</param>
/// <param name="Velocity">In m/s.</param>
/// <param name="IsUsed">False for a point that was deleted, lies outside the band, or belongs to a rejected record.</param>
/// <param name="Error">In m/s.</param>
/// <param name="Predicted">By the model of the last run, in m/s.</param>
internal sealed record CurveRow(
    int Mode, double X, double Velocity, bool IsUsed, double Error = double.NaN, double Predicted = double.NaN);

/// <summary>
/// The <c>curves.csv</c> of MASW (phase velocity by frequency) or of frequency-time analysis (group velocity by period), as a
/// person corrects it. A record with a row marked as the user's keeps all its rows.
/// </summary>
internal sealed class CurveSheet(string path, VelocityKind kind)
{
    public const string Name = "curves.csv";

    private static readonly TableField Record = new("record"), Wave = new("wave"), Mode = new("mode"), Use = new("use");

    private static readonly TableField
        Error = new("error", Unit.MetrePerSecond), Predicted = new("predicted", Unit.MetrePerSecond);

    private readonly EditableTable table = new(path);
    private readonly TableField velocity = new(CurveFile.NameOf(kind), Unit.MetrePerSecond);
    private readonly TableField x = kind == VelocityKind.Phase ? new("frequency", Unit.Hertz) : new("period", Unit.Second);

    /// <summary>The points of each record that is the user's. Later tables have the last word.</summary>
    public static Dictionary<(string Record, WaveType Wave), CurveRow[]> Edits(IEnumerable<string> paths, VelocityKind kind)
    {
        Dictionary<(string, WaveType), CurveRow[]> edits = [];
        foreach (var sheet in paths.Select(path => new CurveSheet(path, kind)))
        {
            foreach (var rows in sheet.table.Rows.GroupBy(KeyOf).Where(rows => rows.Any(row => row.IsUsers)))
                edits[rows.Key] = sheet.Read(rows);
        }

        return edits;
    }

    /// <summary>The curves of the points that are in use, the lowest mode first.</summary>
    public static DispersionCurve[] Curves((string Record, WaveType Wave) key, IEnumerable<CurveRow> rows, VelocityKind kind) =>
    [
        .. rows.Where(row => row.IsUsed).GroupBy(row => row.Mode).OrderBy(mode => mode.Key).Select(mode => new DispersionCurve(
            new(key.Wave, mode.Key), kind,
            [.. mode.Select(row => new DispersionPoint(PeriodOf(row.X, kind), row.Velocity, row.Error))
                .DistinctBy(point => point.Period).OrderBy(point => point.Period)]) { Record = key.Record }),
    ];

    public CurveRow[] Points((string, WaveType) key) => Read(RowsOf(key));

    public bool IsUsers((string, WaveType) key) => RowsOf(key).Any(row => row.IsUsers);

    /// <summary>Gives a record these points, as the user's.</summary>
    public void Replace((string Record, WaveType Wave) key, IEnumerable<CurveRow> points)
    {
        // A table with no column for it uses every row.
        if (!table.Has(Use))
            table.Rows.ForEach(row => row.Set(Use, "yes"));
        table.Rows.RemoveAll(row => KeyOf(row) == key);
        foreach (var point in points.OrderBy(point => point.Mode).ThenBy(point => point.X))
        {
            var row = table.Add().Set(Record, key.Record).Set(Wave, CurveFile.NameOf(key.Wave)).Set(Mode, point.Mode)
                .Set(x, point.X).Set(velocity, point.Velocity).Set(Use, point.IsUsed ? "yes" : "no")
                .Set(EditableTable.Author, EditableTable.ByUser);
            if (!double.IsNaN(point.Error))
                row.Set(Error, point.Error);
            if (!double.IsNaN(point.Predicted))
                row.Set(Predicted, point.Predicted);
        }
    }

    /// <summary>Lets the next run pick a record afresh.</summary>
    public void Release((string, WaveType) key)
    {
        foreach (var row in RowsOf(key))
            row.Set(EditableTable.Author, EditableTable.ByProgram);
    }

    /// <summary>
    /// Writes the user's points back into the table of a new run, with that run's predictions. Curves that were given in
    /// another file are not marked as edits, since that file remains their home.
    /// </summary>
    public void Keep(IReadOnlyDictionary<(string Record, WaveType Wave), CurveRow[]> edits)
    {
        foreach (var row in table.Rows.Where(row => row.IsUsers))
            row.Set(EditableTable.Author, "given");
        foreach (var (key, points) in edits)
        {
            var fitted = Points(key);
            Replace(key, points.Select(point => point with
            {
                Predicted = Array.Find(fitted, fit => fit.Mode == point.Mode && Math.Abs(fit.X / point.X - 1) < 1e-4)?.Predicted
                    ?? double.NaN,
            }));
        }

        Save();
    }

    public void Save() => table.Save();

    private static double PeriodOf(double x, VelocityKind kind) => kind == VelocityKind.Phase ? 1 / x : x;

    private static (string, WaveType) KeyOf(EditableTable.Row row) =>
        (row.Text(Record), row.Text(Wave) is ['l' or 'L', ..] ? WaveType.Love : WaveType.Rayleigh);

    private IEnumerable<EditableTable.Row> RowsOf((string, WaveType) key) => table.Rows.Where(row => KeyOf(row) == key);

    private CurveRow[] Read(IEnumerable<EditableTable.Row> rows) =>
    [
        .. rows.Select(row =>
            row.Number(velocity) > 0 && CurveFile.IsSurfaceWave(PeriodOf(row.Number(x), kind), row.Number(velocity))
            && row.Number(Mode) is not (< 0 or > DispersionSolver.MaxMode)
            ? new CurveRow(
                (int)row.Number(Mode), row.Number(x), row.Number(velocity),
                !CurveFile.SaysNo(row.Text(Use)), row.Number(Error), row.Number(Predicted))
            : throw new InputException(
                $"A point of {NumberText.Quote(row.Text(Record))} has no valid mode, {x.Name.Name} or velocity.",
                "Correct or remove its row.", path)),
    ];
}
