using System.Numerics;
using CsCheck;
using Terrane.Masw;
using Terrane.Numerics;
using Terrane.SurfaceWaves;
using Terrane.Tests.Support;
using Terrane.Waveforms;
using static Terrane.Tests.Masw.SyntheticShots;

namespace Terrane.Tests.Masw;

public class PickingTests(ITestOutputHelper output)
{
    [Theory]
    [Trait("Category", "Kernel")]
    [InlineData(512)]
    [InlineData(256)]
    [InlineData(128)]
    public void TheBeamEqualsThePlainSum(int bits) => Gen.Select(Gen.Int[1, 50], Gen.Int[1, 40], Gen.Long).Holds(
        sample =>
        {
            var random = new RandomStream(sample.Item3);
            float[] Draw(int count, double scale) =>
                [.. Enumerable.Range(0, count).Select(_ => (float)random.Uniform(-scale, scale))];
            float[] weights = Draw(2 * sample.Item1, 1), offsets = Draw(sample.Item1, 40), k = Draw(sample.Item2, 1),
                beam = new float[k.Length];
            Beamformer.Steer(weights, offsets, k, beam, Math.Min(bits, Simd.WidestBits));
            for (int i = 0; i < k.Length; i++)
            {
                var terms = offsets.Select((x, j) => new Complex(
                    weights[2 * j], weights[2 * j + 1]) * Complex.FromPolarCoordinates(1, Math.Tau * k[i] * x));
                Assert.Equal(terms.Aggregate(Complex.Add).Magnitude, beam[i], 2e-4);
            }
        },
        cases: 30);

    [Theory]
    [InlineData(nameof(ImageMethod.PhaseShift))]
    [InlineData(nameof(ImageMethod.SlantStack))]
    [InlineData(nameof(ImageMethod.Fk))]
    public void EveryImageFindsTheCurveThroughDeadReversedAndUnevenTraces(string method)
    {
        var random = new RandomStream(2);
        Trace[] traces = [.. Shot(Even.Select(x => x + random.Uniform(-0.5, 0.5)), Soil).Traces];
        (traces[3], traces[9]) = (traces[3].Scaled(0), traces[9].Edited(samples => samples[40] = float.NaN));
        traces[15] = traces[15].Scaled(-1);
        var picking = Pick(new("shot", traces), new() { Image = Enum.Parse<ImageMethod>(method) });
        var curve = Assert.Single(picking.Curves);
        Assert.Null(picking.Flag);
        Assert.InRange(WorstMiss(curve, Mode(Soil, 0)), 0, 2.5);
        Assert.True(curve.Picks[0].Frequency < 13 && curve.Picks[^1].Frequency > 65);
    }

    [Theory]
    [InlineData(22, 3)]
    [InlineData(30, 2)]
    [InlineData(30, 6)]
    [InlineData(40, 10)]
    public void AStrongerHigherModeIsNotTakenForTheFundamental(double takeOver, double strength)
    {
        var (fundamental, higher) = (Mode(Soil, 0), Mode(Soil, 1));
        var shot = Shot(
            Even, (f, x) => Wave(f, x, fundamental(f)) + Wave(f, x, higher(f), strength / (1 + Math.Exp((takeOver - f) / 2))));
        var picking = Pick(shot);
        Assert.Null(picking.Flag);
        Assert.InRange(Misfit(picking.Curves[0], fundamental), 0, 1.2);
        Assert.InRange(Misfit(picking.Curves[1], higher), 0, 1.2);
        Assert.DoesNotContain(
            picking.Curves[0].Picks, pick => pick.Velocity > (fundamental(pick.Frequency) + higher(pick.Frequency)) / 2);
    }

    [Fact]
    public void TheAirWaveAndItsAliasesAreNotPicked()
    {
        var fundamental = Mode(Soil, 0);
        var picking = Pick(Shot(Even.Select(x => 3 * x), (f, x) => Wave(f, x, fundamental(f), 1 / (1 + Math.Exp((f - 24) / 1.5)))
            + Wave(f, x, 338, 0.4 / (1 + Math.Exp((40 - f) / 3)))));
        Assert.InRange(WorstMiss(Assert.Single(picking.Curves), fundamental), 0, 3);
    }

