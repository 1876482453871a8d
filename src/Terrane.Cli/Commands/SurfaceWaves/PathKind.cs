using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reports;

namespace Terrane.Cli;

/// <summary>Tables of surface-wave velocities along paths.</summary>
internal sealed class PathKind : IFileKind
{
    public string Name => "surface-wave paths";

    /// <summary>Before picks and curves, whose tables have some of the same columns.</summary>
    public int Order => -4;

    public IEnumerable<Setting> ReadOptions => PathOptions.All;

    public bool Recognises(string path) => PathFile.Recognises(path);

    public void Describe(string path, FileFacts facts, Invocation run)
    {
        var (paths, _, unit) = PathOptions.Read([path], [], run);
        facts.Add("format", PathFile.FormatOf(path))
            .Add("measurements", paths.Count)
            .Add("paths", paths.DistinctBy(each => each.Route).Count())
            .Add("curves", paths.Select(each => each.Key.Curve).Distinct().ToJson())
            .Add("periods", paths.DistinctBy(each => each.Period).Count())
            .AddRange("period", Unit.Second, paths.Select(each => each.Period))
            .AddRange("velocity", unit, paths.Select(each => each.Velocity))
            .AddRange("length", Unit.Kilometre, paths.Select(each => each.Arc * GeoPoint.MetresPerDegree));
    }

    public void Convert(IReadOnlyList<string> paths, Invocation run)
    {
        if (Path.GetExtension(run.OutputFile).ToLowerInvariant() is not (".csv" or ".tsv"))
            throw new InputException("The extension names no format for paths.", "Use .csv or .tsv.");
        var (read, _, unit) = PathOptions.Read(paths, [], run);
        PathFile.ToTable(read, unit).Write(run.OutputFile);
    }

    public Figure Plot(IReadOnlyList<string> paths, Invocation run) =>
        MeasurementReport.PathMap(PathOptions.Read(paths, [], run).Paths, Figure.FullWidth);
}
