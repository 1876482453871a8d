using Terrane.Formats;
using Terrane.Reports;
using Terrane.Waveforms;

namespace Terrane.Cli;

/// <summary>Writes a command's traces to its output file, as its options ask.</summary>
internal static class WaveformWriting
{
    private static readonly Setting<SampleFormat> Format = Setting.Choice<SampleFormat>(
        "write-format", "Sample format of SEG-Y output, such as ieee, ibm or int32; by default one that loses nothing.") with
    { Placeholder = "FORMAT" };

    private static readonly Setting<string> ByteOrder =
        Setting.Choice("write-byte-order", "By default big for SEG-Y and miniSEED, and little for SU and SAC.", "big", "little");

    private static readonly Setting<int> Revision =
        Setting.Integer(
            "write-revision", "SEG-Y revision (0 to 2) or SAC header version (6 or 7); by default the oldest that will do.");

    private static readonly Setting<string> Text =
        Setting.Choice(
            "write-text", "Encoding of the SEG-Y text header; by default as in the input, or else EBCDIC.", "ebcdic", "ascii");

    public static IReadOnlyList<Setting> Options { get; } = [Format, ByteOrder, Revision, Text];

    /// <param name="run">The command.</param>
    /// <param name="traces">Enumerated once.</param>
    /// <param name="defaults">What holds where the options are silent.</param>
    public static void Write(Invocation run, IEnumerable<Trace> traces, WriteOptions defaults)
    {
        var settings = run.Settings;
        var options = defaults with
        {
            SampleFormat = settings.Find(Format) ?? defaults.SampleFormat,
            ByteOrder = settings.Find(ByteOrder) is { } order ? new Endian(order == "big") : null,
            Revision = settings.Find(Revision),
            AsciiText = settings.Find(Text) is { } text ? text == "ascii" : null,
        };
        string staged = run.OutputFile;
        var (files, count) = WaveformOutput.Write(
            staged, traces, options, warning =>
                run.Warn(warning.Replace(staged, FileNames.Shown(run.FinalPath), StringComparison.Ordinal)));
        run.Summary["traces"] = count;
        run.Summary["files_written"] = files.Count;
        run.Report.KeyFigure("Traces written", Numbers.Count(count));
    }

    /// <summary>The files' traces as one stream, which reports its progress and can be interrupted.</summary>
    public static IEnumerable<Trace> Stream(IReadOnlyList<WaveformFile> files, Invocation run, string stage)
    {
        double expected = files.Sum(file => file.Content.Count ?? 48);
        long done = 0;
        foreach (var trace in WaveformFile.Traces(files))
        {
            if (done++ % 256 == 0)
            {
                run.Context.Cancellation.ThrowIfCancellationRequested();
                run.Context.Report(stage, done / expected);
            }

            yield return trace;
        }
    }
}
