using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>Reads SEG-Y of revisions 0 to 2, and SU, which is its traces without the file's headers.</summary>
internal static class SegyReader
{
    private const int BlockSize = SegyText.BlockSize;

    /// <summary>Limits on what a header is believed about: blocks of text, and extensions of each trace header.</summary>
    private const int MostBlocks = 4096;
    private const int MostExtraHeaders = 255;

    /// <summary>Opens the file if it is SEG-Y. The format has no signature, so its headers must fit its size.</summary>
    public static WaveformContent? TryOpenSegy(ByteReader reader, ReadOptions options, Oddities oddities)
    {
        if (reader.Length < SegyFileHeader.Size)
            return null;

        byte[] text = reader.At(0, BlockSize).ToArray(), binary = reader.At(BlockSize, SegyBinary.Size).ToArray();
        Endian[] orders = options.ByteOrder is { } given ? [given] : [Endian.Big, Endian.Little];
        Endian[] labelled = Array.FindAll(orders, order => Enum.IsDefined(FormatIn(binary, order)));
        if (binary.AsSpan().Count((byte)0) < SegyBinary.Size / 8 && labelled.Length == 0)
            return null;

        var format = options.SampleFormat ?? (labelled.Length > 0 ? FormatIn(binary, labelled[0]) : SampleFormat.Ibm);
        var candidates = (labelled.Length > 0 ? labelled : orders).SelectMany(order => Candidates(reader, binary, order, format));
        bool hasText = SegyText.IsText(text);
        double needed = hasText && labelled.Length > 0 ? 0 : labelled.Length > 0 ? SegyLayout.Likely : SegyLayout.Certain;
        if (SegyLayout.Choose(reader, candidates) is not var (layout, score) || score < needed)
        {
            return hasText && labelled.Length > 0
                ? throw new InputException("No header of this SEG-Y file gives the samples in a trace.", "Export it again.")
                : null;
        }

        if (labelled.Length == 0 && options.SampleFormat is null)
            oddities.Warn($"The header names no sample format, so IBM floats are assumed; --sample-format overrides that.");
        var header = new SegyFileHeader(text, binary, layout.Order, format)
        {
            ExtendedText = Blocks(reader, SegyFileHeader.Size, layout.Start),
            Trailers = Blocks(reader, layout.End, reader.Length),
        };
        Inspect(reader, header, layout, options, oddities);
        string encoding = SegyText.IsAscii(text) ? "ASCII" : "EBCDIC";
        string details = $"revision {header.Revision}, {format.Describe()}, {layout.Order}, {encoding} text";
        return Content("SEG-Y", details, layout, Dialect(layout.Order, options, header), format, oddities);
    }

    /// <summary>Opens the file if it is SU, in whichever byte order makes its traces fill it.</summary>
    public static WaveformContent? TryOpenSu(ByteReader reader, ReadOptions options, Oddities oddities)
    {
        byte[] first = reader.At(0, SegyFields.HeaderSize).ToArray();
        if (first.Length < SegyFields.HeaderSize || first.AsSpan().Count((byte)0) < SegyFields.HeaderSize / 8)
            return null;

        var format = options.SampleFormat ?? SampleFormat.Ieee;
        Endian[] orders = options.ByteOrder is { } given ? [given] : [Endian.Little, Endian.Big];
        var candidates = orders.OrderBy(order => Implausibility(reader, order))
            .Select(order => new SegyLayout(0, reader.Length, 0, 0, format.Size(), order))
            .Select(layout => layout with { Samples = layout.CountIn(first) });
        if (SegyLayout.Choose(reader, candidates) is not var (found, score)
            || score < (found.Count is null ? 1 : SegyLayout.Repeating))
        {
            return null;
        }

        var dialect = Dialect(found.Order, options, null);
        return Content("SU", $"{format.Describe()}, {found.Order}", found, dialect, format, oddities);
    }

    private static SegyDialect Dialect(Endian order, ReadOptions options, SegyFileHeader? file)
    {
        var stated = new SegyDialect(order, options.Fields, file) { CoordinateScalar = options.CoordinateScalar };
        return stated with { Metres = options.LengthUnit?.ToSi ?? stated.Metres };
    }

