using Terrane.Formats;
using Terrane.Reports;
using Terrane.SurfaceWaves;

namespace Terrane.Cli;

/// <summary>Tables of dispersion curves.</summary>
internal sealed class CurveKind : IFileKind
{
    public string Name => "dispersion curves";

    public int Order => 5;

    public bool Recognises(string path) => !Directory.Exists(path) && CurveFile.Recognises(path);

    public void Describe(string path, FileFacts facts, Invocation run)
    {
        var curves = CurveFile.Read(path, run.Warn).Curves;
        var points = curves.SelectMany(curve => curve.Points).ToList();
        facts.Add("format", Surf96File.Recognises(path) ? Surf96File.Name : "table of dispersion curves")
            .Add("curves", curves.Count)
            .Add("points", points.Count)
            .Add("branches", curves.Select(curve => $"{curve.Mode} {CurveFile.NameOf(curve.Kind)}").Distinct().ToJson())
            .Add("period_min_s", points.Min(point => point.Period))
            .Add("period_max_s", points.Max(point => point.Period))
            .Add("velocity_min_m_s", points.Min(point => point.Velocity))
            .Add("velocity_max_m_s", points.Max(point => point.Velocity));
    }

    public void Convert(IReadOnlyList<string> paths, Invocation run) =>
        CurveFile.Write(run.OutputFile, Read(paths, run), run.Warn);

    public Figure Plot(IReadOnlyList<string> paths, Invocation run)
    {
        var (curves, unit) = Read(paths, run);
        return DispersionFigures.Curves(curves, unit);
    }

    /// <summary>Among several files, a curve with no record takes its file's name.</summary>
    private static CurveTable Read(IReadOnlyList<string> paths, Invocation run)
    {
        var tables = paths.Select(path => (Name: Path.GetFileNameWithoutExtension(path), Table: CurveFile.Read(path, run.Warn)))
            .ToList();
        IEnumerable<DispersionCurve> curves = tables.SelectMany(file =>
            file.Table.Curves.Select(curve => paths.Count > 1 ? curve with { Record = curve.Record ?? file.Name } : curve));
        return new([.. curves], tables[0].Table.VelocityUnit);
    }
}
