using System.Numerics;
using CsCheck;
using Terrane.Numerics;
using Terrane.Tests.Support;
using Terrane.Waveforms;

namespace Terrane.Tests.Waveforms;

public sealed class FilterTests
{
    [Theory]
    [InlineData(10.0, 40.0, 4)]
    [InlineData(10.0, 40.0, 3)]
    [InlineData(10.0, null, 5)]
    [InlineData(null, 40.0, 1)]
    [InlineData(null, 40.0, 4)]
    public void ButterworthHasItsDefiningGain(double? low, double? high, int order)
    {
        static double Warp(double frequency) => Math.Tan(Math.PI * frequency * 0.002);
        foreach (double frequency in new[] { 5.0, 10, 20, 40, 80 })
        {
            double w = Warp(frequency), w1 = Warp(low ?? 0), w2 = Warp(high ?? 0);
            double omega = low is null ? w / w2 : high is null ? w1 / w : (w * w - w1 * w2) / (w * (w2 - w1));
            double power = 1 / (1 + Math.Pow(omega, 2 * order));
            var sine = Signals.Sine(frequency, 4000, 0.002);
            Assert.Equal(Math.Sqrt(power), Signals.Amplitude(sine.BandPass(low, high, order, zeroPhase: false)), 1e-4);
            Assert.Equal(power * sine.Samples[2001], sine.BandPass(low, high, order).Samples[2001], 1e-4);
        }
    }

    [Fact]
    public void ABandAboveNyquistIsRefused() =>
        Assert.Contains("250 Hz", Assert.Throws<InputException>(() => Signals.Noise(9, 0.002, 1).BandPass(300, 400)).Message);

    [Theory]
    [InlineData(4, 0)]
    [InlineData(7.5, 0.5)]
    [InlineData(40, 1)]
    [InlineData(82.5, 0.85355)]
    [InlineData(100, 0)]
    public void FourCornerHasSineSquaredRamps(double frequency, double gain) => Assert.Equal(
        gain, Signals.Amplitude(new FourCorner(5, 10, 80, 90).ToFilter().Apply([Signals.Sine(frequency, 4000, 0.002)])[0]), 1e-3);

    [Theory]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void LanesConvolveAsTheDirectSumDoesWhateverTheirNeighbours(int bits) =>
        Gen.Select(Gen.Int[1, 40], Gen.Int[1, 200]).Holds(cases: 10, check: shape =>
        {
            float[][] series = [.. Enumerable.Range(0, shape.Item1).Select(i =>
                Signals.Noise(shape.Item2, 1, i).Scaled(Math.Pow(10, i % 7 * 3 - 9)).Samples)];
            var convolver = new BatchConvolver(shape.Item2 + 2, f => 2 - Complex.FromPolarCoordinates(1, -4 * Math.PI * f));
            foreach (var (input, output) in series.Zip(convolver.Apply(series, bits)))
                Assert.InRange(Signals.Misfit(input.Select((x, i) => 2 * x - (i < 2 ? 0 : input[i - 2])), output), 0, 3e-6);
        });

    [Fact]
    public void ADeadTraceStaysDeadBesideLiveOnes()
    {
        Trace[] traces = [.. Enumerable.Range(0, 40).Select(i => Signals.Noise(100, 0.002, i).Scaled(i % 3))];
        Assert.Equal(traces.Select(t => t.IsLive), new FourCorner(5, 10, 80, 90).ToFilter().Apply(traces).Select(t => t.IsLive));
    }

    [Fact]
    public void AgcMatchesTheDirectSumAfterAHugeArrival() => Gen.Select(Gen.Int[2, 300], Gen.Int[1, 200]).Holds(shape =>
    {
        var (count, half) = shape;
        var trace = Signals.Noise(count, 1, half).Edited(samples => samples[count / 3] = 1e9f);
        var expected = trace.Samples.Select((x, i) => (float)(x / Statistics.Rms(
            trace.Samples[Math.Max(0, i - half)..Math.Min(count, i + half)].Select(y => (double)y))));
        foreach (int bits in new[] { 512, 256, 128 })
            Assert.InRange(Signals.Misfit(expected, trace.Agc(2 * half, bits).Samples), 0, 1e-5);
    });

