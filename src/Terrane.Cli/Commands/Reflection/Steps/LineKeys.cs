using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reflection;
using Terrane.Reports;
using Terrane.Waveforms;

namespace Terrane.Cli;

/// <summary>The keys and checks that several reflection steps share.</summary>
internal static class LineKeys
{
    public static readonly Setting<string> Velocity = Setting.FileOrText(
        "velocity", "An RMS velocity such as 1480m/s, a table of cdp, time_s and velocity_m_s, or SEG-Y.", "VELOCITY|FILE");

    public static readonly Setting<Quantity> TraceSpacing =
        Setting.Quantity("trace-spacing", "The distance between traces; by default from the headers.", Dimension.Length)
            .Positive();

    public static readonly Setting<double> Stretch =
        Setting.Number("stretch", "Samples that moveout would stretch by more than this factor are muted.").Within(1.01, 1000)
            .WithDefault(1.5);

    public static readonly Setting<Quantity> SpectralWindow = Setting.Quantity(
        "window", "The time over which each spectrum is taken; by default four dominant periods.", Dimension.Time).Positive();

    private static readonly Setting<Quantity> Times =
        Setting.Quantity("times", "Rising two-way times, with velocities.", Dimension.Time).AtLeast(0).List();
    private static readonly Setting<Quantity> Velocities = Speed("velocities", "The RMS velocity at each of those times.").List();

    private static readonly Setting<Quantity> Smoothing =
        Setting.Quantity(
            "smoothing", "Average the velocities over this time, and with the neighbouring analyses.", Dimension.Time).Positive();

    /// <summary>The ways to give a step its velocities. With none of them it takes those of an earlier velan step.</summary>
    public static IReadOnlyList<Setting> VelocityKeys { get; } = [Velocity, Times, Velocities, Smoothing];

    /// <summary>A velocity that some rock or fluid could have, which catches km/s written bare.</summary>
    public static Setting<Quantity> Speed(string name, string description) =>
        Setting.Quantity(name, description, Dimension.Velocity).Where(
        speed => speed.ToSi(Unit.MetrePerSecond) is >= VelocityPickFile.Slowest and <= VelocityPickFile.Fastest,
        "from 20m/s to 30km/s, with its unit");

    /// <summary>An apparent velocity, which has no upper limit. A very slow one is believed only with its unit.</summary>
    public static Setting<Quantity> Apparent(string name, string description, bool orZero = false) =>
        Setting.Quantity(name, description, Dimension.Velocity).Where(
            speed => speed.Number >= VelocityPickFile.Slowest
                || (speed.Number > 0 ? speed.Unit is not null : orZero && speed.Number == 0),
            "above zero with its unit, as in 1500m/s or 1.5km/s");

    /// <summary>Offsets in metres, with a warning if they are so small beside the spread that they look like km.</summary>
    public static double[] Offsets(SettingValues keys, Setting<Quantity> setting, FlowContext flow)
    {
        double[] offsets = keys.AllSi(setting);
        double farthest = flow.Opening.Max(trace => Math.Abs(trace.Distance() ?? 0));
        if (offsets.Length > 1 && !flow.IsRescaled && offsets.Max(Math.Abs) is > 0 and var most && most < farthest / 200)
        {
            flow.Run.Warn(keys.Error(
                setting, $"They end at {Numbers.Short(most)} m, and the traces go out to {Numbers.Short(farthest)} m.",
                "Bare numbers are metres: write kilometres as in 1.2km.").Message);
        }

        return offsets;
    }

    /// <summary>A start and an end in seconds, which are infinite if they are not given.</summary>
    public static (double From, double To) Span(SettingValues keys, Setting<Quantity> setting, FlowContext flow) =>
        flow.Times.All(keys, setting) switch
        {
            [] => (double.NegativeInfinity, double.PositiveInfinity),
            [var from, var to] when from < to => (from, to),
            _ => throw keys.Error(setting, "It needs a start and a later end.", "Write it as in [\"0.2s\", \"1.5s\"]."),
        };

    /// <summary>The dominant period, s; ten samples if the traces are dead.</summary>
    public static double PeriodOf(IReadOnlyList<Trace> traces) => 1 / Bandwidth.Of(traces)?.Dominant ?? 10 * traces[0].Interval;

