using System.Text.RegularExpressions;
using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>A gather as a table, in text or a spreadsheet: a column for each channel, and perhaps a first one of times.</summary>
internal static partial class TextGather
{
    private const int FewestSamples = 8;

    /// <summary>What follows the name in a note: "(Hz): 1000", or ": dx = 2 m".</summary>
    private const string Value = @"\s*(?:[(\[](?<unit>\w+)[)\]])?[\s:=,;""]*(?:d[xt]\s*=\s*)?"
        + @"(?<number>[0-9]*[.,]?[0-9]+(?:e-?[0-9]+)?) *(?<unit>\p{L}+)?";

    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    private static readonly ColumnName Time = new("time", Dimension.Time, "t", "times", "twt");

    /// <summary>Columns that show, without reading it all, that a table is something else.</summary>
    private static readonly ColumnName[] OfOtherTables =
    [
        ColumnName.X.Of("source", "shot"), ColumnName.Latitude, ColumnName.Latitude.Of("source"), ColumnName.Depth,
        ColumnName.Station, ColumnName.Period, ColumnName.Frequency,
    ];

    /// <param name="path">The file.</param>
    /// <param name="named">Whether the user gave it as a gather. If not, it must also look like waves.</param>
    /// <param name="oddities">Where to report.</param>
    public static WaveformContent? TryOpen(string path, bool named, Oddities oddities)
    {
        string head = TextFile.Head(path).Text;
        if (head.Length == 0 ? !Workbook.Recognises(InputFile.Head(path)) : head.Count(char.IsAsciiDigit) < head.Length / 20)
            return null;
        var start = named ? null : Table.Glance(path);
        if (!named && (start is null || Array.Exists(OfOtherTables, start.Has) || AqFile.Recognises(path)))
            return null;

        // A gather with a faulty row is still known for one, so that it is reported and not passed over.
        var table = Attempt.To(() => Table.Read(path));
        if (start is not null && !LooksLikeWaves(table ?? start))
            return null;
        var traces = Read(table ?? Table.Read(path), head, oddities);
        return traces.Count > 0
            ? new(head.Length == 0 ? "spreadsheet" : "text", _ => traces) { Count = traces.Count, IsSurvey = true }
            : null;
    }

    private static List<Trace> Read(Table table, string head, Oddities oddities)
    {
        if (table.RowCount < FewestSamples)
            return [];

        var timing = table.Find(Time);
        double[][] columns = [.. Columns(table, timing, oddities)];

        // A row of channel numbers or distances is a header, though it is made of numbers.
        double[] top = [.. columns.Skip(1).Select(column => column[0])];
        int skip = !table.HasHeader && top.Length > 3 && Step(top) is not null ? 1 : 0;
        for (int row = skip; row < table.RowCount; row++)
        {
            if (Array.Exists(columns, column => double.IsNaN(column[row])))
                throw table.Error(row, "A sample is missing.", "Fill it in, or cut every channel to the same length.");
        }

        double[] first = columns.Length > 0 ? columns[0][skip..] : [];
        double? step = Step(first);
        if (timing is not null && step is null)
            throw new InputException("The times do not rise evenly.", "Give a row for each sample, with enough decimals.");

        var (interval, delay) = Sampling(timing, step, first, Preamble(head, table), oddities);
        double? spacing =
            Stated(SpacingNote(), Preamble(head, table)) is (_, null or { Dimension: Dimension.Length }) and var length
            ? length.ToSi(Unit.Metre)
            : null;
        return
        [
            .. columns.Skip(step is null ? 0 : 1).Select((column, index) => Samples(column[skip..], interval) with
            {
                Delay = delay,
                Channel = index + 1,
                Receiver = spacing is { } apart ? new(index * apart) : null,
            }),
        ];
    }

    /// <summary>
    /// The numbers as written, any times first. An empty channel is dead, and keeps the place of those after it.
    /// </summary>
    private static IEnumerable<double[]> Columns(Table table, Column? timing, Oddities oddities)
    {
        foreach (int index in Enumerable.Range(0, table.Headers.Count).OrderBy(index => index != timing?.Index))
        {
            if (index == timing?.Index)
                yield return Array.ConvertAll(timing.NumbersOrNaN(), time => timing.Unit?.FromSi(time) ?? time);
            else if (table[index].IsEmpty)
                yield return new double[table.RowCount];
            else if (Enumerable.Range(0, table.RowCount).Any(row => CellNumbers.LooksNumeric(table.Cell(row, index))))
                yield return table[index].NumbersOrNaN();
            else
                oddities.Warn($"The column {NumberText.Quote(table.Headers[index])} holds no numbers, and is left out.");
        }
    }

