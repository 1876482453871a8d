using Terrane.Earth;
using static Terrane.Reflection.FlowValue;

namespace Terrane.Reflection;

/// <summary>
/// The flow from shots to a migrated section, as far as the headers allow. Its times are in periods of the data's own dominant
/// frequency, and its velocities follow from the first breaks, so that it suits any scale and any speed of ground.
/// </summary>
internal sealed class DefaultFlow
{
    private static readonly (string, FlowValue) Plot = ("plot", true);

    private readonly List<FlowStep> steps = [];
    private readonly List<Omission> omissions = [];
    private readonly LineSurvey line;
    private readonly double period;

    private DefaultFlow(LineSurvey line) => (this.line, period) = (line, 1 / line.Band.Dominant);

    /// <summary>Whether the traces have stations on the ground that several shots share.</summary>
    private bool HasStations => line is { HasCoordinates: true, IsOneMidpoint: false, IsAtSea: false, Shots: > 1 };

    /// <param name="line">What the data show.</param>
    /// <param name="mute">The name of a table in which a person has drawn a mute, if there is one.</param>
    public static ProcessingFlow For(LineSurvey line, string? mute = null)
    {
        var flow = new DefaultFlow(line);
        if (!line.HasOffsets)
        {
            flow.AddBalance();
            flow.Omit(
                "Stacking", "The traces have no offsets, so they are only filtered and balanced. For shots, give the geometry, "
                    + "as "
                + "with --receiver-spacing and --source-offset; to migrate a stack, add a migrate step to the flow that was "
                    + "written.",
                isLoss: true);
            return new(flow.steps, flow.omissions);
        }

        flow.AddCleaning(shifted: flow.AddStatics());
        if (line is { IsOneMidpoint: false, Shots: 1 } and ({ HasCoordinates: true } or { HasBins: false }))
            flow.Omit("Stacking", "One shot has no fold to stack, so it is only cleaned. Several go on to a section.",
                isLoss: true);
        else
            flow.AddImaging(mute);
        return new(flow.steps, flow.omissions);
    }

    /// <returns>Whether the traces are shifted.</returns>
    private bool AddStatics()
    {
        if (line.IsInShots)
            Add("repair", "Take out hum, turn reversed channels over, and leave dead ones out.");
        if (line.HasAppliedStatics)
            Omit("Field statics",
                "The headers say that statics have been applied (bytes 103-104), so they are not applied again.");
        else if (line is { HasPendingStatics: true, Shots: > 1 })
            Add("statics", "Apply the field statics that the headers hold.", ("headers", true));
        else if (line.IsAtSea)
            Omit("Statics", "The first breaks come through water, which has no weathering.");
        else if (!HasStations)
            Omit("Statics", "They need several shots with the positions of their sources and receivers.");
        else if (line.FirstBreaks is null)
            Omit("Field statics", "The records show no first breaks, which would give the velocity of the ground.",
                line.HasRelief);
        else
            Add("refraction-statics", "Pick the first breaks, and correct for triggers, weathering and elevation.");
        return steps is [.., { Op: "statics" or "refraction-statics" }];
    }

    private void AddCleaning(bool shifted)
    {
        Add("gain", "Make up for spreading and absorption.", ("power", Of(null, [1.5])));
        var breaks = line.FirstBreaks;
        double after = 2.5 * period + Math.Max(0, breaks?.Intercept ?? 0), end = 1.05 * line.Times.End;
        double length = Math.Max(Math.Min(4 * period, (line.Times.End - line.Times.Delay) / 8), 3 * line.Times.Interval);
        (string, FlowValue)[] gate = breaks is not null && line.Times.End > after + 3 * length
            ? [("gate", Time(after, end)), ("gate_velocity", Speed(breaks.Velocity))]
            : [];
        if (HasStations)
            Add("surface-amplitudes", "Even out the strength of the shots and the coupling of the geophones.", gate);
        if (line.IsAtSea || breaks is null || !line.IsInShots)
        {
            Omit("Ground roll", line.IsAtSea ? "There is none at sea." : "Its filter needs shot records with first breaks.");
        }
        else
        {
            Add("ground-roll", "Suppress what is slow and louder than the reflections: ground roll and the air wave.",
                ("velocity", Speed(line.GroundRollVelocity)), ("window", Time(4 * period)), Plot);
        }

        Add("decon", "Shorten the wavelet.",
        [
            ("length", Time(length)), ("prewhitening", Of(Unit.Percent, [0.01])), .. gate,
            .. gate.Length > 0 ? [("taper", Time(period))] : Array.Empty<(string, FlowValue)>(),
            ("surface_consistent", HasStations), Plot,
        ]);
        if (breaks is null)
        {
            Omit("Mute", "No first breaks can be made out, so nothing is muted. If the records have some, add a mute step.",
                true);
            AddBalance();
            return;
        }

        double[] offsets = [0, .. Enumerable.Range(0, 4).Select(k => line.FarthestOffset / (8 >> k))];
        (string, FlowValue)[] mute =
        [
            ("offsets", Of(Unit.Metre, offsets, digits: 3)),
            ("times", Of(Unit.Millisecond, [.. offsets.Select(offset => breaks.TimeAt(offset) + 1.5 * period)], digits: 3)),
            ("ramp", Time(period)), ("follow_statics", shifted),
        ];
        Add("mute", "Remove the first breaks.", [.. mute, Plot]);
        AddBalance();
        Add("mute", "Clear what the filter has spread into the mute.", mute);
    }

