using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reports;
using Terrane.Tomography;

namespace Terrane.Cli;

internal sealed class TomoForwardCommand : ICommand
{
    private static readonly Setting<string> Picks = Setting.Inputs("picks", "Pick files or folders; times may be absent.");

    private static readonly Setting<string> Model = TomoOptions.Model.Required() with
    {
        Description =
            "The model: 1-D, layers, a grid, ak135 or prem; or a results folder, whose delays and hypocentres apply too.",
    };

    private static readonly Setting<Quantity> Spacing = TomoOptions.Spacing with
    {
        Description = "The horizontal spacing of the grid on which times are computed; by default from the model's detail.",
    };

    private static readonly Setting<Quantity> DepthSpacing =
        TomoOptions.DepthSpacing with { Description = "Its vertical spacing; by default no coarser than --spacing." };

    public string Path => "tomo forward";

    public string Description => "Compute the travel times of a survey through a model.";

    public string Example => "terrane tomo forward picks.csv --model model.nc -o times.csv";

    public IEnumerable<Setting> Options =>
        [Picks, Model, .. PickOptions.All, .. TomoOptions.OfSurvey, Spacing, DepthSpacing, TomoOptions.MaxDepth];

    public Output Output { get; } = Output.File("The picks again, with predicted_s and residual_s.", ".csv", ".tsv");

    public bool Spreads => true;

    public void Run(Invocation run)
    {
        var picks = TomoPicks.Read(run.Settings.All(Picks), run.Settings, run);
        var settings = new TomoSettings(run.Settings, picks, run).Build();
        var terms = run.Settings.Get(Model) is var folder && TomoSettings.IsResults(folder)
            ? TimeTermFiles.Read(folder, picks.Picks.Any(pick => pick.SourceName is not null), run.Warn)
            : null;
        var result = ForwardResult.Of(picks, settings.StartingModel!, settings, run.Context, terms);
        run.Result = result;
        run.Warn(result.Warnings);
        if (!run.IsLeader)
            return;

        TomoTables.Of(picks, result.Fits).Write(run.OutputFile);

        var all = new PhaseMisfit("all", result.Fits.Count, [.. result.Fits.Where(fit => fit.IsUsed)]);
        run.Summary["picks"] = all.Picks;
        run.Summary["picks_used"] = all.Used.Length;
        run.Summary["picks_delayed"] = result.Delayed;
        run.Summary["rms_s"] = all.Rms;
        run.Summary["chi2"] = all.Chi2;
        run.Summary["spacing_m"] = result.Grid.Spacing.X;
        run.Summary["depth_spacing_m"] = result.Grid.Spacing.Z;
        TomoSummary.DescribePicks(result.Fits, run.Summary);
        TomographyReport.Fill(run.Report, result, picks, settings, run.WantsReport);
    }
}
