using Terrane.Earth;
using Terrane.Formats;
using Terrane.Masw;
using Terrane.SurfaceWaves;
using Terrane.Waveforms;

namespace Terrane.Cli;

/// <summary>The options of <c>terrane masw</c>, and the library's settings that they stand for.</summary>
internal static class MaswOptions
{
    private static readonly MaswSettings Defaults = new();

    private static readonly Setting<bool> NoStack = Setting.Flag("no-stack", "Keep repeated blows apart, not summed.");
    private static readonly Setting<Quantity> MinOffset =
        Length("min-offset", "Leave out receivers nearer to the source.").AtLeast(0);
    private static readonly Setting<Quantity> MaxOffset = Length("max-offset", "Leave out receivers farther from it.").Positive();
    private static readonly Setting<Quantity> Spread =
        Length("spread", "The length of spread to use; by default all, or 24 channels of a fixed spread with shots inside it.")
            .Positive();
    private static readonly Setting<Quantity> Slide =
        Length("slide", "Slide the spread along each gather in steps this long.").Positive();
    private static readonly Setting<Quantity> Compare =
        Length("compare-spreads", "Spread lengths to image side by side.").Positive().List();
    private static readonly Setting<Quantity> BandPass =
        Frequency("band", "The two corners of a band-pass.").AtLeast(0).List();
    private static readonly Setting<Quantity> Agc =
        Setting.Quantity("agc", "The window of an automatic gain.", Dimension.Time).Positive();
    private static readonly Setting<Quantity> Mute =
        Velocity("mute", "Mute everything that arrives faster than this.").Positive();
    private static readonly Setting<Quantity> Fan =
        Velocity("fan", "Keep the ground roll between two velocities.").AtLeast(0).List();
    private static readonly Setting<Quantity> FanCutOff =
        Frequency("fan-cutoff", "The fan's low-pass on radial traces; by default half the dominant frequency.").Positive();

    private static readonly Setting<ImageMethod> Image =
        Setting.Choice<ImageMethod>("image", "The transform.").WithDefault(Defaults.Image);
    private static readonly Setting<Quantity> MinFrequency =
        Frequency("min-frequency", "The lowest frequency imaged and picked.").AtLeast(0);
    private static readonly Setting<Quantity> MaxFrequency =
        Frequency("max-frequency", "The highest; by default, as the ridges go.").Positive();
    private static readonly Setting<Quantity> MinVelocity =
        Velocity("min-velocity", "The lowest velocity imaged and picked.").Positive();
    private static readonly Setting<Quantity> MaxVelocity =
        Velocity("max-velocity", "The highest; by default, as the ridges go.").Positive();
    private static readonly Setting<WaveType> Wave =
        Setting.Choice<WaveType>("wave", "Love for transverse geophones and a sideways blow.").WithDefault(Defaults.Wave);
    private static readonly Setting<string> Curves =
        Setting.File("curves", "Your own curves, such as an edited curves.csv. They replace the picks of the records they name.");
    private static readonly Setting<HigherModes> Higher = Setting.Choice<HigherModes>(
        "higher-modes", "Which picked higher modes to invert; confirmed ones are those the fundamental's model predicts.")
        .WithDefault(Defaults.HigherModes);

    private static readonly Setting<string> Start = Setting.FileOrText(
        "model", "Start from each curve, from the previous record's result, or from a table of layers.", "curve|previous|FILE")
            .WithDefault("curve");
    private static readonly Setting<int> Layers =
        Setting.Integer("layers", "Layers, with the half-space.").Within(2, 60).WithDefault(Defaults.Layers);
    private static readonly Setting<Quantity> Depth =
        Length("max-depth", "The depth of the half-space; by default half the longest wavelength.").Positive();
    private static readonly Setting<double> Growth =
        Setting.Number("layer-growth", "Each layer's thickness over that of the one above.")
            .Within(1, 3).WithDefault(Defaults.LayerGrowth);
    private static readonly Setting<double> VsRatio =
        Setting.Number("vs-ratio", "The starting Vs over the phase velocity.").Within(0.5, 2).WithDefault(Defaults.VsRatio);
    private static readonly Setting<double> Poisson =
        Setting.Number("poisson", "Poisson's ratio.").Within(0, 0.499).WithDefault(Defaults.PoissonRatio);
    private static readonly Setting<Quantity> Density =
        Setting.Quantity("density", "One density, or two: at the surface and in the half-space.", Dimension.Density)
            .Positive().List().WithDefaultText("1.8g/cm3");
    private static readonly Setting<Quantity> WaterTable =
        Length("water-table", "Its depth. Beneath it Vp is at least 1500 m/s.").AtLeast(0);
    private static readonly Setting<string> Vp =
        Setting.File("vp", "A refraction tomography of the line, for Vp and Poisson's ratio.");

    private static readonly Setting<string> Misfit =
        Setting.Choice("misfit", "Weight each pick by its error, or all alike.", "weighted", "plain").WithDefault("weighted");
    private static readonly Setting<Quantity> Roughness =
        Percent("roughness", "The expected step in Vs between layers; by default the least of 8, 16, 32 and 64% that fits.")
            .Positive();
    private static readonly Setting<Quantity> Lateral =
        Percent("lateral", "Tie neighbouring profiles together: the expected difference in Vs between them, such as 5%.")
            .Positive();
    private static readonly Setting<int> Iterations =
        Setting.Integer("iterations", "The most least-squares steps.").Within(0, 1000).WithDefault(Defaults.Iterations);
    private static readonly Setting<int> Samples =
        Setting.Integer("models", "Acceptable models drawn for each corridor.")
            .Within(100, 100_000).WithDefault(Defaults.Samples);