    private static WaveformContent Content(
        string name, string details, SegyLayout layout, SegyDialect dialect, SampleFormat format, Oddities oddities) =>
        new(name, reader => Read(reader, layout, dialect, format, oddities).WithOrigins())
        {
            Details = details,
            Count = layout.Count,
            Header = dialect.File,
            IsSurvey = true,
        };

    /// <summary>
    /// Coordinates that are all zero mean none, except beside another trace of the same record whose source is at zero: then
    /// the shot was fired at a geophone on the origin.
    /// </summary>
    private static IEnumerable<Trace> WithOrigins(this IEnumerable<Trace> traces)
    {
        static Trace Beside(Trace trace, Trace? other) => trace is { Source: null, Offset: null, Site: null, Unused: false }
            && other is { Source: { X: 0, Y: 0 } source } && other.Record == trace.Record
            && other.Receiver != source ? trace.Placed(source, default) : trace;

        Trace? held = null, last = null;
        foreach (var next in traces)
        {
            if (held is not null)
                yield return Beside(held, next);
            last = Beside(next, last);
            held = last is { Source: null, Offset: null } ? last : null;
            if (held is null)
                yield return last;
        }

        if (held is not null)
            yield return held;
    }

    private static IEnumerable<Trace> Read(
        ByteReader reader, SegyLayout layout, SegyDialect dialect, SampleFormat format, Oddities oddities)
    {
        double common = dialect.File?.Interval ?? 0, previous = 0;
        long commonCount = dialect.File is { } file ? file.Order.Read<ushort>(file.Binary, SegyBinary.Samples) : 0;
        for (long at = layout.Start, number = 1; at < layout.End; number++)
        {
            var header = new SegyTraceHeader(reader.At(at, layout.HeaderBytes).ToArray(), dialect);
            long stated = layout.CountIn(header.Bytes), count = layout.Samples == SegyLayout.Varying ? stated : layout.Samples;
            long size = count * layout.SampleSize;
            at += layout.HeaderBytes;
            if (at + size > layout.End)
            {
                oddities.Truncated(reader.Length, "trace", number);
                yield break;
            }

            // The header that is right about the count is also believed about the interval.
            double own = header.Interval;
            bool ownIsRight = layout.Samples == SegyLayout.Varying || (stated == count && commonCount != (ushort)count);
            bool differs = own > 0 && Math.Abs(own - common) >= 1e-6;
            double interval = common == 0 || (differs && ownIsRight) ? own : common;
            if (stated != 0 && (ushort)stated != (ushort)count)
                oddities.Warn($"Trace headers give {stated} samples, but {count} fit the file and are read.");
            else if (differs && interval != own)
                oddities.Warn(
                    $"Trace headers give an interval of {own * 1000:G6} ms; the binary header's {common * 1000:G6} ms is used.");

            previous = interval > 0 ? interval : previous;
            yield return header.Describe(format.Read(reader, at, count, layout.Order, previous), oddities);
            at += size;
        }
    }

    /// <summary>Every reading of the headers, the standard one first.</summary>
    private static List<SegyLayout> Candidates(ByteReader reader, byte[] binary, Endian order, SampleFormat format)
    {
        int blocks = order.Read<short>(binary, SegyBinary.TextBlocks);
        int trailers = order.Read<int>(binary, SegyBinary.TrailerBlocks);
        long firstTrace = order.Read<long>(binary, SegyBinary.FirstTrace);
        long counted = blocks is >= 0 and <= MostBlocks ? SegyFileHeader.Size + BlockSize * blocks : 0;
        long[] starts = [firstTrace, counted, EndOfText(reader, untilStanza: blocks == -1), SegyFileHeader.Size];

        // Revision 2.0 counts the extra headers in four bytes, and 2.1 in two.
        int[] extras = [order.Read<ushort>(binary, SegyBinary.ExtraHeaders), order.Read<int>(binary, SegyBinary.ExtraHeaders)];
        long stated = order.Read<ushort>(binary, SegyBinary.Samples), extended = order.Read<int>(binary, SegyBinary.LongSamples);
        bool second = new SegyFileHeader([], binary, order, format).Revision == 2;
        return
        [
            .. from start in starts.Distinct()
               where start >= SegyFileHeader.Size && start <= reader.Length
               from extra in extras.Where(count => count is > 0 and <= MostExtraHeaders).Append(0)
               from trailer in new[] { trailers is > 0 and <= MostBlocks ? trailers : 0, 0 }.Distinct()
               let layout = new SegyLayout(start, reader.Length - trailer * BlockSize, 0, extra, format.Size(), order)
               let own = layout.CountIn(reader.At(start, layout.HeaderBytes))
               let wrapped = Wrapped(layout, stated > 0 ? stated : own)
               from samples in (long[])[second ? extended : 0, stated, own, extended, .. wrapped]
               select layout with { Samples = samples },
        ];
    }