    [Theory]
    [InlineData(340, 25)]
    [InlineData(1800, 120)]
    public void GroundAsFastAsAirAndRockAreBothPicked(double velocity, double hammer)
    {
        var picks = Pick(Shot(Even, (f, x) => Wave(f, x, velocity), hammer: hammer)).Curves[0];
        Assert.InRange(WorstMiss(picks, _ => velocity), 0, 2);
        Assert.True(picks.Picks[^1].Frequency > 3 * picks.Picks[0].Frequency);
    }

    [Fact]
    public void NoiseAloneIsFlagged() =>
        Assert.All(Enumerable.Range(0, 20), seed => Assert.NotNull(Pick(Shot(Even, (_, _) => 0, seed: seed)).Flag));

    [Fact]
    public void ARecordAcrossAFaultIsFlagged()
    {
        const double Fault = 23;
        var (soft, stiff) = (Mode(Soil, 0), Mode([Layer(2, 260), Layer(0, 450)], 0));
        Complex Field(double f, double x) => x < Fault
            ? Wave(f, x, soft(f)) + Wave(f, 2 * Fault - x, soft(f), 0.35)
            : Wave(f, Fault, soft(f)) * Wave(f, x - Fault, stiff(f), 0.6);
        Assert.Contains("scattered", Pick(Shot(Even, Field)).Flag);
    }

    /// <summary>
    /// Random soils, spreads and noise, with heavy attenuation and two higher modes that are often the stronger. Where modes
    /// run together within the spread's resolution no picker can part them, so the test is of how often it goes wrong unsaid.
    /// </summary>
    [Fact]
    public void RandomSitesAreSeldomMispicked()
    {
        const int Sites = 100;
        var results = Enumerable.Range(0, Sites).Select(PickRandomSite).ToList();
        int sound = results.Count(result => result.Misfit < 2);
        int silent = results.Count(result => result is { Misfit: > 3, IsWarned: false });
        output.WriteLine(
            $"Of {Sites} sites, {sound} are within two errors, and {silent} are over three errors off with no warning.");
        Assert.InRange(sound, 90, Sites);
        Assert.InRange(silent, 0, 3);
    }

    private static (double Misfit, bool IsWarned) PickRandomSite(int seed)
    {
        var random = new RandomStream(seed);
        double vs = random.Uniform(80, 300), spacing = random.Uniform(0.7, 2.5);
        double hammer = vs / spacing * random.Uniform(0.12, 0.35);
        ElasticLayer[] model =
            [.. Enumerable.Range(0, 4)
                .Select(i => Layer(random.Uniform(1, 3) * spacing, i == 0 ? vs : vs *= random.Uniform(1, 1.5)))];
        var modes = Enumerable.Range(0, 3).Select(n => (Velocity: Mode(model, n), Strength: n == 0 ? 1 : random.Uniform(0, 1.5)))
            .ToList();
        Complex Field(double f, double x) => modes.Select((mode, n) =>
        {
            double amplitude = mode.Strength * Math.Min(1, Math.Pow(f / hammer, 2 * n)) * Math.Exp(
                -f * x / (6 * mode.Velocity(f)));
            return Wave(f, x, mode.Velocity(f), amplitude);
        }).Aggregate(Complex.Add);

        var receivers = Enumerable.Range(4, 24 << random.Below(2)).Select(i => i * spacing);
        var picking = Pick(Shot(receivers, Field, random.Uniform(0.01, 0.15), hammer: hammer, seed: seed));
        return (picking.Flag is null ? Misfit(picking.Curves[0], modes[0].Velocity) : double.NaN, picking.Doubt is not null);
    }

    private static double Misfit(PickedCurve curve, Func<double, double> truth) =>
        Statistics.Rms(curve.Picks.Select(pick => (pick.Velocity - truth(pick.Frequency)) / pick.Error));
}
