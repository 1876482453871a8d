using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Terrane.Numerics;

namespace Terrane.Reflection;

/// <summary>
/// Splits measurements into sums of a few terms each, such as one for the source and one for the receiver (Wiggins, Larner and
/// Wisecup, 1976). It is least squares by conjugate gradients, reweighted as for Cauchy errors so that blunders count for little.
/// The scatter of the measurements is estimated from the residuals, and weighs them against what is expected of the terms.
/// </summary>
internal sealed class TermFit
{
    private const int MostIterations = 200;

    private readonly List<(int Term, double Factor)> entries = [];
    private readonly List<(int End, double Value, double Weight, bool IsMeasured)> rows = [];
    private int count;

    /// <summary>The change in χ² at which a descent ends. Terms that only loose expectations hold need a smaller one.</summary>
    public double Tolerance { get; init; } = 1e-6;

    /// <summary>The terms, once they are solved for.</summary>
    public double[] Terms { get; private set; } = [];

    /// <summary>The robust standard deviation of the residuals.</summary>
    public double Scatter { get; private set; }

    /// <summary>Makes room for some terms, and returns the number of the first.</summary>
    public int Reserve(int terms) => (count += terms) - terms;

    /// <summary>A measured sum of terms, with a weight of up to one.</summary>
    public void Measure(double value, double weight, params ReadOnlySpan<(int Term, double Factor)> sum) =>
        Add(value, weight, true, sum);

    /// <summary>What a sum of terms is expected to be, give or take a standard deviation.</summary>
    public void Expect(double value, double deviation, params ReadOnlySpan<(int Term, double Factor)> sum) =>
        Add(value, 1 / (deviation * deviation), false, sum);

    /// <param name="scatter">What the measurements' scatter is at first taken to be.</param>
    /// <param name="least">It is never taken as less, so that exact data leave the expectations some say.</param>
    /// <param name="passes">Of reweighting.</param>
    public double[] Solve(double scatter, double least, int passes = 4)
    {
        (Terms, Scatter) = (new double[count], scatter);
        double[] residuals = new double[rows.Count], weights = new double[rows.Count];
        for (int pass = 0; pass < passes; pass++)
        {
            for (int i = 0; i < weights.Length; i++)
            {
                weights[i] = rows[i].Weight
                    / (rows[i].IsMeasured ? Scatter * Scatter + residuals[i] * residuals[i] / 4 : 1);
            }

            Descend(weights, residuals);
            double median = Statistics.Median(residuals.Where((_, i) => rows[i].IsMeasured).Select(Math.Abs));
            Scatter = double.MaxNumber(1.4826 * median, least);
        }

        return Terms;
    }

    private void Add(double value, double weight, bool isMeasured, ReadOnlySpan<(int Term, double Factor)> sum)
    {
        entries.AddRange(sum);
        rows.Add((entries.Count, value, weight, isMeasured));
    }

    /// <summary>Conjugate gradients on the normal equations, scaled by their diagonal, from the terms as they stand.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Descend(double[] weights, double[] residuals)
    {
        var all = CollectionsMarshal.AsSpan(entries);
        double[] diagonal = new double[count], gradient = new double[count], direction = new double[count];
        double[] change = new double[rows.Count];
        Apply(Terms, residuals);
        for (int i = 0, at = 0; i < rows.Count; i++)
        {
            residuals[i] = rows[i].Value - residuals[i];
            for (; at < rows[i].End; at++)
                diagonal[all[at].Term] += weights[i] * all[at].Factor * all[at].Factor;
        }

        double previous = 0;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            Array.Clear(gradient);
            for (int i = 0, at = 0; i < rows.Count; i++)
            {
                double pull = weights[i] * residuals[i];
                for (int end = rows[i].End; at < end; at++)
                    gradient[all[at].Term] += pull * all[at].Factor;
            }

            // The norm is in units of χ², so what is left beneath this limit is far within the errors.
            double norm = 0, curvature = 0;
            for (int j = 0; j < count; j++)
                norm += diagonal[j] > 0 ? gradient[j] * gradient[j] / diagonal[j] : 0;
            if (!(norm > Tolerance))
                return;
            for (int j = 0; j < count; j++)
                direction[j] = diagonal[j] > 0 ? gradient[j] / diagonal[j] + (previous > 0 ? norm / previous * direction[j] : 0)
                    : 0;
            Apply(direction, change);
            for (int i = 0; i < change.Length; i++)
                curvature += weights[i] * change[i] * change[i];
            for (int j = 0; j < count; j++)
                Terms[j] += norm / curvature * direction[j];
            for (int i = 0; i < change.Length; i++)
                residuals[i] -= norm / curvature * change[i];
            previous = norm;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Apply(double[] terms, double[] sums)
    {
        var all = CollectionsMarshal.AsSpan(entries);
        for (int i = 0, at = 0; i < sums.Length; i++)
        {
            double sum = 0;
            for (int end = rows[i].End; at < end; at++)
                sum += all[at].Factor * terms[all[at].Term];
            sums[i] = sum;
        }
    }
}

/// <summary>
/// The terms of a <see cref="TermFit"/> that make a curve, which is straight between even knots and beyond them.
/// </summary>
internal sealed class Knots
{
    private readonly double start;

    public Knots(TermFit fit, double from, double to, int pieces)
    {
        (start, Pieces) = (from, Math.Max(pieces, 1));
        (First, Spacing) = (fit.Reserve(Pieces + 1), to > from ? (to - from) / Pieces : 1);
    }

    public int First { get; }

    public int Pieces { get; }

    public double Spacing { get; }

    /// <summary>The two terms whose sum is the curve at a place, times a factor.</summary>
    public ((int Term, double Factor) Left, (int Term, double Factor) Right) At(double place, double factor = 1)
    {
        double along = (place - start) / Spacing;
        int k = (int)Math.Clamp(along, 0, Pieces - 1);
        return ((First + k, factor * (k + 1 - along)), (First + k + 1, factor * (along - k)));
    }

    public double ValueAt(double place, double[] terms) =>
        At(place) is var (left, right) ? left.Factor * terms[left.Term] + right.Factor * terms[right.Term] : 0;
}
