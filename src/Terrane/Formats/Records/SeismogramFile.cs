using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>Reads and writes SEG-Y, SU, SAC, miniSEED and tables of channels, and reads SEG-2, gzipped or not.</summary>
public static class SeismogramFile
{
    /// <summary>The traces of a file, whose format is found from its content. They are decoded as they are asked for.</summary>
    /// <param name="path">The file.</param>
    /// <param name="warn">Told of anything in it that might change a result.</param>
    /// <exception cref="InputException">The file cannot be read, or is in no waveform format.</exception>
    public static IEnumerable<Seismogram> Read(string path, Action<string>? warn = null) =>
        WaveformFile.Open(path, null, warn).Traces().Select(trace => new Seismogram(trace));

    /// <summary>
    /// Writes traces, whole or not at all. SAC holds one to a file, so several get a number before the extension.
    /// </summary>
    /// <param name="path">Ends in .sgy, .su, .mseed, .sac, .saca or .csv, and perhaps .gz. A file that is there is
    /// replaced.</param>
    /// <param name="traces">Enumerated once.</param>
    /// <param name="warn">Told of anything that the format cannot hold.</param>
    /// <exception cref="InputException">The traces do not suit the format, or the file cannot be written.</exception>
    public static void Write(string path, IEnumerable<Seismogram> traces, Action<string>? warn = null) =>
        WaveformOutput.Write(path, traces.Select(seismogram => seismogram.Trace), null, warn);
}
