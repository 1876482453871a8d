using Terrane.Earth;
using Terrane.Tomography;

namespace Terrane.Formats;

/// <summary>What some pick files need besides themselves.</summary>
public sealed record PickFileOptions
{
    /// <summary>
    /// A table of stations, for picks that give them by name. By default, stations.csv or station.dat beside the picks.
    /// </summary>
    public string? Stations { get; init; }

    /// <summary>A table of events, for picks that give them by name. By default, events.csv beside the picks.</summary>
    public string? Events { get; init; }

    /// <summary>The unit of lengths for which the file states none, in place of the format's usual one.</summary>
    internal Unit? LengthUnit { get; init; }

    /// <summary>The unit of times for which the file states none, in place of seconds.</summary>
    internal Unit? TimeUnit { get; init; }

    /// <summary>Whether picks are read without their station or event table, with NaN for the positions that it holds.</summary>
    internal bool AllowsUnplaced { get; init; }
}

/// <summary>Reads and writes travel-time picks: tables, pyGIMLi, rayinvr, tomo2d, FAST, FMTOMO and hypoDD.</summary>
public static class PickFile
{
    /// <summary>Tried in this order. A table is whatever no other format claims.</summary>
    private static readonly PickFormat[] Formats =
    [
        new("FMTOMO run", FmtomoRun.Recognises, FmtomoRun.Read),
        new("FAST picks", FastPicks.Recognises, FastPicks.Read),
        new("tomo2d picks", Tomo2dPicks.Recognises, Tomo2dPicks.Read),
        new("rayinvr picks", RayinvrPicks.Recognises, RayinvrPicks.Read),
        new("hypoDD phases", HypoDdPhases.Recognises, HypoDdPhases.Read),
        new("FMTOMO picks", FmtomoPicks.Recognises, FmtomoPicks.Read),
        new("pyGIMLi picks", SgtFile.Recognises, SgtFile.Read),
    ];

    private static readonly PickFormat TableFormat = new("pick table", PickTable.Recognises, PickTable.Read);

    /// <summary>Reads a file of any known format, found by its content, or a folder of them.</summary>
    /// <exception cref="InputException">It cannot be read as picks.</exception>
    public static PickSet Read(string path) => Read([path]);

    /// <summary>Reads several files or folders as one survey.</summary>
    /// <exception cref="InputException">One cannot be read as picks, or they do not fit together.</exception>
    public static PickSet Read(IEnumerable<string> paths, PickFileOptions? options = null)
    {
        var reading = new PickReading(options ?? new());
        List<PickSet> sets = [];
        foreach (string path in paths.SelectMany(path => FilesOf(path, reading)).DistinctBy(FullPath))
        {
            var set = (Formats.FirstOrDefault(format => format.Recognises(path)) ?? TableFormat).Read(path, reading);
            if (sets.Count > 0 && set.Coordinates != sets[0].Coordinates)
                throw new InputException(
                    "Some files give latitude and longitude, and others x and y.", "Give one kind only.", path);
            if (set.Picks.FirstOrDefault(pick => IsAbsurd(pick.Source) || IsAbsurd(pick.Receiver))?.Origin is var (file, line))
                throw new InputException("A position is over a million km away.", "Check it and its unit.", file, line);
            sets.Add(set);
        }

        var warnings = reading.Finish();
        if (sets.Sum(set => set.Picks.Count) == 0)
        {
            throw new InputException(
                $"There are no picks to use. {string.Join(' ', warnings)}".TrimEnd(),
                "Check that these are the files you meant, and that any names in them are spelt as in their tables.",
                paths.FirstOrDefault());
        }
        return (sets.Count == 1 ? sets[0] : Merge(sets)) with { Warnings = warnings };
    }

    /// <summary>Writes picks by the file's extension: .csv or .tsv, .sgt (pyGIMLi), .in (rayinvr) or .tt (tomo2d).</summary>
    /// <exception cref="InputException">The format cannot hold these picks, or the file cannot be written.</exception>
    public static void Write(string path, PickSet picks) => Write(path, picks, warn: null);

    internal static void Write(string path, PickSet picks, Action<string>? warn)
    {
        Action<TextWriter, PickSet, Action<string>?> write = Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".csv" => (writer, set, _) => PickTableWriter.Portable(set).Write(writer),
            ".tsv" => (writer, set, _) => PickTableWriter.Portable(set).Write(writer, '\t'),
            ".sgt" => SgtFile.Write,
            ".in" => RayinvrPicks.Write,
            ".tt" => Tomo2dPicks.Write,
            _ => throw new InputException(
                "The extension names no format for picks.", "Use .csv, .tsv, .sgt (pyGIMLi), .in (rayinvr) or .tt (tomo2d)."),
        };
        OutputFile.WriteText(path, writer => write(writer, picks, warn));
    }

    /// <summary>The name of the format that a file or FMTOMO folder is in; null if it holds no picks.</summary>
    internal static string? FormatOf(string path) => Directory.Exists(path)
        ? FmtomoRun.Recognises(path) ? Formats[0].Name : null
        : Formats.Append(TableFormat).FirstOrDefault(format => format.Recognises(path))?.Name;

    private static bool IsAbsurd(Position at) => Math.Abs(at.X) > 1e9 || Math.Abs(at.Y) > 1e9 || Math.Abs(at.Depth) > 1e9;

    private static string FullPath(string path) => path.Length == 0 ? path : Path.GetFullPath(path);

    /// <summary>A folder stands for its files of one format: other forms of the same picks often lie beside them.</summary>
    private static string[] FilesOf(string path, PickReading reading)
    {
        if (!Directory.Exists(path) || FmtomoRun.Recognises(path))
            return [path];

        var groups = Directory.GetFiles(path).Where(file => !Path.GetFileName(file).StartsWith('.')).Order(StringComparer.Ordinal)
            .GroupBy(FormatOf).Where(group => group.Key is not null).OrderBy(group => group.Key == TableFormat.Name).ToList();
        if (groups.Count == 0)
        {
            return Directory.GetDirectories(path).Where(FmtomoRun.Recognises).ToArray() is [var run]
                ? [run]
                : throw new InputException(
                    "The folder holds no pick files.", "Name the files, or the folder that holds them.", path);
        }
        foreach (var group in groups.Skip(1))
            reading.Warn(
                $"{path}: read as {groups[0].Key}, passing over {string.Join(", ", group.Take(5).Select(Path.GetFileName))}.");
        return [.. groups[0]];
    }

    private static PickSet Merge(List<PickSet> sets)
    {
        string[] columns = [.. sets.SelectMany(set => set.ExtraColumns).Distinct()];
        return sets[0] with
        {
            Picks = [.. sets.SelectMany(Aligned)],
            ExtraColumns = columns,
            Topography = [.. sets.SelectMany(set => set.Topography).Distinct()],
            PhaseMeanings = sets.SelectMany(set => set.PhaseMeanings).DistinctBy(meaning => meaning.Key).ToDictionary(),
            StartingModel = sets.Select(set => set.StartingModel).FirstOrDefault(model => model is not null),
        };

        IEnumerable<Pick> Aligned(PickSet set)
        {
            int[] places = [.. columns.Select(column => set.ExtraColumns.ToList().IndexOf(column))];
            return set.ExtraColumns.SequenceEqual(columns)
                ? set.Picks
                : set.Picks.Select(pick => pick with { Extra = [.. places.Select(place => place < 0 ? "" : pick.Extra[place])] });
        }
    }

    private sealed record PickFormat(string Name, Func<string, bool> Recognises, Func<string, PickReading, PickSet> Read);
}
