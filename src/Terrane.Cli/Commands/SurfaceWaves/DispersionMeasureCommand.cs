using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reports;
using Terrane.SurfaceWaves;

namespace Terrane.Cli;

internal sealed class DispersionMeasureCommand : ICommand
{
    private static readonly Setting<string>
        Inputs = Setting.Inputs(
            "waveforms", "Earthquake records or noise correlations, or folders of them; and tables of paths to merge in."),
        Stations = Setting.File("stations", "StationXML, FDSN text, SAC pole-zero, or a table of station, lat, lon.")
            .Repeatable(),
        Events = Setting.File("events", "QuakeML, or a table of event, lat, lon, time. By default, the sources in the headers.")
            .Repeatable(),
        Curves = Setting.File("curves", "A corrected curves.csv, whose curves replace the automatic ones.");

    private static readonly Setting<Quantity>
        Periods = Setting.Quantity("periods", "The periods of the paths table. By default, round ones 12% apart.", Dimension.Time)
            .Positive().List(),
        MinPeriod = Setting.Quantity("min-period", "The shortest period searched. By default, whatever is clean.", Dimension.Time)
            .Positive(),
        MaxPeriod = Setting.Quantity("max-period", "The longest period searched. By default, up to 300s.", Dimension.Time)
            .Positive(),
        MinVelocity = Setting.Quantity(
            "min-velocity", "The lowest group velocity; bare numbers are km/s. By default 1.5km/s, or less on short paths.",
            Dimension.Velocity).Positive(),
        MaxVelocity = Setting.Quantity("max-velocity", "The highest group velocity. By default 5.2km/s.", Dimension.Velocity)
            .Positive(),
        Radius = Setting.Quantity(
            "cluster-radius", "Paths are similar if their ends agree within this part of their length.", Dimension.Fraction)
            .Within(0, 25).WithDefault(new(100 * PathClusters.DefaultRadius, Unit.Percent));

    private static readonly Setting<double>
        Alpha = Setting.Number("alpha", "The sharpness of the Gaussian filters. By default 20 √(distance / 1000 km).")
            .Within(2, 1000),
        MinSnr = Setting.Number("min-snr", "The least signal-to-noise ratio.").AtLeast(0)
            .WithDefault(new MeasureSettings().MinSnr),
        MinWavelengths = Setting.Number("min-wavelengths", "The least length of a path, in wavelengths.").Within(0, 100)
            .WithDefault(new MeasureSettings().MinWavelengths);

    private static readonly Setting<bool>
        NoPhaseMatch = Setting.Flag("no-phase-match", "Keep the first pass, without isolating the mode."),
        MergeClusters = Setting.Flag("merge-clusters", "Make each cluster of similar paths one datum.");

    private static readonly Setting<int> RecordFigures =
        Setting.Integer("record-figures", "How many records have their diagrams drawn.").AtLeast(0).WithDefault(100);

    public string Path => "dispersion measure";

    public string Description => "Group velocities of surface waves along paths, by frequency-time analysis.";

    public string Example =>
        "terrane dispersion measure correlations/ -o measured\n"
        + "terrane dispersion measure mseed/ --stations network.xml --events catalogue.xml --merge-clusters -o measured";

    public IEnumerable<Setting> Options =>
    [
        Inputs, Stations, Events, Curves, Periods, MinPeriod, MaxPeriod, MinVelocity, MaxVelocity, Alpha, MinSnr, MinWavelengths,
        NoPhaseMatch, Radius, MergeClusters, .. PathOptions.All, RecordFigures, Edits.Option,
    ];

    public bool Spreads => true;

    public Output Output { get; } = Output.Folder("paths.csv", "curves.csv", "clusters.csv", "rejected.csv");

