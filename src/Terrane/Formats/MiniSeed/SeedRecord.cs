using System.Globalization;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>How a miniSEED record stores its samples, numbered as in blockette 1000.</summary>
internal enum SeedEncoding
{
    Text = 0,
    Int16 = 1,
    Int24 = 2,
    Int32 = 3,
    Float32 = 4,
    Float64 = 5,
    Steim1 = 10,
    Steim2 = 11,
    Geoscope24 = 12,
    Geoscope16Gain3 = 13,
    Geoscope16Gain4 = 14,
    Cdsn = 16,
    Sro = 30,
    Dwwssn = 32,
}

/// <summary>The header of one miniSEED record, of version 2 or 3.</summary>
/// <param name="Id">The channel.</param>
/// <param name="Start">The time of the first sample, with every correction applied.</param>
/// <param name="Interval">In seconds; zero for a log.</param>
/// <param name="Count">Samples, or characters of text.</param>
/// <param name="Encoding">How they are stored.</param>
/// <param name="Order">Their byte order.</param>
/// <param name="DataOffset">Where they begin in the record.</param>
/// <param name="Length">The bytes in the record.</param>
internal sealed record SeedRecord(
    ChannelId Id, Instant Start, double Interval, long Count, SeedEncoding Encoding, Endian Order, int DataOffset, long Length)
    : INativeHeader
{
    public int Version { get; init; } = 2;

    /// <summary>R for raw, D for undetermined, Q for checked, M for merged by a data centre.</summary>
    public char Quality { get; init; } = 'D';

    /// <summary>The activity, clock and quality flags of version 2.</summary>
    public (byte Activity, byte Clock, byte Quality) Flags { get; init; }

    /// <summary>From 0 to 100, where the recorder gives it.</summary>
    public byte TimingQuality { get; init; }

    public IEnumerable<KeyValuePair<string, string>> Entries =>
    [
        new("quality", Quality.ToString()),
        new("encoding", Encoding.ToString()),
        new("record length", Length.ToString(CultureInfo.InvariantCulture)),
        new("timing quality", TimingQuality.ToString(CultureInfo.InvariantCulture)),
    ];

    /// <summary>When the sample after its last is due.</summary>
    public Instant Next => Start + Count * Interval;
}
