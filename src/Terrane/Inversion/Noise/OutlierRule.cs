using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>Weighs outliers among data whose errors are taken as stated, by Huber's (1964) weight with a fading tail.</summary>
/// <param name="IsRobust">Whether outliers lose weight at all.</param>
/// <param name="LeastScatter">No class is taken to scatter by less than this many stated errors.</param>
internal sealed record OutlierRule(bool IsRobust = true, double LeastScatter = 1)
{
    /// <summary>
    /// Beyond this many deviations a datum is a blunder, and χ² is judged without it. From twice this its pull fades.
    /// </summary>
    public const double Gross = 7;

    /// <summary>The share of normal errors that lie within one deviation.</summary>
    public const double WithinOneDeviation = 0.68;

    /// <summary>Beyond this many deviations a residual counts as its size, not its square.</summary>
    private const double Mild = 3;

    /// <summary>The factor on the weight of a datum that is so many deviations out.</summary>
    public static double HuberWeight(double deviations) =>
        deviations <= Mild ? 1 : Math.Sqrt(Mild / deviations) * Math.Min(1, 2 * Gross / deviations);

    /// <summary>
    /// Each |residual| / error in deviations of its class. Were all judged together, an ill-fitting class would be thrown out
    /// whole before it could be fitted.
    /// </summary>
    public double[] Deviations(double[] scores, bool[] isPredicted, int[][] classes, RunContext run)
    {
        double[] deviations = new double[scores.Length];
        if (!IsRobust)
            return deviations;

        double Scatter(IEnumerable<int> members) => Statistics.Quantile(members.Select(i => scores[i]), WithinOneDeviation);
        double least = Math.Max(LeastScatter, Scatter(Enumerable.Range(0, scores.Length).Where(i => isPredicted[i])));
        run.ForLength(scores.Length).For(classes.Length, number =>
        {
            int[] members = Array.FindAll(classes[number], i => isPredicted[i]);
            double scale = Math.Max(least, Scatter(members));
            foreach (int i in members)
                deviations[i] = scores[i] / scale;
        });
        return deviations;
    }
}
