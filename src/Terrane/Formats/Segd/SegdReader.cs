using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>
/// Reads demultiplexed SEG-D of revisions 0 to 3, the format of exploration recorders: any number of records, with or without a
/// storage label. Seismic channels are numbered from 1 through each record, as SPS relations count them.
/// </summary>
internal static class SegdReader
{
    private const int Label = 128, TraceHeader = 20;

    public static WaveformContent? TryOpen(ByteReader reader, ReadOptions options, Oddities oddities)
    {
        long start = reader.At(4, 2).SequenceEqual("SD"u8) ? Label : 0;
        if (SegdHeader.At(reader, start) is not { } header)
            return null;
        if (header.Format < 8000)
        {
            return reader.At(header.FirstTrace, 3) is [255, 255, 255]
                ? throw new InputException("This is multiplexed SEG-D, which is not read.",
                    "Have it demultiplexed, or exported as SEG-Y.")
                : null;
        }

        return !IsTrace(reader, header.FirstTrace, header) ? null : new("SEG-D", source => Read(source, start, oddities))
        {
            Details = FormattableString.Invariant($"revision {header.Revision}, format {header.Format}"),
            Header = header,
            IsSurvey = true,
        };
    }

    /// <summary>Each trace repeats the number of its record.</summary>
    private static bool IsTrace(ByteReader reader, long at, SegdHeader header) =>
        reader.At(at, TraceHeader) is { Length: TraceHeader } bytes
        && (SegdHeader.Decimal(bytes, 1, 4) ?? SegdHeader.Binary(bytes, 18, 3)) == header.Record
        && SegdHeader.Decimal(bytes, 3, 2) > 0;

    private static IEnumerable<Trace> Read(ByteReader reader, long at, Oddities oddities)
    {
        for (long number = 1; at < reader.Length;)
        {
            if (SegdHeader.At(reader, at) is not { Format: >= 8000 } header)
            {
                oddities.Warn($"What follows byte {at:N0} is no SEG-D record, and is left out.");
                yield break;
            }

            at = header.FirstTrace;
            int channel = 0;
            foreach (var set in header.Sets.SelectMany(set => Enumerable.Repeat(set, set.Channels)))
            {
                bool found = IsTrace(reader, at, header);
                byte[] own = reader.At(at, TraceHeader + SegdHeader.Block).ToArray();
                at += TraceHeader + (found ? own[9] * SegdHeader.Block : 0);
                long count = found && at <= reader.Length ? Count(reader, at, own, set, header) : 0;
                long size = SegdSamples.Size(header.Format, count);
                if (!found || at + size > reader.Length)
                {
                    oddities.Truncated(reader.Length, "trace", number);
                    yield break;
                }

                yield return SegdSamples.Read(header.Format, reader, at, count, set.Interval) with
                {
                    Delay = set.Start,
                    Reference = header.Clock,
                    Record = header.Record,
                    Channel = set.IsSeismic ? ++channel : 0,
                    Scale = set.Descale,
                    Unused = !set.IsSeismic || (header.Revision > 0 && own[11] is 1 or 2),
                    Native = header,
                };
                (at, number) = (at + size, number + 1);
            }

            at += header.TrailerBytes;
        }
    }

    /// <summary>The count in the trace's first extension, or else whichever of the set's leads to the next header.</summary>
    private static long Count(ByteReader reader, long samples, byte[] own, SegdChannelSet set, SegdHeader header)
    {
        long stated = own[9] == 0 || header.Revision == 0 ? 0
            : header.Revision >= 3 ? SegdHeader.Binary(own, TraceHeader + 25, 4)
            : SegdHeader.Binary(own, TraceHeader + 8, 3);
        long[] counts = [.. new[] { stated, set.Samples, set.Samples + 1 }.Where(count => count > 0)];
        return counts.FirstOrDefault(
            count => samples + SegdSamples.Size(header.Format, count) is var end
                && (IsTrace(reader, end, header) || end + header.TrailerBytes == reader.Length
                    || SegdHeader.At(reader, end + header.TrailerBytes) is not null),
            counts[0]);
    }
}
