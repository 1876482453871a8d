using Terrane.Earth;
using Terrane.SurfaceWaves;

namespace Terrane.Formats;

/// <summary>The tables of frequency-time analysis, and a user's corrections to them.</summary>
internal static class MeasurementTables
{
    /// <summary>A table of curves as <see cref="CurveFile"/> reads it.</summary>
    public static TableWriter Curves(IEnumerable<MeasuredCurve> curves, Unit unit)
    {
        var rows = curves.SelectMany(
            measured => measured.Curve.Points.Select((point, i) => (measured, point, Snr: measured.Snr[i]))).ToList();
        return new TableWriter()
            .Add("record", rows.Select(row => row.measured.Train.Name))
            .Add("wave", rows.Select(row => CurveFile.NameOf(row.measured.Train.Wave)))
            .Add("mode", rows.Select(row => row.measured.Curve.Mode.Number))
            .Add("period", Unit.Second, rows.Select(row => row.point.Period), 6)
            .Add("group", unit, rows.Select(row => row.point.Velocity), 6)
            .Add("snr", null, rows.Select(row => row.Snr), 3)
            .AddAuthors(rows.Select(row => !row.measured.IsUsers));
    }

    public static TableWriter Scatter(IReadOnlyList<ClusterScatter> rows, Unit unit) => Keyed([.. rows.Select(row => row.Key)])
        .Add("paths", rows.Select(row => row.Paths))
        .Add("clusters", rows.Select(row => row.Clusters))
        .Add("outliers", rows.Select(row => row.Outliers))
        .Add("rms", unit, rows.Select(row => row.Rms), 4);

    /// <summary>A table that begins with <c>wave, kind, period_s</c>.</summary>
    public static TableWriter Keyed(IReadOnlyList<WavePeriod> keys) => new TableWriter()
        .Add("wave", keys.Select(key => CurveFile.NameOf(key.Wave)))
        .Add("kind", keys.Select(key => CurveFile.NameOf(key.Kind)))
        .Add("period", Unit.Second, keys.Select(key => key.Period));

    /// <summary>
    /// The user's curve for each record that has one, and null for a record none of whose rows is in use. Where the table has a
    /// column <c>picked_by</c>, only records with a row that is the user's, or that is out of use, count.
    /// </summary>
    public static Dictionary<(string Record, WaveType Wave), DispersionCurve?> ReadEdits(string path, Action<string>? warn)
    {
        var table = Table.Read(path, warn);
        string[] records = table.Require(new("record", null)).Texts();
        string[]? authors = table.Find(Authorship.Column)?.Texts(), use = table.Find(new("use", null))?.Texts();
        var waves = CurveFile.Waves(table);
        bool IsOff(int row) => CurveFile.SaysNo(use?[row]);
        var rows = Enumerable.Range(0, table.RowCount).ToList();
        var curves = rows.TrueForAll(IsOff) ? [] : CurveFile.Read(path).Curves.Where(curve => curve.Kind == VelocityKind.Group);
        var byRecord = curves.ToLookup(curve => (curve.Record, curve.Mode.Wave));
        return rows.Where(row => authors is null || IsOff(row) || authors[row].ToUpperInvariant() is "USER" or "GIVEN")
            .Select(row => (records[row], waves[row])).Distinct()
            .ToDictionary(key => key, key => byRecord[key].MinBy(curve => curve.Mode.Number));
    }
}
