using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reflection;
using Terrane.Reports;
using Terrane.Waveforms;

namespace Terrane.Cli;

internal sealed class PrestackStep : IFlowStep
{
    private static readonly Setting<Quantity> OffsetStep = Setting.Quantity(
        "offset-step", "Between the offsets that are migrated; by default as fine as the fold fills, and at most 32 of them.",
        Dimension.Length).Positive();

    private static readonly Setting<Quantity> Lateral = Setting.Quantity(
        "lateral-smoothing", "Migrate with velocities smoothed this far each way; by default a spread for automatic picks.",
        Dimension.Length).AtLeast(0);

    private static readonly Setting<bool> Gathers =
        Setting.Flag("gathers", "Give the image gathers, by midpoint and offset, in place of their stack.");

    public string Op => "pstm";

    public string Description => "Pre-stack Kirchhoff time migration of binned traces that still have their moveout.";

    public IEnumerable<Setting> Keys =>
    [
        .. LineKeys.VelocityKeys, MigrateStep.Aperture, MigrateStep.AntiAlias, OffsetStep, LineKeys.Stretch, NmoStep.Ramp,
            Gathers,
        Lateral, LineKeys.TraceSpacing,
    ];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        var velocities = LineKeys.VelocitiesOf(keys, flow);
        int ramp = NmoStep.RampOf(keys, flow);
        flow.IsSortedByCdp = true;
        return WholeLine.Stage(keys, flow, line =>
        {
            var planes = new OffsetPlanes(line.Traces, line.Stations, keys.Si(OffsetStep), keys.Si(LineKeys.TraceSpacing));
            var migration = PrestackMigration.Smoothed(
                MigrateStep.MigrationOf(keys, flow, planes.Places, velocities()), planes, keys.Si(Lateral)) with
            {
                Stretch = keys.Get(LineKeys.Stretch),
                Ramp = ramp,
            };
            if (!flow.IsTrial)
            {
                flow.Run.Report.Chose(
                    "Offsets migrated", $"{planes.Offsets.Length}, {Numbers.Short(planes.Step)} m apart",
                    keys.Has(OffsetStep) ? "given" : "as fine as the fold fills");
            }

            if (keys.Get(Gathers))
            {
                var images = migration.Images(planes, [.. Enumerable.Range(0, planes.Places.Count)], line.Context)
                    .SelectMany((image, k) => image.Where(trace => trace.IsLive).Select(trace => trace with { Channel = k + 1 }));
                return TraceSpool.Sort(images, [trace => trace.Cdp], flow.ScratchFolder);
            }

            var stack = planes.Places.With(migration.Stack(planes, line.Context));
            if (!flow.IsTrial)
            {
                flow.Run.Report.Section("Migration").Figure("migration", "The migrated section. Peaks are black.", () =>
                {
                    var figure = new Figure();
                    StackPanel.InTime(figure, stack, "Migrated before stack").Amplitudes();
                    return figure;
                });
            }

            return stack.Traces;
        });
    }
}
