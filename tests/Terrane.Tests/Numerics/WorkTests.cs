using Terrane.Numerics;

namespace Terrane.Tests.Numerics;

public class WorkTests
{
    [Fact]
    public void RandomItemsDoNotDependOnThreads()
    {
        static double[] Draw(int threads) =>
            new RunContext(new ThreadDistributor(threads)).Map(20_000, item => new RandomStream(7, item).Normal());

        double[] values = Draw(1);
        Assert.Equal(values, Draw(3));
        Assert.Equal(0, values.Average(), 0.02);
        Assert.Equal(1, Statistics.Rms(values), 0.02);
        Assert.Equal(1, Statistics.RobustDeviation(values), 0.03);
    }

    [Fact]
    public void AFailureComesBackAsItself() => Assert.Throws<InputException>(() =>
        new RunContext(new ThreadDistributor(2)).For(10, _ => throw new InputException("Bad.", "Mend it.")));
}
