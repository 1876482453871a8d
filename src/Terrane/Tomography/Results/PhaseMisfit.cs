using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>How well one phase is fitted.</summary>
/// <param name="Name">The phase as the picks name it. Teleseisms are kept apart from local picks of the same name.</param>
/// <param name="Picks">How many picks it has.</param>
/// <param name="Used">Those that have a prediction.</param>
internal sealed record PhaseMisfit(string Name, int Picks, PickFit[] Used)
{
    /// <summary>The RMS residual, s; NaN if no pick has both a time and a prediction.</summary>
    public double Rms => RmsOf(fit => fit.Residual);

    /// <summary>The same in the starting model.</summary>
    public double StartRms => RmsOf(fit => fit.StartResidual);

    /// <summary>The mean of (residual / error)²; NaN without errors.</summary>
    public double Chi2 => Math.Pow(RmsOf(fit => fit.Residual / ErrorOf(fit)), 2);

    /// <summary>Each phase, the most numerous first.</summary>
    public static PhaseMisfit[] Of(IEnumerable<PickFit> fits) =>
    [
        .. fits.GroupBy(fit => NameOf(fit.Pick))
            .Select(phase => new PhaseMisfit(phase.Key, phase.Count(), [.. phase.Where(fit => fit.IsUsed)]))
            .OrderByDescending(phase => phase.Used.Length),
    ];

    public static string NameOf(Pick pick) => pick.IsRelative ? $"teleseismic {pick.Phase ?? "P"}" : pick.Phase ?? "first";

    /// <summary>The error that a pick was given, or else its own, s.</summary>
    public static double ErrorOf(PickFit fit) => fit.Observation is { Error: > 0 } used ? used.Error : fit.Pick.Error;

    /// <summary>How many picks have no prediction, for each reason.</summary>
    public static IEnumerable<KeyValuePair<string, int>> LeftOut(IEnumerable<PickFit> fits) =>
        fits.Where(fit => !fit.IsUsed).CountBy(fit => fit.Note ?? "no ray");

    private double RmsOf(Func<PickFit, double> value) => Statistics.Rms(Used.Select(value).Where(double.IsFinite));
}
