using Terrane.Earth;
using Terrane.Masw;

namespace Terrane.Formats;

/// <summary>Reads shot records for MASW.</summary>
public static class ShotFiles
{
    /// <summary>Reads SEG-2, SEG-Y, SU or text records. Their headers give the geometry, unless it is given here.</summary>
    /// <param name="paths">The files.</param>
    /// <param name="receiverSpacing">Puts the channels on a line, this many m apart.</param>
    /// <param name="sourceOffsets">The source's distance before the first channel in m: one for all
    /// records, or one for each.</param>
    /// <param name="warn">Told of anything odd in the files.</param>
    /// <exception cref="InputException">A file is damaged, or holds no waveforms.</exception>
    public static ShotRecords Read(
        IEnumerable<string> paths, double? receiverSpacing = null, IReadOnlyList<double>? sourceOffsets = null,
        Action<string>? warn = null)
    {
        var options =
            new ReadOptions { Geometry = new() { ReceiverSpacing = receiverSpacing, SourceOffsets = sourceOffsets ?? [] } };
        return Of(
            [.. paths.Select(path => WaveformFile.Open(path, options, warn))], usesHeaders: !options.Geometry.MovesAnything);
    }

    /// <param name="files">Open files.</param>
    /// <param name="usesHeaders">Whether the positions are the headers' own, so that results keep their unit.</param>
    internal static ShotRecords Of(IReadOnlyList<WaveformFile> files, bool usesHeaders)
    {
        bool isInFeet = usesHeaders && files.Count > 0 && files.All(file => file.Content.Header switch
        {
            SegyFileHeader header => header.InFeet,
            Seg2Header header => header["UNITS"] is { } name && Unit.Find(name) == Unit.Foot,
            _ => false,
        });
        return new([.. WaveformFile.Gathers(files)], isInFeet ? Unit.Foot : Unit.Metre);
    }
}