    private static readonly Setting<double> Magnitude =
        Setting.Number("magnitude", "For liquefaction: the moment magnitude.").Within(4, 9.6);
    private static readonly Setting<double> Pga = Setting.Custom(
        "pga", "For liquefaction: the peak ground acceleration, in g.", "G", text =>
            Quantity.Parse(text.TrimEnd('g', ' ')).Number).Positive().Within(0, 3);
    private static readonly Setting<Quantity> Fines =
        Percent("fines", "For liquefaction: the fines content; 5% (clean sand) unless given.").Within(0, 100);

    public static IEnumerable<Setting> All =>
    [
        NoStack, MinOffset, MaxOffset, Spread, Slide, Compare, BandPass, Agc, Mute, Fan, FanCutOff,
        Image, MinFrequency, MaxFrequency, MinVelocity, MaxVelocity, Wave, Curves, Higher,
        Start, Layers, Depth, Growth, VsRatio, Poisson, Density, WaterTable, Vp,
        Misfit, Roughness, Lateral, Iterations, Samples, Magnitude, Pga, Fines,
    ];

    /// <param name="run">The command's run.</param>
    /// <param name="length">The unit of a bare length, and over a second that of a bare velocity.</param>
    public static MaswSettings Read(Invocation run, Unit length)
    {
        var given = run.Settings;
        string start = given.Get(Start);
        return new()
        {
            StackBlows = !given.Get(NoStack),
            MinOffset = given.Find(MinOffset)?.ToSi(length),
            MaxOffset = given.Find(MaxOffset)?.ToSi(length),
            SpreadLength = given.Find(Spread)?.ToSi(length),
            Slide = given.Find(Slide)?.ToSi(length),
            CompareSpreads = [.. given.All(Compare).Select(spread => spread.ToSi(length))],
            BandPass = given.Pair(BandPass, Unit.Hertz),
            Agc = given.Si(Agc),
            MuteVelocity = given.Find(Mute)?.ToSi(length.PerSecond),
            Fan = given.Pair(Fan, length.PerSecond) is var (slow, fast)
                ? new RadialFan(slow, fast) { CutOff = given.Si(FanCutOff) } : null,
            Image = given.Get(Image),
            MinFrequency = given.Si(MinFrequency),
            MaxFrequency = given.Si(MaxFrequency),
            MinVelocity = given.Find(MinVelocity)?.ToSi(length.PerSecond),
            MaxVelocity = given.Find(MaxVelocity)?.ToSi(length.PerSecond),
            Wave = given.Get(Wave),
            Curves = given.Find(Curves) is { } curves ? CurveFile.Read(curves, run.Warn).Curves : [],
            HigherModes = given.Get(Higher),
            StartModel = start is "curve" or "previous" ? null : LayerFile.Read(start, run.Warn, given.Get(Poisson)).Layers,
            StartFromPrevious = start == "previous",
            Layers = given.Get(Layers),
            Depth = given.Find(Depth)?.ToSi(length),
            LayerGrowth = given.Get(Growth),
            VsRatio = given.Get(VsRatio),
            PoissonRatio = given.Get(Poisson),
            Density = Densities(given),
            WaterTable = given.Find(WaterTable)?.ToSi(length),
            VpModel = given.Find(Vp) is { } vp ? ModelFile.Load(vp, run.Warn).Model : null,
            IsWeighted = given.Get(Misfit) == "weighted",
            Roughness = given.Find(Roughness)?.ToSi(Unit.Percent),
            Lateral = given.Find(Lateral)?.ToSi(Unit.Percent),
            Iterations = given.Get(Iterations),
            Samples = given.Get(Samples),
            Shaking = ShakingOf(run),
            Seed = run.Seed,
        };
    }

    private static Setting<Quantity> Length(string name, string description) =>
        Setting.Quantity(name, description, Dimension.Length);

    private static Setting<Quantity> Velocity(string name, string description) =>
        Setting.Quantity(name, description, Dimension.Velocity);

    private static Setting<Quantity> Frequency(string name, string description) =>
        Setting.Quantity(name, description, Dimension.Frequency);

    private static Setting<Quantity> Percent(string name, string description) =>
        Setting.Quantity(name, description, Dimension.Fraction);

    /// <summary>A bare density is in g/cm³ if it is small enough to be.</summary>
    private static (double, double) Densities(SettingValues given) =>
        given.All(Density).Select(d => d.ToSi(d.Number < 30 ? Unit.GramPerCubicCentimetre : Unit.KilogramPerCubicMetre))
            .ToList() switch
        {
            [var only] => (only, only),
            [var top, var bottom] => (top, bottom),
            _ => throw given.Error(Density, "It takes one value or two.", "Give it as in 1.6g/cm3,2g/cm3."),
        };

    private static Shaking? ShakingOf(Invocation run)
    {
        var given = run.Settings;
        if (!new Setting[] { Magnitude, Pga, Fines }.Any(given.Has))
            return null;
        if (Array.Find(new Setting[] { Magnitude, Pga, WaterTable }, setting => !given.Has(setting)) is { } missing)
            throw given.Error(
                missing, "The check for liquefaction needs it.", "Give --magnitude, --pga and --water-table together.");

        var fines = run.Chose(Fines, given.Find(Fines) ?? new(5, Unit.Percent), "clean sand, the stiffest that can liquefy");
        return new(given.Get(Magnitude), given.Get(Pga), fines.ToSi(Unit.Percent));
    }
}
