using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>
/// The door to every waveform format. A file is recognised by its content, gzipped or not, and its traces are decoded one
/// at a time, so that its size does not matter unless the caller keeps them.
/// </summary>
internal sealed class WaveformFile
{
    /// <summary>Formats with a signature come before those that are known only by fitting the file's size.</summary>
    private static readonly Func<ByteReader, ReadOptions, Oddities, WaveformContent?>[] Binary =
    [
        Seg2Reader.TryOpen, MiniSeedReader.TryOpen, SacReader.TryOpenBinary, SacReader.TryOpenAlphanumeric,
        SegdReader.TryOpen, SegyReader.TryOpenSegy, SegyReader.TryOpenSu,
    ];

    private readonly long length;
    private readonly Oddities oddities;
    private readonly SurveyGeometry geometry;

    private WaveformFile(string path, long length, WaveformContent content, Oddities oddities, SurveyGeometry geometry) =>
        (Path, this.length, Content, this.oddities, this.geometry) = (path, length, content, oddities, geometry);

    public string Path { get; }

    public string Name => System.IO.Path.GetFileName(Path);

    public WaveformContent Content { get; }

    /// <summary>What is odd about the file, as far as it has been read.</summary>
    public IReadOnlyList<string> Oddities => oddities.All;

    /// <exception cref="InputException">The file is in no waveform format.</exception>
    public static WaveformFile Open(string path, ReadOptions? options = null, Action<string>? warn = null) =>
        Recognise(path, options, warn, named: true) ?? throw new InputException(
            "This is not a waveform file, or it ends inside its first header.",
            "Give SEG-Y, SU, SEG-2, SEG-D, SAC, miniSEED, or a table with a column for each channel.", path);

    /// <summary>The file, or null if it is something else.</summary>
    public static WaveformFile? TryOpen(string path, ReadOptions? options = null, Action<string>? warn = null) =>
        Recognise(path, options, warn, named: false);

    /// <summary>
    /// The traces of several files in one stream. Record numbers are raised where they would join two files' shots.
    /// </summary>
    public static IEnumerable<Trace> Traces(IEnumerable<WaveformFile> files)
    {
        var counter = new RecordCounter();
        (int Stated, int Given)? last = null;
        foreach (var file in files)
        {
            int? shift = null;
            foreach (var trace in file.Placed(counter))
            {
                shift ??= file.Content.IsSurvey && last is var (stated, given)
                    && (trace.Record == stated || trace.Record == given)
                    ? given + 1 - trace.Record
                    : 0;
                last = (trace.Record, trace.Record + shift.Value);
                yield return shift == 0 ? trace : trace with { Record = last.Value.Given };
            }
        }
    }

    /// <summary>The shot records of several files, one at a time. A file of seismograms is one gather.</summary>
    public static IEnumerable<Gather> Gathers(IEnumerable<WaveformFile> files)
    {
        var counter = new RecordCounter();
        foreach (var file in files)
        {
            List<Trace>? held = null;
            int index = 0;
            foreach (var record in Gather.Runs(file.Placed(counter), Gather.ShotOf))
            {
                if (held is not null)
                    yield return new(file.NameOf(held, index++), held);
                held = record;
            }

            if (held is not null)
                yield return new(index == 0 ? file.Name : file.NameOf(held, index), held);
        }
    }

    /// <summary>The traces, decoded as they are asked for. Each pass reads the file again.</summary>
    public IEnumerable<Trace> Traces() => Placed(new());

    /// <inheritdoc cref="Gathers(IEnumerable{WaveformFile})"/>
    public IEnumerable<Gather> Gathers() => Gathers([this]);

    private static WaveformFile? Recognise(string path, ReadOptions? options, Action<string>? warn, bool named)
    {
        options ??= ReadOptions.Default;
        var oddities = new Oddities(path, warn);
        return InputFile.Within(path, () =>
        {
            using var reader = new ByteReader(path);
            var content = Binary.Select(open => open(reader, options, oddities)).FirstOrDefault(found => found is not null)
                ?? TextGather.TryOpen(path, named, oddities);
            if (content is not null && options.Line is var (field, number) && content.Read is var all)
                content = content with { Count = null, Read = bytes => OnLine(all(bytes), field, number) };
            return content is null ? null : new WaveformFile(path, reader.Length, content, oddities, options.Geometry);
        });
    }

    private static IEnumerable<Trace> OnLine(IEnumerable<Trace> traces, SegyField field, int number)
    {
        var (range, any) = (Extent.Empty, false);
        foreach (var trace in traces)
        {
            int? line = (trace.Native as SegyTraceHeader)?[field];
            (range, any) = (range.With(line), any || line == number);
            if (line == number)
                yield return trace;
        }

        if (!any)
        {
            throw new InputException(
                $"There is no {SegyFields.NameOf(field)} {number}.",
                range.Least < range.Greatest ? FormattableString.Invariant($"They run from {range.Least} to {range.Greatest}.")
                : $"If this is a cube, say where its headers keep the number, as in --header {SegyFields.NameOf(field)}=9.");
        }
    }

    private string NameOf(List<Trace> record, int index) => $"{Name} #{(record[0].Record != 0 ? record[0].Record : index + 1)}";

    private IEnumerable<Trace> Placed(RecordCounter counter) => geometry.MovesAnything
        ? Gather.Runs(Decoded(), Gather.ShotOf).SelectMany(record => geometry.Place(record, Path, counter.Records++))
        : Decoded();

    private IEnumerable<Trace> Decoded()
    {
        using var reader = new ByteReader(Path, length);
        using var traces = InputFile.Within(Path, () => Content.Read(reader).GetEnumerator());
        Func<bool> advance = traces.MoveNext;
        while (InputFile.Within(Path, advance))
            yield return geometry.Correct(traces.Current);
    }

    private sealed class RecordCounter
    {
        public int Records { get; set; }
    }
}