    [Theory]
    [InlineData(0.004)]
    [InlineData(0.0025)]
    [InlineData(0.0003)]
    public void ResamplingKeepsTheBandInPlace(double interval)
    {
        static double Wave(double t) => 100 + double.SinPi(2 * 90 * t) * Math.Exp(-50 * (t - 0.5) * (t - 0.5));
        var resampled = Signals.Of(Wave, 1501, 0.001, -0.25).Resample(interval);
        Assert.InRange(resampled.End, 1.25 - interval, 1.25 + 1e-9);
        Assert.All(resampled.Samples.Index(), sample => Assert.Equal(Wave(resampled.TimeOf(sample.Index)), sample.Item, 5e-4));
    }

    [Fact]
    public void ResamplingLetsNothingAlias() =>
        Assert.InRange(Signals.Amplitude(Signals.Sine(130, 4000, 0.001).Resample(0.004)), 0, 1.5e-4);

    [Fact]
    public void EnvelopeOfAModulatedWaveIsItsModulation()
    {
        static double Bell(double t) => Math.Exp(-40 * (t - 1) * (t - 1));
        var envelope = Signals.Of(t => Bell(t) * double.SinPi(60 * t), 1000, 0.002).Envelope();
        Assert.InRange(Signals.Misfit(Signals.Of(Bell, 1000, 0.002).Samples, envelope.Samples), 0, 1e-5);
    }

    [Fact]
    public void DetrendTaperTrimAndMuteDoWhatTheySay()
    {
        Assert.All(Signals.Of(t => 3 + 2 * t, 50, 1).Detrend().Samples, x => Assert.Equal(0, x, 1e-5));
        var ones = Signals.Of(_ => 1, 8, 0.1, -0.2);
        Assert.Equal([0, 0.5f, 1, 1, 1, 1, 0.5f, 0], ones.Taper(0.25).Samples);
        Assert.Equal([0, 0, 0, 0.5f, 1, 1, 1, 1], ones.MuteTop(0, 0.2).Samples);
        Assert.Equal([1, 1, 1, 0, 0, 1, 1, 1], ones.Mute(0.1, 0.2).Samples);
        Assert.Equal([1, 1, 0, 0], ones.Trim(0.4, 0.7, pad: true).Samples);
        Assert.Equal((4, 0.0), (ones.Trim(0, 0.3).Length, ones.Trim(0, 0.3).Delay));
        Assert.Empty(ones.Trim(5, 6).Samples);
    }

    [Fact]
    public void RotationRecoversRadialAndTransverseFromSkewComponents()
    {
        Trace Component(double azimuth, string code) => Signals.Of(
            t => Math.Sin(t) * double.CosPi((azimuth - 230) / 180) + Math.Cos(2 * t) * double.CosPi((azimuth - 320) / 180),
            99,
            0.1)
            with
        { Azimuth = azimuth, Id = new("XX", "A", "", code) };

        var (radial, transverse) = Rotation.ToRadialTransverse(Component(20, "BH1"), Component(100, "BH2"), backAzimuth: 50);
        Assert.InRange(Signals.Misfit(Signals.Of(Math.Sin, 99, 0.1).Samples, radial.Samples), 0, 1e-5);
        Assert.InRange(Signals.Misfit(Signals.Of(t => Math.Cos(2 * t), 99, 0.1).Samples, transverse.Samples), 0, 1e-5);
        Assert.Equal(("BHR", "BHT"), (radial.Id!.Channel, transverse.Id!.Channel));
    }

    [Fact]
    public void MergeOrdersPiecesAndFillsGaps()
    {
        static Trace Piece(double start, params float[] samples) =>
            new(samples, 1) { Id = new("XX", "A", "", "LHZ"), Reference = new Instant(0) + start };

        Trace[] pieces = [Piece(6, 7, 8), Piece(0, 1, 2, 3), Piece(2, 9, 4)];
        Assert.Equal([1, 2, 3, 4, 5, 6, 7, 8], Merging.Merge(pieces).Single().Samples);
        Assert.Equal([1, 2, 3, 4, 0, 0, 7, 8], Merging.Merge(pieces, GapFill.Zero).Single().Samples);
        Assert.Equal([4, 2], Merging.Merge(pieces, GapFill.None).Select(trace => trace.Length));
    }

    [Fact]
    public void OnlyBlowsAtOnePointAreStackedEachInItsOwnScale()
    {
        static Gather Blow(double x, double scale) =>
            new("blow", [(new Trace([1, 2], 1) { Scale = scale }).Placed(new(x), new(10))]);

        var stacked = VerticalStack.Repeats([Blow(0, 1), Blow(5, 1), Blow(0, 2)]);
        Assert.Equal([3, 6, 1, 2], stacked.SelectMany(gather => gather.Traces[0].Samples));
        Assert.Equal([2, 1], stacked.Select(gather => gather.Traces[0].Blows));
    }
}
