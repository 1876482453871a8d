using Terrane.Formats;
using Terrane.Reports;

namespace Terrane.Cli;

/// <summary>The tables that Terrane writes for people to read: kernels, stacks, throws and the like.</summary>
internal sealed class ResultTableKind : IFileKind
{
    public string Name => "tables of results";

    /// <summary>First, since its columns are the most particular.</summary>
    public int Order => -10;

    public IEnumerable<Setting> PlotOptions => [ModelKind.FieldName];

    public IEnumerable<Setting> ConvertOptions => [CrsOption.Crs];

    public bool Recognises(string path) => !Directory.Exists(path) && ResultTable.Of(path) is not null;

    /// <summary>Any table that the study file beside it lists as one of its results.</summary>
    public bool TakesLeftOver(string path) => InputFile.Extension(path) is ".csv" or ".tsv" && File.Exists(path)
        && Provenance.FilesIn(Path.GetDirectoryName(Path.GetFullPath(path))!).Contains(Path.GetFileName(path))
        && PlainTable.HeadersOf(path).Count > 0;

    public void Describe(string path, FileFacts facts, Invocation run)
    {
        var table = PlainTable.Read(path, run.Warn);
        facts.Add("format", $"table of {(ResultTable.Of(path) ?? ResultTable.Other).Name}")
            .Add("rows", table.RowCount)
            .Add("columns", table.Columns.Select(column => column.Header).ToJson());
        foreach (var column in table.Columns.Where(column => column.Numbers is not null))
        {
            var unit = column.Name == column.Header ? null : column.Unit;
            facts.AddRange(column.Name, unit, column.Numbers!.Select(value => value * (unit?.ToSi ?? 1)));
        }
    }

    public void Convert(IReadOnlyList<string> paths, Invocation run)
    {
        if (!GeoJsonFile.IsExtension(run.OutputFile))
            throw new InputException("A table of results converts only to GeoJSON.", "Use it as it is, or write .geojson.");
        GisExport.Points(Table.Read(One(paths), run.Warn), run);
    }

    public Figure Plot(IReadOnlyList<string> paths, Invocation run)
    {
        var (table, known) = (PlainTable.Read(One(paths), run.Warn), ResultTable.Of(paths[0]) ?? ResultTable.Other);
        bool areKernels = known == ResultTable.Kernels && table.RowCount > 0;
        string? wanted = run.Settings.Find(ModelKind.FieldName) ?? (areKernels ? "vs" : null);
        if (wanted is null)
            return TableFigure.Of(table, known.Chart);

        string prefix = areKernels ? "d_" : "";
        var choices = table.Columns
            .Where(each => each.Numbers is not null && each.Name.StartsWith(prefix, StringComparison.Ordinal)).ToList();
        var column = choices.Find(each => PlainTable.IsNamed(each.Header, prefix + wanted) || each.Header == wanted)
            ?? throw run.Settings.Error(
                ModelKind.FieldName, $"The table has no numbers for '{wanted}'.",
                $"Use one of {string.Join(", ", choices.Select(each => each.Name[prefix.Length..]))}.");
        return areKernels
            ? KernelFigures.Of(table, column)
            : TableFigure.Of(table, known.Chart with { Values = [column.Header] });
    }

    private static string One(IReadOnlyList<string> paths) =>
        paths is [var only] ? only : throw new InputException("This takes one table at a time.", "Give one file.", paths[1]);
}
