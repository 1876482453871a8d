using System.Numerics.Tensors;
using System.Runtime.Intrinsics;
using MathNet.Numerics.LinearAlgebra;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>
/// The subspace method (Kennett, Sambridge and Williamson, 1988): minimises |G δ − b|² + λ |L (x + δ)|² + |D (y + δ)|² over a
/// few directions. The first are the gradient's parts in each class of unknown; the rest are repeated products with
/// the Hessian, split in the same way, so that no class's units can swamp another's.
/// </summary>
internal sealed class Subspace
{
    private readonly DataOperator data;
    private readonly Regulariser regulariser;
    private readonly double[] rightSide;
    private readonly List<Direction> directions = [];
    private readonly Matrix<double> basis;
    private readonly Matrix<double> dataHessian, roughHessian, dampedHessian;
    private readonly Vector<double> dataPull, roughPull, dampedPull;

    /// <param name="data">G.</param>
    /// <param name="regulariser">L and D.</param>
    /// <param name="rightSide">b, the weighted residuals.</param>
    /// <param name="departure">x and y.</param>
    /// <param name="smoothing">The λ for which directions are built.</param>
    /// <param name="classes">The ranges of unknowns that are of one kind.</param>
    /// <param name="dimension">How many directions to build.</param>
    /// <param name="run">The workers.</param>
    public Subspace(
        DataOperator data,
        Regulariser regulariser,
        double[] rightSide,
        Departure departure,
        double smoothing,
        Range[] classes,
        int dimension,
        RunContext run)
    {
        (this.data, this.regulariser, this.rightSide) = (data, regulariser, rightSide);
        var (fromData, _) = Normal(new Vector128<float>[data.Columns], row => Vector128.Create((float)rightSide[row]), run);
        double[] pull = fromData.Lane(0), damped = Damp(departure.FromStart);
        double[] rough = RoughNormal(Quads.Repeat(departure.FromBackground), run).Lane(0);

        var preconditioner = new MultilevelPreconditioner(regulariser, data.Diagonal(run), run);
        preconditioner.Weigh(Vector128.Create((float)smoothing));
        double[] descent = [.. pull.Select((value, i) => value - smoothing * rough[i] - damped[i])];
        Build(descent, preconditioner, smoothing, classes, dimension, run);

        basis = Orthonormalise();
        Matrix<double> Project(Func<Direction, double[]> left, Func<Direction, double[]> right) =>
            basis.TransposeThisAndMultiply(InnerProducts(left, right)) * basis;
        Vector<double> Along(double[] vector) => basis.TransposeThisAndMultiply(
            Vector<double>.Build.Dense(directions.Count, i => TensorPrimitives.Dot<double>(directions[i].Vector, vector)));

        dataHessian = Project(one => one.Image, one => one.Image);
        roughHessian = Project(one => one.Vector, one => one.Rough);
        dampedHessian = Project(one => one.Vector, one => one.Damped);
        (dataPull, roughPull, dampedPull) = (Along(pull), Along(rough), Along(damped));
    }

    /// <summary>The best step within the subspace for one λ. This costs next to nothing, so many can be tried.</summary>
    public Trial Solve(double smoothing)
    {
        double[] step = new double[data.Columns], residuals = [.. rightSide];
        if (basis.ColumnCount == 0)
            return new(smoothing, step, residuals);

        var hessian = dataHessian + smoothing * roughHessian + dampedHessian;
        var scale = Matrix<double>.Build.DenseOfDiagonalVector(hessian.Diagonal().Map(value => 1 / Math.Sqrt(value + 1e-300)));
        var descent = dataPull - smoothing * roughPull - dampedPull;
        var amounts = basis * (scale * ((scale * hessian * scale).PseudoInverse() * (scale * descent)));
        for (int i = 0; i < directions.Count; i++)
        {
            TensorPrimitives.MultiplyAdd(directions[i].Vector, amounts[i], step, step);
            TensorPrimitives.MultiplyAdd(directions[i].Image, -amounts[i], residuals, residuals);
        }

        return new(smoothing, step, residuals);
    }

