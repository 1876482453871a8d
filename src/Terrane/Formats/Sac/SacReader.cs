using System.Globalization;
using System.Text;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>Reads SAC files: binary with header version 6 or 7 in either byte order, and alphanumeric.</summary>
internal static class SacReader
{
    private const int IntegersAt = 280;
    private const int VersionAt = IntegersAt + 4 * 6;

    /// <summary>The lines of reals and integers in an alphanumeric header, and then of characters.</summary>
    private const int NumberLines = 22;
    private const int TextLines = 8;

    public static WaveformContent? TryOpenBinary(ByteReader reader, ReadOptions options, Oddities oddities)
    {
        byte[] bytes = reader.At(0, SacHeader.Size).ToArray();
        var order = new Endian(bytes.Length == SacHeader.Size && bytes[VersionAt] == 0);
        if (bytes.Length < SacHeader.Size || order.Read<int>(bytes, VersionAt) is not ((6 or 7) and var version))
            return null;

        var header = new SacHeader
        {
            Reals = [.. Enumerable.Range(0, 70).Select(i => (double)order.Read<float>(bytes, 4 * i))],
            Integers = [.. Enumerable.Range(0, 40).Select(i => order.Read<int>(bytes, IntegersAt + 4 * i))],
            Characters = bytes[^SacHeader.TextSize..],
        };
        if (header.Integer("npts") is not (>= 0 and var count)
            || !(header.Integers.Contains(SacHeader.Undefined) || SacHeader.Size + 4L * count == reader.Length))
            return null;

        RequireTimeSeries(header);
        var footer = reader.At(SacHeader.Size + 4L * count, 8 * SacHeader.Footer.Length);
        for (int i = 0; version == 7 && i < footer.Length / 8; i++)
            header[SacHeader.Footer[i]] = order.Read<double>(footer, 8 * i);
        return new("SAC", Read) { Details = $"version {version}, {order}", Count = 1 };

        IEnumerable<Trace> Read(ByteReader source) =>
            [Describe(
                SampleFormat.Ieee.Read(source, SacHeader.Size, count, order, 0), header, source.Length, oddities)];
    }

    public static WaveformContent? TryOpenAlphanumeric(ByteReader reader, ReadOptions options, Oddities oddities)
    {
        string[] lines = TextFile.Head(reader.Path).Text.Split('\n');
        if (lines.Length < NumberLines + TextLines)
            return null;

        double[] numbers = [.. lines[..NumberLines].SelectMany(Words).Select(Number)];
        if (numbers.Length != 110 || numbers[76] is not (6 or 7) || !numbers.Contains(SacHeader.Undefined))
            return null;

        var header = new SacHeader
        {
            Reals = [.. numbers[..70].Select(value => (double)(float)value)],
            Integers = [.. numbers[70..].Select(value => (int)value)],
            Characters = Encoding.Latin1.GetBytes(
                string.Concat(lines.Skip(NumberLines).Take(TextLines).Select(line => line.PadRight(24)[..24]))),
        };
        RequireTimeSeries(header);
        return new("SAC", source => [ReadText(source, header, oddities)]) { Details = "alphanumeric", Count = 1 };
    }

    private static Trace ReadText(ByteReader reader, SacHeader header, Oddities oddities)
    {
        List<double> values = [];
        var lines = TextFile.Read(reader.Path).Lines().Remaining();
        foreach (var line in lines.Where(line => line.LineNumber > NumberLines + TextLines))
        {
            values.AddRange(Words(line.Text).Select(word => Number(word) is var value && (!double.IsNaN(value) || word == "NaN")
                ? value
                : throw line.Error($"{NumberText.Quote(word)} is not a number.", "Mend or export the file again.")));
        }

        int count = Math.Clamp(header.Integer("npts") ?? 0, 0, values.Count);
        if (header.Integer("nvhdr") == 7 && values.Count - count == SacHeader.Footer.Length)
        {
            foreach (var (index, name) in SacHeader.Footer.Index())
                header[name] = values[count + index];
        }

        return Describe(new([.. values.Take(count).Select(value => (float)value)], 0), header, reader.Length, oddities);
    }

    private static Trace Describe(Trace samples, SacHeader header, long length, Oddities oddities)
    {
        if (samples.Length < header.Integer("npts"))
            oddities.Warn(
                $"The file ends at byte {length:N0}, after {samples.Length:N0} of its {header.Integer("npts"):N0} samples.");
        var trace = header.Describe(samples, oddities);
        if ((float)trace.Interval != (float?)header["delta"] && trace.Interval > 0)
            oddities.Note($"The sample interval {header["delta"]:G9} s is read as {trace.Interval:G9} s.");
        return trace;
    }

    private static void RequireTimeSeries(SacHeader header)
    {
        if (header.Integer("leven") == 0 || header.Integer("iftype") is 2 or 3 or 51)
            throw new InputException(
                "This SAC file is not an evenly sampled time series.", "Convert it in SAC, with interpolate or ifft.");
    }

    private static string[] Words(string line) => line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    private static double Number(string word) =>
        double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;
}
