using CsCheck;
using Terrane.Numerics;
using Terrane.Reflection;
using Terrane.Tests.Support;
using Terrane.Tests.Waveforms;

namespace Terrane.Tests.Reflection;

[Trait("Category", "Kernel")]
public sealed class LagProductsTests
{
    private const int Lead = 400;

    [Fact]
    public void EveryWidthMatchesThePlainSums() => Gen.Select(Gen.Int[1, 400], Gen.Int[1, 130], Gen.Int[1, 40]).Holds(shape =>
    {
        Check<Lanes512<float>>(shape);
        Check<Lanes256<float>>(shape);
        Check<Lanes128<float>>(shape);
    });

    [Fact]
    public void ThePeakIsTheLargestMagnitudeUnlessSomethingIsNotFinite() => Gen.Int[1, 100].Holds(count =>
    {
        float[] values = Signals.Noise(count, 1, count).Samples;
        Assert.Equal(values.Max(Math.Abs), Series.Peak(values));
        values[count * 2 / 3] = count % 2 == 0 ? float.NaN : float.NegativeInfinity;
        Assert.False(float.IsFinite(Series.Peak(values)));
    });

    private static unsafe void Check<TV>((int Count, int Taps, int Lag) shape)
        where TV : unmanaged, ILanes<TV, float>
    {
        var (count, taps, lag) = shape;
        float[] x = Signals.Noise(count, 1, taps).Samples, filter = Signals.Noise(taps, 1, lag).Samples;
        float[] padded = [.. new float[Lead], .. x, .. new float[LagProducts.Margin]];
        var lags = new double[taps];
        fixed (float* start = &padded[Lead])
        {
            LagProducts.Autocorrelate<TV>(start, count, lags);
            LagProducts.AddConvolution<TV>(start, count, filter, lag);
        }

        for (int k = 0; k < taps; k++)
            Assert.Equal(x.Zip(x.Skip(k), (a, b) => (double)a * b).Sum(), lags[k], 1e-3);
        for (int i = 0; i < count; i++)
            Assert.Equal(x[i] + filter.Select((f, j) => i - lag - j < 0 ? 0.0 : f * x[i - lag - j]).Sum(), padded[Lead + i], 1e-3);
    }
}
