using Terrane.Teleseismic;
using Terrane.Traveltimes;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>
/// The <c>.aq</c> input of the tcas adaptive stacking program. Five lines give the number of stations; the event's latitude,
/// longitude and depth in km; the date of the traces' start; its time, and its lag after the origin; the sample interval and the
/// phase. Each station then has a weight, a sample count, the shift that lines it up and its name, followed by its samples.
/// </summary>
internal static class AqFile
{
    public static bool Recognises(string path)
    {
        if (InputFile.Extension(path) == ".aq")
            return true;

        return TextFile.FirstRecords(path, 6)
            is [{ Count: 1 } count, var place, var date, var time, var phase, var first]
            && count.StartsWithNumbers(1) && place.StartsWithNumbers(3) && date.StartsWithNumbers(3) && time.StartsWithNumbers(4)
            && phase is { Count: 2 } && phase.StartsWithNumbers(1) && GlobalPhase.TryParse(phase.Tokens[1]) is not null
            && first.StartsWithNumbers(3);
    }

    public static LinedUpEvent Read(string path, Action<string>? warn = null) => Parse(TextFile.ReadNames(path, warn));

    public static LinedUpEvent Parse(TextFile file)
    {
        var lines = file.Records();
        int count = lines.Plausible(lines.Next("the number of stations").Integer(0, "the number of stations"), "stations");
        if (count == 0)
            throw lines.Error("The file has no stations.", "Correct the count, or leave the file out.");
        var place = lines.Next("the event's position");
        var (start, lag) = ReadStart(lines);
        var origin = new EventOrigin(
            place.Number(0, "the event's latitude"), place.Number(1, "the event's longitude"),
            1000 * place.Number(2, "the event's depth"),
            start + -lag);

        var sampling = lines.Next("the sample interval");
        double interval = sampling.Number(0, "the sample interval");
        if (interval is not (>= 1e-4 and <= 100))
            throw sampling.Error("The sample interval is not between 0.0001 and 100 s.", "Give it in seconds, as in 0.05.");
        string name = sampling.Token(1, "the phase").Trim('\'', '"');
        var phase = GlobalPhase.TryParse(name)
            ?? throw sampling.Error(
                $"{NumberText.Quote(name)} is not a phase that Terrane knows.", "Name one such as P, pP, PcP or PKIKP.");

        List<Trace> traces = [];
        while (traces.Count < count)
            traces.Add(ReadTrace(lines, interval, start) with { Event = origin });
        return lines.AtEnd
            ? new(Path.GetFileName(file.Path), origin, phase, traces)
            : throw lines.Next("").Error(
                FormattableString.Invariant($"The file goes on after its {count} stations."),
                "Correct the count on the first line.");
    }

    private static (Instant Start, double Lag) ReadStart(LineReader lines)
    {
        var date = lines.Next("the date");
        var (year, month, day) = (date.Integer(0, "the year"), date.Integer(1, "the month"), date.Integer(2, "the day"));
        year += year is < 0 or > 99 ? 0 : year < 60 ? 2000 : 1900;
        if (year is < 1800 or > 2200 || month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month))
            throw date.Error("This is not a date.", "Give the year, the month and the day.");

        var time = lines.Next("the time");
        double seconds = 3600 * time.Number(0, "the hour") + 60 * time.Number(1, "the minute") + time.Number(2, "the second");
        double lag = time.Count > 3 ? time.Number(3, "the time since the origin") : 0;
        return Math.Max(Math.Abs(seconds), Math.Abs(lag)) <= 2 * 86400
            ? (Instant.From(new DateTime(year, month, day)) + seconds, lag)
            : throw time.Error(
                "This is not a time of day.", "Give the hour, minute and second, then the seconds since the origin.");
    }

    private static Trace ReadTrace(LineReader lines, double interval, Instant start)
    {
        var head = lines.Next("the last station");
        string station = head.Token(3, "the station's name").Trim('\'', '"');
        double weight = head.Number(0, "the station's weight"), shift = head.Number(2, "the station's time shift");
        if (head.Count > 4 && head.StartsWithNumbers(head.Count))
            throw head.Error("Samples stand where a station's line should.", "Correct the sample count of the station before.");
        if (Math.Abs(shift) > 3600)
            throw head.Error("The station's time shift is more than an hour.", "Give it in seconds.");

        double[] samples = lines.NextNumbers(
            head.Integer(1, "the number of samples"), $"a sample of {NumberText.Quote(station)}");
        return new(Array.ConvertAll(samples, sample => (float)sample), interval)
        {
            Id = new("", station, "", ""),
            Delay = shift,
            Reference = start + -shift,
            Unused = weight == 0,
        };
    }
}
