using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Reflection;
using Terrane.Reports;
using Terrane.Waveforms;

namespace Terrane.Cli;

internal sealed class RepairStep : IFlowStep
{
    private static readonly Setting<bool> RemovesHum = Setting.Flag("hum", "Subtract the hum of power lines.").WithDefault(true);

    private static readonly Setting<bool> Polarity =
        Setting.Flag("polarity", "Turn over the stations and channels that are reversed.").WithDefault(true);

    public string Op => "repair";

    public string Description => "Find and mend humming, reversed and dead channels in shot records.";

    public IEnumerable<Setting> Keys => [RemovesHum, Polarity];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        flow.RequireInterval();
        int humming = 0, dead = 0;
        var quieten = Stage.EachTrace(trace =>
        {
            var quiet = keys.Get(RemovesHum) ? Hum.Remove(trace) : trace;
            Interlocked.Add(ref humming, ReferenceEquals(quiet, trace) ? 0 : 1);
            return quiet;
        });
        var mend = WholeLine.Stage(keys, flow, Mended);
        return Stage.Stream((traces, context) => Pipeline.Run(traces, [quieten, mend], context));

        IEnumerable<Trace> Mended(WholeLine line)
        {
            var faults = keys.Get(Polarity) ? ChannelFaults.Find(line.Traces, line.Stations, line.Context)
                : new(line.Stations, [], []);
            foreach (var trace in line.Through(Stage.Gathers(Stage.ByShot, faults.Repair)))
            {
                dead += trace.Unused ? 1 : 0;
                yield return trace;
            }

            if (!flow.IsTrial)
                Describe(flow.Run, faults, humming, dead);
        }
    }

    private static void Describe(Invocation run, ChannelFaults faults, int humming, int dead)
    {
        int reversed = faults.ReversedStations.Count + faults.ReversedChannels.Count;
        (run.Summary["humming_traces"], run.Summary["dead_traces"], run.Summary["reversed_receivers"]) = (humming, dead,
            reversed);
        run.Report.KeyFigure(
            "Repaired", humming + dead + reversed == 0 ? "nothing"
            : $"{Numbers.Count(reversed)} reversed receivers, {Numbers.Count(humming)} humming traces, {Numbers.Count(dead)} "
                + "dead");
        if (reversed == 0)
            return;
        run.Report.Section("Repairs").Table(
            "The receivers that were turned over.", ["Receiver", "x (m)", "y (m)"],
            [
                .. faults.ReversedStations.Order().Select(r => faults.Stations.Receivers[r])
                    .Select(point => (string[])["station", Numbers.Short(point.X, 8), Numbers.Short(point.Y, 8)]),
                .. faults.ReversedChannels.Order().Select(channel => (string[])[$"channel {channel}", "", ""]),
            ]);
    }
}

internal sealed class SurfaceAmplitudesStep : IFlowStep
{
    private static readonly Setting<Quantity> Gate =
        Setting.Quantity("gate", "The start and end of the times that are measured; by default all.", Dimension.Time).List();

    public string Op => "surface-amplitudes";

    public string Description =>
        "Scale each shot and each receiver station to the usual strength, and keep the change with offset.";

    public IEnumerable<Setting> Keys => [Gate, GatedStep.GateVelocity];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        flow.RequireInterval();
        LineKeys.PositionsOf(flow.First);
        var (from, to) = LineKeys.Span(keys, Gate, flow);
        double slowness = 1 / keys.Si(GatedStep.GateVelocity) ?? 0;
        return WholeLine.Stage(keys, flow, line =>
        {
            var found = SurfaceAmplitudes.Find(
                line.Traces, line.Stations,
                trace => ((slowness > 0 ? Math.Max(from, 0) : from) + Math.Abs(trace.Offset ?? 0) * slowness, to), line.Context);
            if (!flow.IsTrial)
            {
                flow.Run.Report.Section("Amplitudes").Figure(
                    "surface-amplitudes", "The strength of each shot and the coupling of each receiver, which are taken out.",
                    () => NearSurfaceFigures.Amplitudes(found));
            }

            return line.Each(found.Apply);
        });
    }
}

internal sealed class GroundRollStep : IFlowStep
{
    private static readonly Setting<Quantity> Velocity =
        LineKeys.Apparent("velocity", "Only what comes later than the offset over this is touched.").Required();

    private static readonly Setting<double> Threshold =
        Setting.Number("threshold", "How many times as loud as the reflections something may be.").Within(0.1, 1000)
            .WithDefault(1.5);

    public string Op => "ground-roll";

    public string Description => "Suppress ground roll and the air wave at the times and frequencies where they are the louder.";

