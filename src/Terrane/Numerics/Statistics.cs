namespace Terrane.Numerics;

/// <summary>Summaries of a sample. Each is NaN for an empty one.</summary>
internal static class Statistics
{
    /// <summary>The standard deviation of a normal distribution over its median absolute deviation.</summary>
    private const double SigmaPerMad = 1.4826;

    /// <summary>The value below which a fraction of the sample lies, linear between ranks.</summary>
    public static double Quantile(IEnumerable<double> values, double fraction)
    {
        double[] sorted = [.. values];
        if (sorted.Length == 0)
            return double.NaN;

        Array.Sort(sorted);
        double rank = Math.Clamp(fraction, 0, 1) * (sorted.Length - 1);
        int below = (int)rank;
        return rank == below ? sorted[below] : double.Lerp(sorted[below], sorted[below + 1], rank - below);
    }

    public static double Median(IEnumerable<double> values) => Quantile(values, 0.5);

    public static double Rms(IEnumerable<double> values)
    {
        double sum = 0;
        int count = 0;
        foreach (double value in values)
        {
            sum += value * value;
            count++;
        }

        return Math.Sqrt(sum / count);
    }

    /// <summary>A standard deviation that outliers do not inflate: 1.4826 × median |x − median x|.</summary>
    public static double RobustDeviation(IReadOnlyCollection<double> values)
    {
        double median = Median(values);
        return SigmaPerMad * Median(values.Select(value => Math.Abs(value - median)));
    }

    /// <summary>Pearson's correlation coefficient.</summary>
    public static double Correlation(IReadOnlyList<double> a, IReadOnlyList<double> b)
    {
        double meanA = a.Sum() / a.Count, meanB = b.Sum() / b.Count, ab = 0, aa = 0, bb = 0;
        for (int i = 0; i < a.Count; i++)
        {
            double da = a[i] - meanA, db = b[i] - meanB;
            ab += da * db;
            aa += da * da;
            bb += db * db;
        }

        return ab / Math.Sqrt(aa * bb);
    }
}