    private void AddBalance()
    {
        double high = Math.Min(Math.Min(line.Band.High, 3 * line.Band.Dominant), 0.36 / line.Times.Interval);
        double low = Math.Min(Math.Max(line.Band.Low, 0.3 * line.Band.Dominant), high / 3);
        Add("agc", "Even out the amplitudes.", ("window", Time(Math.Max(15 * period, 4 * line.Times.Interval))));
        Add("bandpass", "Keep the band in which the traces have signal.",
            ("corners", Of(Unit.Hertz, [low / 2, low, 0.85 * high, 1.15 * high])), Plot);
    }

    private void AddImaging(string? mute)
    {
        bool placed = line.HasCoordinates && !line.IsOneMidpoint;
        if (placed)
            Add("bin", "Gather the traces by midpoint.", ("sort", true));
        else
            Add("sort", "Gather the traces by the midpoint numbers in their headers.");

        // No reflection is much slower than the first breaks near the source, though their remains can look like one that is.
        (string, FlowValue)[] range = Math.Min(line.SlowestReflection ?? 0, 1300) is > 25 and var slowest
            ? [("range", Of(Unit.MetrePerSecond, [slowest, Math.Min(7000, 12 * slowest)]))]
            : [];
        Add("velan", "Pick velocities. To keep your own, mark them as user in the table.", range);
        if (line.HasRelief && steps.Exists(step => step.Op == "refraction-statics"))
        {
            Add("datum-moveout", "Mend the moveout that the shift to the datum has left wrong.");
            Add("velan", "Pick velocities from the datum.", range);
        }

        for (int round = 0; round < 2 && HasStations; round++)
        {
            Add("residual-statics", "Shift each shot and station so that the reflections stack best.",
                ("limit", Time(0.6 * period)));
            Add("velan", "Pick velocities again, on the better gathers.", range);
        }

        if (mute is not null)
            Add("mute", "Apply the mute that was drawn.", ("table", new FileName(mute)), ("ramp", Time(period)));

        // A sum over one offset needs a line that is long beside the spread, or it images little but its own ends.
        bool prestack = placed && line.Length >= 2 * line.Spread;
        (string, FlowValue) ramp = ("ramp", Time(period)), aperture = ("aperture", Of(Unit.Degree, [45]));
        if (line.IsAtSea || (line.FirstBreaks is null && !line.HasRelief))
            Add("radon", "Weaken the sea floor's multiples, if the velocity analysis found any.", ("sea_floor", true), Plot);
        if (prestack)
        {
            for (int round = 0; round < 2; round++)
                Add("velan", "Pick velocities on migrated gathers, where dip does not raise them.",
                    [.. range, ("migrated", true)]);
            Add("pstm", "Migrate each offset, and stack the images.", aperture, ramp);
            return;
        }

        Add("nmo", "Flatten the reflections.", ramp);
        Add("stack", "Sum each midpoint.");
        if (placed)
        {
            Omit("Pre-stack migration", "The shots cover less than twice the spread, so the stack is migrated instead.");
            Add("migrate", "Move dipping events to their places, and collapse diffractions.", aperture,
                ("smoothing", Time(8 * period)));
        }
        else if (!line.IsOneMidpoint)
        {
            Omit("Migration", "The headers have no positions, so the stack is not migrated. "
                + "Add a migrate step with a trace_spacing to the flow that was written.", isLoss: true);
        }
    }

    private void Add(string op, string purpose, params (string Key, FlowValue Value)[] keys) =>
        steps.Add(new(op, purpose, Array.FindAll(keys, key => key.Value is not Flag { IsSet: false })));

    private void Omit(string what, string why, bool isLoss = false) => omissions.Add(new(what, why, isLoss));
}
