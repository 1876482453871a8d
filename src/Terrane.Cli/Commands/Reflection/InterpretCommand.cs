using System.Text.Json.Nodes;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Reflection;
using Terrane.Reports;
using Terrane.Waveforms;

namespace Terrane.Cli;

internal sealed class InterpretCommand : ICommand
{
    /// <summary>What is assumed, with a warning, of a section that comes with neither: m/s and metres.</summary>
    private const double UsualVelocity = 2000, UsualSpacing = 25;

    private const long MostSamples = 100_000_000;

    public static readonly Setting<string> Input = Setting.File("section", "A stacked or migrated section in two-way time.")
        .Argument();

    public static readonly Setting<string> Seeds =
        Setting.File("seeds", "A table of horizon, cdp (or distance_m) and time_s, with a row for each fault block.");

    public static readonly Setting<string> Faults =
        Setting.File("faults", "A table of fault, cdp (or distance_m) and time_s; others are found.");

    public static readonly Setting<string> Marks =
        Setting.File("marks",
            "A table of mark, kind (zone, channel or slip), cdp (or distance_m) and time_s, to draw and measure.");

    private static readonly Setting<string> Wells =
        Setting.File("wells", "A table of well, top and depth_m, with x_m and y_m, or cdp.");

    private static readonly Setting<int> Horizons =
        Setting.Integer("horizons",
            "How many of the strongest reflectors to seed automatically; by default four, or none with --seeds.").Within(0, 50);

    private static readonly Setting<bool> Cross =
        Setting.Flag("cross-faults", "Carry your horizons into fault blocks that have no seed.");

    private static readonly Setting<double> Correlation =
        Setting.Number("min-correlation", "The least likeness of a trace to the horizon's wavelet.").Within(0.1, 0.99)
            .WithDefault(0.6);

    private static readonly Setting<Quantity> LargestThrow =
        Setting.Quantity("max-throw", "The greatest two-way time looked across at a fault; by default three periods.",
            Dimension.Time).Positive();

    private static readonly Setting<double> Exaggeration =
        Setting.Number("exaggeration", "Vertical exaggeration of the figures; by default a round one that suits the page.")
            .Within(0.01, 1000);

    private static readonly Setting<Quantity> End =
        Setting.Quantity("max-time", "The latest time to interpret and draw.", Dimension.Time).Positive();

    public string Path => "interpret";

    public string Description => "Track horizons on a section, convert them to depth, and measure the throws of its faults.";

    public string Example =>
        "terrane interpret migrated.sgy --velocity migrated-velocities.csv -o line1\n"
        + "terrane interpret migrated.sgy --velocity 2080m/s --seeds seeds.csv --wells tops.csv -o line1";

    public IEnumerable<Setting> Options =>
        [Input, LineKeys.Velocity, Seeds, Faults, Marks, Wells, Horizons, Cross, Correlation, LargestThrow, LineKeys.TraceSpacing,
            Exaggeration, End, .. GatherOptions.All];

    public Output Output { get; } = Output.Folder("horizons.csv", "throws.csv", "seeds.csv", "faults.csv", "discontinuity.sgy");

    public void Run(Invocation run)
    {
        var settings = run.Settings;
        var section = ReadSection(run);
        string? seedTable = TableOf(run, Seeds, "seeds.csv"), faultTable = TableOf(run, Faults, "faults.csv");
        var seeds = seedTable is null ? [] : InterpretationTables.ReadSeeds(seedTable, section, run.Warn);

        // The automatic seeds of the table being replaced count among those asked for, or each run would add as many again.
        int carried = seedTable is not null && FileNames.Inside(run.FinalPath, seedTable) == "seeds.csv"
            ? seeds.Count(seed => seed.IsAutomatic)
            : 0;
        var record = new RecordTimes(run, section.Times.Interval, section.Times.End);
        var velocities = ReadVelocities(record);
        record.Find(settings, End);
        run.Warn(SectionCheck.Warnings(section, velocities));
        var result = Interpreter.Run(
            section,
            new(velocities)
            {
                Seeds = seeds,
                Faults = faultTable is null ? [] : InterpretationTables.ReadFaults(faultTable, section, run.Warn),
                Marks = TableOf(run, Marks, "marks.csv") is { } marks ? InterpretationTables.ReadMarks(marks, section, run.Warn)
                    : [],
                Wells = settings.Find(Wells) is { } wells ? InterpretationTables.ReadWells(wells, section, run.Warn) : [],
                AutomaticHorizons = Math.Max(0, settings.Find(Horizons) - carried ?? (seedTable is null ? 4 : 0)),
                CrossFaults = settings.Get(Cross),
                Correlation = settings.Get(Correlation),
                LargestThrow = record.Find(settings, LargestThrow),
            },
            run.Context);
        run.Result = result;
        run.Warn(result.Warnings);

        InterpretationTables.Horizons(result).Write(run.Product("horizons.csv"));
        InterpretationTables.Throws(result).Write(run.Product("throws.csv"));
        InterpretationTables.Seeds(result.Seeds).Write(run.Product("seeds.csv"));
        InterpretationTables.Faults(result.Faults).Write(run.Product("faults.csv"));
        if (result.Marks.Count > 0)
            InterpretationTables.Marks(result.Marks).Write(run.Product("marks.csv"));
        if (result.Wells.Count > 0)
            InterpretationTables.Ties(result).Write(run.Product("well-ties.csv"));
        WaveformOutput.Write(
            run.Product("discontinuity.sgy"), result.Discontinuity, new() { History = ["Discontinuity, from 0 to 1"] });
        Summarise(run.Summary, result);
        new InterpretationReport(result, settings.Find(Exaggeration)).AddTo(run.Report);
    }

