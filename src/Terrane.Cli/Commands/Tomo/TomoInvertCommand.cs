using System.Text.Json.Nodes;
using Terrane.Formats;
using Terrane.Reports;
using Terrane.Tomography;

namespace Terrane.Cli;

internal sealed class TomoInvertCommand : ICommand
{
    public const string Name = "tomo invert", ModelName = "model.nc";

    public static readonly Setting<string> Picks = Setting.Inputs("picks", "Pick files or folders.");

    public string Path => Name;

    public string Description => "Invert travel times for a velocity model, in 2-D, in 3-D or on the sphere.";

    public string Example => "terrane tomo invert picks.sgt --error 0.6ms -o out";

    public IEnumerable<Setting> Options =>
        [Picks, TomoOptions.Model, .. PickOptions.All, .. TomoOptions.OfStage, TomoOptions.Stage];

    public Output Output { get; } = Output.Folder(ModelName, TomoTables.Residuals);

    /// <summary>The options of each stage; those of the run itself if it has no stages.</summary>
    public static IReadOnlyList<SettingValues> StagesOf(SettingValues values) =>
        values.Tables(TomoOptions.Stage) is { Count: > 0 } stages ? stages : [values];

    /// <summary>The file of the model that a stage before the last ends with, counted from 1.</summary>
    public static string StageModel(int stage) => FormattableString.Invariant($"stage-{stage}.nc");

    public void Run(Invocation run)
    {
        var picks = PickOptions.Read(run.Settings.All(Picks), run);
        var stages = StagesOf(run.Settings);
        List<TomographyResult> results = [];
        foreach (var stage in stages)
        {
            var settings = new TomoSettings(stage, picks, run).Build(results.LastOrDefault()?.Model);
            results.Add(TravelTimeTomography.Invert(picks, settings, run.Context));
            run.Warn(results[^1].Warnings.Except(picks.Warnings)
                .Select(warning => stages.Count > 1 ? $"Stage {results.Count}: {warning}" : warning));
            new TomoChoices(stage, run.Report).Record(results[^1]);
            string name = results.Count == stages.Count ? ModelName : StageModel(results.Count);
            ModelFile.Write(run.Product(name), results[^1].Model, picks.LengthUnit);
        }

        var result = results[^1];
        run.Result = result;
        TomoTables.Write(result, run);
        TomoSummary.Describe(result, run.Summary);
        if (results.Count > 1)
            run.Summary["stages"] = new JsonArray([.. results.Select(stage => TomoSummary.Describe(stage, []))]);
        TomographyReport.Fill(run.Report, results);
    }
}
