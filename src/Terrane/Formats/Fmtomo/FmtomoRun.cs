using Terrane.Earth;
using Terrane.Tomography;

namespace Terrane.Formats;

/// <summary>An FMTOMO run: a folder with sources.in, receivers.in, the times in otimes.dat, and the starting model.</summary>
internal static class FmtomoRun
{
    private const string Receivers = "receivers.in", Times = "otimes.dat";

    /// <summary>The folder, or its otimes.dat.</summary>
    public static bool Recognises(string path) =>
        (Directory.Exists(path) || Path.GetFileName(path).Equals(Times, StringComparison.OrdinalIgnoreCase))
        && InputFile.Find(FolderOf(path), Receivers) is not null && FmtomoModel.Find(FolderOf(path), "sources") is not null;

    public static PickSet Read(string path, PickReading reading)
    {
        string folder = FolderOf(path);
        var model = FmtomoModel.Find(folder, "vgrids") is { } grids ? FmtomoModel.Read(grids) : null;
        var sources = ReadSources(FmtomoModel.Find(folder, "sources")!, model);
        var planned = ReadReceivers(InputFile.Find(folder, Receivers)!, sources);

        List<Pick> picks = [];
        foreach (var pick in InputFile.Find(folder, Times) is { } times ? ReadTimes(times, planned) : planned.Values)
        {
            if (FmtomoPicks.IsMissing(pick))
                reading.LeaveOut("marked as missing");
            else
                picks.Add(pick);
        }
        var paths = sources.SelectMany(source => source.Paths)
            .Where(phase => phase.Meaning is not null && phase.Name != phase.Meaning);
        return new(picks, Coordinates.Geographic)
        {
            StartingModel = model,
            PhaseMeanings = paths.DistinctBy(phase => phase.Name).ToDictionary(phase => phase.Name, phase => phase.Meaning!),
        };
    }

    private static string FolderOf(string path) => Directory.Exists(path) ? path : Path.GetDirectoryName(path) ?? "";

    private static List<Source> ReadSources(string path, VelocityModel? model)
    {
        var lines = TextFile.Read(path).Records();
        List<Source> sources = [];
        for (int count = lines.NextCount("sources"); count > 0; count--)
        {
            bool isTeleseism = lines.Next("its last source").Integer(0, "0 or 1, for a local source or a teleseism") == 1;
            string? phase = isTeleseism ? lines.Next("the phase").Tokens[0] : null;
            var place = Place(lines.Next("the source's position"));
            int layer = model is null ? 1 : model.LayerAt(model.Frame.ToLocal(place)) + 1;
            var paths = new FmtomoPath[lines.NextCount("paths")];
            for (int index = 0; index < paths.Length; index++)
            {
                int legs = lines.NextCount("legs");
                int[] interfaces = Integers(lines, 2 * legs, "an interface number"),
                types = Integers(lines, legs, "a velocity type");
                paths[index] = phase is null ? FmtomoPath.Of(interfaces, types, layer, model?.Layers.Length) : new(phase, null);
            }
            sources.Add(new(place, isTeleseism, paths));
        }
        return sources;
    }

    /// <summary>Every arrival that is asked for, without a time, by its receiver, source and path numbers.</summary>
    private static OrderedDictionary<(int, int, int), Pick> ReadReceivers(string path, List<Source> sources)
    {
        var lines = TextFile.Read(path).Records();
        OrderedDictionary<(int, int, int), Pick> arrivals = [];
        for (int count = lines.NextCount("receivers"), receiver = 1; receiver <= count; receiver++)
        {
            var place = Place(lines.Next("the receiver's position"));
            int expected = lines.NextCount("arrivals");
            foreach (var (number, route) in Integers(lines, expected, "a source number")
                .Zip(Integers(lines, expected, "a path number")))
            {
                if (sources.ElementAtOrDefault(number - 1) is not { } source
                    || source.Paths.ElementAtOrDefault(route - 1) is not { } phase)
                    throw lines.Error(
                        "The receiver refers to a source or path that is not listed.",
                        "Check that sources.in is of the same run.");
                arrivals[(receiver, number, route)] = new(source.Place, place, double.NaN)
                {
                    Phase = phase.Name,
                    IsRelative = source.IsTeleseism,
                    SourceName = NumberText.Format(number),
                    Origin = lines.Place,
                };
            }
        }
        return arrivals;
    }

    private static IEnumerable<Pick> ReadTimes(string path, OrderedDictionary<(int, int, int), Pick> planned)
    {
        var lines = TextFile.Read(path).Records();
        for (int count = lines.NextCount("times"); count > 0; count--)
        {
            var line = lines.Next("its last time");
            var key = (line.Integer(0, "the receiver number"), line.Integer(1, "the source number"), line.Integer(
                2, "the path number"));
            var pick = planned.GetValueOrDefault(key)
                ?? throw line.Error(
                    "This time is for an arrival that receivers.in does not list.", "Check that the files are of the same run.");
            yield return pick with
            {
                Time = line.Number(4, "the time"),
                Error = PickReading.ErrorOrNaN(line.Number(5, "the uncertainty")),
                Origin = lines.Place,
            };
        }
    }

    /// <summary>A list as Fortran reads it: it may run over lines, and the rest of its last line is a comment.</summary>
    private static int[] Integers(LineReader lines, int count, string what)
    {
        int[] values = [.. Enumerable.Range(0, count).Select(_ => lines.NextInteger(what))];
        lines.SkipRestOfLine();
        return values;
    }

    private static Position Place(TextLine line) =>
        PositionColumns.Geographic(
            line.Number(1, "the latitude"), line.Number(2, "the longitude"), 1000 * line.Number(0, "the depth"), line.Error);

    private sealed record Source(Position Place, bool IsTeleseism, FmtomoPath[] Paths);
}
