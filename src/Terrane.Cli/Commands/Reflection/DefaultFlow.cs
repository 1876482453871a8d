using System.Globalization;
using System.Text;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Reflection;
using Terrane.Waveforms;

namespace Terrane.Cli;

/// <summary>The flow from shots to a migrated section, as far as the headers allow, with values that suit the data.</summary>
internal static class DefaultFlow
{
    /// <summary>Samples that are read in order to choose the values.</summary>
    private const int Glance = 1 << 22;

    private static readonly (string, string) Plot = ("plot", "true");

    public static string Toml(IReadOnlyList<WaveformFile> files, Invocation run)
    {
        long samples = 0;
        var line = new LineSurvey([.. WaveformFile.Traces(files).Where(trace => trace.Length > 0)
            .TakeWhile(trace => (samples += trace.Length) - trace.Length < Glance)]);
        var flow = new FlowText();
        if (line.HasOffsets)
        {
            AddShotSteps(flow, line);
            if (!line.IsOneMidpoint && !WaveformFile.Traces(files).DistinctBy(Gather.ShotOf).Skip(1).Any()
                && (line.HasCoordinates || !line.HasBins))
                run.Warn("One shot has no fold to stack, so it is only cleaned. Several shots go on to a migrated section.");
            else
                AddImaging(flow, line, run);
            return flow.ToString();
        }

        AddAgc(flow, line);
        AddBand(flow, line);
        run.Warn(
            "The traces have no offsets, so they are only filtered and balanced. For shots, give the geometry, as with "
            + "--receiver-spacing and --source-offset; to migrate a stack, add a migrate step to the flow that was written.");
        return flow.ToString();
    }

    private static void AddShotSteps(FlowText flow, LineSurvey line)
    {
        double period = 1 / line.Band.Dominant;
        flow.Step("gain", "Make up for spreading and absorption.", ("power", "1.5"));
        if (line is { HasRelief: true, FirstBreakVelocity: { } speed })
            flow.Step("statics", "Move to a level datum, at the speed of the first breaks.", ("velocity", Text(speed, "m/s")));

        double length = Math.Max(Math.Min(4 * period, (line.Times.End - line.Times.Delay) / 8), 3 * line.Times.Interval);
        List<(string, string)> decon = [("length", Time(length)), ("prewhitening", "\"1%\""), Plot];
        if (line.FirstBreakVelocity is { } moveout && line.Times.End > 2.5 * period + 3 * length)
            decon.AddRange(("gate", $"[{Time(2.5 * period)}, {Time(1.05 * line.Times.End)}]"),
                ("gate_velocity", Text(moveout, "m/s")), ("taper", Time(period)));
        flow.Step("decon", "Shorten the wavelet.", [.. decon]);
        Mute("Remove the first breaks.", Plot);
        AddAgc(flow, line);
        AddBand(flow, line);
        Mute("Clear what the filter has spread into the mute.");

        void Mute(string purpose, params (string, string)[] more)
        {
            if (line.FirstBreakVelocity is { } first)
                flow.Step("mute", purpose,
                    [("velocity", Text(first, "m/s")), ("times", Time(1.5 * period)), ("ramp", Time(period)), .. more]);
        }
    }

    private static void AddImaging(FlowText flow, LineSurvey line, Invocation run)
    {
        if (line.HasCoordinates && !line.IsOneMidpoint)
            flow.Step("bin", "Gather the traces by midpoint.", ("sort", "true"));
        else
            flow.Step("sort", "Gather the traces by the midpoint numbers in their headers.");

        // No reflection is much slower than the first breaks near the source, though their remains can look like one that is.
        double slowest = Math.Min(line.SlowestReflection, 1300);
        flow.Step(
            "velan", "Pick velocities. To keep your own, mark them as user in the table, and name it here: picks = \"...\".",
            slowest > 100 ? [("range", $"[{Text(slowest, "m/s")}, {Text(Math.Min(7000, 12 * slowest), "m/s")}]")] : []);
        flow.Step("nmo", "Flatten the reflections.", ("ramp", Time(1 / line.Band.Dominant)));
        flow.Step("stack", "Sum each midpoint.");
        if (line.HasCoordinates && !line.IsOneMidpoint)
            flow.Step("migrate", "Move dipping events to their places, and collapse diffractions.", ("aperture", "\"45deg\""),
                ("smoothing", Time(8 / line.Band.Dominant)));
        else if (!line.IsOneMidpoint)
            run.Warn(
                "The headers have no positions, so the stack is not migrated. "
                + "Add a migrate step with a trace_spacing to the flow that was written.");
    }

    private static void AddBand(FlowText flow, LineSurvey line)
    {
        double high = Math.Min(Math.Min(line.Band.High, 3 * line.Band.Dominant), 0.36 / line.Times.Interval);
        double low = Math.Min(Math.Max(line.Band.Low, 0.3 * line.Band.Dominant), high / 3);
        double[] corners = [low / 2, low, 0.85 * high, 1.15 * high];
        flow.Step(
            "bandpass", "Keep the band in which the traces have signal.",
            ("corners", $"[{string.Join(", ", corners.Select(corner => Text(corner, "Hz")))}]"), Plot);
    }

    private static void AddAgc(FlowText flow, LineSurvey line) =>
        flow.Step("agc", "Even out the amplitudes.",
            ("window", Time(Math.Max(15 / line.Band.Dominant, 4 * line.Times.Interval))));

    private static string Time(double seconds) => Text(1000 * seconds, "ms");

    private static string Text(double value, string unit) =>
        string.Create(CultureInfo.InvariantCulture, $"\"{Nice.Digits(value)}{unit}\"");

    private sealed class FlowText
    {
        private readonly StringBuilder text = new("# Chosen from the data. Edit it, and give it to terrane process as --flow.\n");

        public void Step(string op, string purpose, params (string Key, string Value)[] keys)
        {
            text.Append("\n# ").Append(purpose).Append("\n[[step]]\nop = \"").Append(op).Append("\"\n");
            foreach (var (key, value) in keys)
                text.Append(key).Append(" = ").Append(value).Append('\n');
        }

        public override string ToString() => text.ToString();
    }
}
