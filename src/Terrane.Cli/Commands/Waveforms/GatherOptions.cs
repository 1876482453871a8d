using Terrane.Earth;
using Terrane.Formats;
using Terrane.Waveforms;

namespace Terrane.Cli;

/// <summary>The options of every command that reads waveforms: what to believe in place of their headers.</summary>
internal static class GatherOptions
{
    public static readonly Setting<Quantity> SampleInterval =
        Setting.Quantity("sample-interval", "Time between samples, where the headers give none or the wrong one.", Dimension.Time)
            .Positive();

    public static readonly Setting<Quantity> Delay =
        Setting.Quantity(
            "delay",
            "Time of the first sample after the shot, negative if it is before; by default from the headers.",
            Dimension.Time);

    public static readonly Setting<Quantity> ReceiverSpacing =
        Setting.Quantity("receiver-spacing", "Put the channels on a line, this far apart.", Dimension.Length).Positive();

    public static readonly Setting<Quantity> SourceOffset = Setting.Quantity(
        "source-offset", "Distance of the source before the first channel: one value, or one for each record.", Dimension.Length)
            .List();

    public static readonly Setting<Quantity> FirstReceiver =
        Setting.Quantity(
            "first-receiver", "Position of the first channel, with --receiver-spacing; by default 0.", Dimension.Length);

    public static readonly Setting<Quantity> ShotSpacing = Setting.Quantity(
        "shot-spacing",
        "How far source and spread roll along between records, with --receiver-spacing; by default 0.",
        Dimension.Length);

    public static readonly Setting<string> Shots =
        Setting.File("shots", "Table of source positions: file or record, source_x_m, and perhaps y, elevation and depth.");

    public static readonly Setting<string> Receivers =
        Setting.File("receivers", "Table of receiver positions: channel, receiver_x_m, and perhaps y, elevation and depth.");

    private static readonly Setting<string> Log = Setting.File(
        "observer-log",
            "Table of record, shot_station, first_station and last_station, whose stations are those of --receivers.");

    private static readonly Setting<string> Sps =
        Setting.File("sps", "SPS files of sources, receivers and relations; one will do if the others lie beside it.")
            .Repeatable();

    private static readonly Setting<int> Inline = Setting.Integer("inline", "Read only this inline of a SEG-Y cube.");
    private static readonly Setting<int> Crossline = Setting.Integer("crossline", "Read only this crossline of a SEG-Y cube.");

    private static readonly Setting<int> CoordinateScalar = Setting.Integer(
        "coordinate-scalar", "Believe this in place of bytes 71-72 of SEG-Y or SU: 1 for whole units, -100 for hundredths.")
        .Where(scalar => SegyTraceHeader.Factor(scalar) is not null, "a power of ten, negative to divide");

    private static readonly Setting<string> LengthUnit =
        Setting.Choice("length-unit", "Of the positions, heights and offsets of SEG-Y or SU, whatever the header says.", "m",
            "ft");

    private static readonly Setting<double> CoordinateScale = Setting.Number(
        "coordinate-scale", "Multiply the headers' x and y by this, where their scalar is wrong, and take offsets from them.")
        .Positive();

    private static readonly Setting<string> ByteOrder =
        Setting.Choice("byte-order", "Byte order of SEG-Y or SU input; by default whichever fits the file.", "big", "little");

    private static readonly Setting<SampleFormat> Format =
        Setting.Choice<SampleFormat>(
            "sample-format", "Sample format of SEG-Y or SU input, where its header is wrong.") with
        { Placeholder = "FORMAT" };

    private static readonly Setting<string> Header = Setting.Custom(
        "header",
        "Where a SEG-Y or SU trace header keeps a field, as in source_x=181 or record=17:2 (two bytes).",
        "NAME=BYTE",
        text =>
        {
            SegyFields.Parse([text]);
            return text;
        }).List();

    public static IReadOnlyList<Setting> All { get; } =
        [SampleInterval, Delay, ReceiverSpacing, SourceOffset, FirstReceiver, ShotSpacing, Shots, Receivers, Log, Sps,
            CoordinateScale, CoordinateScalar, LengthUnit, Inline, Crossline, ByteOrder, Format, Header];

    /// <summary>The waveform files that an input setting names, with each folder replaced by those in it.</summary>
    public static IReadOnlyList<WaveformFile> Open(Invocation run, Setting<string> inputs) => Open(run, run.Settings.All(inputs));

    /// <summary>The same for paths. A warning that many files would give is given for the first few.</summary>
    public static IReadOnlyList<WaveformFile> Open(Invocation run, IEnumerable<string> paths)
    {
        const int MostWarnings = 8;
        var options = Read(run);
        int warnings = 0;
        WaveformFile[] files = [.. paths.SelectMany(path => InputPaths.FilesOf(path, IsWaveform)).Distinct()
            .Select(path => WaveformFile.Open(path, options, Warn))];
        if (options.Geometry.MovesAnything || files.Any(file => file.Content.IsSurvey))
        {
            RequireUnit(run.Settings, SampleInterval, from: 0.05);
            RequireUnit(run.Settings, Delay, from: 5);
        }

        return files;

        void Warn(string warning) => run.Warn(
            Interlocked.Increment(ref warnings) <= MostWarnings
                ? warning
                : "More files have warnings; terrane info lists them all.");
    }