    /// <summary>
    /// Each generation is the Hessian's product with the one before, preconditioned and split by class. Powers of a
    /// matrix soon point the same way, so each direction loses its part along the earlier ones as it is made.
    /// </summary>
    private void Build(
        double[] parent,
        MultilevelPreconditioner preconditioner,
        double smoothing,
        Range[] classes,
        int dimension,
        RunContext run)
    {
        var scaled = new Vector128<float>[data.Columns];
        while (directions.Count < dimension)
        {
            preconditioner.Apply(Quads.Repeat(parent), scaled);
            double[] whole = scaled.Lane(0);
            var parts = classes.Select(range => NewPart(whole, range)).Where(part => part.Size > 0)
                .Take(dimension - directions.Count).ToList();
            if (parts.Count == 0)
                return;

            parent = new double[data.Columns];
            foreach (var four in parts.Chunk(Quads.Lanes))
            {
                var vectors = Quads.Of(data.Columns, (lane, i) => lane < four.Length ? four[lane].Vector[i] : 0);
                var (normal, image) = Normal(vectors, _ => default, run);
                var rough = RoughNormal(vectors, run);
                for (int lane = 0; lane < four.Length; lane++)
                {
                    double[] vector = four[lane].Vector, damped = Damp(vector);
                    double[] roughened = rough.Lane(lane), product = normal.Lane(lane);
                    TensorPrimitives.MultiplyAdd(roughened, smoothing, product, product);
                    TensorPrimitives.Add(damped, product, product);
                    TensorPrimitives.MultiplyAdd(product, four[lane].Size, parent, parent);
                    directions.Add(new(vector, image.Lane(lane), roughened, damped, product));
                }
            }

            double growth = TensorPrimitives.Norm<double>(parent) / TensorPrimitives.Norm<double>(directions[0].Product);
            TensorPrimitives.Divide(parent, growth, parent);
        }
    }

    /// <summary>
    /// One class's part of a vector, made orthogonal to the directions so far and of unit length; and its length.
    /// </summary>
    private (double[] Vector, double Size) NewPart(double[] whole, Range range)
    {
        double[] part = new double[whole.Length];
        whole.AsSpan(range).CopyTo(part.AsSpan(range));
        double before = TensorPrimitives.Norm<double>(part);
        foreach (var earlier in directions)
        {
            Span<double> along = earlier.Vector.AsSpan(range), own = part.AsSpan(range);
            TensorPrimitives.MultiplyAdd(along, -TensorPrimitives.Dot<double>(along, own), own, own);
        }

        double size = TensorPrimitives.Norm<double>(part);
        TensorPrimitives.Divide(part, size, part);
        return (part, size > 1e-5 * before ? size : 0);
    }

    /// <summary>Combinations of the directions that are orthonormal, from the SVD of their inner products.</summary>
    private Matrix<double> Orthonormalise()
    {
        if (directions.Count == 0)
            return Matrix<double>.Build.Dense(0, 0);

        var svd = InnerProducts(one => one.Vector, one => one.Vector).Svd();
        int rank = svd.S.Count(value => value > 1e-10 * svd.S[0]);
        return Matrix<double>.Build.Dense(directions.Count, rank, (i, k) => svd.U[i, k] / Math.Sqrt(svd.S[k]));
    }

    private Matrix<double> InnerProducts(Func<Direction, double[]> left, Func<Direction, double[]> right)
    {
        double Product(int i, int j) => TensorPrimitives.Dot<double>(left(directions[i]), right(directions[j]));
        return Matrix<double>.Build.Dense(directions.Count, directions.Count, Product);
    }

    /// <summary>With u = G x + offset: Gᵀu, and u.</summary>
    private (Vector128<float>[] Normal, Vector128<float>[] Image) Normal(
        Vector128<float>[] x, Func<int, Vector128<float>> offset, RunContext run)
    {
        var (u, sum) = (data.Held(offset), new Vector128<float>[data.Columns]);
        data.Sweep(x, Vector128<float>.One, u, sum, run);
        return (sum, data.Whole(u, run));
    }

    /// <summary>LᵀL x.</summary>
    private Vector128<float>[] RoughNormal(Vector128<float>[] x, RunContext run)
    {
        var sum = new Vector128<float>[x.Length];
        regulariser.AddRoughNormal(x, sum, run);
        return sum;
    }

    private double[] Damp(double[] vector) =>
        [.. vector.Select((value, i) => value * regulariser.Damping[i] * regulariser.Damping[i])];

    /// <summary>A direction a, with G a, LᵀL a, D²a and the Hessian's product with it.</summary>
    private sealed record Direction(double[] Vector, double[] Image, double[] Rough, double[] Damped, double[] Product);
}
