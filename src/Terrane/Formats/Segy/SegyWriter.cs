using System.Globalization;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>Writes SEG-Y and SU a trace at a time. The headers that the traces were read with are carried over.</summary>
internal static class SegyWriter
{
    /// <summary>The text that follows the "C 1 " of a line.</summary>
    private const int LineWidth = SegyText.Columns - 4;

    /// <summary>Writes at least one trace, and returns how many.</summary>
    public static long WriteSegy(Stream output, IEnumerable<Trace> traces, WriteOptions options, Oddities oddities)
    {
        SegyFileHeader? file = null;
        Trace? first = null;
        bool varies = false;
        long count = WriteTraces(output, traces.Select(Checked), oddities, opening =>
        {
            var trace = opening[0];
            int extra = options.Revision is not < 2 && trace.Native is SegyTraceHeader native
                ? native.Bytes.Length / SegyFields.HeaderSize - 1
                : 0;
            file = FileHeader(opening, extra, options, fixedLength: output.CanSeek);
            foreach (byte[] part in (byte[][])[file.Text, file.Binary, .. file.ExtendedText])
                output.Write(part);
            return (new(file.Order, SegyFields.Standard, file), extra, file.Format);
        });

        foreach (byte[] trailer in file?.Trailers ?? [])
            output.Write(trailer);
        if (varies && output.CanSeek)
        {
            output.Position = SegyText.BlockSize + SegyBinary.FixedLength;
            output.Write([0, 0]);
        }

        return count;

        Trace Checked(Trace trace)
        {
            first ??= trace;
            bool differs = (trace.Length, trace.Interval) != (first.Length, first.Interval);
            varies |= differs;
            bool tooLong = Math.Max(trace.Length, first.Length) > ushort.MaxValue;
            return differs && (tooLong || (trace.Interval != first.Interval && !FitsShortField(trace.Interval)))
                ? throw new InputException(
                    "The traces differ in sampling, beyond what SEG-Y trace headers can say.",
                    "Resample and trim them to one length first, or write miniSEED or SAC.")
                : trace;
        }
    }

    /// <inheritdoc cref="WriteSegy"/>
    public static long WriteSu(Stream output, IEnumerable<Trace> traces, WriteOptions options, Oddities oddities) => WriteTraces(
        output,
        traces.Select(trace => trace.Length <= ushort.MaxValue
            ? trace
            : throw new InputException(
                $"SU holds at most 65,535 samples in a trace, not {trace.Length}.", "Write SEG-Y instead.")),
        oddities,
        _ => (new(options.ByteOrder ?? Endian.Little, SegyFields.Standard, null), 0, SampleFormat.Ieee));

    private static long WriteTraces(
        Stream output, IEnumerable<Trace> traces, Oddities oddities,
        Func<List<Trace>, (SegyDialect Dialect, int ExtraHeaders, SampleFormat Format)> begin)
    {
        const int Foreseen = 1 << 20;
        using var stream = traces.GetEnumerator();
        List<Trace> opening = [];
        for (long samples = 0; samples < Foreseen && stream.MoveNext(); samples += stream.Current.Length + 256)
            opening.Add(stream.Current);
        if (opening.Count == 0)
            return 0;

        var (dialect, extra, format) = begin(opening);
        var (headers, order) = (new SegyHeaderBuilder(dialect, extra, oddities), dialect.Order);
        headers.Foresee(opening);
        byte[] buffer = [];
        int count = 0;
        while (count < opening.Count || stream.MoveNext())
        {
            var trace = count < opening.Count ? opening[count] : stream.Current;
            output.Write(headers.Build(trace, ++count));
            int size = trace.Length * format.Size();
            buffer = buffer.Length < size ? new byte[size] : buffer;
            if (format.Encode(trace, order, buffer.AsSpan(0, size)) || (trace.Exact is not null && format == SampleFormat.Ieee))
                oddities.Warn($"Samples are rounded to fit {format.Describe()}.");
            output.Write(buffer, 0, size);
        }

        return count;
    }