    /// <summary>Counts above 65,535 that leave this in a 16-bit field and fill the file.</summary>
    private static IEnumerable<long> Wrapped(SegyLayout layout, long low) => Enumerable.Range(1, 256)
        .Select(turns => low + turns * 65_536L)
        .Where(count => (layout.End - layout.Start) % (layout.HeaderBytes + count * layout.SampleSize) == 0);

    private static long EndOfText(ByteReader reader, bool untilStanza)
    {
        long at = SegyFileHeader.Size;
        for (int block = 0; block < MostBlocks && at < reader.Length; block++, at += BlockSize)
        {
            var bytes = reader.At(at, BlockSize);
            if (SegyText.IsLast(bytes))
                return at + BlockSize;
            if (!untilStanza && !SegyText.IsText(bytes))
                return at;
        }

        return untilStanza ? EndOfText(reader, untilStanza: false) : at;
    }

    private static void Inspect(
        ByteReader reader, SegyFileHeader header, SegyLayout layout, ReadOptions options, Oddities oddities)
    {
        int stated = header.Order.Read<ushort>(header.Binary, SegyBinary.Samples);
        if (layout.Samples == SegyLayout.Varying)
            oddities.Note($"The traces differ in length.");
        else if (stated != 0 && stated != (ushort)layout.Samples && layout.Samples <= ushort.MaxValue)
            oddities.Warn($"The binary header gives {stated} samples, but {layout.Samples} fit the file and are read.");

        int needed = layout.ExtraHeaders > 0 || header.Format is > SampleFormat.Ieee and not SampleFormat.Int8 ? 2
            : header.Format >= SampleFormat.Ieee || header.ExtendedText.Count > 0 ? 1 : 0;
        if (header.Revision < needed)
            oddities.Note($"It is marked as revision {header.Revision}, but uses features of revision {needed}.");

        if (header.Format != SampleFormat.Ibm || options.SampleFormat is not null || layout.Count is not (> 0 and var count))
            return;
        List<byte> words = [];
        long stride = layout.HeaderBytes + 4 * layout.Samples;
        for (long trace = 0; trace < Math.Min(count, 64) && words.Count < 1 << 16; trace++)
            words.AddRange(reader.At(layout.Start + trace * stride + layout.HeaderBytes, 4 * Math.Min(layout.Samples, 4096)));
        if (IbmFloat.LookLikeIeee([.. words], header.Order))
            oddities.Warn($"The samples are labelled IBM floats but look like IEEE; if so, give --sample-format ieee.");
    }

    /// <summary>
    /// How many of the first samples are absurd in this byte order, to settle a count that reads alike in both.
    /// </summary>
    private static int Implausibility(ByteReader reader, Endian order)
    {
        var bytes = reader.At(0, 4096);
        int absurd = order.Read<uint>(bytes, 0) > 1 << 24 ? 1 : 0;
        for (int at = SegyFields.HeaderSize; at + 4 <= bytes.Length; at += 4)
            absurd += Math.Abs(order.Read<float>(bytes, at)) is 0 or (> 1e-20f and < 1e20f) ? 0 : 1;
        return absurd;
    }

    private static SampleFormat FormatIn(byte[] binary, Endian order) =>
        (SampleFormat)order.Read<short>(binary, SegyBinary.Format);

    private static List<byte[]> Blocks(ByteReader reader, long from, long to)
    {
        List<byte[]> blocks = [];
        for (long at = from; at + BlockSize <= to && blocks.Count < MostBlocks; at += BlockSize)
            blocks.Add(reader.At(at, BlockSize).ToArray());
        return blocks;
    }
}
