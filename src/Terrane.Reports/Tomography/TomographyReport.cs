using Terrane.Tomography;

namespace Terrane.Reports;

/// <summary>The reports of travel-time tomography.</summary>
internal static class TomographyReport
{
    /// <summary>The report of an inversion, which is that of its last stage.</summary>
    public static void Fill(Report report, IReadOnlyList<TomographyResult> stages)
    {
        var result = stages[^1];
        report.Title = "Traveltime tomography";
        report.KeyFigure("Picks used", Numbers.Count(result.Fits.Count(fit => fit.IsUsed)), $"of {Numbers.Count(result.Fits.Count)}")
            .KeyFigure("RMS misfit", Numbers.Time(result.Rms), $"from {Numbers.Time(result.StartRms)}")
            .KeyFigure("χ²", Numbers.Short(result.Chi2))
            .KeyFigure("Iterations", Numbers.Count(result.Iterations));
    }

    /// <summary>The report of times computed through a given model.</summary>
    public static void Fill(Report report, ForwardResult result, PickSet picks)
    {
        report.Title = "Predicted travel times";
        report.KeyFigure("Picks traced", Numbers.Count(result.Fits.Count(fit => fit.IsUsed)), $"of {Numbers.Count(picks.Picks.Count)}");
    }
}
