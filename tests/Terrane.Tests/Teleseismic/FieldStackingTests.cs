using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Teleseismic;
using Terrane.Waveforms;

namespace Terrane.Tests.Teleseismic;

/// <summary>Real arrays, with default settings, against the residuals of tcas.</summary>
public class FieldStackingTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData("fiji-2011/sac", "fiji-2011/residuals.csv", "HOOD")]
    [InlineData("fiji-2011/fiji-2011.aq", "fiji-2011/residuals.csv", "HOOD")]
    [InlineData("izu-2012/sac", "izu-2012/residuals.csv", "")]
    [InlineData("izu-2012/izu-2012.aq", "izu-2012/residuals.csv", "")]
    [InlineData("iceland-2021/event11448923.aq", "iceland-2021/event11448923-residuals.csv", "")]
    [InlineData("iceland-2021/event11450897.aq", "iceland-2021/event11450897-residuals.csv", "")]
    public void ResidualsMatchTcasAndSurviveReversals(string input, string reference, string flagged)
    {
        string path = Checkout.Shared("data/teleseismic/" + input);
        string[] files = Directory.Exists(path) ? [.. Directory.GetFiles(path).Order(StringComparer.Ordinal)] : [path];
        var teleseism = Assert.Single(TeleseismFiles.Read(files, cancellation: TestContext.Current.CancellationToken));
        var result = Stack(teleseism);
        var plain = result.Residuals;
        double[] expected = Table.Read(Checkout.Shared("data/teleseismic/" + reference))
            .Require(new("relative_residual", Terrane.Earth.Dimension.Time)).Numbers();
        double rms = Statistics.Rms(plain.Zip(expected).Where(pair => pair.First.Flag == TraceFault.None)
            .Select(pair => pair.First.Residual - pair.Second));
        output.WriteLine($"{input}: {rms:F4} s RMS in {result.Events[0].Iterations} sweeps, window {result.Events[0].Window}");

        Assert.Equal(expected.Length, plain.Count);
        Assert.InRange(rms, 0, 0.04);
        Assert.Equal(flagged,
            string.Join(' ', plain.Where(residual => residual.Flag != TraceFault.None).Select(residual => residual.Station)));
        Assert.DoesNotContain(plain, residual => residual.IsReversed);

        // Where the wave rings, one event cannot tell a reversal from half a cycle of delay, and must say so.
        bool rings = result.Warnings.Any(warning => warning.Contains("rings", StringComparison.Ordinal));
        Assert.Equal(input.EndsWith("11450897.aq", StringComparison.Ordinal), rings);
        foreach (int first in Enumerable.Range(0, rings ? 0 : plain.Count > 100 ? 1 : 4))
            AssertOnlySignsChange(result, Stack(Reversed(teleseism, first)), first);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void AClearEventSettlesThePolarityOfARingingOne(int station)
    {
        var events = TeleseismFiles.Read(
            Directory.GetFiles(Checkout.Shared("data/teleseismic/iceland-2021"), "*.aq"),
            cancellation: TestContext.Current.CancellationToken);
        var turned = Stack([.. events.Select(teleseism => Reversed(teleseism, station))]);
        AssertOnlySignsChange(Stack([.. events]), turned, station);
        Assert.Equal(2, Assert.Single(turned.Reversals).Events);
    }

    private static void AssertOnlySignsChange(StackResult plain, StackResult turned, int first)
    {
        Assert.Equal(plain.Residuals.Count, turned.Residuals.Count);
        foreach (var (before, after) in plain.Events.Zip(turned.Events))
        {
            Assert.All(after.Residuals, (residual, index) =>
            {
                Assert.Equal(before.Residuals[index].Residual, residual.Residual, 0.002);
                Assert.Equal(index % 5 == first && before.Residuals[index].Flag == TraceFault.None, residual.IsReversed);
            });
        }
    }

    /// <summary>With every fifth trace upside down.</summary>
    private static Teleseism Reversed(Teleseism teleseism, int first)
    {
        var recordings = teleseism.Recordings.Select(
            (each, index) => index % 5 == first ? each with { Trace = each.Trace.Scaled(-1) } : each);
        return new(teleseism.Name, teleseism.Origin, teleseism.Phase, [.. recordings]) { IsTimed = teleseism.IsTimed };
    }

    private static StackResult Stack(params Teleseism[] events) =>
        AdaptiveStacking.Run(events, new StackSettings(), RunContext.Default);
}
