using System.Runtime.Intrinsics;
using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using Terrane.Earth;
using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.Tests.Inversion;

/// <summary>The sparse, lane-parallel solvers against the same problems written out as dense matrices.</summary>
[Trait("Category", "Kernel")]
public class LeastSquaresTests
{
    private static readonly RunContext Run = RunContext.Default.Inner;

    [Fact]
    public void LsqrFindsTheDenseSolutionInEveryLane() => Gen.Int[0, 1_000_000].Holds(
        seed =>
        {
            var dense = new DenseProblem(seed);
            var weights = Vector128.Create(30f, 3, 0.3f, 0.03f);
            var lsqr = new Lsqr(dense.Data, dense.Regulariser, Run);
            var rightSide = dense.Data.Held(row => Vector128.Create((float)dense.RightSide[row]));
            var steps = lsqr.Solve(rightSide, weights, dense.Departure, 1e-9, 600);
            for (int lane = 0; lane < Quads.Lanes; lane++)
                AssertNear(dense.Solve(weights[lane]), steps.Lane(lane), 0.01);
        },
        cases: 12);

    [Fact]
    public void AFullSubspaceFindsTheDenseSolution()
    {
        var dense = new DenseProblem(5, size: 3);
        int count = dense.Data.Columns;
        Range[] halves = [0..(count / 2), (count / 2)..count];
        var subspace = new Subspace(dense.Data, dense.Regulariser, dense.RightSide, dense.Departure, 2, halves, count, Run);
        AssertNear(dense.Solve(2), subspace.Solve(2).Step, 0.01);
    }

    [Fact]
    public void ColumnSumsDoNotDependOnWhichRankHasWhichPart()
    {
        // 1 + 2⁻²⁴ lies halfway between two floats, and each 2⁻⁵³ is lost or kept by the order in which it is added.
        float[] entries = [1, MathF.ScaleB(1, -24), .. Enumerable.Repeat(MathF.ScaleB(1, -53), 4)];
        float Sum(RunContext run) => new DataOperator(
            entries.Length,
            i => new(new SparseEntry[] { new(0, entries[i]) }, 1, i / 2 % run.Ranks.Count == run.Ranks.Rank ? i : -1),
            1, run).ColumnSums((_, _) => Vector128<float>.One, run)[0][0];
        Assert.All(Clusters.ThreadRanks.Run(3, Run, Sum), sum => Assert.Equal(Sum(Run), sum));
    }

    [Fact]
    public void HeldUnknownsDoNotMove()
    {
        var dense = new DenseProblem(3);
        int[] held = [0, 7, 8, 30];
        double[] step = new Lsqr(dense.Data, dense.Regulariser with { Held = held }, Run)
            .Trials(dense.RightSide, Vector128.Create(1f), dense.Departure)[0].Step;
        Assert.Equal(held, Enumerable.Range(0, step.Length).Where(j => step[j] == 0));
    }

    [Fact]
    public void ProbingGivesTheDiagonalOfTheDenseResolutionMatrix()
    {
        var dense = new DenseProblem(11, size: 14, flat: true);
        double[] exact = dense.Resolution(1);
        double[] Probed(int probes) => ResolutionProbe.Diagonal(dense.Data, dense.Regulariser, 1, [dense.Block], probes, 1, Run);

        AssertNear(exact, Probed(exact.Length), 0.01);
        double[] rough = Probed(32);
        Assert.Equal(exact.Sum(), rough.Sum(), 0.05 * exact.Sum());
        Assert.InRange(Statistics.Correlation(exact, rough), 0.7, 1);
    }

    [Fact]
    public void TheSearchLandsOnItsGoal()
    {
        var dense = new DenseProblem(2);
        var lsqr = new Lsqr(dense.Data, dense.Regulariser, Run);
        Trial[] Solve(Vector128<float> weights) => lsqr.Trials(dense.RightSide, weights, dense.Departure);
        double goal = Solve(Vector128.Create(0.7f))[0].Misfit;

        var chosen = new TradeOffSearch(Solve).Choose(300, goal, 0.001, rounds: 4, mayRise: true);
        Assert.Equal(goal, chosen.Misfit, 1e-6 * goal);
        Assert.InRange(chosen.Smoothing, 0.55, 0.9);
    }

    private static void AssertNear(double[] expected, double[] actual, double fraction) =>
        Assert.InRange(Statistics.Rms(expected.Zip(actual, (a, b) => a - b)) / Statistics.Rms(expected), 0, fraction);

    /// <summary>Random short rays on an uneven grid, some of them in groups that are known only relative to each other.</summary>
    private sealed class DenseProblem
    {
        private readonly Matrix<double> g, roughness, damping;

