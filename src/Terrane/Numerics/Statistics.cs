namespace Terrane.Numerics;

/// <summary>Summaries of a sample. Each is NaN for an empty one.</summary>
internal static class Statistics
{
    /// <summary>The standard deviation of a normal distribution over its median absolute deviation.</summary>
    private const double SigmaPerMad = 1.4826;

    /// <summary>The value below which a fraction of the sample lies, linear between ranks.</summary>
    public static double Quantile(IEnumerable<double> values, double fraction)
    {
        double[] all = [.. values];
        if (all.Length == 0)
            return double.NaN;

        double rank = Math.Clamp(fraction, 0, 1) * (all.Length - 1);
        int below = (int)rank;
        Select(all, below);
        return rank == below ? all[below] : double.Lerp(all[below], all.Skip(below + 1).Min(), rank - below);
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

    /// <summary>The least-squares line y = intercept + slope × x.</summary>
    public static (double Intercept, double Slope) Line(IReadOnlyList<double> x, IReadOnlyList<double> y)
    {
        double meanX = x.Sum() / x.Count, meanY = y.Sum() / y.Count, xy = 0, xx = 0;
        for (int i = 0; i < x.Count; i++)
        {
            xy += (x[i] - meanX) * (y[i] - meanY);
            xx += (x[i] - meanX) * (x[i] - meanX);
        }

        return (meanY - xy / xx * meanX, xy / xx);
    }

    /// <summary>
    /// At most so many items, in order, one from each equal stretch of a list. The place within the stretch follows the golden
    /// ratio, since a fixed stride through shot gathers would keep meeting the same few receivers.
    /// </summary>
    public static IEnumerable<T> Selection<T>(IReadOnlyList<T> items, int most) => items.Count <= most
        ? items
        : Enumerable.Range(0, most).Select(i =>
        {
            long from = (long)i * items.Count / most, to = (i + 1L) * items.Count / most;
            return items[(int)(from + (0.5 + i * 0.6180339887498949) % 1 * (to - from))];
        });

    /// <summary>
    /// Puts one rank where a sort would, with nothing greater before it and nothing less after it (Hoare, 1961). A short run is
    /// sorted, and so is one that has NaN or will not split evenly.
    /// </summary>
    private static void Select(Span<double> values, int rank)
    {
        for (int splits = values.Contains(double.NaN) ? 0 : 48; splits > 0 && values.Length > 16; splits--)
        {
            var (pivot, i, j) = (values[(values.Length - 1) / 2], -1, values.Length);
            while (true)
            {
                while (values[++i] < pivot) { }
                while (values[--j] > pivot) { }
                if (i >= j)
                    break;
                (values[i], values[j]) = (values[j], values[i]);
            }

            values = rank <= j ? values[..(j + 1)] : values[(j + 1)..];
            rank -= rank <= j ? 0 : j + 1;
        }

        values.Sort();
    }
}
