using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.Tests.SurfaceWaves;

public class SamplingTests
{
    [Theory]
    [Trait("Category", "Kernel")]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void TheExpansionOfAQuadraticIsExact(int bits)
    {
        var exact = new Problem(
            3, 21, (x, i) => i * x[0] - 3 * x[1] + (i % 4) * x[0] * x[2] + 2 * x[1] * x[1] + Math.Sin(i) * x[2]);
        var expansion = new QuadraticExpansion(exact, [0.1, -0.2, 0.3], bits);
        double[][] models = [[0.3, 0.2, -0.5], [-0.2, -0.6, 0.9]];
        foreach (var (a, b) in exact.Residuals(models).Zip(expansion.Residuals(models)))
            Assert.All(a.Zip(b), pair => Assert.Equal(pair.First, pair.Second, 2e-3));

        float[] here = new float[ExpansionLines.Padded(exact.Data)], there = new float[here.Length];
        expansion.Residuals(models[0], here);
        foreach (var (index, direction) in expansion.Directions.Index())
        {
            expansion.Lines.Move(models[0], here, index, -0.7, there);
            float[] truth = exact.Residuals([[.. models[0].Zip(direction, (x, d) => x - 0.7 * d)]])[0];
            Assert.All(truth.Zip(there), pair => Assert.Equal(pair.First, pair.Second, 5e-3));
        }
    }

    [Fact]
    public void AnnealingFindsTheL1MinimumDespiteAnOutlier()
    {
        var line = new Problem(2, 9, (x, i) => 20 * ((x[0] - 0.3) + (x[1] + 0.4) * i / 4) + (i == 2 ? 30 : 0));
        var (model, misfit, _) = Annealing.Minimise(line, [0, 0], 0, new(1));
        Assert.Equal(0.3, model[0], 0.005);
        Assert.Equal(-0.4, model[1], 0.005);
        Assert.Equal(30 / 9.0, misfit, 0.02);
    }

    [Fact]
    public void ACorridorFillsTheRegionThatFits()
    {
        // The models with (|10 x| + |5 y|) / 2 ≤ 1 make a diamond, in which x has a variance of 0.2² / 6.
        var (models, sampler) = Sample(new(2, 2, (x, i) => i == 0 ? 10 * x[0] : 5 * x[1]), threshold: 1);
        Assert.Equal(4000, models.Count);
        Assert.Equal(Reliance.Trusted, sampler.Reliance);
        Assert.InRange(models.Max(x => x[1]), 0.37, 0.4);
        Assert.Equal(0.2 / Math.Sqrt(6), Statistics.Rms(models.Select(x => x[0])), 0.004);
    }

    [Fact]
    public void APoorExpansionIsFoundOutAndEveryModelStillFits()
    {
        var problem = new Problem(2, 2, (x, i) => i == 0 ? 8 * (x[1] - 0.3 * Math.Sin(7 * x[0])) : x[0]);
        var (models, sampler) = Sample(problem, threshold: 0.5);
        Assert.NotEqual(Reliance.Trusted, sampler.Reliance);
        Assert.All(models, x => Assert.InRange(problem.Misfit(x), 0, 0.5));
        Assert.InRange(models.Max(x => x[0]) - models.Min(x => x[0]), 1.6, 2);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void ThePosteriorHasTheErrorsOfTheData(int reliance)
    {
        var (models, _) = Sample(new(2, 2, (x, i) => i == 0 ? 20 * (x[0] + x[1]) : 10 * (x[0] - x[1])), null, (Reliance)reliance);
        Assert.Equal(0.05, Statistics.Rms(models.Select(x => x[0] + x[1])), 0.005);
        Assert.Equal(0.1, Statistics.Rms(models.Select(x => x[0] - x[1])), 0.01);
    }

    private static (List<double[]> Models, EnsembleSampler Sampler) Sample(
        Problem problem, double? threshold, Reliance reliance = default)
    {
        var sampler = new EnsembleSampler(problem, new(problem, [0, 0]), new(4000, threshold, reliance), new(1));
        return (sampler.Sample([0, 0], 0, TestContext.Current.CancellationToken), sampler);
    }

    private sealed record Problem(int Parameters, int Data, Func<double[], int, double> Residual) : IForwardModel
    {
        public bool Admits(ReadOnlySpan<double> model) => true;

        public void Residuals(ReadOnlySpan<double> models, Span<float> residuals)
        {
            for (int i = 0; i < models.Length / Parameters * Data; i++)
                residuals[i] = (float)Residual([.. models.Slice(i / Data * Parameters, Parameters)], i % Data);
        }
    }
}
