using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>What a format's reader makes of a file before it decodes any samples.</summary>
/// <param name="Format">Its name, such as "SEG-Y".</param>
/// <param name="Read">Decodes the traces one at a time, from a reader that is open on the file.</param>
internal sealed record WaveformContent(string Format, Func<ByteReader, IEnumerable<Trace>> Read)
{
    /// <summary>How the format is used here: byte order, sample format, revision.</summary>
    public string Details { get; init; } = "";

    /// <summary>The number of traces, where that is known without reading them.</summary>
    public long? Count { get; init; }

    /// <summary>The header of the file as a whole.</summary>
    public INativeHeader? Header { get; init; }

    /// <summary>Whether the format's clock time is that of a shot, rather than of the first sample.</summary>
    public bool IsSurvey { get; init; }
}
