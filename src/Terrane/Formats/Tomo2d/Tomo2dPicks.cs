using Terrane.Earth;
using Terrane.Tomography;

namespace Terrane.Formats;

/// <summary>tomo2d's picks: for each source <c>s x z n</c>, then n of <c>r x z code time error</c>, in km and s.</summary>
internal static class Tomo2dPicks
{
    private const string Refraction = "0", Reflection = "1";

    public static bool Recognises(string path) =>
        TextFile.FirstRecords(path, 2) is [{ Count: 1 } count, { Tokens: ["s" or "S", _, _, _, ..] }]
        && count.StartsWithNumbers(1);

    public static PickSet Read(string path, PickReading reading)
    {
        var lines = TextFile.Read(path).Records();
        List<Pick> picks = [];
        for (int sources = lines.NextCount("sources"); sources > 0; sources--)
        {
            var source = Place("s", "a source");
            for (int left = lines.Plausible(lines.NextInteger("the number of picks"), "a source"); left > 0; left--)
            {
                var receiver = Place("r", "a receiver");
                string code = NumberText.Format(lines.NextInteger("the phase code"));
                var pick = reading.PickOf(source, receiver, lines.NextNumber("the time"), lines.NextNumber("the error"));
                picks.Add(pick with { Phase = code, Origin = lines.Place });
            }
        }
        lines.RequireEnd("its last source");

        // A geometry file for forward runs has zeros for every time.
        bool planned = picks.All(pick => pick.Time == 0);
        return reading.SetOf(planned ? [.. picks.Select(pick => pick with { Time = double.NaN })] : picks) with
        {
            PhaseMeanings = new Dictionary<string, string> { [Refraction] = "first", [Reflection] = "float:1" },
        };

        Position Place(string letter, string what) => lines.NextToken(what).Equals(letter, StringComparison.OrdinalIgnoreCase)
            ? reading.At(lines.NextNumber("x"), 0, lines.NextNumber("the depth"))
            : throw lines.Error(
                $"The line should start with '{letter}', for {what}.", "Check the number of picks on the 's' line above.");
    }

    public static void Write(TextWriter writer, PickSet set, Action<string>? warn)
    {
        PickExport.RequireProfile(set, "A tomo2d file", warn);
        PickExport.WarnOfMissingDepths(set, warn);
        string[] meanings = [.. set.Picks.Select(pick => PickExport.Meaning(set, pick)).Distinct()];
        var codes = meanings.ToDictionary(meaning => meaning, meaning =>
            CodeOf(meaning) ?? (meanings.Length == 1 ? Refraction : null));
        if (codes.ContainsValue(null) || codes.Values.Count(code => code == Reflection) > 1)
        {
            throw new InputException(
                $"tomo2d knows first arrivals and one reflection, but the phases are {string.Join(", ", meanings.Take(20))}.",
                "Write a .csv table, keep the phases that you need as first and float:1, and convert that.");
        }

        var gathers = set.Picks.GroupBy(pick => pick.Source).ToList();
        writer.WriteLine(gathers.Count);
        foreach (var gather in gathers)
        {
            writer.WriteLine("s {0} {1}", Place(gather.Key), gather.Count());
            foreach (var pick in gather)
            {
                string time = $"{NumberText.Format(PickExport.TimeOf(pick))} {NumberText.Format(PickExport.ErrorOf(pick))}";
                writer.WriteLine($"r {Place(pick.Receiver)} {codes[PickExport.Meaning(set, pick)]} {time}");
            }
        }

        static string Place(Position at) =>
            $"{NumberText.Format(at.X / 1000)} {NumberText.Format(PickExport.Grounded(at).Depth / 1000)}";
    }

    private static string? CodeOf(string meaning) => meaning.Split(':')[0] switch
    {
        "first" or "turn" or "head" or "P" or "Pg" or "Pn" => Refraction,
        "float" or "reflect" or "PmP" => Reflection,
        _ => null,
    };
}
