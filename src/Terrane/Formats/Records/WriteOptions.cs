namespace Terrane.Formats;

/// <summary>Choices in writing a waveform file. By default nothing that the format can hold is lost.</summary>
internal sealed record WriteOptions
{
    /// <summary>By default big-endian for SEG-Y and miniSEED, and little-endian for SU and SAC.</summary>
    public Endian? ByteOrder { get; init; }

    /// <summary>Of SEG-Y; by default IEEE floats, or a wider format if the first trace needs it.</summary>
    public SampleFormat? SampleFormat { get; init; }

    /// <summary>
    /// The SEG-Y revision (0 to 2) or SAC header version (6 or 7); by default that of the input, or the oldest that will do.
    /// </summary>
    public int? Revision { get; init; }

    /// <summary>Whether the SEG-Y text header is ASCII rather than EBCDIC; by default as in the input.</summary>
    public bool? AsciiText { get; init; }

    /// <summary>Lines to add to the SEG-Y text header, such as the processing that was done.</summary>
    public IReadOnlyList<string> History { get; init; } = [];
}