        public DenseProblem(int seed, int size = 6, bool flat = false)
        {
            var random = new RandomStream(seed);
            var across = flat ? Axis.Constant : Axis.Even(0, 2, 3);
            var grid = new Grid(Axis.Even(0, size, size + 1), across, Axis.Growing(0, size, 0.6, 1.5));
            Block = new(0, grid);
            int n = grid.Count, count = n / 2 + 12;
            var a = Matrix<double>.Build.Dense(count, n);
            for (int row = 0; row < count; row++)
            {
                for (int k = 0, node = random.Below(n * 2 / 3); k < 5; k++, node = (node + (k % 2 == 0 ? 1 : grid.Z.Count)) % n)
                    a[row, node] = (float)random.Uniform(0.2, 1);
            }

            double[] weights = [.. Enumerable.Range(0, count).Select(_ => (double)(float)random.Uniform(0.5, 2))];
            int[] groups = [.. Enumerable.Range(0, count).Select(row => row < count - 12 ? -1 : (row - count + 12) / 4)];
            double GroupMean(int i, int j) => groups[i] < 0 || groups[i] != groups[j]
                ? 0
                : weights[i] * weights[j] / weights.Where((_, k) => groups[k] == groups[i]).Sum(weight => weight * weight);
            var projection = Matrix<double>.Build.Dense(count, count, (i, j) => (i == j ? 1 : 0) - GroupMean(i, j));
            g = projection * Matrix<double>.Build.DenseOfDiagonalArray(weights) * a;
            static ReadOnlyMemory<SparseEntry> Sparse(Vector<double> row) => row.Index()
                .Where(entry => entry.Item != 0).Select(entry => new SparseEntry(entry.Index, (float)entry.Item)).ToArray();
            Data = new(count, row => new(Sparse(a.Row(row)), (float)weights[row], row % 3, groups[row]), n, Run);

            float[] ones = grid.Fill(_ => 1), damped = grid.Fill(_ => random.Uniform(0.05, 0.2));
            Regulariser = new([new(Block, 0, 1, 1, ones), new(Block, 1, 1, 1, ones), new(Block, 2, 2, 0.5, ones)], damped);
            roughness = Matrix<double>.Build.DenseOfRowVectors(RoughnessRows(grid));
            damping = Matrix<double>.Build.DenseOfDiagonalArray(Array.ConvertAll(damped, value => (double)value));
            double[] Normals(int length) => [.. Enumerable.Range(0, length).Select(_ => random.Normal())];
            RightSide = [.. projection * Vector<double>.Build.Dense(Normals(count))];
            Departure = new(Normals(n), Normals(n));
        }

        public GridBlock Block { get; }

        public DataOperator Data { get; }

        public Regulariser Regulariser { get; }

        public double[] RightSide { get; }

        public Departure Departure { get; }

        public double[] Solve(double smoothing) => [.. Hessian(smoothing).Solve(
            g.Transpose() * Vector<double>.Build.Dense(RightSide)
            - smoothing * roughness.Transpose() * (roughness * Vector<double>.Build.Dense(Departure.FromBackground))
            - damping * damping * Vector<double>.Build.Dense(Departure.FromStart))];

        public double[] Resolution(double smoothing) => [.. Hessian(smoothing).Solve(g.TransposeThisAndMultiply(g)).Diagonal()];

        private static IEnumerable<Vector<double>> RoughnessRows(Grid grid)
        {
            Vector<double> Row(params (int Node, double Value)[] entries) =>
                Vector<double>.Build.DenseOfIndexed(grid.Count, entries);
            for (int node = 0; node < grid.Count; node++)
            {
                var (x, y, z) = grid.Split(node);
                if (x + 1 < grid.X.Count)
                    yield return Row((node, -1), (grid.Index(x + 1, y, z), 1));
                if (y + 1 < grid.Y.Count)
                    yield return Row((node, -1), (grid.Index(x, y + 1, z), 1));
                if (z + 2 < grid.Z.Count)
                {
                    double up = grid.Z[z + 1] - grid.Z[z], down = grid.Z[z + 2] - grid.Z[z + 1], scale = 0.25 * 2 / (up + down);
                    yield return Row((node, scale / up), (node + 1, -scale / up - scale / down), (node + 2, scale / down));
                }
            }
        }

        private Matrix<double> Hessian(double smoothing) =>
            g.TransposeThisAndMultiply(g) + smoothing * roughness.TransposeThisAndMultiply(roughness) + damping * damping;
    }
}
