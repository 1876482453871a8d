using MathNet.Numerics.LinearAlgebra;
using Terrane.Earth;
using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.Tests.Inversion;

/// <summary>The Bayesian core against dense algebra and closed forms.</summary>
public class EstimationTests
{
    private static readonly RunContext OneThread = RunContext.Default.Inner;

    [Theory]
    [Trait("Category", "Kernel")]
    [InlineData(1)]
    [InlineData(2)]
    public void TheJacobianMatchesADenseOneOnAnyNumberOfThreads(int seed)
    {
        var random = new RandomStream(seed);
        var dense = Matrix<double>.Build.Dense(900, 400, (_, j) =>
            random.Below(3) / 2 * random.Normal() * Math.Pow(10, j % 7 - 3));
        LaneArray x = LaneArray.Normal(400, seed, OneThread), u = LaneArray.Normal(900, -seed, OneThread);
        (double[] Image, double[] Back) Products(int threads)
        {
            var rows = Rows(dense);
            var jacobian =
                new LaneJacobian(i => (rows[i], i % 5), [.. rows.Select(_ => 1.0)], 400, new(new ThreadDistributor(threads)));
            LaneArray image = new(900), back = new(400);
            jacobian.Multiply(x, image);
            jacobian.MultiplyTransposed(u, back);
            return (image.Lane(3), back.Lane(11));
        }

        var (image, back) = Products(1);
        Assert.Equal(back, Products(3).Back);
        Assert.All((dense * Column(x.Lane(3))).Zip(image), pair => Assert.Equal(pair.First, pair.Second, 0.02));
        Assert.All(dense.TransposeThisAndMultiply(Column(u.Lane(11))), (value, j) =>
            Assert.Equal(value, back[j], 1e-4 * dense.Column(j).L2Norm()));
    }

    [Fact]
    [Trait("Category", "Kernel")]
    public void DriftIsInvertedAsItsDenseCovarianceIs()
    {
        var random = new RandomStream(3);
        double[] weights = [.. Enumerable.Range(0, 30).Select(_ => random.Uniform(0.5, 3))];
        double[] gaps = [.. weights.Select((_, i) => i == 0 ? 0 : random.Uniform(0.3, 4))];
        double Place(int i) => gaps[..(i + 1)].Sum();
        var covariance = Matrix<double>.Build.Dense(30, 30, (a, b) =>
            4 * Math.Exp(-Math.Abs(Place(a) - Place(b)) / 6) + (a == b ? 1 / (weights[a] * weights[a]) : 0));
        var noise = new NoiseCovariance(weights, [(new([.. Enumerable.Range(0, 30)], gaps), 2, 6)], [], OneThread);

        var residuals = noise.Draw(1);
        var expected = covariance.Solve(Column(residuals.Lane(5)));
        noise.Solve(residuals);
        Assert.All(expected.Zip(residuals.Lane(5)), pair => Assert.Equal(pair.First, pair.Second, 1e-3));
        var misfits = Enumerable.Range(0, 10).SelectMany(seed => Enumerable.Range(0, 16).Select(noise.Draw(seed).Lane))
            .Select(noise.Misfit);
        Assert.Equal(30, misfits.Average(), 2.0);
    }

    [Fact]
    public void TheModesOfTheGlobeHaveTheWavenumbersOfSphericalHarmonics()
    {
        double[] found = [.. new SphereModes(Axis.Even(-90, 90, 46), 90, OneThread).Wavenumbers.Order().Take(36)];
        var degrees = Enumerable.Range(0, 6).SelectMany(degree => Enumerable.Repeat(degree, 2 * degree + 1));
        Assert.All(degrees.Zip(found), pair =>
            Assert.Equal(Math.Sqrt(pair.First * (pair.First + 1)), double.RadiansToDegrees(pair.Second), 0.01 * pair.First));
    }

