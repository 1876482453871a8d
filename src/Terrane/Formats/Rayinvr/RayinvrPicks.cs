using System.Globalization;
using Terrane.Earth;
using Terrane.Tomography;

namespace Terrane.Formats;

/// <summary>rayinvr's tx.in: gathers along a profile, in km and s, without depths. The phase codes are the user's own.</summary>
internal static class RayinvrPicks
{
    private const int Width = 10, StartOfGather = 0, End = -1;

    private static readonly string[] Fields = ["x", "the time", "the uncertainty", "the phase code"];

    public static bool Recognises(string path) =>
        TextFile.FirstRecords(path, 2) is [{ Count: <= 4 } first, { Count: <= 4 } second]
        && Attempt.To(() => Record(first) is [_, 1 or -1 or 0.001 or -0.001, _, StartOfGather] && Record(second) is [.., >= End]);

    public static PickSet Read(string path, PickReading reading)
    {
        List<Pick> picks = [];
        Position? shot = null;
        bool ended = false;
        foreach (var line in TextFile.Read(path).Records().Remaining())
        {
            double[] record = Record(line);
            var place = reading.At(record[0], 0, double.NaN);
            int code = (int)record[3];
            if (ended && code >= 0)
                reading.Warn($"{path}: there are picks after the closing -1. rayinvr would stop there, but they were read.");
            ended = code == End;
            if (code <= StartOfGather)
            {
                shot = code == StartOfGather ? place : ended ? null : shot;
                if (code < End)
                    reading.LeaveOut("with a negative phase code");
                continue;
            }

            var source = shot
                ?? throw line.Error("This pick belongs to no shot.", "Start each gather with a line whose last value is 0.");
            picks.Add(reading.PickOf(source, place, record[1], record[2]) with
            {
                Phase = code.ToString(CultureInfo.InvariantCulture),
                Origin = (path, line.LineNumber),
            });
        }
        if (!ended)
            reading.Warn($"{path}: the closing line with -1 is missing, so the file may be cut short.");
        return reading.SetOf(picks);
    }

    public static void Write(TextWriter writer, PickSet set, Action<string>? warn)
    {
        PickExport.RequireProfile(set, "A tx.in file", warn);
        var codes = Codes(set, warn);
        (double X, int Side)? gather = null;
        foreach (var pick in set.Picks)
        {
            var next = (X: pick.Source.X, Side: pick.Receiver.X < pick.Source.X ? -1 : 1);
            if (gather != next)
                WriteRecord(next.X / 1000, next.Side, 0, StartOfGather);
            gather = next;
            WriteRecord(pick.Receiver.X / 1000, PickExport.TimeOf(pick), PickExport.ErrorOf(pick), codes[pick.Phase ?? ""]);
        }
        WriteRecord(0, 0, 0, End);

        void WriteRecord(double x, double time, double error, int code) =>
            writer.WriteLine("{0,10}{1,10}{2,10}{3,10}", Real(x), Real(time), Real(error), code);
    }

    private static double[] Record(TextLine line) => line.Record(Fields, Width, Width, impliedDecimals: 3);

    /// <summary>
    /// The usual three decimals, and up to six where they matter and fit: Fortran honours the point wherever it is.
    /// </summary>
    private static string Real(double value) =>
        Enumerable.Range(0, 4).Select(fewer => value.ToString("0.000" + new string('#', 3 - fewer), CultureInfo.InvariantCulture))
            .FirstOrDefault(text => text.Length <= Width)
        ?? throw new InputException(
            $"{NumberText.Format(value)} does not fit in the columns of tx.in.", "Count x from the start of the line.");

    /// <summary>Positive whole numbers stay as they are. Other phases are numbered in their order of appearance.</summary>
    private static Dictionary<string, int> Codes(PickSet set, Action<string>? warn)
    {
        string[] phases = [.. set.Picks.Select(pick => pick.Phase ?? "").Distinct()];
        if (phases.All(phase => int.TryParse(phase, CultureInfo.InvariantCulture, out int code) && code > 0))
            return phases.ToDictionary(phase => phase, phase => int.Parse(phase, CultureInfo.InvariantCulture));
        var key = phases.Select((phase, index) => $"{index + 1} for {(phase == "" ? "first arrivals" : phase)}");
        if (phases is not [""])
            warn?.Invoke($"The phase codes in the file are {string.Join(", ", key)}.");
        return phases.Index().ToDictionary(entry => entry.Item, entry => entry.Index + 1);
    }
}
