using Terrane.Numerics;
using Terrane.Reflection;
using Terrane.Tests.Waveforms;
using Terrane.Waveforms;

namespace Terrane.Tests.Reflection;

[Trait("Category", "Kernel")]
public sealed class MigrationTests
{
    private const double Velocity = 2000, Spacing = 5, Interval = 0.002, Frequency = 25;

    private static readonly KirchhoffMigration Migration = new(VelocityField.Constant(Velocity)) { Angle = 70 };

    [Theory]
    [InlineData(512)]
    [InlineData(256)]
    [InlineData(128)]
    public void ADiffractionCollapsesToItsApex(int bits)
    {
        var section = Line(161, x => double.Hypot(0.3, 2 * (x - 400) / Velocity));
        var image = Migration.Apply(section, RunContext.Default, bits);
        int column = Enumerable.Range(0, image.Length).MaxBy(k => image[k].Peak());
        Assert.Equal(400, column * Spacing);
        Assert.Equal(0.3, Reflectors.Strongest(image[column].Envelope()).Time, 0.002);

        double Energy(IEnumerable<Trace> traces) => traces.Sum(trace => trace.Samples.Sum(sample => sample * sample));
        Assert.InRange(Energy(image[74..87]) / Energy(image), 0.9, 1);
    }

    [Fact]
    public void AThirtyDegreeReflectorMovesToItsTrueDipAndKeepsItsPulse()
    {
        // The plane is z = 100 + x tan 30°, whose normal is z cos 30° long.
        double slope = double.TanPi(1.0 / 6);
        var image = Migration.Apply(Line(241, x => 2 * (100 + x * slope) * double.CosPi(1.0 / 6) / Velocity), RunContext.Default);
        var (near, far) = (Reflectors.Strongest(image[40]), Reflectors.Strongest(image[100]));
        double dip = double.RadiansToDegrees(Math.Atan((far.Time - near.Time) * Velocity / 2 / (60 * Spacing)));
        Reflectors.Note($"dip {dip:F2}, heights {near.Height:F3} and {far.Height:F3}");
        Assert.Equal(30, dip, 0.1);
        Assert.Equal(2 * (100 + 500 * slope) / Velocity, far.Time, 0.0005);

        Assert.InRange(far.Height, 0.97, 1.02);
    }

    [Fact]
    public void ALevelReflectorIsUnchanged()
    {
        var section = Line(201, _ => 0.3);
        Assert.InRange(
            Signals.Misfit(section.Traces[100].Samples, Migration.Apply(section, RunContext.Default)[100].Samples), 0, 0.03);
    }

    [Fact]
    public void AntiAliasingQuietensTheNoiseAboveAReflectorOnCoarseTraces()
    {
        var section = new Section(Line(81, _ => 0.6).Traces, spacing: 40);
        double Noise(bool guarded) => Statistics.Rms((Migration with { AntiAlias = guarded })
            .Apply(section, RunContext.Default)[40].Samples[100..270].Select(sample => (double)sample));
        Assert.InRange(Noise(true) / Noise(false), 0, 0.1);
    }

    [Fact]
    public void VaryingVelocityFocusesEachDepthWhateverTheThreads()
    {
        var velocities = new VelocityField([new(1, 0.2, 1600), new(1, 0.6, 2600), new(161, 0.2, 1800), new(161, 0.6, 3000)]);
        var section = new Section(
            [.. Enumerable.Range(0, 161).Select(k => Reflectors.At(
                [(double.Hypot(0.2, 2 * (k - 80) * Spacing / 1700), 1), (double.Hypot(0.6, 2 * (k - 80) * Spacing / 2800), 1)],
                400, Interval, Frequency).Trim(0.1, 1))],
            Spacing);
        var image = new KirchhoffMigration(velocities).Apply(section, RunContext.Default);
        foreach (double time in (double[])[0.2, 0.6])
            Assert.Equal(80, Enumerable.Range(0, 161).MaxBy(k => image[k].Trim(time - 0.05, time + 0.05).Peak()));
        var alone = new KirchhoffMigration(velocities).Apply(section, RunContext.Default.Inner);
        Assert.Equal(image.SelectMany(trace => trace.Samples), alone.SelectMany(trace => trace.Samples));
    }

    [Fact]
    public void ALibraryUserCanMigrate()
    {
        var line = Line(121, x => double.Hypot(0.3, 2 * (x - 300) / Velocity))
            .Traces.Select(trace => new Seismogram(trace.Samples, Interval));
        var settings = new MigrationSettings { Velocities = [(0, Velocity)], TraceSpacing = Spacing };
        var image = TimeMigration.Run(line, settings, null, TestContext.Current.CancellationToken);
        Assert.Equal(60, Enumerable.Range(0, image.Count).MaxBy(k => image[k].Samples.ToArray().Max()));
        Assert.Throws<InputException>(() => TimeMigration.Run(line, new(), null, TestContext.Current.CancellationToken));
    }

    private static Section Line(int count, Func<double, double> time) =>
        new([.. Enumerable.Range(0, count).Select(k => Reflectors.At([(time(k * Spacing), 1)], 451, Interval, Frequency))],
            Spacing);
}