    public IEnumerable<Setting> Keys => [Velocity, LineKeys.SpectralWindow, Threshold];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        flow.RequireInterval();
        double window = flow.Times.Find(keys, LineKeys.SpectralWindow) ?? 4 * LineKeys.PeriodOf(flow.Opening);
        var filter = new GroundRollFilter(keys.AllSi(Velocity)[0], window) { Threshold = keys.Get(Threshold) };
        return Stage.Gathers(Stage.ByShot, shot =>
            shot.Count > 1 && shot.All(trace => trace.Offset is null) ? throw LineKeys.NoOffsets() : filter.Apply(shot));
    }
}

internal sealed class FxStep : IFlowStep
{
    private static readonly Setting<int> Traces = Setting.Integer("traces", "The width of a patch.").Within(5, 1000)
        .WithDefault(32);

    private static readonly Setting<int> Order =
        Setting.Integer("order", "The length of the filter, which is the most dips that a patch keeps.").Within(1, 32)
            .WithDefault(4);

    public string Op => "fx";

    public string Description =>
        "Reduce random noise in a section or in gathers, by prediction from trace to trace at each frequency.";

    public IEnumerable<Setting> Keys => [LineKeys.SpectralWindow, Traces, Order];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        flow.RequireInterval();
        if (keys.Get(Traces) <= 2 * keys.Get(Order))
            throw keys.Error(Traces, "A patch must be over twice as wide as the filter.", "Widen it, or lower the order.");
        double window = flow.Times.Find(keys, LineKeys.SpectralWindow) ?? 4 * LineKeys.PeriodOf(flow.Opening);
        var filter = new FxFilter(window) { Width = keys.Get(Traces), Order = keys.Get(Order) };
        return Stage.Gathers(LineKeys.GathersOrSection(flow), traces => filter.Apply(traces, flow.Run.Context.Inner));
    }
}

internal sealed class RadonStep : IFlowStep
{
    private static readonly Setting<Quantity> Cut = Setting.Quantity(
        "cut", "What is later by more than this at the far offset is removed; by default a dominant period.", Dimension.Time)
            .Positive();

    private static readonly Setting<Quantity> Greatest = Setting.Quantity(
        "moveout", "The most moveout at the far offset that is modelled; by default a fifth of the record.", Dimension.Time)
            .Positive();

    private static readonly Setting<Quantity> Start =
        Setting.Quantity("start", "Earlier times are left as they are.", Dimension.Time).AtLeast(0);

    private static readonly Setting<bool> SeaFloor =
        Setting.Flag("sea-floor",
            "Work before NMO, with the velocities of a velan step and from the first multiple that it found, if any.");

    public string Op => "radon";

    public string Description => "Remove multiples from midpoint gathers after NMO, with a parabolic Radon transform.";

    public IEnumerable<Setting> Keys => [Cut, Greatest, Start, SeaFloor];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        double interval = flow.RequireInterval();
        var (cut, greatest, start) = (flow.Times.Find(keys, Cut), flow.Times.Find(keys, Greatest), flow.Times.Find(keys, Start));
        var picked = !keys.Get(SeaFloor) ? null : flow.Shared<FlowVelocities>().Latest
            ?? throw keys.Error(SeaFloor, "No step has looked for the sea floor.",
                "Put a velan step before this one, or give start.");
        if (greatest <= cut)
            throw keys.Error(Greatest, "It is not beyond the cut.", "Give several times as much.");
        return WholeLine.Stage(keys, flow, line =>
        {
            double far = line.Stations.Traces.Max(trace => trace.Offset);
            if (!(far > 0) || line.Stations.Traces.TrueForAll(trace => trace.Cdp == 0) && line.Stations.Sources.Count > 1)
                throw far > 0 ? Supergathers.Unsorted() : LineKeys.NoOffsets();
            var floor = picked?.Invoke().Picks.Where(pick => pick.IsSeaFloor).ToList();
            if (floor is not null && !flow.IsTrial)
            {
                flow.Run.Summary["sea_floor_s"] = Statistics.Median(floor.Select(pick => pick.Time));
                flow.Run.Report.KeyFigure(
                    "Multiples", floor.Count > 0 ? "filtered" : "left alone",
                    floor.Count > 0 ? $"of a sea floor near {Numbers.Time(Statistics.Median(floor.Select(pick => pick.Time)))}; "
                        + "those with little more moveout than the primaries remain"
                    : "the velocity analysis found none from a sea floor");
            }

            if (floor is [] || Bandwidth.Of(line.Traces) is not { } band)
                return line.Traces;
            double least = cut ?? 1 / band.Dominant;
            var radon = new ParabolicRadon(
                least, greatest ?? Math.Max(4 * least, line.Traces[0].End / 5), far, Math.Min(band.High, 0.5 / interval));
            double from = start ?? double.NegativeInfinity;
            return line.Through(Stage.Gathers(Stage.ByCdp, gather => floor is null ? radon.Apply(gather, from) : radon.Apply(
                gather, Math.Max(from, 1.7 * floor.MinBy(pick => Math.Abs(pick.Cdp - gather[0].Cdp)).Time),
                new NormalMoveout(picked!()) { Stretch = 2, Ramp = (int)(least / interval) })));
        });
    }
}