    [Fact]
    [Trait("Category", "Kernel")]
    public void ThePosteriorIsTheOneThatDenseAlgebraGives()
    {
        var grid = new Grid(Axis.Even(0, 10, 9), Axis.Even(0, 6, 5), Axis.Growing(0, 5, 0.5, 1.5));
        var field = Field(grid, 0.2, 6);
        field = field with { Beliefs = field.Beliefs with { Deviation = new(Math.Log(0.2), Spread: 0) } };
        var prior = new GaussianPrior(new double[grid.Count], [field]);
        var (random, space) = (new RandomStream(4), new ModeSpace(prior, null, OneThread));
        var root = Matrix<double>.Build.DenseOfColumnArrays(Enumerable.Range(0, grid.Count).Select(mode =>
        {
            LaneArray z = new(grid.Count), values = new(grid.Count);
            z[mode, 0] = 1;
            space.Synthesise(z, values);
            Assert.Equal(1, space.Analyse(values.Lane(0))[mode], 1e-2);
            return values.Lane(0);
        }));
        var matrix = Matrix<double>.Build.Dense(60, grid.Count, (_, _) => random.Below(20) / 19 * random.Uniform());
        double[] observed = [.. matrix * root * Column(LaneArray.Normal(grid.Count, 9, OneThread).Lane(0))];
        var problem = new InverseProblem(new FreeParameters(grid.Count), Linear(matrix, observed, 0.05));
        var fit = problem.Evaluate(prior.Mean, OneThread);
        var posterior =
            new LinearPosterior(fit, prior, new(fit.Weights.Select(_ => 20.0).ToArray(), [], [], OneThread), OneThread);

        var covariance = root.TransposeAndMultiply(root);
        var gain = covariance * matrix.Transpose()
            * (matrix * covariance * matrix.Transpose() + 0.0025 * Matrix<double>.Build.DenseIdentity(60)).Inverse();
        double[] deviations = [.. (covariance - gain * matrix * covariance).Diagonal().Select(Math.Sqrt)];
        double[] found = posterior.Departures(posterior.Solve(LaneArray.Repeat(observed))).Lane(0);
        Assert.InRange(
            Statistics.Rms((gain * Column(observed)).Select((value, j) => (value - found[j]) / deviations[j])), 0, 0.25);
        var samples = new PosteriorSamples(posterior, null, OneThread);
        Assert.InRange(Statistics.Rms(deviations.Select((exact, j) => Math.Sqrt(samples.Of(j).Variance) / exact)), 0.9, 1.12);
    }

    [Fact]
    public void AJointInversionFindsTheNoiseOfEachTermAndTheSizeOfTheField()
    {
        var (grid, random) = (new Grid(Axis.Even(0, 100, 201), Axis.Constant, Axis.Constant), new RandomStream(6));
        (double Number, double Phase)[] waves =
            [.. Enumerable.Range(0, 200).Select(_ => (0.3 * random.Normal(), random.Uniform(0, 7)))];
        var truth = Column([.. grid.X.Nodes.Select(x => 0.03 * waves.Sum(wave => Math.Cos(wave.Number * x + wave.Phase)))]);
        LinearData Averages(int width, double noise)
        {
            int[] starts = [.. Enumerable.Range(0, 500).Select(_ => random.Below(202 - width))];
            var matrix =
                Matrix<double>.Build.Dense(500, 201, (i, j) => j >= starts[i] && j < starts[i] + width ? 1.0 / width : 0);
            return Linear(matrix, [.. (matrix * truth).Select(value => value + noise * random.Normal())], 1);
        }

        var problem = new InverseProblem(new FreeParameters(201), Averages(1, 0.1), Averages(20, 0.005));
        var first = problem.Evaluate(new double[201], OneThread);
        var rule = new EvidenceRule(
            new(first.State.Values, [Field(grid, 0.05, 25)]), NoiseEstimate.Guess(problem, first, 1e-6), 1e-6, OneThread);
        var outcome = new InversionLoop(problem, rule, 20, OneThread).Run(first);

        Assert.InRange(outcome.History.Count, 2, 12);
        Assert.Equal(0.1, rule.Noise.Errors()[0], 0.012);
        Assert.Equal(0.005, rule.Noise.Errors()[^1], 0.0006);
        Assert.InRange(((FieldPrior)rule.Prior.Blocks[0]).Deviation / Statistics.Rms(truth - truth.Average()), 0.7, 1.6);
        Assert.InRange(Statistics.Rms(truth - Column(outcome.Final.State.Values)), 0, 0.03);
    }

    private static FieldPrior Field(Grid grid, double deviation, double length) => new("field", 0, new(grid), new(
        Hyperparameter.Log(deviation, 3), Hyperparameter.Log(length, 2.5), Hyperparameter.Log(0.5, 2), FieldBeliefs.Rock,
        Hyperparameter.Log(deviation, 2), Hyperparameter.Log(length, 2), new(0, 0)));

    private static LinearData Linear(Matrix<double> matrix, double[] observed, double error) =>
        new([.. observed.Select(_ => new Datum(error))], observed, Rows(matrix));

    private static Vector<double> Column(double[] values) => Vector<double>.Build.Dense(values);

    private static ReadOnlyMemory<SparseEntry>[] Rows(Matrix<double> matrix) => PenalisedEquationsTests.Rows(matrix);
}