    /// <summary>Whether a file is in a waveform format, even if it is too damaged to read.</summary>
    public static bool IsWaveform(string path)
    {
        try
        {
            return File.Exists(path) && WaveformFile.TryOpen(path) is not null;
        }
        catch (InputException)
        {
            return true;
        }
    }

    public static ReadOptions Read(Invocation run)
    {
        var settings = run.Settings;
        foreach (var (one, other) in (ReadOnlySpan<(Setting, Setting)>)[(ReceiverSpacing, Receivers), (SourceOffset, Shots),
            (Log, Shots), (Sps, Shots), (Sps, Receivers), (Sps, Log), (ReceiverSpacing, Sps), (SourceOffset, Sps),
                (Inline, Crossline)])
        {
            if (settings.Has(one) && settings.Has(other))
                throw settings.Error(one, $"It contradicts {other.Label}.", "Give one of the two.");
        }

        if (Array.Find([FirstReceiver, ShotSpacing], settings.Has) is { } dependent && !settings.Has(ReceiverSpacing))
            throw settings.Error(dependent, "It moves a spread that has not been laid out.", "Add --receiver-spacing.");

        var (shots, receivers) = Tables(run);
        return new()
        {
            CoordinateScalar = settings.Find(CoordinateScalar),
            LengthUnit = settings.Find(LengthUnit) is { } unit ? Unit.Find(unit) : null,
            Line = settings.Find(Inline) is { } inline ? (SegyField.Inline, inline)
                : settings.Find(Crossline) is { } crossline ? (SegyField.Crossline, crossline)
                : null,
            ByteOrder = settings.Find(ByteOrder) is { } order ? new Endian(order == "big") : null,
            SampleFormat = settings.Find(Format),
            Fields = SegyFields.Parse(settings.All(Header)),
            Geometry = new SurveyGeometry
            {
                SampleInterval = settings.Si(SampleInterval),
                Delay = settings.Si(Delay),
                CoordinateScale = settings.Find(CoordinateScale),
                ReceiverSpacing = settings.Si(ReceiverSpacing),
                FirstReceiver = settings.Si(FirstReceiver) ?? 0,
                ShotSpacing = settings.Si(ShotSpacing) ?? 0,
                SourceOffsets = settings.AllSi(SourceOffset),
                Shots = shots,
                Receivers = receivers,
                Warn = run.Warn,
            },
        };
    }

    /// <summary>
    /// SPS files and an observer's log are also known by their content where they are given as shots or receivers.
    /// </summary>
    private static (PositionTable? Shots, PositionTable? Receivers) Tables(Invocation run)
    {
        var settings = run.Settings;
        var (shots, receivers) = (settings.Find(Shots), settings.Find(Receivers));
        string[] sps = [.. settings.All(Sps), .. new[] { shots, receivers }.OfType<string>().Where(SpsFile.Recognises)];
        if (sps.Length > 0)
        {
            sps = [.. SpsFile.WithSiblings(sps)];
            run.Reads(sps);
            return new SpsFile(sps).ToTables();
        }

        if ((settings.Find(Log) ?? (shots is not null && ObserverLog.Recognises(shots) ? shots : null)) is { } log)
        {
            return ObserverLog.Read(log, receivers ?? throw new InputException(
                "An observer's log names stations, and needs their positions.", "Give the list of stations as --receivers.",
                    log), run.Warn);
        }

        return (shots is null ? null : PositionFile.ReadShots(shots, run.Warn),
            receivers is null ? null : PositionFile.ReadReceivers(receivers, run.Warn));
    }

    /// <summary>Bare times are seconds, but one this long in a shot record was more likely meant in milliseconds.</summary>
    private static void RequireUnit(SettingValues settings, Setting<Quantity> setting, double from)
    {
        if (settings.Find(setting) is { Unit: null } time && Math.Abs(time.Number) >= from)
            throw settings.Error(setting, $"{time} s is very long for a shot record.", $"Give its unit: {time}ms or {time}s.");
    }
}

/// <summary>Quantities for waveforms, whose files are all read into SI: a bare number is in seconds, metres or Hz.</summary>
internal static class SiValues
{
    public static double? Si(this SettingValues values, Setting<Quantity> setting) =>
        values.AllSi(setting) is [.., var last] ? last : null;

    public static double[] AllSi(this SettingValues values, Setting<Quantity> setting) =>
        [.. values.All(setting).Select(quantity => quantity.Number * (quantity.Unit?.ToSi ?? 1))];
}
