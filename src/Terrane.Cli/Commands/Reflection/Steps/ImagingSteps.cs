using System.Collections.Concurrent;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Reflection;
using Terrane.Reports;
using Terrane.Waveforms;

namespace Terrane.Cli;

internal sealed class NmoStep : IFlowStep
{
    public static readonly Setting<Quantity> Ramp =
        Setting.Quantity("ramp", "Of the taper below the stretch mute; by default 25 samples.", Dimension.Time).AtLeast(0);

    private static readonly Setting<bool> Inverse = Setting.Flag("inverse", "Put the moveout back.");

    public string Op => "nmo";

    public string Description => "Remove normal moveout, and mute what that stretches too far.";

    public IEnumerable<Setting> Keys => [.. LineKeys.VelocityKeys, LineKeys.Stretch, Ramp, Inverse];

    /// <summary>In samples.</summary>
    public static int RampOf(SettingValues keys, FlowContext flow) =>
        (int)Math.Min(Math.Round(flow.Times.Find(keys, Ramp) / flow.RequireInterval() ?? 25), int.MaxValue);

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        var velocities = LineKeys.VelocitiesOf(keys, flow);
        var (stretch, inverse) = (keys.Get(LineKeys.Stretch), keys.Get(Inverse));
        int ramp = RampOf(keys, flow);
        return Stage.Batches(traces =>
        {
            if (traces[0].Cdp == 0 && velocities().Functions.Count > 1)
                flow.Run.Warn("The velocities vary by CDP, but the traces have no CDP numbers. Put a bin step before nmo.");
            if (traces.Count > 1 && traces.All(trace => trace.Offset is null))
                flow.Run.Warn("Some traces have no offsets, so the nmo step leaves them as they are.");
            return new NormalMoveout(velocities()) { Stretch = stretch, Ramp = ramp, Inverse = inverse }.Apply(traces);
        });
    }
}

internal sealed class StackStep : IFlowStep
{
    private static readonly Setting<double> Power =
        Setting.Number("power", "The sum is divided by the live fold to this power: 1 for the mean, 0.5 for even noise.")
            .Within(0, 1).WithDefault(1);

    public string Op => "stack";

    public string Description => "Sum the traces of each midpoint.";

    public IEnumerable<Setting> Keys => [Power];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        flow.RequireInterval();
        double power = keys.Get(Power);
        ConcurrentDictionary<int, bool> stacked = [];
        return Stage.Gathers(Stage.ByCdp, gather =>
        {
            if (gather[0].Cdp == 0 && gather.Count > 1)
                flow.Run.Warn("The traces have no midpoint bins, so they are stacked into one. A bin step gives them bins.");
            return stacked.TryAdd(gather[0].Cdp, true) ? [CmpStack.Of(gather, power)] : throw Supergathers.Unsorted();
        });
    }
}

internal sealed class MigrateStep : IFlowStep
{
    /// <summary>Samples in a section that is held in memory, with its filtered copy and its image.</summary>
    private const long MostSamples = 250_000_000;

    public static readonly Setting<Quantity> Aperture = Setting.Quantity(
        "aperture", "The steepest dip, as in 40deg, or the farthest distance, as in 800m; bare, it is in degrees.",
        Dimension.Angle, Dimension.Length)
        .Where(value => value.Number > 0
            && (value.Unit?.Dimension == Dimension.Length || value.Number <= 90), "above zero, and up to 90deg")
        .WithDefaultText("60deg");

    public static readonly Setting<bool> AntiAlias = Setting.Flag("anti-alias", "Filter the steep flanks of the operator.")
        .WithDefault(true);

    public string Op => "migrate";

    public string Description => "Post-stack Kirchhoff time migration.";