    /// <summary>Decimals are never exact, so more than single precision is kept only for whole counts.</summary>
    private static Trace Samples(double[] values, double interval) =>
        Trace.FromExact(values, interval) is var trace && values.All(double.IsInteger) ? trace : trace with { Exact = null };

    /// <summary>
    /// From a column of times, or else from a note above the table. Times with no unit are seconds if their step is small.
    /// </summary>
    private static (double Interval, double Delay) Sampling(
        Column? timing, double? step, double[] first, string preamble, Oddities oddities)
    {
        double? noted = Stated(IntervalNote(), preamble) switch
        {
            (var seconds, { Dimension: Dimension.Time } stated) => seconds * stated.ToSi,
            _ => Stated(RateNote(), preamble) switch
            {
                (var rate, null) when rate >= 20 => 1 / rate,
                (var rate, { Dimension: Dimension.Frequency } stated) => 1 / (rate * stated.ToSi),
                (var period, { Dimension: Dimension.Time } stated) => period * stated.ToSi,
                _ => null,
            },
        };
        if (step is not { } apart || (timing is null && apart == 1)
            || (timing?.Unit is null && apart >= 0.05 && noted is not null))
            return (noted ?? 0, 0);

        var unit = timing?.Unit ?? (apart < 0.05 ? Unit.Second : Unit.Millisecond);
        if (timing?.Unit is null)
            oddities.Warn($"The first column is read as times in {unit.Symbol}; --sample-interval overrides that.");
        return ((double)(decimal)(float)apart * unit.ToSi, first[0] * unit.ToSi);
    }

    /// <summary>The rise from each value to the next, if it is the same throughout but for rounding.</summary>
    private static double? Step(double[] values)
    {
        double step = values.Length > 2 ? (values[^1] - values[0]) / (values.Length - 1) : 0;
        return step > 0 && values.Index().All(value => Math.Abs(value.Item - values[0] - value.Index * step) < 0.3 * step)
            ? step
            : null;
    }

    private static string Preamble(string head, Table table) => string.Join('\n', head.Split('\n').Take(table.Line(0) - 1));

    private static Quantity? Stated(Regex note, string preamble)
    {
        var match = note.Match(preamble);
        var unit = match.Groups["unit"].Captures.Select(name => Unit.Find(name.Value)).FirstOrDefault(found => found is not null);
        return NumberText.TryParseEitherMark(match.Groups["number"].ValueSpan, out double number) && number > 0
            ? new(number, unit)
            : null;
    }

    /// <summary>
    /// Most channels swing about zero, or about one common offset, which coordinates, times and velocities do not.
    /// </summary>
    private static bool LooksLikeWaves(Table table)
    {
        var rows = Enumerable.Range(0, Math.Min(table.RowCount, 4000));
        var channels = table.Headers
            .Select((_, column) => rows.Select(row => Number(row, column)).Where(double.IsFinite).ToArray())
            .Where(values => values.Length > 0 && Step(values) is null).ToList();
        double offset = channels.Count < 6 ? 0 : Statistics.Median(channels.Select(values => values.Average()));
        return table.RowCount >= (channels.Count < 12 ? 64 : 16) && channels.Count(Swings) > 0.7 * channels.Count;

        double Number(int row, int column) =>
            NumberText.TryParseEitherMark(table.Cell(row, column), out double value) ? value : double.NaN;

        bool Swings(double[] values)
        {
            double mean = values.Average();
            return values.Length > 0.95 * rows.Count()
                && Math.Abs(mean - offset) < Statistics.Rms(values.Select(value => value - mean))
                && values.Zip(values.Skip(1)).Count(pair => (pair.First - mean) * (pair.Second - mean) < 0) >= 4;
        }
    }

    [GeneratedRegex(@"(?:sampl(?:e|ing)[ _]?(?:interval|period)|\bdt\b)" + Value, AnyCase)]
    private static partial Regex IntervalNote();

    [GeneratedRegex(@"(?:sampl(?:e|ing)|measurement)[ _]?(?:rate|frequency)" + Value, AnyCase)]
    private static partial Regex RateNote();

    [GeneratedRegex(@"(?:receiver|geophone|channel)[ _]?(?:spacing|interval)" + Value, AnyCase)]
    private static partial Regex SpacingNote();
}
