using System.Numerics;
using Terrane.Numerics;
using Terrane.Synthetics;
using Terrane.Tests.Reflection;
using Terrane.Tests.Waveforms;
using Terrane.Waveforms;

namespace Terrane.Tests.Synthetics;

[Trait("Category", "Kernel")]
public sealed class AcousticModellingTests
{
    private static readonly Material Water = new(1480, 1000);
    private static readonly Body Sea = Body.Below("water", Water, [(0, -Body.Far)]);
    private static readonly Wavelet Pulse = new(WaveletShape.Ricker, 30);

    [Theory]
    [InlineData(512, WaveletShape.Ricker)]
    [InlineData(512, WaveletShape.MinimumPhase)]
    [InlineData(256, WaveletShape.Ricker)]
    [InlineData(128, WaveletShape.Ricker)]
    internal void AUniformMediumMatchesTheAnalyticSolution(int bits, WaveletShape shape)
    {
        var survey = new Survey(
            [new(3.3, [51, 222.2, -400, 801])], Pulse with { Shape = shape }, 0.7, 0.002)
        { ReceiverDepth = 41.7 };
        foreach (var trace in Record(new([Sea]), survey, bits))
        {
            double misfit = Signals.Misfit(Exact(survey, double.Hypot(trace.Offset!.Value, 41.7)), trace.Samples);
            Reflectors.Note($"{trace.Offset} m: {misfit:P2}");
            Assert.InRange(misfit, 0, 0.02);
        }
    }

    [Fact]
    public void AFreeSurfaceAddsANegativeImage()
    {
        var survey = new Survey([new(0, [100, 400])], Pulse, 0.5, 0.002) { SourceDepth = 7, ReceiverDepth = 100 };
        foreach (var trace in Record(new([Sea]) { FreeSurface = 0 }, survey))
        {
            var (direct, ghost) =
                (Exact(survey, double.Hypot(trace.Offset!.Value, 93)), Exact(survey, double.Hypot(trace.Offset.Value, 107)));
            Assert.InRange(Signals.Misfit(direct.Zip(ghost, (a, b) => a - b), trace.Samples), 0, 0.02);
        }
    }

    [Theory]
    [InlineData(5100, 2900, 300)]
    [InlineData(5100, 2900, 302)]
    [InlineData(5100, 2900, 304)]
    [InlineData(2460, 1200, 300)]
    [InlineData(2460, 1200, 303)]
    [InlineData(1480, 2000, 301)]
    [InlineData(1480, 2000, 304)]
    [InlineData(1100, 900, 302)]
    public void ABoundaryReflectsWithItsCoefficientFromItsTrueDepth(double velocity, double density, double depth)
    {
        var survey = new Survey([new(0, [0])], Pulse, 0.5, 0.001);
        var trace = Record(new([Sea, Body.Below("rock", new(velocity, density), [(0, depth)])]), survey)[0];
        var (time, height) = Reflectors.Strongest(trace.Trim(0.2, 0.5));
        double expected = (velocity * density - 1.48e6) / (velocity * density + 1.48e6);
        Reflectors.Note($"{height * Math.Sqrt(2 * depth) / expected - 1:P1}, {1000 * (time - 2 * depth / 1480):F2} ms");
        Assert.Equal(1, height * Math.Sqrt(2 * depth) / expected, 0.05);
        Assert.Equal(2 * depth / 1480, time, 0.0006);
    }

    [Fact]
    public void AGridTooTallForOneBandStillMatches()
    {
        var survey = new Survey([new(0, [10])], Pulse, 1.5, 0.002) { ReceiverDepth = 2000, Aperture = 300 };
        var trace = Record(new([Sea]), survey)[0];
        Assert.InRange(Signals.Misfit(Exact(survey, double.Hypot(10, 2000)), trace.Samples), 0, 0.02);
    }

