using Terrane.Formats;
using Terrane.Reports;
using Terrane.SurfaceWaves;

namespace Terrane.Workbench;

/// <summary>Dispersion curves on the images that they were read from.</summary>
/// <param name="table">A results folder's curves.</param>
/// <param name="kind">Phase velocity by frequency, or group velocity by period.</param>
internal abstract class CurveView(string table, VelocityKind kind) : View("dispersion", "Dispersion")
{
    private readonly Latest<Raster[]> image = new();

    public override IReadOnlyList<string> Items =>
        [.. Records.Select(record => record.Wave == WaveType.Love ? $"{record.Name} (Love)" : record.Name)];

    public override IReadOnlyList<string> Tables => [table];

    protected abstract IReadOnlyList<(string Name, WaveType Wave)> Records { get; }

    public override object Show(int item, Ask ask)
    {
        var sheet = new CurveSheet(table, kind);
        return new
        {
            isGroup = kind == VelocityKind.Group,
            image = image.For(item, () => ImageOf(item) is { } made ? [made] : []).FirstOrDefault(),
            colours = Raster.Colours(ColourMap.Sequential),
            points = sheet.Points(Records[item]),
            isUsers = sheet.IsUsers(Records[item]),
        };
    }

    /// <summary>The page sends all of a record's points.</summary>
    public override void Edit(int item, Ask ask)
    {
        var sheet = new CurveSheet(table, kind);
        if (ask.Flag("release"))
            sheet.Release(Records[item]);
        else
        {
            sheet.Replace(Records[item], ask.List("points").Select(point => new CurveRow(
                point.Index("mode", DispersionSolver.MaxMode + 1), point.Positive("x"), point.Positive("velocity"),
                point.Flag("isUsed"), point.Find("error") is > 0 and var error ? error : double.NaN,
                point.Find("predicted") ?? double.NaN)));
        }

        sheet.Save();
    }

    /// <summary>From 0 to 1, with its columns even in frequency or in the logarithm of period; null if there is none.</summary>
    protected abstract Raster? ImageOf(int item);
}
