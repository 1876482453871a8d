using Terrane.Earth;
using Terrane.Reports;
using Terrane.Waveforms;

namespace Terrane.Cli;

internal sealed class BandPassStep : IFlowStep
{
    private static readonly Setting<Quantity> Corners =
        Setting.Quantity("corners", "Four frequencies with gains 0, 1, 1 and 0; or two, for a Butterworth filter.",
            Dimension.Frequency).AtLeast(0).List().Required();

    public string Op => "bandpass";

    public string Description => "Keep a band of frequencies, with no shift of phase.";

    public IEnumerable<Setting> Keys => [Corners];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        double[] corners = keys.AllSi(Corners);
        if (corners is [var low, var high])
            return ButterworthStep.Checked(flow, low, high, order: 4, zeroPhase: true);
        if (corners is not [var a, var b, var c, var d])
            throw keys.Error(Corners, "There must be four, or two.", "Write them as in [\"5Hz\", \"10Hz\", \"80Hz\", \"90Hz\"].");

        var band = new FourCorner(a, BelowNyquist(b, flow), c, Resolved(d, flow));
        if (c > 0.5 / flow.Interval)
        {
            flow.Run.Warn(keys.Error(
                Corners,
                $"The high cut is above the Nyquist frequency, {Numbers.Short(0.5 / flow.Interval)} Hz, so it does nothing.",
                "Lower it, or check the sample interval.").Message);
        }

        return Stage.Batches(band.ToFilter().Apply);
    }

    /// <summary>A high cut that leaves at least one cycle in the record.</summary>
    public static double Resolved(double frequency, FlowContext flow) =>
        frequency * (flow.End - flow.First.Delay) is > 0 and < 1
        ? throw new InputException(
            $"Traces that end at {Numbers.Time(flow.End)} hold nothing below {Numbers.Short(frequency)} Hz.",
            "Give frequencies in Hz, or with a unit as in 2kHz, and check the sample interval.")
        : frequency;

    public static double BelowNyquist(double frequency, FlowContext flow) => frequency < 0.5 / flow.RequireInterval()
        ? frequency
        : throw new InputException(
            $"{Numbers.Short(frequency)} Hz is not below the Nyquist frequency, {Numbers.Short(0.5 / flow.Interval)} Hz.",
            "Lower it, or check the sample interval.");
}

internal sealed class ButterworthStep : IFlowStep
{
    private static readonly Setting<Quantity> Low =
        Setting.Quantity("low", "Remove what is below this.", Dimension.Frequency).Positive();

    private static readonly Setting<Quantity> High =
        Setting.Quantity("high", "Remove what is above this.", Dimension.Frequency).Positive();
    private static readonly Setting<int> Order =
        Setting.Integer("order", "Poles on each side, for one pass.").Within(1, 16).WithDefault(4);

    private static readonly Setting<bool> ZeroPhase =
        Setting.Flag("zero-phase", "Run forwards and backwards; false keeps onsets causal.").WithDefault(true);

    public string Op => "butterworth";

    public string Description => "A Butterworth high-pass, low-pass or band-pass.";

    public IEnumerable<Setting> Keys => [Low, High, Order, ZeroPhase];

    public Stage Build(SettingValues keys, FlowContext flow) => keys.Has(Low) || keys.Has(High)
        ? Checked(flow, keys.Si(Low), keys.Si(High), keys.Get(Order), keys.Get(ZeroPhase))
        : throw new InputException("The filter has no corner.", "Give low, high or both.");

    /// <summary>The stage, once the filter has been seen to work at the flow's sample interval.</summary>
    public static Stage Checked(FlowContext flow, double? low, double? high, int order, bool zeroPhase)
    {
        new Trace([], flow.Interval).BandPass(low, high is { } cut ? BandPassStep.Resolved(cut, flow) : null, order, zeroPhase);
        return Stage.EachTrace(trace => trace.BandPass(low, high, order, zeroPhase));
    }
}

internal sealed class NotchStep : IFlowStep
{
    private static readonly Setting<Quantity> Frequency =
        Setting.Quantity("frequency", "What to remove, such as 50Hz; or a list.", Dimension.Frequency).Positive().List()
            .Required();

    private static readonly Setting<Quantity> Width =
        Setting.Quantity("width", "Of each notch, where the gain is a half.", Dimension.Frequency).Positive()
            .WithDefaultText("3Hz");

    public string Op => "notch";

    public string Description => "Remove narrow bands, such as the hum of power lines.";

    public IEnumerable<Setting> Keys => [Frequency, Width];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        double width = keys.AllSi(Width)[0];
        FourCorner[] notches =
        [
            .. from given in keys.AllSi(Frequency)
               let centre = BandPassStep.BelowNyquist(given, flow)
               select new FourCorner(
                   Math.Max(0, centre - 0.75 * width), Math.Max(0, centre - width / 4), centre + width / 4,
                   centre + 0.75 * width),
        ];
        return Stage.Batches(
            new SpectralFilter(f => notches.Aggregate(1.0, (gain, notch) => gain * (1 - notch.GainAt(f))), 4 / width).Apply);
    }
}

internal sealed class SpectrumStep : IFlowStep
{
    public string Op => "spectrum";

    public string Description => "Draw the average spectrum at this point of the flow, and change nothing.";

    public IEnumerable<Setting> Keys => [];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        var curves = flow.Shared<Curves>().All;
        if (curves.Count == 0)
        {
            flow.Run.Report.Section("Spectra")
                .Figure("spectra", "Average amplitude spectra of the first traces, in the order of the flow.", () =>
            {
                var figure = new Figure();
                figure.AddSpectra(curves);
                return figure;
            });
        }

        List<Trace> kept = [];
        curves.Add(($"Line {keys.Line} of the flow", kept));
        return Stage.Stream((traces, _) => GatherSample.Tap(traces, kept, _ => true));
    }

    private sealed class Curves
    {
        public List<(string? Label, IReadOnlyList<Trace> Traces)> All { get; } = [];
    }
}
