using Terrane.Numerics;

namespace Terrane.Tests.Numerics;

public class QuantileTests
{
    [Fact]
    public void AQuantileBySelectionIsThatOfASort()
    {
        var random = new RandomStream(6);
        for (int length = 1; length < 300; length += 7)
        {
            double[] values = [.. Enumerable.Range(0, length).Select(_ => Math.Round(length * random.Normal() / 9))];
            double[] sorted = [.. values.Order()];
            double fraction = random.Uniform(), rank = fraction * (length - 1);
            double expected = double.Lerp(sorted[(int)rank], sorted[(int)Math.Ceiling(rank)], rank % 1);
            Assert.Equal(expected, Statistics.Quantile(values, fraction), 1e-9);
        }
    }
}
