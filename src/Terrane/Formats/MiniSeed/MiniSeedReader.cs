using System.Text;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>
/// Reads miniSEED 2 and 3, and the data records of a full SEED volume. One pass over the headers finds the continuous
/// runs, whatever the order of the records, and each run is decoded when its trace is asked for.
/// </summary>
internal static class MiniSeedReader
{
    /// <summary>A longer run continues in a second trace.</summary>
    private const int LongestRun = 1 << 26;

    private const int LongestRecord = 64_000_000;

    public static WaveformContent? TryOpen(ByteReader reader, ReadOptions options, Oddities oddities)
    {
        if (FirstRecord(reader) is not { } first)
            return null;

        var runs = Join(Scan(reader, oddities), oddities);
        return new("miniSEED", source => runs.Select(run => Decode(source, run, oddities)))
        {
            Details = $"version {first.Version}, {first.Encoding}, {first.Order}",
            Count = runs.Count,
        };
    }

    /// <summary>Blank records, or the control headers of a full volume, may come before it.</summary>
    private static SeedRecord? FirstRecord(ByteReader reader)
    {
        var start = reader.At(0, 48);
        bool mayFollow = start.Length == 48 && start[0] != 0 && !start[..6].ContainsAnyExcept(SeedHeaders.Padding)
            && (start[6] == 'V' || !start[6..].ContainsAnyExcept((byte)' '));
        for (long at = 0; at == 0 || (mayFollow && at < Math.Min(reader.Length, 1 << 25)); at += SeedHeaders.ShortestRecord)
        {
            if (SeedHeaders.Read(reader, at, null) is { } record)
                return record;
        }

        return null;
    }

    private static List<Run> Scan(ByteReader reader, Oddities oddities)
    {
        List<Run> runs = [];
        Dictionary<ChannelId, Run> latest = [];
        int step = SeedHeaders.ShortestRecord;
        for (long at = 0, number = 1; at < reader.Length;)
        {
            if (SeedHeaders.Read(reader, at, oddities) is not { } record)
            {
                Skipped(reader, at, number, oddities);
                at += step;
                continue;
            }

            if (at + record.Length > reader.Length)
            {
                oddities.Truncated(reader.Length, "record", number);
                break;
            }

            if (IsSound(reader, record, at, oddities))
            {
                var run = new Run(record, at);
                if (!latest.TryGetValue(record.Id, out var before) || !before.TryAppend(run))
                    runs.Add(latest[record.Id] = run);
            }

            (at, step) = (at + record.Length, record.Version == 3 ? 1 : SeedHeaders.ShortestRecord);
            number++;
        }

        return runs;
    }

    private static void Skipped(ByteReader reader, long at, long number, Oddities oddities)
    {
        var bytes = reader.At(at, SeedHeaders.ShortestRecord);
        if (number == 1 || !bytes.ContainsAnyExcept(SeedHeaders.Padding))
            oddities.Note($"It has blank or control records, which are skipped.");
        else if (bytes.Length < SeedHeaders.ShortestRecord)
            oddities.Truncated(reader.Length, "record", number);
        else
            oddities.Warn($"What lies at byte {at:N0} is no data record, and is skipped.");
    }

    private static bool IsSound(ByteReader reader, SeedRecord record, long at, Oddities oddities)
    {
        long room = record.Length - record.DataOffset;
        if (record.Count == 0)
            return false;

        if (!Enum.IsDefined(record.Encoding))
            oddities.Warn(
                $"Records of {record.Id} use encoding {(int)record.Encoding}, which is not supported, and are left out.");
        else if (record.DataOffset == 0 || record.Count > Math.Min(Capacity(record.Encoding, room), LongestRun))
            oddities.Warn($"The record at byte {at:N0} claims more samples than it can hold, and is left out.");
        else if (record.Length > LongestRecord)
            oddities.Warn($"The record at byte {at:N0} is longer than the limit of 64 MB, and is left out.");
        else if (record.Version == 3 && !SeedHeaders.ChecksumHolds(reader.At(at, record.Length)))
            oddities.Warn($"The record at byte {at:N0} fails its checksum, and is left out.");
        else
            return true;
        return false;
    }

