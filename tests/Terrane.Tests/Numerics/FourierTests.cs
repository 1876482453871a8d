using System.Numerics;
using Terrane.Numerics;

namespace Terrane.Tests.Numerics;

public sealed class FourierTests
{
    [Fact]
    public void TransformsMatchTheDefiningSumAndInvert()
    {
        var random = new RandomStream(1);
        float[] samples = [.. Enumerable.Range(0, 27).Select(_ => (float)random.Normal())];
        var real = new RealFft(samples.Length);
        var spectrum = real.Forward(samples).ToArray();
        var values = new Complex[32];
        for (int n = 0; n < samples.Length; n++)
            values[n] = samples[n];
        new ComplexFft(32).Forward(values);

        Assert.Equal(17, spectrum.Length);
        for (int k = 0; k < real.Bins; k++)
        {
            var sum = samples.Select((x, n) => Complex.FromPolarCoordinates(x, -2 * Math.PI * k * n / 32)).Aggregate(Complex.Add);
            Assert.True((sum - spectrum[k]).Magnitude < 1e-12 && (sum - values[k]).Magnitude < 1e-12, $"bin {k}");
        }

        var back = new float[samples.Length];
        real.Inverse(spectrum, back);
        Assert.Equal(samples, back);
    }
}
