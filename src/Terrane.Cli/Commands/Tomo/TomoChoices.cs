using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Reports;
using Terrane.Tomography;
using static Terrane.Cli.TomoOptions;

namespace Terrane.Cli;

/// <summary>Lists what an inversion chose from the data in the report, and stores it so that the study repeats the run.</summary>
/// <param name="values">The options of the run, or of one stage.</param>
/// <param name="report">Takes the list; a later stage's replaces an earlier one's.</param>
internal sealed class TomoChoices(SettingValues values, Report report)
{
    public void Record(TomographyResult result)
    {
        var (problem, settings) = (result.Problem, result.Problem.Settings);
        var length = problem.Survey.Picks.LengthUnit;
        report.Chose("Geometry", Describe(result.Model.Frame), values.Has(TomoOptions.Geometry) ? "given" : "the survey's shape");
        report.Chose("Ground", problem.Survey.Site.Origin, problem.Survey.Site.WaterVelocity is { } water
            ? $"under water of {Numbers.Short(water, 4)} m/s"
            : "dry land");
        if (settings.StartingModel is null)
            report.Chose(Model.Label, "1-D", problem.Survey.Local.Length > 0 ? "fitted to the times of the picks" : "ak135");

        Chose(Method, settings.Method, "the default");
        if (settings.EstimatesNoise)
            RecordEstimate(result);
        else
            RecordTarget(result);
        RecordSpacings(settings, length);
        Chose(MaxDepth, In(length, settings.MaxDepth), "the reach of the rays, or the starting model's bottom");
        Chose(MinVelocity, In(length.PerSecond, settings.MinVelocity), "far below the starting model");
        Chose(MaxVelocity, In(length.PerSecond, settings.MaxVelocity), "above any rock at these depths");
        Chose(Iterations, settings.MaxIterations, $"the limit; {result.Iterations} were made");
    }

    private static string Describe(ModelFrame frame) => frame switch
    {
        ProfileFrame { IsOnGlobe: true } line => $"2-D profile at azimuth {Numbers.Short(line.Azimuth, 4)}°, "
            + $"from latitude {Numbers.Short(line.OriginY, 9)}°, longitude {Numbers.Short(line.OriginX, 9)}°",
        ProfileFrame { Azimuth: 90, OriginX: 0 } => "2-D profile along x",
        ProfileFrame line => $"2-D profile at azimuth {Numbers.Short(line.Azimuth, 4)}°, "
            + $"from x = {Numbers.Short(line.OriginX, 9)} m, y = {Numbers.Short(line.OriginY, 9)} m",
        SphereFrame => "3-D, on the sphere",
        _ => "3-D",
    };

    /// <summary>A value in the user's unit if it reads back to the last bit, and otherwise in SI.</summary>
    public static Quantity? In(Unit unit, double? si)
    {
        if (si is not { } value)
            return null;
        var shown = new Quantity(Nice.Digits(unit.FromSi(value), 12), unit);
        return shown.ToSi(unit) == value ? shown : new(value, unit.Dimension switch
        {
            Dimension.Length => Unit.Metre,
            Dimension.Time => Unit.Second,
            _ => Unit.MetrePerSecond,
        });
    }

    /// <summary>
    /// Nothing of an estimate is stored: the study repeats it, and any of these options would ask for another rule.
    /// </summary>
    private void RecordEstimate(TomographyResult result)
    {
        const string Likeliest = "the value under which the picks are most likely";
        report.Chose(Error.Label, $"{Numbers.Time(result.ImpliedError)} (median)", Likeliest);
        report.Chose(Smoothing.Label, "estimated", Likeliest);
    }

    private void RecordTarget(TomographyResult result)
    {
        var settings = result.Problem.Settings;
        RecordError(result.Problem);
        Chose(TargetChi2, settings.TargetChi2, settings.TargetChi2 == 1 ? "a fit to within the errors" : "the picks' scatter");
        if (result.Smoothing is > 0 and var smoothing)
            report.Chose(Smoothing.Label, Numbers.Short(smoothing), values.Has(Smoothing) ? "given" : "found by the search");
        Chose(RoughnessOrder, settings.RoughnessOrder, "suits the method");
        Chose(TomoOptions.RoughnessOf, settings.RoughnessOf, "suits the method, the geometry and the fit of the start");
        Chose(VerticalWeight, settings.VerticalWeight, "the model's depth over its width");
    }

    private void RecordSpacings(TomographySettings settings, Unit length)
    {
        if (settings.Nodes is not null)
        {
            report.Chose(Nodes.Label, string.Join(" × ", values.All(Nodes)), "given");
            return;
        }

        Chose(Spacing, In(length, settings.Spacing), "the spacing of the instruments and the number of picks");
        Chose(DepthSpacing, In(length, settings.DepthSpacing), "the model's depth and horizontal spacing");
        Chose(DeepSpacing, In(length, settings.DeepSpacing), "resolution falls with depth");
        Chose(PropagationSpacing, In(length, settings.PropagationSpacing), "the node spacing");
        Chose(PropagationDepthSpacing, In(length, settings.PropagationDepthSpacing), "the node spacing");
    }

    private void RecordError(Problem problem)
    {
        var picks = problem.Survey.Picks.Picks;
        const string Scatter = "the scatter of neighbouring and reciprocal picks";
        if (values.Find(Error) is { } given)
            report.Chose(Error.Label, given.ToString(), "given");
        else if (double.IsNaN(problem.EstimatedError))
            report.Chose(Error.Label, $"{Numbers.Time(TypicalError(problem))} (median)", "each pick's own, where it has one");
        else
        {
            // The option would replace the errors that some picks have of their own.
            if (!picks.Any(pick => pick.Error > 0 || pick.IsRelative))
                values.Choose(Error, [new ErrorModel(In(Unit.Millisecond, problem.EstimatedError), null).ToString()]);
            report.Chose(Error.Label, Numbers.Time(problem.EstimatedError), $"for picks without one: {Scatter}");
        }
    }

    private static double TypicalError(Problem problem) =>
        Numerics.Statistics.Median(problem.Observations.Select(one => one.Error));

    private void Chose<T>(Setting<T> option, T? value, string reason)
        where T : struct
    {
        if (value is not { } used)
            return;
        if (!values.Has(option) && option.Default is null)
            values.Choose(option, [option.Format(used)]);
        report.Chose(option.Label, option.Display(used), values.Has(option) ? "given" : reason);
    }
}
