using Terrane.Reflection;
using Terrane.Reports;
using Terrane.Waveforms;

namespace Terrane.Cli;

/// <summary>A faulted limestone slab in a water tank, at field scale: modelled, imaged in two ways, and interpreted.</summary>
internal sealed class FaultExample : IExample
{
    /// <summary>The middle of the fault zone along the line, and its throw, m.</summary>
    private const double Fault = 800, Throw = 10;

    private const string Study = """
        [[run]]
        command = "synth"
        model = "shots.toml"
        output = "shots.sgy"

        [[run]]
        command = "process"
        in = ["shots.sgy"]
        flow = "shots-flow.toml"
        output = "shots-migrated.sgy"

        [[run]]
        command = "interpret"
        section = "shots-migrated.sgy"
        velocity = "shots-migrated-velocities.csv"
        seeds = "seeds.csv"
        output = "shots-interpretation"

        [[run]]
        command = "synth"
        model = "near-offset.toml"
        output = "near-offset.sgy"

        [[run]]
        command = "process"
        in = ["near-offset.sgy"]
        flow = "near-offset-flow.toml"
        output = "near-offset-migrated.sgy"

        [[run]]
        command = "interpret"
        section = "near-offset-migrated.sgy"
        velocity = "shots-migrated-velocities.csv"
        seeds = "seeds.csv"
        output = "near-offset-interpretation"
        """;

    private const string Cleaning = """
        # Remove the direct wave.
        [[step]]
        op = "mute"
        velocity = "1480m/s"
        times = "80ms"

        [[step]]
        op = "gain"
        power = 2

        # Spiking deconvolution needs a minimum-phase pulse, so it comes before the zero-phase filter.
        [[step]]
        op = "decon"
        length = "50ms"
        prewhitening = "1%"
        plot = true

        [[step]]
        op = "bandpass"
        corners = ["5Hz", "10Hz", "80Hz", "90Hz"]

        [[step]]
        op = "fk"
        reject = "REJECT"
        plot = true


        """;

    private const string NearOffsetImaging = """
        # One offset gives no velocities, so the traces take the numbers of the shots' bins, and with them the shots' picks.
        [[step]]
        op = "header"
        set = "cdp = (cdp_x - 150) / 2.5 + 1"

        [[step]]
        op = "migrate"
        velocity = "../shots-migrated-velocities.csv"

        """;

    private const string ShotImaging = """
        # Farther out, the slab reflects totally, with a turn of phase.
        [[step]]
        op = "select"
        offsets = ["0m", "300m"]

        [[step]]
        op = "bin"
        sort = true

        # The slab is level, so many midpoints can be analysed as one. That keeps the ringing of its top out of the picks.
        [[step]]
        op = "velan"
        supergather = 51
        range = ["1200m/s", "5000m/s"]

        [[step]]
        op = "pstm"

        """;

    private const string Seeds = """
        horizon,distance_m,time_ms
        top of slab,400,275
        top of slab,1200,289
        base of slab,400,393
        base of slab,1200,406

        """;

    private static readonly Setting<string> Fill =
        Setting.Choice("fill", "For fault: what fills the fault zone.", "water", "acrylic")
        .WithDefault("water");

    private static readonly Setting<int> Shots = Setting.Integer("shot-count", "For fault: the number of shots along 1,000 m.")
        .Where(shots => shots is 11 or 21 or 26 or 51 or 101, "of 11, 21, 26, 51 or 101").WithDefault(101);

    private bool acrylic;

    public string Name => "fault";

    public string Description =>
        "A faulted slab in a water tank: model it, image it from near offsets and from shots, and measure the throw.";

    public IEnumerable<Setting> Options => [Fill, Shots];

    public string Write(Invocation run)
    {
        acrylic = run.Settings.Get(Fill) == "acrylic";
        string tank = Tank(acrylic);
        int step = 1000 / (run.Settings.Get(Shots) - 1);
        (string Name, string Text)[] files =
        [
            ("near-offset.toml", tank + Survey("sources = [0, 1600, 5]\noffsets = 10\naperture = \"400m\"")),
            ("shots.toml", tank + Survey($"sources = [300, 1300, {step}]\noffsets = [-500, 500, 5]\naperture = \"100m\"")),
            ("near-offset-flow.toml", Cleaning.Replace("REJECT", "600m/s", StringComparison.Ordinal) + NearOffsetImaging),
            ("shots-flow.toml", Cleaning.Replace("REJECT", "1000m/s", StringComparison.Ordinal) + ShotImaging),
            ("seeds.csv", Seeds),
        ];
        foreach (var (name, text) in files)
            File.WriteAllText(run.Product(name), text);
        return Study;
    }