    public static Section ReadSection(Invocation run)
    {
        var files = GatherOptions.Open(run, Input);
        double end = run.Settings.Si(End) ?? double.PositiveInfinity;
        long samples = 0;
        try
        {
            List<Trace> traces =
                [.. LinePositions.Projecting(files).Apply(WaveformFile.Traces(files)).Where(trace => trace.Length > 0)
                .Select(trace => (samples += trace.Length) <= MostSamples
                ? trace.Trim(double.NegativeInfinity, end)
                : throw new InputException(
                    $"The section has over {Numbers.Count(MostSamples)} samples.", "Stack it, or interpret it in parts."))];
            if (SegyGeometryCheck.NotALine(traces) is { } cube)
                throw cube;
            double? spacing = run.Settings.Si(LineKeys.TraceSpacing);
            bool assumed = spacing is null && !Section.HasPositions(traces);
            var section = new Section(traces, assumed ? UsualSpacing : spacing);
            if (assumed)
                run.Warn(
                    $"The headers give no positions, so distances assume {UsualSpacing} m between traces. "
                    + "Give --trace-spacing.");
            run.Report.Chose(LineKeys.TraceSpacing.Label, $"{Numbers.Short(section.Spacing)} m",
                assumed ? "assumed" : spacing is null ? "from the headers" : "given");
            return section;
        }
        catch (InputException error)
        {
            throw error.In(files[0].Path);
        }
    }

    /// <summary>The table that an option names, or else the one being replaced if the user has edited it.</summary>
    private static string? TableOf(Invocation run, Setting<string> option, string name)
    {
        string? path = run.Settings.Find(option);
        if (path is null && (path = Edits.Replaced(run, name)) is not null)
            run.Settings.Choose(option, [path]);
        return path is null || EditableTable.IsEmptied(path) ? null : path;
    }

    private static VelocityField ReadVelocities(RecordTimes record)
    {
        if (LineKeys.GivenVelocities(record.Run.Settings, record) is { } given)
            return given;
        record.Run.Warn(
            $"Depths and throws assume {UsualVelocity} m/s. "
            + "Give --velocity: a value, or the table of picks that terrane process wrote.");

        // Sediments range from 1,500 to over 3,000 m/s.
        return new([new(0, 0, UsualVelocity) { Error = 0.25 }]);
    }

    private static void Summarise(JsonObject summary, Interpretation result)
    {
        summary["traces"] = result.Section.Count;
        summary["horizons"] = new JsonArray([.. result.Horizons.Select(horizon => new JsonObject
        {
            ["name"] = horizon.Name,
            ["traces"] = horizon.Points.Count,
            ["time_s"] = horizon.Time,
            ["depth_m"] = Statistics.Median(horizon.Points.Select(point => point.Depth)),
            ["depth_low_m"] = Statistics.Median(horizon.Points.Select(point => point.Range.Low)),
            ["depth_high_m"] = Statistics.Median(horizon.Points.Select(point => point.Range.High)),
            ["frequency_hz"] = horizon.Frequency,
            ["vertical_resolution_m"] = horizon.VerticalResolution,
            ["fresnel_radius_m"] = horizon.FresnelRadius,
        })]);
        summary["throws"] = new JsonArray([.. result.Throws.Select(one => new JsonObject
        {
            ["fault"] = one.Fault,
            ["horizon"] = one.Horizon,
            ["distance_m"] = result.Section.DistanceAt(one.Index),
            ["step_s"] = one.Step,
            ["throw_m"] = Math.Abs(one.Throw),
            ["error_m"] = one.Error,
        })]);
    }
}
