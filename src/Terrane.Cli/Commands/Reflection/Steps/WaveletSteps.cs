using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reflection;
using Terrane.Waveforms;

namespace Terrane.Cli;

/// <summary>A step that works from each trace's autocorrelation in a gate.</summary>
internal abstract class GatedStep : IFlowStep
{
    private static readonly Setting<Quantity> Length =
        Setting.Quantity("length", "The longest lag; by default forty samples beyond the shortest.", Dimension.Time).Positive();

    private static readonly Setting<Quantity> Gate =
        Setting.Quantity("gate", "The start and end of the design gate; by default the whole trace.", Dimension.Time).List();

    public static readonly Setting<Quantity> GateVelocity =
        LineKeys.Speed("gate-velocity", "The gate starts later by offset over this.");
    private static readonly Setting<Quantity> Taper =
        Setting.Quantity("taper", "A ramp inside each end of the gate.", Dimension.Time).AtLeast(0);

    public abstract string Op { get; }

    public abstract string Description { get; }

    public virtual IEnumerable<Setting> Keys => [Length, Gate, GateVelocity, Taper];

    public abstract Stage Build(SettingValues keys, FlowContext flow);

    protected static PredictionFilter FilterOf(SettingValues keys, FlowContext flow, double lag)
    {
        const int UsualSamples = 40, MostSamples = 10_000;
        double interval = flow.RequireInterval(), length = flow.Times.Find(keys, Length) ?? lag + UsualSamples * interval;
        if (length < Math.Max(lag, interval) + interval / 2 || length > MostSamples * interval)
            throw keys.Error(Length, $"It must be longer than the lag, and at most {MostSamples} samples.",
                "Give it with its unit, as in \"80ms\".");
        double[] gate = flow.Times.All(keys, Gate);
        if (gate.Length > 0 && (gate.Length != 2 || gate[1] - gate[0] < 2 * length))
            throw keys.Error(Gate, "It needs a start and an end, at least twice the longest lag apart.",
                "Write it as in [\"0.2s\", \"1.5s\"].");
        return new(length)
        {
            Lag = lag,
            GateStart = gate.Length > 0 ? gate[0] : keys.Has(GateVelocity) ? 0 : double.NegativeInfinity,
            GateEnd = gate.Length > 0 ? gate[1] : double.PositiveInfinity,
            GateVelocity = keys.Si(GateVelocity) ?? double.PositiveInfinity,
            Taper = flow.Times.Find(keys, Taper) ?? 0,
        };
    }
}

internal sealed class DeconStep : GatedStep
{
    private static readonly Setting<Quantity> Lag =
        Setting.Quantity("lag", "The prediction distance; by default one sample, which is spiking.", Dimension.Time).AtLeast(0);

    private static readonly Setting<Quantity> Prewhitening =
        Setting.Quantity("prewhitening", "Added to the zero lag; bare, it is in percent.", Dimension.Fraction)
        .Within(1e-4, 100).WithDefaultText("0.1%");

    private static readonly Setting<bool> SurfaceConsistent =
        Setting.Flag("surface-consistent",
            "Design from the spectra of each trace's shot and receiver station, not from its own.");

    public override string Op => "decon";

    public override string Description => "Spiking or predictive deconvolution, designed for each trace or for its stations.";

    public override IEnumerable<Setting> Keys => [Lag, .. base.Keys, Prewhitening, SurfaceConsistent];

    public override Stage Build(SettingValues keys, FlowContext flow)
    {
        double lag = flow.Times.Find(keys, Lag) ?? 0;
        var filter = FilterOf(keys, flow, lag) with { Prewhitening = keys.Get(Prewhitening).ToSi(Unit.Percent) };
        if (!keys.Get(SurfaceConsistent))
            return Stage.Batches(traces => filter.Apply(traces));
        LineKeys.PositionsOf(flow.First);
        return WholeLine.Stage(keys, flow, line =>
        {
            var wavelets = new SurfaceDeconvolution(line.Traces, line.Stations, filter, line.Context);
            return line.Through(Stage.Batches(traces => (filter with { Wavelet = wavelets.Autocorrelation }).Apply(traces)));
        });
    }
}

internal sealed class AutocorrelationStep : GatedStep
{
    public override string Op => "autocorrelation";

    public override string Description => "Replace each trace by its autocorrelation, from which to choose a deconvolution.";

    public override Stage Build(SettingValues keys, FlowContext flow) => Stage.EachTrace(FilterOf(keys, flow, 0).Autocorrelation);
}

internal sealed class CorrelateStep : IFlowStep
{
    private static readonly Setting<Quantity> Frequencies =
        Setting.Quantity("sweep", "The first and last frequency of a linear sweep.", Dimension.Frequency).Positive().List();

    private static readonly Setting<Quantity> Length = Setting.Quantity("length", "Of that sweep.", Dimension.Time).Positive();
    private static readonly Setting<Quantity> Taper =
        Setting.Quantity("taper", "At each end of that sweep; by default 5% of it.", Dimension.Time).AtLeast(0);
    private static readonly Setting<string> Pilot = Setting.File("pilot", "A file whose first trace is the sweep.");
    private static readonly Setting<int> Channel =
        Setting.Integer("channel", "The channel of each record that holds its sweep, which is then dropped.");

    private static readonly Setting<Quantity> Listen =
        Setting.Quantity("listen", "The time to keep; by default the record less the sweep.", Dimension.Time).Positive();

    public string Op => "correlate";

    public string Description => "Correlate vibroseis records with their sweep.";

    public IEnumerable<Setting> Keys => [Frequencies, Length, Taper, Pilot, Channel, Listen];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        if (new Setting[] { Frequencies, Pilot, Channel }.Count(keys.Has) != 1)
            throw new InputException("The step needs one sweep.", "Give sweep and length, or pilot, or channel.");
        double? listen = flow.Times.Find(keys, Listen);
        if (keys.Find(Channel) is { } channel)
        {
            return Stage.Gathers((a, b) => a.Record == b.Record, record => Sweep.Correlate(
                [.. record.Where(trace => trace.Channel != channel)],
                record.FirstOrDefault(trace => trace.Channel == channel)
                    ?? throw new InputException(
                        $"Record {record[0].Record} has no channel {channel}.", "Check the channels with terrane info."),
                listen));
        }

        var pilot = keys.Find(Pilot) is { } path
            ? WaveformFile.Open(path, null, flow.Run.Warn).Traces()
                .FirstOrDefault() ?? throw keys.Error(Pilot, "It has no traces.", "Give another file.")
            : keys.AllSi(Frequencies) is [var from, var to] && keys.Si(Length) is { } length
                ? Sweep.Linear(from, to, length, keys.Si(Taper) ?? 0.05 * length, flow.RequireInterval())
                : throw keys.Error(Frequencies, "A sweep has two frequencies and a length.",
                    "Write sweep = [\"10Hz\", \"80Hz\"] and length = \"8s\".");
        return Stage.Batches(traces => Sweep.Correlate(traces, pilot, listen));
    }
}
