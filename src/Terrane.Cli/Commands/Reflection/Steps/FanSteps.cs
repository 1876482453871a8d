using Terrane.Earth;
using Terrane.Reflection;
using Terrane.Waveforms;

namespace Terrane.Cli;

internal sealed class FkStep : IFlowStep
{
    private static readonly Setting<Quantity> Reject =
        LineKeys.Apparent("reject", "Events slower than this apparent velocity are removed.").Required();

    private static readonly Setting<Quantity> Pass =
        LineKeys.Apparent("pass",
            "Events faster than this are kept whole; by default half as much again. Below reject, it keeps the slow "
                + "events instead.");

    private static readonly Setting<FanSide> Side = Setting.Choice<FanSide>(
        "side", "Which dips to remove; forward ones are later on later traces.").WithDefault(FanSide.Both);

    private static readonly Setting<string> Over =
        Setting.Choice(
            "over", "What is filtered as one; by default the gathers that the traces come in.", "shot", "cdp", "section");

    public string Op => "fk";

    public string Description => "Remove events by apparent velocity, with a fan in frequency and wavenumber.";

    public IEnumerable<Setting> Keys => [Reject, Pass, Side, Over, LineKeys.TraceSpacing];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        flow.RequireInterval();
        double reject = keys.AllSi(Reject)[0], pass = keys.Si(Pass) ?? 1.5 * reject;
        if (pass == reject)
            throw keys.Error(Pass, "A fan with no taper rings.", "Make it differ from reject by a fifth or more.");
        var filter = new FanFilter(reject, pass) { Side = keys.Get(Side), Spacing = keys.Si(LineKeys.TraceSpacing) };
        return Stage.Gathers(
            keys.Find(Over) switch
            {
                "shot" => Stage.ByShot,
                "cdp" => Stage.ByCdp,
                "section" => (_, _) => true,
                _ => LineKeys.GathersOrSection(flow),
            },
            filter.Apply);
    }
}

internal sealed class RadialStep : IFlowStep
{
    private static readonly Setting<Quantity> Velocities =
        LineKeys.Apparent("velocities", "The slow and the fast edge of the fan.", orZero: true).List().Required();

    private static readonly Setting<Quantity> CutOff =
        Setting.Quantity("cutoff", "The low-pass along the radial traces; by default half the dominant frequency.",
            Dimension.Frequency).Positive();

    private static readonly Setting<bool> Keep = Setting.Flag("keep", "Keep what is in the fan, and remove the rest.");

    public string Op => "radial";

    public string Description => "Remove noise that spreads from the source, such as ground roll, with a radial-trace filter.";

    public IEnumerable<Setting> Keys => [Velocities, CutOff, Keep];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        flow.RequireInterval();
        var fan = keys.AllSi(Velocities) is [var slowest, var fastest]
            ? new RadialFan(slowest, fastest) { CutOff = keys.Si(CutOff) }
            : throw keys.Error(Velocities, "There must be two.", "Write them as in [\"200m/s\", \"900m/s\"].");
        bool keep = keys.Get(Keep);
        return Stage.Gathers(Stage.ByShot, shot => shot.All(trace => trace.Offset is null) ? throw LineKeys.NoOffsets()
            : keep ? fan.Keep(shot)
            : fan.Remove(shot));
    }
}