    [Fact]
    public void ShotsOverTheSameLevelLayersAreModelledOnce()
    {
        var model = new AcousticModel([Sea, Body.Below("rock", new(2400, 2200), [(900, 100), (900, 140)])]);
        Shot[] shots = [.. Enumerable.Range(0, 5).Select(k => new Shot(301.0 * k, [301.0 * k + 40]))];
        var survey = new Survey(shots, Pulse, 0.3, 0.002) { Aperture = 100 };
        var modelling = new AcousticModelling(model, survey, null, RunContext.Default);
        Assert.Equal(3, modelling.ShotsModelled);
        foreach (var (trace, shot) in modelling.Record(RunContext.Default).Zip(shots))
        {
            Assert.Equal(shot.Source, trace.Source!.Value.X);
            Assert.InRange(Signals.Misfit(Record(model, survey with { Shots = [shot] })[0].Samples, trace.Samples), 0, 0.01);
        }
    }

    [Fact]
    public void AirOverRockIsStable()
    {
        Body air = Body.Below("air", new(340, 1.2), [(0, -Body.Far)]),
            rock = Body.Below("rock", new(2000, 2400), [(0, 20), (40, 31)]);
        var trace = Record(new([air, rock]), new([new(0, [30])], Pulse with { Frequency = 15 }, 0.4, 0.002))[0];
        Assert.InRange(trace.Peak(), 0.05, 1);
    }

    [Fact]
    public void RaysTimePrimariesGhostsAndMultiples()
    {
        // The plane z = 200 + x/10 mirrors the source, and the surface mirrors either end.
        var model = new AcousticModel(
            [Sea, Body.Below("rock", new(3000, 2400), [(-1000, 100), (0, 200), (1000, 300)])])
        { FreeSurface = 0 };
        var survey = new Survey([new(0, [-150, 0, 300])], Pulse, 1, 0.002) { SourceDepth = 10, ReceiverDepth = 20 };
        var events = new RayEvents(model, survey).Of(survey.Shots[0]);
        static (double X, double Z) Floor((double X, double Z) p) =>
            (p.X - 0.2 * (200 + p.X / 10 - p.Z) / 1.01, p.Z + 2 * (200 + p.X / 10 - p.Z) / 1.01);
        static (double X, double Z) Top((double X, double Z) p) => (p.X, -p.Z);
        (string Name, EventKind Kind, (double X, double Z) Image)[] expected =
        [
            ("direct", EventKind.Direct, (0, 10)),
            ("direct (ghost)", EventKind.Ghost, (0, -10)),
            ("top of rock", EventKind.Primary, Floor((0, 10))),
            ("top of rock (source ghost)", EventKind.Ghost, Floor((0, -10))),
            ("top of rock (receiver ghost)", EventKind.Ghost, Top(Floor((0, 10)))),
            ("top of rock - surface - top of rock", EventKind.Multiple, Floor(Top(Floor((0, 10))))),
        ];
        foreach (var (name, kind, image) in expected)
        {
            var found = events.Where(one => one.Name == name).ToList();
            Assert.Equal([1, 2, 3], found.Select(one => one.Channel));
            Assert.All(found, one => Assert.Equal(kind, one.Kind));
            Assert.All(found, one =>
                Assert.Equal(
                    double.Hypot(survey.Shots[0].Receivers[one.Channel - 1] - image.X, 20 - image.Z) / 1480, one.Time, 1e-5));
        }
    }

    private static Trace[] Record(AcousticModel model, Survey survey, int bits = 0) =>
        [.. new AcousticModelling(model, survey, null, RunContext.Default).Record(RunContext.Default, bits)];

    /// <summary>The source's spectrum times the Green's function −(i/4) H₀⁽²⁾(kr), for water.</summary>
    private static float[] Exact(Survey survey, double distance)
    {
        var fft = new RealFft(4 * survey.Samples);
        var spectrum = new Complex[fft.Bins];
        for (int k = 1; k * fft.Spacing(survey.Interval) < survey.Wavelet.Highest; k++)
        {
            double frequency = k * fft.Spacing(survey.Interval), wavenumber = 2 * Math.PI * frequency / Water.Velocity;
            spectrum[k] = survey.Wavelet.SpectrumAt(frequency) * Complex.Sqrt(new(0, 8 * Math.PI * wavenumber)) / survey.Interval
                * new Complex(0, -0.25) * MathNet.Numerics.SpecialFunctions.HankelH2(0, wavenumber * distance);
        }

        var samples = new float[survey.Samples];
        fft.Inverse(spectrum, samples);
        return samples;
    }
}
