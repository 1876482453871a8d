using Terrane.Earth;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Cli;

internal sealed class MergeStep : IFlowStep
{
    private static readonly Setting<GapFill> Fill =
        Setting.Choice<GapFill>("fill", "What stands in a gap.").WithDefault(GapFill.Line);

    private static readonly Setting<Quantity> LongestGap =
        Setting.Quantity("max-gap", "Pieces further apart stay separate.", Dimension.Time).AtLeast(0)
            .WithDefaultText("3600s");

    public string Op => "merge";

    public string Description => "Join the pieces of each channel into one trace.";

    public IEnumerable<Setting> Keys => [Fill, LongestGap];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        var (fill, gap) = (keys.Get(Fill), keys.AllSi(LongestGap)[0]);
        return Stage.Stream((traces, _) =>
            Grouped(traces, flow, trace => trace.Id).SelectMany(pieces => Merging.Merge(pieces, fill, gap)));
    }

    /// <summary>The traces that share a key, wherever they are in the stream, with one group in memory at a time.</summary>
    public static IEnumerable<List<Trace>> Grouped(IEnumerable<Trace> traces, FlowContext flow, Func<Trace, ChannelId?> key)
    {
        using var spool = flow.Spool(traces);
        foreach (var group in Enumerable.Range(0, spool.Count).GroupBy(index => key(spool[index])))
            yield return [.. group.Select(index => spool[index])];
    }
}

internal sealed class RemoveResponseStep : IFlowStep
{
    public static readonly Setting<string> Stations =
        Setting.File("stations", "StationXML, FDSN station text, RESP or SAC pole-zero files, or folders of them.").Repeatable();

    private static readonly Setting<GroundMotion> Motion =
        Setting.Choice<GroundMotion>("output", "In m, m/s or m/s².").WithDefault(GroundMotion.Velocity);

    private static readonly Setting<Quantity> Corners =
        Setting.Quantity("corners", "Four frequencies of the band to keep; by default where the instrument is sensitive.",
            Dimension.Frequency).AtLeast(0).List();

    private static readonly Setting<double> WaterLevel =
        Setting.Number("water-level", "Hold the response to within so many dB of its peak.").Positive();

    private static readonly Setting<Quantity> Taper =
        Setting.Quantity("taper", "The part tapered at each end.", Dimension.Fraction).AtLeast(0).WithDefaultText("2.5%");

    public string Op => "remove-response";

    public string Description => "Turn counts into ground motion.";

    public IEnumerable<Setting> Keys => [Stations.Required(), Motion, Corners, WaterLevel, Taper];

    public static Inventory ReadInventory(SettingValues keys, FlowContext flow) =>
        new(keys.Files(Stations, StationFile.Recognises).SelectMany(path => StationFile.Read(path, flow.Run.Warn)));

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        var band = keys.AllSi(Corners) switch
        {
            [] => null,
            [var a, var b, var c, var d] => new FourCorner(a, b, c, d),
            _ => throw keys.Error(
                Corners, "There must be four.", "Write them as in [\"0.002Hz\", \"0.004Hz\", \"0.2Hz\", \"0.4Hz\"]."),
        };
        var (inventory, motion, level, taper) =
            (ReadInventory(keys, flow), keys.Get(Motion), keys.Find(WaterLevel), keys.AllSi(Taper)[0]);
        if (taper > 0.5)
            throw keys.Error(Taper, "It is over half of the trace.", "Write it as in 2.5%.");
        return Stage.EachTrace(trace =>
        {
            var response = inventory.ResponseOf(trace) ?? throw new InputException(
                $"The stations have no response for {trace.Id?.ToString() ?? "a trace with no codes"} at {trace.StartTime}.",
                "Add its metadata, or leave it out with a select step.");
            if (response.IsSensitivityOnly)
                flow.Run.Warn($"Only the overall gain of {trace.Id} is known, which is right only in the flat part of its band.");
            return inventory.Describe(trace).RemoveResponse(response, motion, band, level, taper);
        });
    }
}

internal sealed class RotateStep : IFlowStep
{
    private static readonly Setting<Quantity> BackAzimuth =
        Setting.Quantity("back-azimuth", "From the station to the source; by default from their positions.", Dimension.Angle);

    private static readonly Setting<string> Events =
        Setting.File("events", "A QuakeML catalogue, where the headers name no event.");

    public string Op => "rotate";

    public string Description => "Turn each pair of horizontal components to radial and transverse.";

    public IEnumerable<Setting> Keys => [BackAzimuth, RemoveResponseStep.Stations, Events];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        var inventory = RemoveResponseStep.ReadInventory(keys, flow);
        EventOrigin[] events = keys.Find(Events) is { } path
            ? [.. QuakeMl.Read(path).Select(entry => entry.Origin).OfType<EventOrigin>()]
            : [];
        double? given = keys.Si(BackAzimuth);
        if (flow.First.Id is null)
            throw new InputException("The traces have no channel codes to pair them by.", "Give SAC or miniSEED files.");
        return Stage.Stream((traces, context) =>
            MergeStep.Grouped(traces.Select(Described), flow, trace => trace.Id?.WithComponent('?'))
            .SelectMany(sensor => Rotated(sensor, given, flow, context)));

        // A record's event is the last one before its end.
        Trace Described(Trace trace) => inventory.Describe(trace) with
        {
            Event = events is [var only] ? only
                : events.Where(origin => origin.Time <= trace.Reference + trace.End).MaxBy(origin => origin.Time) ?? trace.Event,
        };
    }

    private static List<Trace> Rotated(List<Trace> sensor, double? given, FlowContext flow, RunContext context)
    {
        context.Cancellation.ThrowIfCancellationRequested();
        var isHorizontal = sensor.ToLookup(trace =>
            trace.HorizontalAzimuth() is not null || trace is { Dip: null, Id.Component: '1' or '2' });
        List<Trace> results = [.. isHorizontal[false]], waiting = [.. isHorizontal[true]];
        while (waiting is [var first, ..])
        {
            int partner = waiting.FindIndex(other => other.Id != first.Id && Overlap(first, other));
            if (partner < 0)
            {
                flow.Run.Warn($"{first.Id} has no second horizontal component, and is not rotated.");
                results.Add(first);
            }
            else
            {
                var (radial, transverse) = Rotation.ToRadialTransverse(
                    first, waiting[partner], given ?? first.DirectionToSource() ?? throw new InputException(
                    $"The direction from {first.Id} to the source is not known.",
                    "Give the rotate step a back-azimuth, or stations and events."));
                results.AddRange(radial, transverse);
                waiting.RemoveAt(partner);
            }

            waiting.RemoveAt(0);
        }

        return results;
    }

    private static bool Overlap(Trace a, Trace b) =>
        (b.Reference - a.Reference ?? 0) is var later && b.Delay + later < a.End && b.End + later > a.Delay;
}
