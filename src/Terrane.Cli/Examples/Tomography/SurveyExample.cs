using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reports;
using Terrane.Synthetics;
using Terrane.Tomography;

namespace Terrane.Cli;

/// <summary>What the tomography examples share: writing a synthetic survey, and setting the result beside the truth.</summary>
internal abstract class SurveyExample : IExample
{
    public abstract string Name { get; }

    public abstract string Description { get; }

    public virtual IEnumerable<Setting> Options => [];

    /// <summary>The survey, once it is written.</summary>
    protected SyntheticSurvey Survey
    {
        get => field ?? throw new InvalidOperationException("The survey is not made yet.");
        private set;
    }

    public string Write(Invocation run)
    {
        Survey = Make(run);
        ModelFile.Write(run.Product("truth.nc"), Survey.Truth, Survey.Picks.LengthUnit);
        return WriteInputs(run);
    }

    public void Score(Invocation run)
    {
        if (run.Result is not TomographyResult result)
            return;

        var recovery = Recovery.Of(result.Model, Survey.Truth, JudgedBy(result));
        double everywhere = Recovery.Of(result.Model, Survey.Truth, JudgedBy(result), share: 1).VelocityRms;
        run.Summary["anomaly_correlation"] = recovery.Correlation;
        run.Summary["velocity_error_m_s"] = everywhere;
        run.Report
            .KeyFigure("Correlation with the truth", Numbers.Short(recovery.Correlation, 2), "of the anomaly, where well covered")
            .KeyFigure("Velocity error", $"{everywhere:F0} m/s", "RMS, wherever rays pass");
        if (result.Model.Layers.Length > result.Model.FirstRock + 1)
        {
            double moho = Recovery.DepthRms(result.Model.Boundaries[^2], Survey.Truth.Boundaries[^2]);
            run.Summary["moho_error_m"] = moho;
            run.Report.KeyFigure("Moho error", $"{moho:F0} m", "RMS, where PmP reflects");
        }

        var found = TomographyReport.ViewOf(result, result.Model);
        double[] given = [.. run.Settings.All(TomoInvertCommand.SliceDepths).Select(depth => depth.ToSi(found.Scene.Length))];
        run.Report.Section("Velocity model").Figure(
            "truth", "The true model, which made the picks, and the result on the same scale; then their difference.", () =>
        {
            NamedModel Named(string name, ModelView view) => new(name, view, found.Scene.IsProfile
                ? ModelField.Named(view, Field.Vp)
                : ModelField.Percent(view, Field.Vp, ofStart: false));
            var truth = new ModelView(Survey.Truth, new(Survey.Truth.Frame, found.Scene.Length));
            var both = new ModelComparison(Named("Truth", truth), Named("Result", found));
            return found.Scene.IsProfile
                ? both.Sections(view => [SectionLine.Profile(view)])
                : both.Slices(given.Length > 0 ? given : Cuts.Depths(found, 4));
        });
    }

    protected abstract SyntheticSurvey Make(Invocation run);

    /// <summary>Writes the picks and whatever else the study names, and returns the study.</summary>
    protected abstract string WriteInputs(Invocation run);

    /// <summary>The model whose coverage decides which nodes are scored.</summary>
    protected virtual VelocityModel JudgedBy(TomographyResult result) => result.Model;

    /// <summary>Writes the picks, and the seafloor or land surface that they were made on.</summary>
    protected void WritePicksAndGround(Invocation run, string ground)
    {
        var (points, unit) = (Survey.Topography, Survey.Picks.LengthUnit);
        var table = new TableWriter().Add("x", unit, points.Select(point => point.X));
        if (Survey.Truth.Frame.Geometry != Geometry.Profile)
            table.Add("y", unit, points.Select(point => point.Y));
        table.Add("depth", unit, points.Select(point => point.Depth)).Write(run.Product(ground));
        PickFile.Write(run.Product("picks.csv"), Survey.Picks);
    }
}
