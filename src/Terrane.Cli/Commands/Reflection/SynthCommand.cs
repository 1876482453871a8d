using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reports;
using Terrane.Synthetics;
using Terrane.Waveforms;

namespace Terrane.Cli;

internal sealed class SynthCommand : ICommand
{
    private static readonly Setting<string> Model =
        Setting.File("model", "A TOML file of layers, polygons or a grid, and the survey.").Argument();

    private static readonly Setting<Quantity> Spacing =
        Setting.Quantity("spacing", "Of the grid; by default the coarsest that keeps the pulse and the reflections true.",
            Dimension.Length).Positive();

    private static readonly Setting<string> Events = Setting.Choice(
        "ray-times", "The shots whose events are timed by rays; by default the one that is drawn, or all of a zero-offset line.",
        "drawn", "all", "none")
        .WithDefault("drawn");

    private static readonly Setting<int> Drawn =
        Setting.Integer("plot-record", "The shot to draw, from 1; by default the middle one.").Positive();

    public string Path => "synth";

    public string Description => "Model a 2-D survey by acoustic finite differences, and time its events by rays.";

    public string Example => "terrane synth model.toml -o shots.sgy";

    public IEnumerable<Setting> Options => [Model, Spacing, Events, Drawn, .. WaveformWriting.Options];

    public Output Output { get; } = Output.File("The traces.", ".sgy", ".segy", ".su");

    public bool Spreads => true;

    public void Run(Invocation run)
    {
        string path = run.Settings.Get(Model);
        var (model, survey) = SynthFile.Read(path, run.Reads, run.Warn);
        int drawn = run.Settings.Find(Drawn) ?? survey.Shots.Count / 2 + 1;
        if (drawn > survey.Shots.Count)
            throw run.Settings.Error(Drawn, $"The survey has only {survey.Shots.Count} shots.", "Choose one of them.");

        run.Warn(SynthCheck.Warnings(model, survey));
        AcousticModelling modelling;
        try
        {
            modelling = new(model, survey, run.Settings.Si(Spacing), run.Context);
        }
        catch (InputException error)
        {
            throw error.In(path);
        }

        if (!run.IsLeader)
        {
            _ = modelling.Record(run.Context).Count();
            return;
        }

        List<Trace> shown = [];
        string[] history =
        [
            $"Modelled by Terrane {App.Version} from {System.IO.Path.GetFileName(path)}: 2-D acoustic pressure",
            $"Grid {Numbers.Short(modelling.Grid.Spacing)} m, {Numbers.Short(survey.Wavelet.Frequency)} Hz "
                + $"{survey.Wavelet.Shape}",
        ];
        var traces = modelling.Record(run.Context).Select(trace =>
        {
            if ((survey.IsZeroOffset || trace.Record == drawn) && shown.Count < GatherSample.MostTraces)
                shown.Add(trace);
            return trace;
        });
        WaveformWriting.Write(run, traces, new() { History = history });
        run.Result = shown;
        Describe(run, modelling, survey);

        var events = TimeEvents(run, model, survey, drawn);
        var labels = events.Select(found =>
            (Trace: survey.IsZeroOffset ? found.Record - 1 : found.Record == drawn ? found.Event.Channel - 1 : -1, found.Event))
            .Where(found => found.Trace >= 0 && found.Trace < shown.Count).ToList();
        run.Report.Section("Model and records")
            .Figure("model", "The part of the model that the waves were followed through.",
                () => ModellingFigures.Model(model, survey, modelling.Box, survey.Shots[drawn - 1]))
            .Figure("records", "Pressure times time, and the times of rays. Diffractions and head waves have no rays.",
                () => survey.IsZeroOffset
                ? ModellingFigures.Labelled(shown, labels, "Zero-offset line", TraceAxis.Receiver)
                : ModellingFigures.Labelled(shown, labels, $"Shot {drawn}", TraceAxis.Offset));
    }

    private static void Describe(Invocation run, AcousticModelling modelling, Survey survey)
    {
        var grid = modelling.Grid;
        run.Report.Title = "Acoustic modelling";
        run.Chose(Spacing, new Quantity(grid.Spacing, Unit.Metre),
            $"{Numbers.Short(modelling.PointsPerWavelength, 2)} points to the shortest dominant wavelength");
        run.Report.Chose("Time step", Numbers.Time(modelling.Clock.Step), "just inside the limit of stability");
        run.Report.KeyFigure("Shots", Numbers.Count(survey.Shots.Count), $"{Numbers.Count(modelling.Clock.Count)} steps each");
        run.Report.KeyFigure("Grid", $"{grid.Columns} × {grid.Rows}", $"at {Numbers.Short(grid.Spacing)} m");
        (run.Summary["shots"], run.Summary["spacing_m"], run.Summary["time_step_s"]) =
            (survey.Shots.Count, grid.Spacing, modelling.Clock.Step);
        (run.Summary["shots_modelled"], run.Summary["distortion"]) = (modelling.ShotsModelled, modelling.Stencil.Distortion);
        if (modelling.Stencil.Distortion > 3 * Stencil.Tolerance)
            run.Warn(
                $"On this grid the pulse is {100 * modelling.Stencil.Distortion:F0}% wrong by the end of the record. "
                + "Leave --spacing out, or lower it.");
    }

    private static List<(int Record, RayEvent Event)> TimeEvents(Invocation run, AcousticModel model, Survey survey, int drawn)
    {
        string which = run.Settings.Get(Events);
        if (model.Grid is not null && run.Settings.Has(Events) && which != "none")
            run.Warn("A gridded model has no boundaries to trace events from, so none are timed.");
        if (model.Grid is not null || which == "none")
            return [];

        var rays = new RayEvents(model, survey);
        int[] records = which == "all" || survey.IsZeroOffset ? [.. Enumerable.Range(1, survey.Shots.Count)] : [drawn];
        List<(int Record, RayEvent Event)> events =
            [.. run.Context.Map(records.Length, k => rays.Of(survey.Shots[records[k] - 1]).Select(found => (records[k], found)))
                .SelectMany(shot => shot)];
        new TableWriter()
            .Add("record", events.Select(found => found.Record))
            .Add("channel", events.Select(found => found.Event.Channel))
            .Add("source_x", Unit.Metre, events.Select(found => survey.Shots[found.Record - 1].Source))
            .Add("receiver_x", Unit.Metre,
                events.Select(found => survey.Shots[found.Record - 1].Receivers[found.Event.Channel - 1]))
            .Add("event", events.Select(found => found.Event.Name))
            .Add("kind", events.Select(found => found.Event.Kind.ToString().ToLowerInvariant()))
            .Add("time", Unit.Second, events.Select(found => found.Event.Time), digits: 7)
            .Add("strength", null, events.Select(found => found.Event.Strength), digits: 3)
            .Write(run.Product($"{System.IO.Path.GetFileNameWithoutExtension(run.FinalPath)}-events.csv"));
        return events;
    }
}
