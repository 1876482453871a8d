using Terrane.SurfaceWaves;

namespace Terrane.Formats;

/// <summary>
/// The data of DSurfTomo (Fang et al., 2015, GJI 201, 1251). A line "# lat lon number wave kind" begins a source, with 2 for
/// Rayleigh or 1 for Love and 0 for phase or 1 for group velocity, and a line "lat lon km/s" follows for each receiver. The
/// number counts in a list of periods, which only the program's parameter file has.
/// </summary>
internal static class DSurfTomoPaths
{
    public const string Name = "DSurfTomo paths";

    private const string UsualParameters = "DSurfTomo.in";

    /// <summary>The lines above the first list of periods in a parameter file.</summary>
    private const int LinesAbovePeriods = 13;

    private static readonly (WaveType, VelocityKind)[] ListOrder =
    [
        (WaveType.Rayleigh, VelocityKind.Phase), (WaveType.Rayleigh, VelocityKind.Group),
        (WaveType.Love, VelocityKind.Phase), (WaveType.Love, VelocityKind.Group),
    ];

    public static bool Recognises(string path) =>
        TextFile.Head(path).Lines().Remaining().Take(5).SkipWhile(line => Source(line) is null).Take(2).ToArray()
            is [_, { Count: 3 } receiver] && receiver.StartsWithNumbers(3);

    public static List<PathVelocity> Read(string path, PathDefaults defaults)
    {
        var lines = TextFile.Read(path).Lines().Remaining().SkipWhile(line => Source(line) is null).ToList();
        var periods = ParameterFile(path) is { } parameters ? Periods(parameters) : null;
        if (periods is null
            && (defaults.Period is null
                || lines.Select(Source).OfType<TextLine>().DistinctBy(line => line.Tokens[2]).Count() > 1))
        {
            throw new InputException(
                "These are DSurfTomo's paths, which give their periods only by number.",
                $"Put the run's {UsualParameters} beside the file, or give --period if there is just one.", path);
        }

        List<PathVelocity> paths = [];
        var source = lines[0];
        foreach (var line in lines)
        {
            source = Source(line) ?? source;
            if (line.Text.TrimStart().StartsWith('#'))
                continue;
            var wave = source.Tokens[3] == "1" ? WaveType.Love : WaveType.Rayleigh;
            var kind = source.Tokens[4] == "1" ? VelocityKind.Group : VelocityKind.Phase;
            int number = source.Integer(2, "the number of the period");
            double period = periods is null ? defaults.Period!.Value
                : number >= 1 && number <= periods[(wave, kind)].Length ? periods[(wave, kind)][number - 1]
                : throw source.Error(
                    $"The parameter file lists {periods[(wave, kind)].Length} periods of this wave and kind, not {number}.",
                    "Check that it belongs to these data.");
            var measured = new PathVelocity(
                source.Number(0, "a latitude"), source.Number(1, "a longitude"), line.Number(0, "the receiver's latitude"),
                line.Number(1, "the receiver's longitude"), period, 1000 * line.Number(2, "the velocity"))
            {
                Wave = wave,
                Kind = kind,
            };
            paths.Add(measured.Fault() is { } fault ? throw line.Error(fault, "Correct or remove the line.") : measured);
        }

        return paths;
    }

    /// <summary>The values of a line that begins a source; null if it is another line.</summary>
    private static TextLine? Source(TextLine line) => line.Text.TrimStart() is ['#', .. var rest]
        && line.With(rest) is { Tokens: [_, _, _, "1" or "2", "0" or "1"] } values && values.StartsWithNumbers(5)
            ? values
            : null;

    /// <summary>The file beside the data that names them, or else the one with the usual name.</summary>
    private static string? ParameterFile(string path)
    {
        string[] beside = [.. Directory.EnumerateFiles(Path.GetDirectoryName(Path.GetFullPath(path))!)
            .Where(file => InputFile.Extension(file) == ".in").Order(StringComparer.Ordinal)];
        return Array.Find(beside, file => TextFile.Head(file).Lines().Remaining().Take(5)
                .Any(line => Path.GetFileName(line.Tokens[0]) == Path.GetFileName(path)))
            ?? Array.Find(beside, file => Path.GetFileName(file).Equals(UsualParameters, StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>Four counts, each followed by so many periods. Versions differ in the lines above, but label the first.</summary>
    private static Dictionary<(WaveType, VelocityKind), double[]> Periods(string path)
    {
        var file = TextFile.Read(path);
        int labelled = file.Lines().Remaining().ToList()
            .FindIndex(line => line.StartsWithNumbers(1) && line.Text.Contains("kmaxRc", StringComparison.OrdinalIgnoreCase));
        var lines = file.Lines();
        for (int skipped = 0; skipped < (labelled >= 0 ? labelled : LinesAbovePeriods); skipped++)
            lines.Next("the periods");
        return ListOrder.ToDictionary(curve => curve, _ => lines.NextNumbers(lines.NextCount("periods"), "the periods"));
    }
}
