using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Reflection;
using Terrane.Reports;
using Terrane.Waveforms;

namespace Terrane.Cli;

internal sealed class RefractionStaticsStep : IFlowStep
{
    private static readonly Setting<Quantity> Velocity =
        LineKeys.Speed("velocity", "The replacement velocity; by default the refractor's.");

    private static readonly Setting<Quantity> Weathering =
        LineKeys.Speed("weathering", "The velocity of the weathering; by default the direct wave's.");

    public string Op => "refraction-statics";

    public string Description => "Pick and invert the first breaks, and correct for triggers, weathering and elevation.";

    public IEnumerable<Setting> Keys => [StaticsStep.Datum, Velocity, Weathering];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        flow.RequireInterval();
        LineKeys.PositionsOf(flow.First);
        StaticsStep.WarnIfApplied(flow);
        var method = new RefractionStatics
        {
            Datum = keys.Si(StaticsStep.Datum),
            Replacement = keys.Si(Velocity),
            Weathering = keys.Si(Weathering),
        };
        NearSurface? found = null;
        if (!flow.IsTrial)
            flow.Shared<FlowStatics>().NearSurface = () => found;
        return WholeLine.Stage(keys, flow, line =>
        {
            found = method.Find(line.Traces, line.Stations, line.Context);
            if (found is null)
                flow.Run.Warn("Refraction statics are left out, because no first breaks can be made out.");
            else if (!flow.IsTrial)
                Describe(found, keys, flow);
            return found is null ? line.Traces : line.Each(found.Statics.Apply);
        });
    }

    private static void Describe(NearSurface found, SettingValues keys, FlowContext flow)
    {
        var (run, statics) = (flow.Run, found.Statics);
        flow.Shared<FlowStatics>().Add(statics, run);
        (run.Summary["datum_m"], run.Summary["largest_static_s"]) = (statics.Datum, statics.Largest);
        run.Summary["replacement_velocity_m_s"] = found.Replacement;
        run.Report.Chose(
            "Datum", $"{Numbers.Short(statics.Datum!.Value, 5)} m",
            keys.Has(StaticsStep.Datum) ? "given" : "the mean elevation of the receivers");
        run.Report.Chose(
            "Replacement velocity", $"{Numbers.Short(found.Replacement)} m/s", keys.Has(Velocity) ? "given"
                : "the first breaks'");
        if (found.Heights.Mended > 0)
        {
            run.Warn($"{Numbers.Count(found.Heights.Mended)} shots or stations have no elevation or an impossible one or depth, "
                + "and take the elevation of the nearest receiver.");
        }

        run.Report.Section("Refraction statics").Figure(
            "refraction-statics", "The near surface that the first breaks show, and the time added at each shot and receiver.",
            () => NearSurfaceFigures.Refraction(found));
        if (found.Delays is not { } delays)
        {
            run.Warn("The first breaks are too few or too scattered to invert, so the statics are for elevation alone. "
                + "Look at them with terrane pick.");
            return;
        }

        if (found.TriggerEvidence == TriggerEvidence.None)
        {
            double largest = delays.Triggers.Max(Math.Abs);
            run.Warn("The line is shot from one side, and too few shots show a direct wave, so a slow drift of the triggers "
                + "cannot be told from a change in the weathering. The triggers are taken as steady between jumps (the largest "
                + $"error found is {Numbers.Time(largest)}). If they drift, broad structure and velocities are false, and depths "
                + "can lie outside their ranges. Check the shot times, or tie the section to a well.");
        }
        else if (found.TriggerEvidence == TriggerEvidence.DirectWaves)
        {
            run.Report.Chose("Trigger errors", "from the direct waves", "the line is shot from one side");
        }

        (run.Summary["first_break_misfit_s"], run.Summary["weathering_velocity_m_s"]) = (delays.Scatter, found.Weathering);
        run.Report.KeyFigure(
            "Refraction statics", $"up to {Numbers.Time(Math.Abs(statics.Largest))}",
            $"{Numbers.Count(found.Picks)} first breaks, fitted to {Numbers.Time(delays.Scatter)}");
        run.Report.Chose(
            "Weathering velocity", found.Weathering is { } slow ? $"{Numbers.Short(slow)} m/s" : "a third of the refractor's",
            keys.Has(Weathering) ? "given" : found.Weathering is null ? "no direct wave shows it" : "the direct wave's");
    }
}

