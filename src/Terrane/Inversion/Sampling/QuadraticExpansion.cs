using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>
/// A second-order expansion r₀ + Σ zᵢ (gᵢ + Σ Hᵢⱼ zⱼ) that stands in for a forward model near one point, at a thousandth of its
/// cost. The coordinates z run along the principal axes of the linearised posterior, and the coefficients come from exact
/// solutions about as far out as acceptable models lie, so that it is accurate across the long, thin region that matters.
/// </summary>
internal sealed class QuadraticExpansion : IForwardModel
{
    /// <summary>
    /// The axes are this many standard deviations long, but no longer than this part of the bounds' half-width.
    /// </summary>
    private const double Deviations = 2, LongestAxis = 0.6;

    private readonly IForwardModel exact;
    private readonly double[] centre, inverseAxes;
    private readonly float[] coefficients, z, padded;
    private readonly int bits;
    private ExpansionLines? lines;

    /// <param name="exact">The forward model.</param>
    /// <param name="centre">Where it is expanded.</param>
    /// <param name="bits">The register width; the widest there is unless given.</param>
    public QuadraticExpansion(IForwardModel exact, double[] centre, int? bits = null)
    {
        (this.exact, this.centre, this.bits) = (exact, centre, bits ?? Simd.WidestBits);
        var jacobian = GaussNewton.Linearise(exact, centre).Jacobian;
        var eigen = jacobian.TransposeThisAndMultiply(jacobian).Evd(Symmetricity.Symmetric);
        Axes = [.. eigen.EigenVectors.EnumerateColumns().Zip(eigen.EigenValues, (axis, value) =>
            (axis * Math.Min(LongestAxis, Deviations / Math.Sqrt(Math.Abs(value.Real) + GaussNewton.PriorPrecision))).ToArray())];
        inverseAxes = [.. Axes.SelectMany(axis => axis.Select(x => x / axis.Sum(y => y * y)))];
        Directions = [.. Axes, .. jacobian.EnumerateColumns().Select((column, i) => centre
            .Select((_, j) => i == j ? Deviations / Math.Sqrt(column * column + GaussNewton.PriorPrecision) : 0).ToArray())];
        (z, padded) = (new float[Parameters], new float[ExpansionLines.Padded(Data)]);
        coefficients = [.. Terms().SelectMany(term => padded.Select((_, datum) => datum < Data ? term(datum) : 0))];
    }

    public int Parameters => exact.Parameters;

    public int Data => exact.Data;

    /// <summary>Good steps for a random walk: the axes, and each parameter alone, which can slide along a bound.</summary>
    public double[][] Directions { get; }

    /// <summary>The expansion along each of the <see cref="Directions"/>.</summary>
    public ExpansionLines Lines => lines ??= new(this, centre, Directions, bits);

    private double[][] Axes { get; }

    public bool Admits(ReadOnlySpan<double> model) => exact.Admits(model);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Residuals(ReadOnlySpan<double> models, Span<float> residuals)
    {
        int n = z.Length, data = Data;
        for (; !models.IsEmpty; models = models[n..], residuals = residuals[data..])
        {
            Project(models);
            if (bits == 512)
                Evaluate<Lanes512<float>>();
            else if (bits == 256)
                Evaluate<Lanes256<float>>();
            else
                Evaluate<Lanes128<float>>();
            padded.AsSpan(0, data).CopyTo(residuals);
        }
    }

    /// <summary>
    /// Corrects the coefficients by least squares to exact solutions of these models. Across a wide ensemble that is several
    /// times as accurate as any expansion about one point.
    /// </summary>
    public void Refit(IReadOnlyList<double[]> models)
    {
        const double Ridge = 1;
        float[][] truth = exact.Residuals(models), before = this.Residuals(models);
        double[][] errors =
            [.. Enumerable.Range(0, Data).Select(datum => truth.Zip(before, (a, b) => (double)a[datum] - b[datum]).ToArray())];
        double[][] rows = [.. models.Select(model => Monomials(model).ToArray())];
        double[][] terms = [.. rows[0].Select((_, term) => Array.ConvertAll(rows, row => row[term]))];
        var normal = Matrix<double>.Build.Dense(terms.Length, terms.Length, (i, j) =>
            TensorPrimitives.Dot(terms[i], terms[j]) + (i == j ? Ridge : 0));
        var right = Matrix<double>.Build.Dense(terms.Length, Data, (term, datum) =>
            TensorPrimitives.Dot(terms[term], errors[datum]));
        foreach (var (term, datum, change) in normal.Cholesky().Solve(right).EnumerateIndexed())
            coefficients[term * padded.Length + datum] += (float)change;
        lines = null;
    }

    /// <summary>What each coefficient multiplies, in the order of <see cref="Evaluate"/>.</summary>
    private IEnumerable<double> Monomials(double[] model)
    {
        Project(model);
        return [1, .. z.SelectMany((x, i) => z.Skip(i).Prepend(1).Select(y => (double)x * y))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Project(ReadOnlySpan<double> model)
    {
        for (int i = 0, n = z.Length; i < n; i++)
        {
            double sum = 0;
            for (int j = 0; j < n; j++)
                sum += inverseAxes[i * n + j] * (model[j] - centre[j]);
            z[i] = (float)sum;
        }
    }

    /// <summary>One datum in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Evaluate<TV>()
        where TV : unmanaged, ILanes<TV, float>
    {
        var (x, terms, stride) = (z, coefficients, padded.Length);
        for (int first = 0; first < stride; first += TV.Count)
        {
            int at = first;
            var total = TV.Load(in terms[at]);
            for (int i = 0; i < x.Length; i++)
            {
                var inner = TV.Load(in terms[at += stride]);
                for (int j = i; j < x.Length; j++)
                    inner = TV.MultiplyAdd(TV.Load(in terms[at += stride]), TV.Broadcast(x[j]), inner);
                total = TV.MultiplyAdd(inner, TV.Broadcast(x[i]), total);
            }

            TV.Store(total, ref padded[first]);
        }
    }

    /// <summary>
    /// The coefficients in the order of <see cref="Evaluate"/>, from the centre, both ends of each axis, and each pair of axes.
    /// </summary>
    private IEnumerable<Func<int, float>> Terms()
    {
        int n = Parameters;
        static double[] Plus(double[] a, double[] b, double sign = 1) => [.. a.Zip(b, (x, y) => x + sign * y)];
        var pairs = Enumerable.Range(0, n)
            .SelectMany(i => Enumerable.Range(i + 1, n - i - 1).Select(j => Plus(Plus(centre, Axes[i]), Axes[j])));
        float[][] r = exact.Residuals(
            [centre, .. Axes.Select(axis => Plus(centre, axis)), .. Axes.Select(axis => Plus(centre, axis, -1)), .. pairs]);
        float[] middle = r[0];
        yield return datum => middle[datum];
        for (int i = 0, pair = 2 * n + 1; i < n; i++)
        {
            float[] ahead = r[1 + i], behind = r[1 + n + i];
            yield return datum => (ahead[datum] - behind[datum]) / 2;
            yield return datum => (ahead[datum] + behind[datum]) / 2 - middle[datum];
            for (int j = i + 1; j < n; j++)
            {
                float[] both = r[pair++], other = r[1 + j];
                yield return datum => both[datum] - ahead[datum] - other[datum] + middle[datum];
            }
        }
    }
}
