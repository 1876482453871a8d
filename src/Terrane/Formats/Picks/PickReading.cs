using Terrane.Earth;
using Terrane.Tomography;

namespace Terrane.Formats;

/// <summary>What the readers of one survey's files share: the options, the station and event tables, and the warnings.</summary>
internal sealed class PickReading(PickFileOptions options)
{
    private const int NamesShown = 8;

    private readonly List<string> warnings = [];
    private readonly OrderedDictionary<string, (int Count, SortedSet<string> Names)> leftOut = [];
    private readonly Dictionary<(string Kind, string Path), SiteList> lists = [];

    public PickFileOptions Options => options;

    /// <summary>Whether rows with no time are read too, as a table that will be written again needs.</summary>
    public bool KeepsUntimed { get; init; }

    public bool HasLeftOut => leftOut.Count > 0;

    /// <summary>The unit of lengths in the formats that use kilometres.</summary>
    public Unit Length => options.LengthUnit ?? Unit.Kilometre;

    public Unit Time => options.TimeUnit ?? Unit.Second;

    /// <summary>An error of 0 is how these formats say that there is none.</summary>
    public static double ErrorOrNaN(double error) => error > 0 ? error : double.NaN;

    /// <summary>A position from kilometres, or whatever unit the user says they are.</summary>
    public Position At(double x, double y, double depth) => new(x * Length.ToSi, y * Length.ToSi, depth * Length.ToSi);

    public Pick PickOf(Position source, Position receiver, double time, double error) =>
        new(source, receiver, time * Time.ToSi) { Error = ErrorOrNaN(error * Time.ToSi) };

    public PickSet SetOf(IReadOnlyList<Pick> picks) => new(picks) { LengthUnit = Length, TimeUnit = Time };

    public void Warn(string warning)
    {
        if (!warnings.Contains(warning))
            warnings.Add(warning);
    }

    /// <summary>Counts a pick that is not used. The reason follows "Left out 3 picks": "at unknown stations".</summary>
    public void LeaveOut(string reason, string? name = null)
    {
        var (count, names) = leftOut.GetValueOrDefault(reason, (0, new(StringComparer.Ordinal)));
        if (name is not null)
            names.Add(name.ReplaceLineEndings(" "));
        leftOut[reason] = (count + 1, names);
    }

    public SiteList Stations(string picks) =>
        List("stations", options.Stations, picks, [.. Tables("stations"), "station.dat", "stations.dat"], StationTable.Read);

    public SiteList Events(string picks) => List("events", options.Events, picks, Tables("events"), EventTable.Read);

    /// <summary>Every warning, with one for each reason why picks were left out.</summary>
    public IReadOnlyList<string> Finish() => [.. warnings, .. leftOut.Select(entry =>
    {
        var (count, names) = entry.Value;
        string listed = names.Count == 0 ? "" : $": {Listing.Few(names, NamesShown)}";
        return FormattableString.Invariant($"Left out {count} {(count == 1 ? "pick" : "picks")} {entry.Key}{listed}.");
    })];

    private static string[] Tables(string stem) => [$"{stem}.csv", $"{stem}.tsv", $"{stem}.xlsx"];

    private SiteList List(
        string kind, string? given, string picks, string[] usualNames, Func<string, Action<string>?, SiteList> read)
    {
        if ((given ?? InputFile.Find(Path.GetDirectoryName(picks), usualNames)) is not { } path)
        {
            var fault = new InputException(
                $"The picks give their {kind} by name alone.", $"Give a table of their positions with --{kind}.", picks);
            Warn(options.AllowsUnplaced ? fault.Message : throw fault);
            return SiteList.Unplaced;
        }
        if (!lists.TryGetValue((kind, path), out var list))
            lists[(kind, path)] = list = read(path, Warn);
        return list;
    }
}