    private static List<Run> Join(List<Run> runs, Oddities oddities)
    {
        List<Run> joined = [];
        foreach (var run in runs.OrderBy(run => run.First.Id.ToString(), StringComparer.Ordinal).ThenBy(run => run.First.Start))
        {
            var before = joined.Count > 0 && joined[^1].First.Id == run.First.Id ? joined[^1] : null;
            if (before is not null && before.TryAppend(run))
            {
                oddities.Note($"Records are out of order, and have been sorted.");
                continue;
            }

            if (before is not null && run.First.Interval > 0)
                oddities.Note($"{run.First.Id} has a gap or an overlap at {before.Next}; each continuous run is one trace.");
            joined.Add(run);
        }

        return joined;
    }

    private static Trace Decode(ByteReader reader, Run run, Oddities oddities)
    {
        var first = run.First;
        var values = new double[first.Encoding == SeedEncoding.Text ? 0 : run.Count];
        string? text = null;
        int filled = 0;
        foreach (long at in run.Offsets)
        {
            var record = SeedHeaders.Read(reader, at, null)
                ?? throw new InputException("The file changed while it was being read.", "Try again when it is complete.");
            var data = reader.At(at + record.DataOffset, record.Length - record.DataOffset);
            if (record.Encoding == SeedEncoding.Text)
                text = Encoding.UTF8.GetString(data[..(int)record.Count]);
            else if (!Decode(record, data, values.AsSpan(filled, (int)record.Count)))
                oddities.Warn($"The record at byte {at:N0} does not end on its stated last sample, and may be damaged.");
            filled += (int)record.Count;
        }

        return Trace.FromExact(values, first.Interval) with
        {
            Reference = first.Start,
            Id = first.Id,
            Text = text,
            Native =
            first
        };
    }

    private static bool Decode(SeedRecord record, ReadOnlySpan<byte> data, Span<double> values)
    {
        if (record.Encoding is SeedEncoding.Steim1 or SeedEncoding.Steim2)
            return Steim.Decode(data, record.Order, record.Encoding == SeedEncoding.Steim2, values);

        Storage(record.Encoding).Decode(data, record.Order, values);
        if (Storage(record.Encoding) == SampleFormat.UInt16)
        {
            foreach (ref double value in values)
                value = GainRanged(record.Encoding, (int)value);
        }

        return true;
    }

    /// <summary>The 16-bit words of the early digital networks: a gain code above a mantissa.</summary>
    private static double GainRanged(SeedEncoding encoding, int word) => encoding switch
    {
        SeedEncoding.Sro => Math.ScaleB(word << 20 >> 20, 10 - (word >> 12)),
        SeedEncoding.Cdsn => Math.ScaleB((word & 0x3FFF) - 8191, (word >> 14) switch { 3 => 7, var code => 2 * code }),
        SeedEncoding.Geoscope16Gain3 => Math.ScaleB((word & 0xFFF) - 2048, -(word >> 12 & 7)),
        _ => Math.ScaleB((word & 0xFFF) - 2048, -(word >> 12)),
    };

    private static long Capacity(SeedEncoding encoding, long bytes) =>
        encoding is SeedEncoding.Steim1 or SeedEncoding.Steim2 ? Steim.Capacity(bytes) : bytes / Storage(encoding).Size();

    private static SampleFormat Storage(SeedEncoding encoding) => encoding switch
    {
        SeedEncoding.Text => SampleFormat.UInt8,
        SeedEncoding.Int16 or SeedEncoding.Dwwssn => SampleFormat.Int16,
        SeedEncoding.Int24 or SeedEncoding.Geoscope24 => SampleFormat.Int24,
        SeedEncoding.Int32 => SampleFormat.Int32,
        SeedEncoding.Float32 => SampleFormat.Ieee,
        SeedEncoding.Float64 => SampleFormat.Double,
        _ => SampleFormat.UInt16,
    };

    /// <summary>Records of one channel that follow each other to within half a sample.</summary>
    private sealed class Run(SeedRecord first, long offset)
    {
        public SeedRecord First { get; } = first;

        public List<long> Offsets { get; } = [offset];

        public long Count { get; private set; } = first.Count;

        public Instant Next { get; private set; } = first.Next;

        public bool TryAppend(Run later)
        {
            bool follows = First.Encoding != SeedEncoding.Text && later.First.Encoding != SeedEncoding.Text
                && Math.Abs(later.First.Interval / First.Interval - 1) < 1e-4
                && Math.Abs(later.First.Start - Next) <= First.Interval / 2 && Count + later.Count <= LongestRun;
            if (follows)
            {
                Offsets.AddRange(later.Offsets);
                (Count, Next) = (Count + later.Count, later.Next);
            }

            return follows;
        }
    }
}
