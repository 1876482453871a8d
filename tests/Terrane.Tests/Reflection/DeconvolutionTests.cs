using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using Terrane.Numerics;
using Terrane.Reflection;
using Terrane.Tests.Support;
using Terrane.Tests.Waveforms;

namespace Terrane.Tests.Reflection;

[Trait("Category", "Kernel")]
public sealed class DeconvolutionTests
{
    [Fact]
    public void ItSolvesTheNormalEquations() => Gen.Select(Gen.Int[150, 400], Gen.Int[1, 100], Gen.Int[1, 40]).Holds(shape =>
    {
        var (count, taps, lag) = shape;
        var trace = Signals.Noise(count, 1, taps);
        float[] x = trace.Samples;
        double[] r = [.. Enumerable.Range(0, lag + taps).Select(k => x.Zip(x.Skip(k), (a, b) => (double)a * b).Sum())];
        var filter = Matrix<double>.Build.Dense(taps, taps, (i, j) => r[Math.Abs(i - j)] * (i == j ? 1.001 : 1))
            .Solve(Vector<double>.Build.Dense(r[lag..]));
        float[] expected = [.. x.Select((value, i) =>
            value - (float)filter.Select((weight, j) => i - lag - j < 0 ? 0 : weight * x[i - lag - j]).Sum())];
        foreach (int bits in new[] { 512, 256, 128 })
        {
            var found = new PredictionFilter(lag + taps - 1) { Lag = lag }.Apply([trace], bits)[0];
            Assert.InRange(Signals.Misfit(expected, found.Samples), 0, 1e-4);
        }
    });

    [Fact]
    public void ThePeakIsTheLargestMagnitudeUnlessSomethingIsNotFinite() => Gen.Int[1, 100].Holds(count =>
    {
        float[] values = Signals.Noise(count, 1, count).Samples;
        Assert.Equal(values.Max(Math.Abs), Series.Peak(values));
        values[count * 2 / 3] = count % 2 == 0 ? float.NaN : float.NegativeInfinity;
        Assert.False(float.IsFinite(Series.Peak(values)));
    });
}