internal sealed class DatumMoveoutStep : IFlowStep
{
    public string Op => "datum-moveout";

    public string Description => "Mend the moveout that refraction statics leave wrong under hills, since rays are not vertical.";

    public IEnumerable<Setting> Keys => LineKeys.VelocityKeys;

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        var velocities = LineKeys.VelocitiesOf(keys, flow);
        var surface = flow.Shared<FlowStatics>().NearSurface
            ?? throw new InputException("No step has found the near surface.", "Put a refraction-statics step before this one.");
        return Stage.EachTrace(trace =>
            surface() is { } found ? new DatumMoveout(velocities(), found.Replacement).Apply(trace, found.Lift(trace)) : trace);
    }
}

internal sealed class ResidualStaticsStep : IFlowStep
{
    private static readonly Setting<Quantity> Limit = Setting.Quantity(
        "limit", "The largest shift of a station in one pass; by default 0.6 of the dominant period.", Dimension.Time).Positive();

    private static readonly Setting<Quantity> Gate =
        Setting.Quantity("gate", "The first and last zero-offset time to correlate; by default all.", Dimension.Time).List();

    private static readonly Setting<int> Passes =
        Setting.Integer("passes", "The most times that the pilot is stacked anew.").Within(1, 100).WithDefault(4);

    public string Op => "residual-statics";

    public string Description => "Find and apply the shifts of shots and receivers that make the reflections stack best.";

    public IEnumerable<Setting> Keys => [.. LineKeys.VelocityKeys, Limit, Gate, Passes, LineKeys.Stretch];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        flow.RequireInterval();
        LineKeys.PositionsOf(flow.First);
        var (velocities, limit, gate) = (LineKeys.VelocitiesOf(keys, flow), flow.Times.Find(keys, Limit),
            LineKeys.Span(keys, Gate, flow));
        if (limit > flow.End / 4)
            throw keys.Error(Limit, "It is over a quarter of the record.", "Give about half a period, as in \"12ms\".");
        return WholeLine.Stage(keys, flow, line =>
        {
            var sorted = new Supergathers();
            line.Stations.Traces.ForEach(trace => sorted.Note(flow.First with { Cdp = trace.Cdp }));
            var method = new ResidualStatics(velocities(), limit ?? 0.6 * LineKeys.PeriodOf(line.Traces))
            {
                Gate = gate,
                Passes = keys.Get(Passes),
                Stretch = keys.Get(LineKeys.Stretch),
            };
            var found = method.Find(line.Traces, line.Stations, line.Context);
            if (!flow.IsTrial)
                Describe(found, flow);
            return found is var (statics, _) ? line.Each(statics.Apply) : line.Traces;
        });
    }

    private static void Describe((StationStatics Statics, double Gain)? found, FlowContext flow)
    {
        const string Key = "residual_statics_power_gain";
        var run = flow.Run;
        double? before = (double?)run.Summary[Key];
        run.Summary[Key] = (before ?? 1) * (found?.Gain ?? 1);
        string label = before is null ? "Residual statics" : "Residual statics again";
        if (found is not var (statics, gain))
        {
            run.Report.KeyFigure(label, "left out", "halves of each station's traces agree on no shifts");
            return;
        }

        flow.Shared<FlowStatics>().Add(statics, run);
        run.Report.KeyFigure(
            label, $"{Numbers.Time(Statistics.Rms(statics.Sources.Concat(statics.Receivers)))} RMS",
            $"the stack's power rose by {Numbers.Short(100 * (gain - 1), 2)}%");
        run.Report.Section("Residual statics").Figure(
            "residual-statics", "The time added at each shot and receiver.", () => NearSurfaceFigures.Statics(statics));
    }
}
