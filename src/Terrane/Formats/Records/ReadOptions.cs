using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>What a user knows better than a waveform file's headers. By default the headers are believed.</summary>
internal sealed record ReadOptions
{
    public static ReadOptions Default { get; } = new();

    /// <summary>Of a SEG-Y or SU file.</summary>
    public Endian? ByteOrder { get; init; }

    /// <summary>Of a SEG-Y or SU file.</summary>
    public SampleFormat? SampleFormat { get; init; }

    /// <summary>Where a SEG-Y or SU file keeps trace header fields that are not in their usual places.</summary>
    public SegyFields Fields { get; init; } = SegyFields.Standard;

    public SurveyGeometry Geometry { get; init; } = new();

    /// <summary>Stands for the coordinate scalar of every SEG-Y or SU trace.</summary>
    public int? CoordinateScalar { get; init; }

    /// <summary>The unit of a SEG-Y or SU file's lengths, whatever its header says.</summary>
    public Earth.Unit? LengthUnit { get; init; }

    /// <summary>The one line of a SEG-Y cube that is read: a field and its value.</summary>
    public (SegyField Field, int Number)? Line { get; init; }
}