    private static SegyFileHeader FileHeader(List<Trace> opening, int extraHeaders, WriteOptions options, bool fixedLength)
    {
        var first = opening[0];
        if (options.History.Count > 0 && first.Statics.Datum is { } datum)
        {
            string note = FormattableString.Invariant($"Time zero is at a datum of {datum:0.##} m elevation.");
            options = options with { History = [.. options.History, note] };
        }

        var source = (first.Native as SegyTraceHeader)?.Dialect.File;
        var order = options.ByteOrder ?? Endian.Big;
        var format = options.SampleFormat ?? SampleCodec.Lossless(first);
        var (text, extended) = Text(source, options);
        int revision = Revision(first, source, format, extraHeaders, options);

        byte[] binary = source is null ? new byte[SegyBinary.Size] : [.. source.Binary];
        foreach (var (offset, width) in source is not null && source.Order != order ? SegyBinary.Words : [])
            binary.AsSpan(offset, width).Reverse();
        if (source is null)
            order.Write<short>(binary, SegyBinary.MeasurementSystem, 1);
        order.Write(binary, SegyBinary.Interval, (ushort)(first.Interval < 0.065535 ? Math.Round(first.Interval * 1e6) : 0));
        order.Write(binary, SegyBinary.Samples, (ushort)(first.Length <= ushort.MaxValue ? first.Length : 0));
        order.Write(binary, SegyBinary.Format, (short)format);
        if (options.History.Count > 0 && opening.TrueForAll(trace => trace.Cdp != 0 && trace.Offset == 0)
            && opening.Exists(trace => trace.Fold > 0))
        {
            order.Write(binary, SegyBinary.Sorting, SegyBinary.Stacked);
            order.Write<short>(binary, SegyBinary.EnsembleFold, 1);
        }
        else if (options.History.Count > 0 && GatherSample.Grouping(opening) == Stage.ByCdp)
        {
            order.Write(binary, SegyBinary.Sorting, SegyBinary.ByMidpoint);
        }

        binary.AsSpan(SegyBinary.Revision, SegyBinary.TrailerBlocks + 4 - SegyBinary.Revision).Clear();
        binary[SegyBinary.Revision] = (byte)revision;
        order.Write(binary, SegyBinary.FixedLength, (short)(fixedLength && revision > 0 ? 1 : 0));
        order.Write(binary, SegyBinary.TextBlocks, (short)extended.Count);
        var trailers = revision == 2 ? source?.Trailers ?? [] : [];
        if (revision == 2)
        {
            binary[SegyBinary.Revision + 1] = (byte)(extraHeaders > 0 ? 1 : 0);
            order.Write(binary, SegyBinary.LongSamples, first.Length);
            order.Write(binary, SegyBinary.ExactInterval, first.Interval * 1e6);
            order.Write(binary, SegyBinary.OrderMark, SegyBinary.InOrder);
            order.Write(binary, SegyBinary.ExtraHeaders, (ushort)extraHeaders);
            order.Write(binary, SegyBinary.TrailerBlocks, trailers.Count);
        }

        return new(text, binary, order, format) { ExtendedText = extended, Trailers = trailers };
    }

    private static int Revision(Trace first, SegyFileHeader? source, SampleFormat format, int extraHeaders, WriteOptions options)
    {
        bool needsSecond = first.Length > ushort.MaxValue || !FitsShortField(first.Interval) || extraHeaders > 0
            || format is > SampleFormat.Ieee and not SampleFormat.Int8;
        if (options.Revision is { } asked)
        {
            return asked == 2 || (asked is 0 or 1 && !needsSecond)
                ? asked
                : throw new InputException($"These traces cannot be written as SEG-Y revision {asked}.", "Use revision 2.");
        }

        // A later revision would turn the private contents of bytes 181 to 188 into coordinates.
        bool isPrivate = source is { Revision: 0 } && first is { CdpPoint: null, Native: SegyTraceHeader native }
            && (native[SegyField.CdpX] | native[SegyField.CdpY]) != 0;
        return needsSecond || options.ByteOrder == Endian.Little ? 2 : isPrivate ? 0 : Math.Max(source?.Revision ?? 1, 1);
    }

    private static bool FitsShortField(double interval) =>
        interval * 1e6 <= ushort.MaxValue && Math.Abs(interval * 1e6 - Math.Round(interval * 1e6)) < 1e-6;

    /// <summary>
    /// History goes into the blank lines at the end of the text. If they are too few, older text moves to an extended block.
    /// </summary>
    private static (byte[] Text, List<byte[]> Extended) Text(SegyFileHeader? source, WriteOptions options)
    {
        bool wasAscii = source is not null && SegyText.IsAscii(source.Text), ascii = options.AsciiText ?? wasAscii;
        List<byte[]> extended = [.. source?.ExtendedText ?? []];
        if (source is not null && options.History.Count == 0)
            return (ascii == wasAscii ? source.Text : SegyText.Encode(SegyText.Lines(source.Text), ascii), extended);

        const int Usable = SegyText.Rows - 2;
        List<string> old = source is null
            ? [Card(0, "Written by Terrane. Lengths are in metres.")]
            : [.. SegyText.Lines(source.Text).Take(Usable)];
        while (old.Count > 0 && old[^1].TrimStart('C', ' ').All(char.IsAsciiDigit))
            old.RemoveAt(old.Count - 1);
        List<string> history = [.. options.History.SelectMany(line => line.Chunk(LineWidth)).Select(part => new string(part))];
        if (source is not null && old.Count + history.Count > Usable)
        {
            extended.Insert(0, source.Text);
            old.Clear();
        }

        int room = Usable - old.Count;
        extended.InsertRange(0, history.Skip(room).Chunk(SegyText.Rows).Select(lines => SegyText.Encode(lines, ascii)));
        var added = history.Concat(Enumerable.Repeat("", room)).Take(room).Append("").Append("END TEXTUAL HEADER");
        return (SegyText.Encode(old.Concat(added.Select((line, i) => Card(old.Count + i, line))), ascii), extended);
    }

    private static string Card(int index, string text) => string.Create(CultureInfo.InvariantCulture, $"C{index + 1,2} {text}");
}
