using MathNet.Numerics;

namespace Terrane.Inversion;

/// <summary>
/// Noise with Student's distribution, whose degrees of freedom ν say how common blunders are. It is normal noise whose precision
/// at a residual of u scales is (ν + 1) / (ν + u²) times the usual (Lange, Little and Taylor, 1989).
/// </summary>
internal static class StudentTails
{
    /// <summary>As good as normal.</summary>
    public const double Lightest = 100;

    /// <summary>What is believed of a few residuals, give or take a factor of e.</summary>
    public const double Usual = 8;

    private const int MostSamples = 4000;

    private static readonly double[] Candidates = [2, 2.5, 3.2, 4, 5.5, 8, 12, 20, 40, Lightest];

    public static double Precision(double freedom, double square) => (freedom + 1) / (freedom + square);

    /// <summary>The most likely ν for some squared residuals, each ν with its own best scale.</summary>
    public static double Freedom(IReadOnlyList<double> squares)
    {
        double[] sample = [.. Numerics.Statistics.Selection(squares, MostSamples)];
        double variance = Math.Max(Numerics.Statistics.Median(sample), 1e-12);
        return Candidates.MaxBy(freedom =>
        {
            variance = Variance(sample, freedom, variance);
            double sum = 0;
            foreach (double square in sample)
                sum += Math.Log(1 + square / (variance * freedom));
            double constant = SpecialFunctions.GammaLn((freedom + 1) / 2) - SpecialFunctions.GammaLn(freedom / 2);
            return sample.Length * (constant - Math.Log(freedom * variance) / 2) - (freedom + 1) / 2 * sum
                - Math.Pow(Math.Log(freedom / Usual), 2) / 2;
        });
    }

    /// <summary>The most likely squared scale, by reweighting from a guess.</summary>
    private static double Variance(double[] squares, double freedom, double variance)
    {
        for (int round = 0; round < 8; round++)
        {
            double sum = 0, total = 0;
            foreach (double square in squares)
            {
                double precision = Precision(freedom, square / variance);
                (sum, total) = (sum + precision * square, total + precision);
            }

            variance = Math.Max(sum / total, 1e-12);
        }

        return variance;
    }
}
