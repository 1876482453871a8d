namespace Terrane.Formats;

/// <summary>Where the traces of a SEG-Y or SU file lie. Headers often mislead, so it is found by what fits the file.</summary>
/// <param name="Start">The offset of the first trace.</param>
/// <param name="End">The offset after the last.</param>
/// <param name="Samples">In each trace, or <see cref="Varying"/>.</param>
/// <param name="ExtraHeaders">The 240-byte headers that follow each standard one.</param>
/// <param name="SampleSize">In bytes.</param>
/// <param name="Order">The byte order.</param>
internal sealed record SegyLayout(long Start, long End, long Samples, int ExtraHeaders, int SampleSize, Endian Order)
{
    /// <summary>Each trace's own header gives its length.</summary>
    public const long Varying = -1;

    /// <summary>
    /// The score of a layout that fills the file and finds the same sample count and interval wherever it looks.
    /// </summary>
    public const double Certain = 2;

    /// <summary>The score of headers that agree on their sampling and are much alike, though bytes are left over.</summary>
    public const double Repeating = 1.25;

    /// <summary>The score that takes two signs of a right layout, such as filling the file and headers that are alike.</summary>
    public const double Likely = 0.6;

    private const int HeaderSize = SegyFields.HeaderSize;
    private const int CountAt = (int)SegyField.Samples - 1;
    private const int IntervalAt = (int)SegyField.Interval - 1;

    public int HeaderBytes => HeaderSize * (1 + ExtraHeaders);

    /// <summary>The number of whole traces, where all have one length.</summary>
    public long? Count => Samples == Varying ? null : (End - Start) / Stride;

    private long Stride => HeaderBytes + Samples * SampleSize;

    private bool Fills => Samples > 0 && End > Start && (End - Start) % Stride == 0;

    /// <summary>
    /// The first candidate that is certain, or else the likeliest. Each is also tried with traces of varying length.
    /// </summary>
    public static (SegyLayout Layout, double Score)? Choose(ByteReader reader, IEnumerable<SegyLayout> candidates)
    {
        List<SegyLayout> distinct = [.. candidates.Where(layout => layout.Samples > 0 && layout.Start <= layout.End).Distinct()];
        (SegyLayout Layout, double Score)? best = null;
        foreach (var layout in distinct.Concat(distinct.Select(layout => layout with { Samples = Varying }).Distinct()))
        {
            double score = layout.Samples == Varying ? layout.Walk(reader) : layout.Probe(reader);
            if (best is null || score > best.Value.Score)
                best = (layout, score);
            if (score >= Certain)
                break;
        }

        return best;
    }

    /// <summary>The sample count that a trace's own headers give.</summary>
    public long CountIn(ReadOnlySpan<byte> headers) =>
        headers.Length < HeaderBytes ? 0
        : ExtraHeaders > 0 && SegyExtension.Samples(headers, Order) is > 0 and var extended ? extended
        : Order.Read<ushort>(headers, CountAt);

    /// <summary>Compares the second, the middle and the last header with the first.</summary>
    private double Probe(ByteReader reader)
    {
        byte[] first = reader.At(Start, HeaderSize).ToArray();
        long last = (End - Start - HeaderSize) / Stride;
        if (first.Length < HeaderSize || last < 1)
            return !Fills ? 0 : CountIn(reader.At(Start, HeaderBytes)) == Samples ? Certain : Likely;

        long furthest = reader.JumpsFreely ? last : Math.Min(last, 1000);
        long[] probes = [1, (furthest + 1) / 2, furthest];
        bool agree = first.AsSpan(CountAt, 4).ContainsAnyExcept((byte)0);
        double alike = 0;
        foreach (long index in probes)
        {
            var other = reader.At(Start + index * Stride, HeaderSize);
            agree &= other.Slice(CountAt, 4).SequenceEqual(first.AsSpan(CountAt, 4));
            alike += Likeness(first, other) / probes.Length;
        }

        return Fills && agree ? Certain : 0.5 * alike + (agree ? 1 : 0) + (Fills ? 0.5 : 0);
    }

    /// <summary>Steps from header to header by their own counts, for as long as they look like headers.</summary>
    private double Walk(ByteReader reader)
    {
        long at = Start, traces = 0;
        int interval = -1, changes = 0;
        for (; at + HeaderBytes <= End; traces++)
        {
            var headers = reader.At(at, HeaderBytes);
            long count = CountIn(headers);
            changes += interval >= 0 && interval != Order.Read<ushort>(headers, IntervalAt) ? 1 : 0;
            interval = Order.Read<ushort>(headers, IntervalAt);
            if (count == 0)
                return 0;
            at += HeaderBytes + count * SampleSize;
        }

        return at == End && traces > 0 ? Certain : traces > 2 && changes == 0 && interval > 0 ? 1 : 0;
    }

    /// <summary>The share of the bytes set in either header that are the same in both.</summary>
    private static double Likeness(ReadOnlySpan<byte> first, ReadOnlySpan<byte> other)
    {
        int set = 0, same = 0;
        for (int i = 0; i < HeaderSize; i++)
        {
            set += (first[i] | other[i]) != 0 ? 1 : 0;
            same += first[i] != 0 && first[i] == other[i] ? 1 : 0;
        }

        return set == 0 ? 1 : (double)same / set;
    }
}
