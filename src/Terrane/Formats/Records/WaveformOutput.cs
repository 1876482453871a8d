using System.Globalization;
using System.IO.Compression;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>
/// Writes traces in the format that a file's extension names, a trace at a time. A file appears whole or not at all.
/// </summary>
internal static class WaveformOutput
{
    private static readonly (string[] Extensions, Writer Write)[] Formats =
    [
        ([".sgy", ".segy", ".seg"], SegyWriter.WriteSegy),
        ([".su"], SegyWriter.WriteSu),
        ([".mseed", ".miniseed", ".ms"], MiniSeedWriter.Write),
        ([".sac"], SacWriter.WriteBinary),
        ([".saca"], SacWriter.WriteAlphanumeric),
        ([".csv"], TextGatherWriter.Write),
    ];

    private delegate long Writer(Stream output, IEnumerable<Trace> traces, WriteOptions options, Oddities oddities);

    public static IEnumerable<string> Extensions => Formats.SelectMany(format => format.Extensions);

    /// <summary>Writes the traces. SAC holds one to a file, so several become NAME.0001.sac, NAME.0002.sac and so on.</summary>
    /// <param name="path">With one of <see cref="Extensions"/>, and perhaps <c>.gz</c> after it.</param>
    /// <param name="traces">Enumerated once.</param>
    /// <param name="options">Byte order, sample format and the like.</param>
    /// <param name="warn">Told of anything that the format cannot hold.</param>
    public static (IReadOnlyList<string> Files, long Traces) Write(
        string path, IEnumerable<Trace> traces, WriteOptions? options = null, Action<string>? warn = null)
    {
        var (writer, oddities) = (WriterOf(path), new Oddities(path, warn));
        string extension = InputFile.Extension(path);
        if (writer != MiniSeedWriter.Write)
            traces = traces.Where(trace => HasSamples(trace, oddities));
        if (writer == MiniSeedWriter.Write || writer == TextGatherWriter.Write)
            traces = traces.Select(trace => WithoutPlaceForScale(trace, oddities));
        if (extension is not (".sac" or ".saca"))
            return ([path], WriteOne(path, traces));

        List<string> files = [];
        int stem = path.LastIndexOf(extension, StringComparison.OrdinalIgnoreCase);
        using var each = traces.GetEnumerator();
        for (bool more = each.MoveNext(); more;)
        {
            var trace = each.Current;
            more = each.MoveNext();
            files.Add(more || files.Count > 0
                ? path.Insert(stem, string.Create(CultureInfo.InvariantCulture, $".{files.Count + 1:D4}"))
                : path);
            WriteOne(files[^1], [trace]);
        }

        return files.Count > 0 ? (files, files.Count) : throw Nothing(path);

        long WriteOne(string target, IEnumerable<Trace> content)
        {
            long count = 0;
            OutputFile.Write(target, file =>
            {
                using var packed = target.EndsWith(".gz", StringComparison.OrdinalIgnoreCase)
                    ? new BufferedStream(new GZipStream(file, CompressionLevel.Optimal, leaveOpen: true), 1 << 16)
                    : null;
                if ((count = writer(packed ?? file, content, options ?? new(), oddities)) == 0)
                    throw Nothing(path);
            });
            return count;
        }
    }

    private static bool HasSamples(Trace trace, Oddities oddities)
    {
        if (trace.Length == 0)
            oddities.Warn($"Traces with no samples, such as logs, are left out.");
        return trace.Length > 0;
    }

    private static Trace WithoutPlaceForScale(Trace trace, Oddities oddities)
    {
        // SAC's SCALE is seldom more than a note of the sensitivity, which station metadata hold too.
        if (trace.Scale != 1 && trace.Native is not SacHeader)
            oddities.Warn($"The format has no place for a descaling factor such as {trace.Scale:G7}. SEG-Y, SU and SAC keep it.");
        return trace;
    }

    private static InputException Nothing(string path) =>
        new("There are no traces to write.", "Check the input and any selection.", path);

    private static Writer WriterOf(string path) =>
        Array.Find(Formats, format => format.Extensions.Contains(InputFile.Extension(path))).Write
        ?? throw new InputException(
            "The extension names no waveform format.", $"Use one of {string.Join(", ", Extensions)}.", path);
}
