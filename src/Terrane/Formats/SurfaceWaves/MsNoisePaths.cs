using Terrane.Earth;
using Terrane.SurfaceWaves;

namespace Terrane.Formats;

/// <summary>
/// The group velocities of msnoise-tomo: lines of "station station period velocity error distance", with the stations beside
/// them in a file whose name has STACoord, as lines of "name network lat lon elevation".
/// </summary>
internal static class MsNoisePaths
{
    public const string Name = "msnoise-tomo paths";

    private const string StationMark = "STACoord";

    public static bool Recognises(string path) =>
        TextFile.Head(path).Lines('#').Remaining().Take(4).SkipWhile((line, index) => index == 0 && !IsPair(line)).Take(2)
            .ToArray() is [var first, ..] lines && lines.All(IsPair)
        && (StationFile(path) is not null || first.Tokens[..2].All(name => name.Any(char.IsLetter)));

    public static (List<PathVelocity> Paths, Unit Unit) Read(string path, PathDefaults defaults, Action<string>? warn)
    {
        var stations = Stations(StationFile(path) ?? throw new InputException(
            "These look like msnoise-tomo's paths, which name their stations but do not place them.",
            $"Put the run's {StationMark}.dat beside the file.", path));
        var lines = TextFile.ReadNames(path, warn).Lines('#').Remaining().SkipWhile(line => !IsPair(line)).ToList();
        var unit = ModelFields.GuessUnit(lines.Select(line => line.Number(3, "the velocity")));

        // Its folders are named for the components that were correlated.
        bool isTransverse = Path.GetFileName(Path.GetDirectoryName(Path.GetFullPath(path))) == "TT";
        return (lines.ConvertAll(line =>
        {
            GeoPoint Place(int index) => stations.TryGetValue(line.Tokens[index], out var place) ? place : throw line.Error(
                $"The station {NumberText.Quote(line.Tokens[index])} is not in the {StationMark} file.", "Add it there.");
            double error = unit.ToSi * line.Number(4, "the error");
            var measured = new PathVelocity(
                Place(0).Latitude, Place(0).Longitude, Place(1).Latitude, Place(1).Longitude, line.Number(2, "the period"),
                unit.ToSi * line.Number(3, "the velocity"))
            {
                Wave = defaults.Wave ?? (isTransverse ? WaveType.Love : WaveType.Rayleigh),
                Kind = defaults.Kind ?? VelocityKind.Group,
                Error = error > 0 ? error : double.NaN,
                Record = $"{line.Tokens[0]}-{line.Tokens[1]}",
            };
            return measured.Fault() is { } fault ? throw line.Error(fault, "Correct or remove the line.") : measured;
        }), unit);
    }

    private static bool IsPair(TextLine line) =>
        line.Count == 6 && line.Tokens[2..].All(token => NumberText.TryParseEitherMark(token, out double value) && value >= 0);

    private static string? StationFile(string path) => Directory.EnumerateFiles(Path.GetDirectoryName(Path.GetFullPath(path))!)
        .Where(file => Path.GetFileName(file).Contains(StationMark, StringComparison.OrdinalIgnoreCase))
        .Order(StringComparer.Ordinal).FirstOrDefault();

    private static Dictionary<string, GeoPoint> Stations(string path)
    {
        Dictionary<string, GeoPoint> stations = [];
        foreach (var line in TextFile.Read(path).Lines('#').Remaining()
            .SkipWhile(line => line.Count < 4 || !NumberText.TryParseEitherMark(line.Tokens[2], out _)))
            stations.TryAdd(line.Tokens[0], new(line.Number(2, "the latitude"), line.Number(3, "the longitude")));
        return stations;
    }
}