    public IEnumerable<Setting> Keys => [.. LineKeys.VelocityKeys, Aperture, AntiAlias, LineKeys.TraceSpacing];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        flow.RequireInterval();
        var velocities = LineKeys.VelocitiesOf(keys, flow);
        return Stage.Stream((traces, context) => Migrated(traces, keys, flow, velocities, context));
    }

    /// <summary>The migration that a step's keys ask for, with warnings of what does not suit the section.</summary>
    public static KirchhoffMigration MigrationOf(SettingValues keys, FlowContext flow, Section section, VelocityField velocities)
    {
        flow.Run.Warn(SectionCheck.Warnings(section, velocities));
        var aperture = keys.Get(Aperture);
        if (aperture.Unit?.Dimension == Dimension.Length ? aperture.ToSi(Unit.Metre) < 2 * section.Spacing : aperture.Number < 3)
            flow.Run.Warn(keys.Error(Aperture, "It is too narrow to move anything.", "Write it as in 40deg or 800m.").Message);
        var migration = new KirchhoffMigration(velocities) { AntiAlias = keys.Get(AntiAlias) };
        return aperture.Unit?.Dimension == Dimension.Length
            ? migration with { Angle = 80, Reach = aperture.ToSi(Unit.Metre) }
            : migration with { Angle = aperture.Number };
    }

    private static IEnumerable<Trace> Migrated(
        IEnumerable<Trace> traces, SettingValues keys, FlowContext flow, Func<VelocityField> velocities, RunContext context)
    {
        long samples = 0;
        List<Trace> all = [.. traces.Select(trace => (samples += trace.Length) <= MostSamples ? trace : throw new InputException(
            $"The section has over {Numbers.Count(MostSamples)} samples.", "Stack it first, or migrate it in parts.", keys.File,
            keys.Line))];
        if (all.Count == 0)
            yield break;

        var section = LineKeys.AtStep(keys, () =>
            SegyGeometryCheck.NotALine(all) is { } cube ? throw cube : new Section(all, keys.Si(LineKeys.TraceSpacing)));
        var migration = MigrationOf(keys, flow, section, velocities());
        var image = section.With(migration.Apply(section, FlowContext.ForWork(context, migration.Interpolations(section))));
        if (!flow.IsTrial)
        {
            flow.Run.Report.Chose("Trace spacing", $"{Numbers.Short(section.Spacing)} m",
                keys.Has(LineKeys.TraceSpacing) ? "given" : "from the headers");
            flow.Run.Report.Section("Migration")
                .Figure("migration", "The section before and after migration. Peaks are black.", () =>
            {
                var figure = new Figure();
                StackPanel.InTime(figure, section, "Before migration").Amplitudes();
                StackPanel.InTime(figure, image, "Migrated").Amplitudes();
                return figure;
            });
        }

        foreach (var trace in image.Traces)
            yield return trace;
    }
}

internal sealed class DepthStep : IFlowStep
{
    private static readonly Setting<Quantity> Step =
        Setting.Quantity("step", "Between the new samples; by default fine enough for the slowest layer.", Dimension.Length)
            .Positive();

    private static readonly Setting<Quantity> Deepest =
        Setting.Quantity("depth", "Of the last sample; by default that of the last time.", Dimension.Length).Positive();

    public string Op => "depth";

    public string Description =>
        "Convert two-way time to depth with the interval velocities. A millisecond of the output is a metre.";

    public IEnumerable<Setting> Keys => [.. LineKeys.VelocityKeys, Step, Deepest];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        flow.RequireInterval();
        var picked = LineKeys.VelocitiesOf(keys, flow);
        var steadied = new Lazy<VelocityField>(() => picked().Steadied(picked().Picks.Max(pick => pick.Time)));
        if (keys.Si(Step) is { } given)
            flow.Interval = given * DepthConversion.SecondsPerMetre;
        flow.End = double.PositiveInfinity;
        return Stage.Batches(traces =>
        {
            var conversion = DepthConversion.For(steadied.Value, Sampling.Of(traces[0]), keys.Si(Step), keys.Si(Deepest));
            if (steadied.Value.Impossibility() is { } impossible)
                flow.Run.Warn(impossible);
            return traces.Select(conversion.Apply);
        });
    }
}
