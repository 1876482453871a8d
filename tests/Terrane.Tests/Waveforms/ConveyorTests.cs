using Terrane.Waveforms;

namespace Terrane.Tests.Waveforms;

public sealed class ConveyorTests
{
    private static CancellationToken Stop => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void ResultsComeInOrderAndLittleIsReadAhead(int workers)
    {
        int read = 0, given = 0;
        foreach (int square in Conveyor.Map(Enumerable.Range(0, 500).Select(k => read = k), k => k * k, workers, Stop))
        {
            Assert.Equal(given * given, square);
            Assert.InRange(read - given++, 0, 3 * workers);
        }

        Assert.Equal(500, given);
    }

    [Fact]
    public void TheFirstFaultInOrderIsThrownOnceAllWorkHasStopped()
    {
        int busy = 0;
        var results = Conveyor.Map(Enumerable.Range(0, 500), Compute, 4, Stop);
        Assert.Equal("20", Assert.Throws<InputException>(() => results.Count()).Cause);
        Assert.Equal(0, busy);

        int Compute(int item)
        {
            Interlocked.Increment(ref busy);
            Thread.Sleep(1);
            Interlocked.Decrement(ref busy);
            return item < 20 ? item : throw new InputException($"{item}", "None.");
        }
    }
}