    public void Run(Invocation run)
    {
        var values = run.Settings;
        var settings = ReadSettings(values);
        var tables = values.All(Inputs).Where(PathFile.Recognises).ToList();
        var curves = FrequencyTimeAnalysis.Measure(ReadTrains(run, settings, tables), settings, run.Context);
        if (!run.IsLeader)
            return;

        var edits = CurveSheet.Edits(Edits.Tables(run, CurveSheet.Name), VelocityKind.Group);
        curves = Array.ConvertAll(Edited(curves, run), curve =>
            (curve.Train.Name, curve.Train.Wave) is var key && edits.TryGetValue(key, out var points)
                ? curve.Edited(CurveSheet.Curves(key, points, VelocityKind.Group).FirstOrDefault())
                : curve);
        Edits.WarnOfStrays(run, edits.Keys.Select(key => key.Record), curves.Select(curve => curve.Train.Name));
        var measured = Measured(curves, run, isNeeded: tables.Count == 0);
        var (paths, dropped, unit) = PathOptions.Read(tables, PathsOf(measured, run), run);
        var clustered = PathClusters.Analyse(
            paths, values.Get(Radius).ToSi(Unit.Percent), values.Get(MergeClusters), run.Context);

        run.WriteLater(() => PathFile.ToTable(clustered.Kept, unit).Write(run.Product("paths.csv")));
        MeasurementTables.Curves(measured, unit).Write(run.Product("curves.csv"));
        if (edits.Count > 0 || values.Has(Curves))
            new CurveSheet(run.Product(CurveSheet.Name), VelocityKind.Group).Keep(edits);
        MeasurementTables.Scatter(clustered.Scatter, unit).Write(run.Product("clusters.csv"));
        PathFile.ToTable([.. clustered.Outliers, .. dropped], unit)
            .Add("reason", clustered.Outliers.Select(_ => "outlier in its cluster")
            .Concat(dropped.Select(_ => "data sets disagree")))
            .Write(run.Product("rejected.csv"));

        run.Summary["records"] = curves.Length;
        run.Summary["curves"] = measured.Count;
        run.Summary["paths"] = clustered.Kept.Count;
        run.Summary["outliers"] = clustered.Outliers.Count;
        run.Summary["disagreeing"] = dropped.Count;
        if (curves.Length > 0 && settings.Alpha is null)
        {
            var alphas = curves.Select(curve => settings.AlphaAt(curve.Train.Distance)).ToList();
            run.Report.Chose(
                Alpha.Label, $"{Numbers.Short(alphas.Min(), 2)} to {Numbers.Short(alphas.Max(), 2)}", "from each path's length");
        }

        run.Report.AddMeasurements(curves, clustered, settings, values.Get(RecordFigures));
        run.Result = curves;
    }

    /// <summary>The records that a run measures.</summary>
    public static (IReadOnlyList<WaveTrain> Trains, MeasureSettings Settings) Read(Invocation run)
    {
        var settings = ReadSettings(run.Settings);
        return (ReadTrains(run, settings, [.. run.Settings.All(Inputs).Where(PathFile.Recognises)]), settings);
    }

    /// <summary>The records that gave a curve, with a warning of those that did not.</summary>
    private static List<MeasuredCurve> Measured(MeasuredCurve[] curves, Invocation run, bool isNeeded)
    {
        foreach (var failed in curves.Where(curve => curve is { Objection: not null, IsUsers: false })
            .GroupBy(curve => curve.Objection))
            run.Warn($"There is no curve where {failed.Key}: {Listing.Few(failed.Select(curve => curve.Train.Name))}.");

        var measured = curves.Where(curve => curve.Objection is null).ToList();
        return measured.Count > 0 || !isNeeded ? measured : throw new InputException(
            "No record gave a curve.",
            run.Settings.Has(MinPeriod) || run.Settings.Has(MaxPeriod)
                ? "Check that --min-period and --max-period are periods in s, not frequencies; or leave them out."
                : "See the warnings above; check the distances and origin times, or lower --min-snr.");
    }

