using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reports;
using Terrane.SurfaceWaves;
using Terrane.Teleseismic;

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

    public Output Output { get; } = Output.Folder("paths.csv", "curves.csv", "clusters.csv", "rejected.csv");

    public void Run(Invocation run)
    {
        var values = run.Settings;
        var settings = ReadSettings(values);
        var tables = values.All(Inputs).Where(PathFile.Recognises).ToList();
        var curves = Edited(FrequencyTimeAnalysis.Measure(ReadTrains(run, settings, tables), settings, run.Context), run);
        var edits = CurveSheet.Edits(Edits.Tables(run, CurveSheet.Name), VelocityKind.Group);
        curves = Array.ConvertAll(curves, curve => (curve.Train.Name, curve.Train.Wave) is var key
            && edits.TryGetValue(key, out var points)
            ? curve.Edited(CurveSheet.Curves(key, points, VelocityKind.Group).FirstOrDefault())
            : curve);
        Edits.WarnOfStrays(run, edits.Keys.Select(key => key.Record), curves.Select(curve => curve.Train.Name));
        var measured = curves.Where(curve => curve.Objection is null).ToList();
        foreach (var failed in curves.Where(curve => curve is { Objection: not null, IsUsers: false })
            .GroupBy(curve => curve.Objection))
            run.Warn($"There is no curve where {failed.Key}: {Listing.Few(failed.Select(curve => curve.Train.Name))}.");
        if (measured.Count == 0 && tables.Count == 0)
            throw new InputException(
                "No record gave a curve.", "See the warnings above; check the origin times, or lower --min-snr.");
        if (measured.Where(curve => curve.Train.Ends is null).Select(curve => curve.Train.Name).ToList() is [_, ..] unplaced)
            run.Warn($"Records with a distance but no positions have curves but no paths: {Listing.Few(unplaced)}.");

        double[] periods = [.. values.Has(Periods) ? values.All(Periods).Select(period => period.ToSi(Unit.Second)).Distinct()
            : FrequencyTimeAnalysis.RoundPeriods()];
        var (paths, dropped, unit) = PathOptions.Read(tables, [.. measured.SelectMany(curve => curve.Paths(periods))], run);
        var clustered = PathClusters.Analyse(paths, values.Get(Radius).ToSi(Unit.Percent), values.Get(MergeClusters));

        PathFile.ToTable(clustered.Kept, unit).Write(run.Product("paths.csv"));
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
        var files = new TeleseismFiles(run.Warn);
        var metadata = run.Settings.All(Inputs).Where(Directory.Exists)
            .SelectMany(folder => InputPaths.Within(folder, TeleseismFiles.HoldsMetadata));
        files.Add(run.Settings.Files(Inputs, TeleseismFiles.HoldsSeismograms).Except(tables).Union(metadata));
        foreach (string path in run.Settings.Files(Stations, StationFile.Recognises))
            files.AddStations(path);
        foreach (string path in run.Settings.Files(Events, QuakeMl.Recognises))
            files.AddEvents(path);

        var (waveforms, inventory, events) = files.Contents;
        var cutter = new TrainCutter(settings, events, inventory, run.Settings.Find(PathOptions.Wave));
        foreach (var (index, path) in waveforms.Index())
        {
            run.Context.Cancellation.ThrowIfCancellationRequested();
            run.Context.Report("Reading", (double)index / waveforms.Count);
            if (WaveformFile.TryOpen(path, warn: run.Warn) is not { } file)
            {
                run.Warn($"{path} holds neither seismograms nor paths, and is left out.");
                continue;
            }

            foreach (var trace in file.Traces())
                cutter.Add(trace, System.IO.Path.GetFileNameWithoutExtension(path));
        }

        var trains = cutter.Finish();
        run.Warn(cutter.Warnings);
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
