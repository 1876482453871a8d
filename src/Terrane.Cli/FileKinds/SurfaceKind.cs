using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reports;

namespace Terrane.Cli;

/// <summary>Topography and reflectors. Any two or three columns of numbers could be one, so this kind is asked late.</summary>
internal sealed class SurfaceKind : IFileKind
{
    public string Name => "surfaces";

    public int Order => 200;

    public IEnumerable<Setting> ReadOptions => [PickOptions.LengthUnit];

    public IEnumerable<Setting> ConvertOptions => [CrsOption.Crs];

    public bool Recognises(string path) => !Directory.Exists(path) && SurfaceFile.FormatOf(path) is not null;

    public void Describe(string path, FileFacts facts, Invocation run)
    {
        var surfaces = Read(path, run);
        Position[] points = [.. surfaces.SelectMany(surface => surface.Points)];
        facts.Add("format", SurfaceFile.FormatOf(path))
            .Add("surfaces", surfaces.Count)
            .Add("points", points.Length)
            .AddExtent(points, new(surfaces[0].Coordinates, surfaces[0].LengthUnit, surfaces[0].SignIsStated ? "depth" : "z"));
    }

    public void Convert(IReadOnlyList<string> paths, Invocation run)
    {
        SurfacePoints[] surfaces = [.. paths.SelectMany(path => Read(path, run))];
        if (GeoJsonFile.IsExtension(run.OutputFile))
            GisExport.Surfaces(surfaces, run);
        else
            SurfaceFile.Write(run.OutputFile, surfaces);
    }

    public Figure Plot(IReadOnlyList<string> paths, Invocation run) =>
        SurfaceFigure.Of([.. paths.SelectMany(path => Read(path, run))]);

    private static IReadOnlyList<SurfacePoints> Read(string path, Invocation run)
    {
        var given = PickOptions.UnitOf(run.Settings, PickOptions.LengthUnit);
        var surfaces = SurfaceFile.Read(path, given ?? Unit.Metre, warn: run.Warn);
        if (given is null && !surfaces[0].UnitIsStated)
            run.Warn($"{path}: the file states no unit, so metres are taken. Give another with --length-unit.");
        return surfaces;
    }
}