    private static List<PathVelocity> PathsOf(List<MeasuredCurve> measured, Invocation run)
    {
        if (measured.Where(curve => curve.Train.Ends is null).Select(curve => curve.Train.Name).ToList() is [_, ..] unplaced)
            run.Warn($"Records with a distance but no usable positions have curves but no paths: {Listing.Few(unplaced)}.");

        double[] asked = [.. run.Settings.AllSi(Periods).Distinct()];
        var spanned = measured.SelectMany(curve => curve.Curve.Periods()).ToList();
        if (asked.Length > 0 && spanned.Count > 0 && !asked.Any(period => period >= spanned.Min() && period <= spanned.Max()))
            throw run.Settings.Error(
                Periods,
                $"The curves run from {Numbers.Short(spanned.Min())} to {Numbers.Short(spanned.Max())} s, and miss them all.",
                "Give periods in that range, not frequencies.");

        double[] periods = asked.Length > 0 ? asked : [.. FrequencyTimeAnalysis.RoundPeriods()];
        return [.. measured.SelectMany(curve => curve.Paths(periods))];
    }

    private static MeasureSettings ReadSettings(SettingValues values)
    {
        var periods = values.Limits(MinPeriod, MaxPeriod, Unit.Second);
        var velocities = values.Limits(MinVelocity, MaxVelocity, Unit.KilometrePerSecond);
        return new()
        {
            MinPeriod = periods.Least,
            MaxPeriod = periods.Greatest,
            MinVelocity = velocities.Least,
            MaxVelocity = velocities.Greatest,
            Alpha = values.Find(Alpha),
            MinSnr = values.Get(MinSnr),
            MinWavelengths = values.Get(MinWavelengths),
            PhaseMatch = !values.Get(NoPhaseMatch),
        };
    }

    private static List<WaveTrain> ReadTrains(Invocation run, MeasureSettings settings, List<string> tables)
    {
        settings.Validate();
        var files = new TeleseismFiles(run.Warn);
        var metadata = run.Settings.All(Inputs).Where(Directory.Exists)
            .SelectMany(folder => InputPaths.Within(folder, TeleseismFiles.HoldsMetadata));
        files.Add(run.Settings.Files(Inputs, TeleseismFiles.HoldsSeismograms).Except(tables).Union(metadata));
        foreach (string path in run.Settings.Files(Stations, StationFile.Recognises))
            files.AddStations(path);
        foreach (string path in run.Settings.Files(Events, QuakeMl.Recognises))
            files.AddEvents(path);

        var (waveforms, inventory, events) = files.Contents;
        var (wave, done) = (run.Settings.Find(PathOptions.Wave), 0);
        var cut = run.Context.Map(waveforms.Count, index =>
        {
            var (path, own) = (waveforms[index], new TrainCutter(settings, events, inventory, wave));
            List<string> warnings = [];
            var file = WaveformFile.TryOpen(path, warn: warnings.Add);
            if (file is null)
                warnings.Add($"{path} holds neither seismograms nor paths, and is left out.");
            foreach (var trace in file?.Traces() ?? [])
                own.Add(trace, System.IO.Path.GetFileNameWithoutExtension(path));
            run.Context.Report("Reading", (double)Interlocked.Increment(ref done) / waveforms.Count);
            return (Cutter: own, Warnings: warnings);
        });

        var cutter = new TrainCutter(settings, events, inventory, wave);
        foreach (var file in cut)
            cutter.Add(file.Cutter);
        var trains = cutter.Finish();
        run.Warn([.. cut.SelectMany(file => file.Warnings), .. cutter.Warnings]);
        return trains;
    }

    private static MeasuredCurve[] Edited(MeasuredCurve[] curves, Invocation run)
    {
        if (run.Settings.Find(Curves) is not { } path)
            return curves;
        var edits = MeasurementTables.ReadEdits(path, run.Warn);
        MeasuredCurve[] edited = [.. curves.Select(curve => edits.Remove((curve.Train.Name, curve.Train.Wave), out var own)
            ? curve.Edited(own) : curve)];
        if (edits.Count > 0)
            run.Warn($"{path} names records that are not among the waveforms: "
            + $"{Listing.Few(edits.Keys.Select(key => key.Record))}.");
        return edited;
    }
}
