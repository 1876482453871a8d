using System.Text.Json.Nodes;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reports;
using Terrane.Tomography;

namespace Terrane.Cli;

internal sealed class TomoInvertCommand : ICommand
{
    public const string Name = "tomo invert", ModelName = "model.nc";

    public static readonly Setting<string> Picks =
        Setting.Inputs("picks", "Pick files or folders, or shot records, which are picked first.");

    public static readonly Setting<Quantity> SliceDepths = Setting.Quantity(
        "slice-depths", "Depths below the datum at which the report slices a 3-D model; by default six.",
        Dimension.Length).List();

    private static readonly Setting<Quantity> ProfilesAt = Setting.Quantity(
        "profiles-at", "Distances along a profile at which the report draws velocity against depth.", Dimension.Length).List();

    private static readonly Setting<int> Gathers = Setting.Integer(
        "gather-figures", "The most gathers of a wide-angle survey that the report draws one by one.").AtLeast(0).WithDefault(48);

    private static readonly Setting<bool> Appraise =
        Setting.Flag("appraise", "Add resolution, the misfit-roughness trade-off and checkerboards to the results.");

    public string Path => Name;

    public string Description => "Invert travel times for a velocity model, in 2-D, in 3-D or on the sphere.";

    public string Example => "terrane tomo invert picks.sgt -o out";

    public IEnumerable<Setting> Options =>
    [
        Picks, TomoOptions.Model, .. PickOptions.All, .. TomoOptions.OfStage, TomoOptions.Stage,
        Appraise, SliceDepths, ProfilesAt, Gathers, .. AutomaticPicks.Options, CrsOption.Crs,
    ];

    public Output Output { get; } = Output.Folder(ModelName, TomoTables.Residuals);

    public bool Spreads => true;

    public void Run(Invocation run)
    {
        var inputs = run.Settings.All(Picks);
        if (AutomaticPicks.AreGathers(inputs))
            inputs = [TomoPicks.FromGathers(inputs, run)];
        else
            AutomaticPicks.RefuseLimits(run.Settings);
        var picks = TomoPicks.Read(inputs, run.Settings, run);
        var system = CrsOption.Take(run, picks.Coordinates, picks.Picks.Select(pick => pick.Receiver));
        var stages = new TomoStages(run.Settings, picks, run);
        List<TomographyResult> results = [];
        foreach (var (index, stage) in stages.All.Index())
        {
            var settings = stages.SettingsOf(index, results.LastOrDefault()?.Model);
            results.Add(TravelTimeTomography.Invert(picks, settings, run.Context));
            run.Warn(results[^1].Warnings.Except(picks.Warnings)
                .Select(warning => stages.All.Count > 1 ? $"Stage {index + 1}: {warning}" : warning));
            new TomoChoices(stage, run.Report).Record(results[^1]);
            if (index + 1 < stages.All.Count && run.IsLeader)
                ModelFile.Write(run.Product(stages.ModelName(index)), results[^1].Model, picks.LengthUnit, system);
        }

        var result = results[^1];
        run.Result = result;
        TomoSummary.Describe(result, run.Summary);
        if (results.Count > 1)
            run.Summary["stages"] = new JsonArray([.. results.Select(stage => TomoSummary.Describe(stage, []))]);
        TomographyReport.Headline(run.Report, result);
        var layout = LayoutOf(run, result.Model, picks.LengthUnit);
        if (run.WantsReport)
            TomographyReport.Fill(run.Report, results, layout);
        var model = run.Settings.Get(Appraise)
            ? new TomoTests(FinishedRun.Of(result), run, layout.SliceDepths).Appraise()
            : result.Model;
        run.WriteLater(() => TomoTables.Write(result, run));
        run.WriteLater(() => ModelFile.Write(run.Product(ModelName), model, picks.LengthUnit, system));
    }

    private static TomographyLayout LayoutOf(Invocation run, VelocityModel model, Unit length) => new(
        new DepthRange(model, length).Keep(run.Settings, SliceDepths, run.Warn),
        [.. run.Settings.All(ProfilesAt).Select(place => place.ToSi(length))],
        run.Settings.Get(Gathers));
}