    public void Score(Invocation run)
    {
        if (run.Result is List<Trace> { Count: 321 } line)
            ScoreArrivals(run, line);
        if (run.Result is not Interpretation result)
            return;
        var found = result.Throws.Where(one => one.Horizon == "top of slab")
            .MinBy(one => Math.Abs(result.Section.DistanceAt(one.Index) - Fault));
        double error = found?.Throw - Throw ?? double.NaN;
        (run.Summary["true_throw_m"], run.Summary["throw_m"], run.Summary["throw_error_m"]) = (Throw, found?.Throw, error);
        run.Report.KeyFigure("Throw less the true 10 m", $"{Numbers.Short(error, 2)} m", "at the top of the slab");
        var upthrown = result.Horizons.Where(horizon => horizon.Name == "base of slab").SelectMany(horizon => horizon.Points)
            .Where(point => result.Section.DistanceAt(point.Index) < Fault).ToList();
        double Median(Func<HorizonPoint, double> value) => Numerics.Statistics.Median(upthrown.Select(value));
        var (depth, low, high) = (Median(point => point.Depth), Median(point => point.Range.Low),
            Median(point => point.Range.High));
        (run.Summary["slab_base_m"], run.Summary["slab_base_low_m"], run.Summary["slab_base_high_m"]) = (depth, low, high);
        run.Report.KeyFigure(
            "Base of the slab", $"{Numbers.Short(depth)} m", $"{Numbers.Short(low)} to {Numbers.Short(high)} m; it is at 500 m");
    }

    /// <summary>
    /// Times of the envelope's peaks on the near-offset line, less the delay that the direct wave shows the pulse to have.
    /// </summary>
    private void ScoreArrivals(Invocation run, List<Trace> line)
    {
        double PeakTime(double x, double from, double to)
        {
            var part = line.MinBy(trace => Math.Abs(trace.CdpPoint!.Value.X - x))!.Envelope().Trim(from, to);
            return part.TimeOf(Array.IndexOf(part.Samples, part.Peak()));
        }

        double delay = PeakTime(100, 0, 0.1) - 10.0 / 1480;
        (string Key, string Label, double Time)[] arrivals =
        [
            ("slab_top_s", "Top of the slab", PeakTime(100, 0.1, 0.35)),
            ("slab_base_s", "Base of the slab", PeakTime(100, 0.35, 0.48)),
            ("zone_base_s", "Base of the zone", acrylic ? PeakTime(Fault, 0.46, 0.6) : PeakTime(Fault, 0.6, 0.78)),
        ];
        foreach (var (key, label, time) in arrivals)
        {
            run.Summary[key] = time - delay;
            run.Report.KeyFigure(label, Numbers.Time(time - delay));
        }
    }

    private static string Tank(bool acrylic) => $"""
        # A water tank at 1:10,000. The transducers are at depth 0, far below the surface.
        [[layer]]
        name = "water"
        velocity = "1480m/s"
        density = "1g/cm3"

        {Block("slab", 5100, 2.9, -2000, Fault - 25, 200, 500)}
        {Block("slab", 5100, 2.9, Fault + 25, 3600, 200 + Throw, 500 + Throw)}
        {(acrylic ? Block("acrylic", 2460, 1.2, Fault - 25, Fault + 25, 200 + Throw, 500 + Throw) : "")}
        """;

    private static string Block(
        string name, double velocity, double density, double left, double right, double top, double bottom) =>
        FormattableString.Invariant($"""
            [[polygon]]
            name = "{name}"
            velocity = "{velocity}m/s"
            density = "{density}g/cm3"
            points = [[{left}, {top}], [{right}, {top}], [{right}, {bottom}], [{left}, {bottom}]]

            """);

    private static string Survey(string layout) => $"""
        [survey]
        {layout}
        frequency = "60Hz"
        wavelet = "minimum-phase"
        duration = "800ms"
        sample_interval = "1ms"

        """;
}
