using System.Text.Json.Nodes;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.Tomography;

namespace Terrane.Cli;

/// <summary>The ways to appraise a finished inversion.</summary>
internal enum TestKind
{
    Checkerboard,
    Spike,
    LayerCake,
    Squeeze,
    Noise,
    Starts,
    Resolution,
    TradeOff,
}

internal sealed class TomoTestCommand : ICommand
{
    private static readonly Setting<TestKind> Kind = Setting.Choice<TestKind>("test", "Which test to run.").Argument();

    private static readonly Setting<string> Results = Setting.File("results", "The folder that 'tomo invert' wrote.").Argument();

    public static readonly Setting<double> Smoothing =
        TomoOptions.Smoothing with { Description = "The weight of roughness; by default the run's own, or else searched for." };

    public string Path => "tomo test";

    public string Description => "Test how far to trust a model, with its own survey, errors and settings.";

    public string Example => "terrane tomo test checkerboard out --size 5m,10m";

    public IEnumerable<Setting> Options => [Kind, Results, .. TomoTests.Options, Smoothing, TomoInvertCommand.SliceDepths];

    public Output Output { get; } = Output.Folder() with
    {
        Setting = Output.Option("DIR", "The results folder; by default one named after the test, inside RESULTS."),
        Fallback = values => System.IO.Path.Combine(values.Get(Results), Kind.Format(values.Get(Kind))),
    };

    public bool Spreads => true;

    public void Run(Invocation run)
    {
        var (kind, folder) = (run.Settings.Get(Kind), run.Settings.Get(Results));
        if (TomoTests.Options.Except(TomoTests.OptionsOf(kind)).FirstOrDefault(run.Settings.Has) is { } stray)
            throw run.Settings.Error(stray, $"The {Kind.Format(kind)} test has no use for it.", "Leave it out.");
        if (FileNames.AreSame(folder, run.FinalPath))
            throw new InputException("The test would replace the run that it tests.", "Choose another folder with -o.", folder);

        var study = Study.OfResults(folder, TomoInvertCommand.Name, run);
        var finished = Load(folder, study, run);
        var slices = run.Settings.Has(TomoInvertCommand.SliceDepths) ? run.Settings : study;
        double[] depths = new DepthRange(finished.Model, finished.Problem.Survey.Picks.LengthUnit)
            .Keep(slices, TomoInvertCommand.SliceDepths, run.Warn);
        run.Report.Title = $"Tomography test: {Kind.Format(kind)}";
        CrsOption.Take(run, finished.Model.Frame.Coordinates, [], study);
        run.Summary["test"] = Kind.Format(kind);
        run.Summary["picks_used"] = finished.Problem.Observations.Length;
        new TomoTests(finished, run, depths).Run(kind);
    }

    /// <summary>Poses the problem of the run's last stage again, and gives it the model that it ended with.</summary>
    private static FinishedRun Load(string folder, SettingValues study, Invocation run)
    {
        string Inside(string name) => System.IO.Path.Combine(folder, name);
        VelocityModel ModelOf(string name) => ModelFile.Load(Inside(name), run.Warn).Model;

        var inputs = study.All(TomoInvertCommand.Picks);
        var picks = TomoPicks.Read(AutomaticPicks.AreGathers(inputs) ? [Inside(TomoPicks.Picked)] : inputs, study, run);
        var stages = new TomoStages(study, picks, run);
        int last = stages.All.Count - 1;
        var settings = stages.SettingsOf(last, last > 0 ? ModelOf(stages.ModelName(last - 1)) : null);

        var summary = SummaryJson.Read(folder);
        double Number(string key) =>
            summary[key] is JsonValue value && value.TryGetValue(out double number) ? number : double.NaN;
        return FinishedRun.Of(
            picks, settings, ModelOf(stages.ModelName(last)), run.Settings.Find(Smoothing) ?? Number("smoothing"),
            Number("chi2_without_blunders"), run.Context);
    }
}
