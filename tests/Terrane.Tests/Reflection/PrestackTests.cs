using Terrane.Numerics;
using Terrane.Reflection;
using Terrane.Tests.Waveforms;
using Terrane.Waveforms;

namespace Terrane.Tests.Reflection;

/// <summary>Imaging and the removal of multiples, against the times of mirror images in ground of one velocity.</summary>
public sealed class PrestackTests
{
    [Fact]
    [Trait("Category", "Kernel")]
    public void CrossingDipsBothKeepTheirStrength()
    {
        // A level reflector at 500 m, and one that dips 35° through it at x = 800 m.
        var (sine, cosine) = double.SinCosPi(35.0 / 180);
        double Normal(double x) => 500 * cosine + (x - 800) * sine;
        Trace[] line =
        [
            .. from bin in Enumerable.Range(0, 400)
               from step in Enumerable.Range(0, 12)
               let half = 20.0 * step + 5 * (bin % 4)
               let dipping = double.Hypot(Normal(5 * bin), half * cosine) / 1000
               select (Reflectors.At([(double.Hypot(500, half) / 1000, 1), (dipping, 1)], 520, 0.002, 25) with { Cdp = bin + 1 })
                   .Placed(new(5 * bin - half), new(5 * bin + half)),
        ];
        var image = new PrestackMigration(new(VelocityField.Constant(2000)))
            .Stack(new(line, StationIndex.Of(line)), RunContext.Default);
        foreach (int bin in (int[])[140, 180])
        {
            foreach (double time in (double[])[0.5, 0.5 + (5 * bin - 800) * sine / cosine / 1000])
            {
                var found = Reflectors.Strongest(image[bin].Trim(time - 0.02, time + 0.02));
                Reflectors.Note($"{found}");
                Assert.Equal(time, found.Time, 0.001);
                Assert.InRange(found.Height, 0.9, 1.1);
            }
        }

        Assert.InRange(image[160].Trim(0.49, 0.51).Peak(), 1.8, 2.2);
    }

    [Theory]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void AMultipleIsTakenFromUnderAPrimary(int bits)
    {
        static Trace At(int k, double multiple) =>
            Reflectors.At([(0.6, 1), (0.58 + 0.2 * k * k / 900, multiple)], 300, 0.004, 25) with { Offset = 50 * k };
        var cleaned = new ParabolicRadon(0.04, 0.4, 1500, 70).Apply([.. Enumerable.Range(1, 30).Select(k => At(k, -2))], 0, bits);
        double misfit = Signals.Misfit(Enumerable.Range(1, 30).SelectMany(k => At(k, 0).Samples),
            cleaned.SelectMany(trace => trace.Samples));
        Reflectors.Note($"{misfit}");
        Assert.InRange(misfit, 0, 0.2);
    }

    [Fact]
    public void TheRangesOfDepthsAndIntervalVelocitiesHoldTheTruth()
    {
        var random = new RandomStream(11);
        double Normal() => Enumerable.Range(0, 12).Sum(_ => random.Uniform()) - 6;
        int depths = 0, speeds = 0;
        double constrained = 0, plain = 0;
        for (int trial = 0; trial < 300; trial++)
        {
            double time = 0, power = 0, depth = 0, velocity = 2000, bias = 0.02 * Normal();
            List<VelocityPick> picks = [];
            for (int layer = 0; layer < 5; layer++)
            {
                double thickness = random.Uniform(0.08, 0.3);
                velocity *= Math.Exp(0.15 * Normal() + 0.05);
                (time, power, depth) = (time + thickness, power + velocity * velocity * thickness,
                    depth + velocity * thickness / 2);
                picks.Add(new(1, time, Math.Sqrt(power / time) * Math.Exp(bias + 0.02 * Normal()), IsAutomatic: true));
            }

            var field = new VelocityField(picks);
            depths += field.DepthRange(1, time) is var (low, high) && low < depth && depth < high ? 1 : 0;
            speeds += field.IntervalRange(1, time) is var (slow, fast) && slow < velocity && velocity < fast ? 1 : 0;
            constrained += Math.Abs(Math.Log(field.IntervalAt(1, time) / velocity));
            plain += double.MinNumber(1, Math.Abs(Math.Log(VelocityFunction.Dix(picks[^2], picks[^1]) / velocity)));
        }

        Reflectors.Note($"{depths} {speeds} {constrained} {plain}");
        Assert.InRange(depths, 255, 288);
        Assert.InRange(speeds, 255, 294);
        Assert.InRange(constrained, 0, plain);
    }
}