    /// <summary>Joins the gathers that the traces come in. Traces of one offset are a section, whatever their numbers.</summary>
    public static Func<Trace, Trace, bool> GathersOrSection(FlowContext flow)
    {
        var gather = flow.IsSortedByCdp ? Stage.ByCdp : Stage.ByShot;
        return (a, b) => gather(a, b)
            || (Math.Abs((a.Offset ?? 0) - (b.Offset ?? 0)) < 1e-3 && (a.Offset is not null || a.Cdp != 0) && a.Cdp != b.Cdp);
    }

    /// <summary>The velocities that <see cref="Velocity"/> names, if it is given.</summary>
    public static VelocityField? GivenVelocities(SettingValues keys, RecordTimes record)
    {
        if (keys.Find(Velocity) is not { } text)
            return null;
        if (Path.Exists(text))
        {
            var field = SegyVelocities.Recognises(text)
                ? SegyVelocities.ReadField(text, record.Run.Warn)
                : VelocityPickFile.ReadField(text, record.Run.Warn);
            return !record.AreFarTooLate(field.Picks.Select(pick => pick.Time)) ? field : throw new InputException(
                $"Its times run to {Numbers.Time(field.Picks.Max(pick => pick.Time))}, and the traces end at "
                    + $"{Numbers.Time(record.End)}.",
                "If they are milliseconds, name the column time_ms.", text);
        }

        try
        {
            return VelocityField.Constant(Speed(Velocity.Name, "").Parse(text).ToSi(Unit.MetrePerSecond));
        }
        catch (InputException error)
        {
            throw keys.Error(
                Velocity, $"There is no such file, and {error.Cause}", $"{error.Remedy} Or name a table of velocity picks.");
        }
    }

    /// <summary>A step's velocities. Those of a velan step exist only once the first trace has come through it.</summary>
    public static Func<VelocityField> VelocitiesOf(SettingValues keys, FlowContext flow)
    {
        var (times, speeds, shared) = (flow.Times.All(keys, Times), keys.AllSi(Velocities), flow.Shared<FlowVelocities>());
        if (keys.Has(Velocity) && times.Length + speeds.Length > 0)
            throw keys.Error(Velocity, "It contradicts times and velocities.", "Give one or the other.");
        if (times.Length != speeds.Length || times.Zip(times.Skip(1)).Any(pair => pair.First >= pair.Second))
            throw new InputException(
                "The times and velocities do not match.", "Give one velocity for each time, with the times rising.");

        var given = times.Length > 0
            ? new(times.Zip(speeds, (time, speed) => new VelocityPick(0, time, speed)))
            : GivenVelocities(keys, flow.Times);
        if (given is not null && SectionCheck.Feet(given) is { } feet)
            flow.Run.Warn(feet);
        if (given is not null && !flow.IsTrial)
            shared.Latest = () => given;
        var source = given is not null ? () => given : shared.Latest ?? throw new InputException(
            "The step has no velocities.", "Give velocity, as in \"1480m/s\" or a file of picks, or put a velan step before it.");
        double? smoothing = flow.Times.Find(keys, Smoothing);
        var field = new Lazy<VelocityField>(() => smoothing is { } window ? source().Smoothed(window) : source());
        return () => field.Value;
    }

    public static (SurveyPoint Source, SurveyPoint Receiver) PositionsOf(Trace trace) =>
        trace is { Source: { } source, Receiver: { } receiver }
        ? (source, receiver)
        // SEG-Y cannot tell a source and receiver that are both at the origin from none.
        : trace is { Native: SegyTraceHeader, Offset: null, Record: > 0 } ? default
        : throw new InputException(
            "The headers give no source and receiver positions.",
            "Give --receiver-spacing and --source-offset, or --shots and --receivers.");

    public static InputException NoOffsets() =>
        new("The traces have no range of offsets.", "Give their geometry, as with --receiver-spacing and --source-offset.");

    /// <summary>Runs the stream's own work, and places any fault that it finds at the step.</summary>
    public static T AtStep<T>(SettingValues keys, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException error) when (keys.File is { } file)
        {
            throw error.In(file, keys.Line);
        }
    }
}

/// <summary>The velocities that the steps of a flow hand on.</summary>
internal sealed class FlowVelocities
{
    /// <summary>Those of the latest step that was given any, or that picks them.</summary>
    public Func<VelocityField>? Latest { get; set; }

    /// <summary>The keys of the flow's last velan step, which is the one that reports.</summary>
    public SettingValues? LastAnalysis { get; set; }

    /// <summary>The tables of earlier picks that the velan steps have named so far.</summary>
    public List<string> Tables { get; } = [];
}
