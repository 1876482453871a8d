using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Traveltimes;
using Terrane.Waveforms;

namespace Terrane.Teleseismic;

/// <summary>
/// Makes one event's traces comparable: one for each station, in ground velocity where the response is known, along the direction
/// in which the phase shakes, in one band and at one sample interval.
/// </summary>
internal sealed class Conditioning(GlobalPhase phase, (double Low, double High) band, Inventory inventory, Action<string> warn)
{
    private const int SamplesPerPeriod = 10;

    /// <summary>Gaps longer than this many seconds split a recording; shorter ones are bridged.</summary>
    private const double LongestGap = 0.2;

    /// <summary>SEED band codes, the best for teleseisms first.</summary>
    private const string BandOrder = "BHCFSEDGML";

    /// <summary>SEED instrument codes of seismometers, geophones and accelerometers, the best first.</summary>
    private const string InstrumentOrder = "HLPNX";

    private readonly double interval = 1 / (SamplesPerPeriod * band.High);

    /// <summary>P is taken from vertical components, and S from horizontal ones.</summary>
    public static bool CanCarry(Trace trace, GlobalPhase phase)
    {
        if (trace.Id?.Channel is [_, var instrument, _]
            && !InstrumentOrder.Contains(instrument, StringComparison.OrdinalIgnoreCase))
            return false;

        bool vertical = trace.Dip is { } dip ? Math.Abs(dip) > 45 : !"NE12RT".Contains(trace.Id?.Component ?? ' ');
        return (vertical || trace.Id?.Component == 'Z') == (phase.Arriving == Wave.P);
    }

    /// <summary>A gentle zero-phase band-pass, which rings little and moves no arrival.</summary>
    public static Trace Filter(Trace trace, (double Low, double High) band) =>
        trace.Detrend().Taper().BandPass(band.Low, band.High, order: 2);

    public List<Cut> Apply(List<Cut> cuts, RunContext context)
    {
        var stations = cuts.GroupBy(cut => (cut.Trace.Id!.Network, cut.Trace.Id.Station)).ToList();
        var results = context.Map(
            stations.Count, index => Sensors(stations[index]).Select(Combine).FirstOrDefault(cut => cut is not null));
        var lost = stations.Where((_, index) => results[index] is null).Select(station => station.Key.Station).ToList();
        if (lost.Count > 0)
            warn($"left out as dead, sampled too slowly or lacking a component: {Listing.Few(lost)}.");

        // Ground velocity in m/s is so small that its square would be lost in single precision.
        List<Cut> kept = [.. results.OfType<Cut>().Select(cut => cut with { Trace = cut.Trace.Normalised() })];
        int corrected = kept.Count(cut => inventory.ResponseOf(cut.Trace) is not null);
        if (corrected > 0 && corrected < kept.Count)
        {
            warn(FormattableString.Invariant(
                $"{kept.Count - corrected} of {kept.Count} traces have no response, and are used as they were recorded."));
        }

        return kept;
    }

    /// <summary>A station's sensors, the best first, each as its components.</summary>
    private IEnumerable<List<Cut>> Sensors(IEnumerable<Cut> station) => station
        .GroupBy(cut => cut.Trace.Id!.WithComponent('?'))
        .OrderBy(sensor => Rank(InstrumentOrder, sensor.Key.Channel.ElementAtOrDefault(1)))
        .ThenBy(sensor => Rank(BandOrder, sensor.Key.Channel[0]))
        .ThenBy(sensor => sensor.Key.Location, StringComparer.Ordinal)
        .Select(sensor => sensor.GroupBy(cut => cut.Trace.Id).Select(Joined).Where(IsUsable).ToList());

    private static uint Rank(string order, char code) => (uint)order.IndexOf(code, StringComparison.OrdinalIgnoreCase);

    /// <summary>The unbroken stretch of a channel that lies best about the arrival.</summary>
    private static Cut Joined(IEnumerable<Cut> pieces) => pieces.First() with
    {
        Trace = Merging.Merge(pieces.Select(piece => piece.Trace), GapFill.Line, LongestGap)
            .MaxBy(run => Math.Min(-run.Delay, run.End))!,
    };

    private bool IsUsable(Cut cut) => cut.Trace.IsLive && cut.Trace.Interval < 0.25 / band.Low;

    private Cut? Combine(List<Cut> components)
    {
        if (components.Count == 0)
            return null;

        var first = components[0];
        if (phase.Arriving == Wave.P)
            return first with { Trace = Prepare(first.Trace) };

        // S that has been P on its way is polarised in the plane of the ray; any other is cleanest across it.
        bool radial = phase.Leaving == Wave.P || phase.Hops.Any(hop => hop.Down == Wave.P || hop.Bottom >= Bottoming.OuterCore);
        if (components.Find(cut => cut.Trace.Id!.Component == (radial ? 'R' : 'T')) is { } rotated)
            return rotated with { Trace = Prepare(rotated.Trace) };

        var horizontal = components.Where(cut => cut.Trace.HorizontalAzimuth() is not null).Take(2)
            .Select(cut => Prepare(cut.Trace)).ToList();
        if (horizontal is not [var one, var other] || one.Delay >= other.End || other.Delay >= one.End)
            return null;
        if (Math.Abs(double.SinPi((one.HorizontalAzimuth() - other.HorizontalAzimuth() ?? 0) / 180)) < 0.7)
            return null;

        var pair = Rotation.ToRadialTransverse(one, other, first.Path.BackAzimuth);
        return first with { Trace = (radial ? pair.Radial : pair.Transverse) with { Id = one.Id } };
    }

    private Trace Prepare(Trace trace)
    {
        if (inventory.ResponseOf(trace) is { } response)
        {
            // The same corners for every instrument, wide of the pass band, so that all come out with the same waveform.
            double top = Math.Min(2 * band.High, 0.4 / trace.Interval);
            trace = trace.Detrend()
                .RemoveResponse(response, GroundMotion.Velocity, new(band.Low / 4, band.Low / 2, top, 1.2 * top));

            // Metadata give an upturned sensor either a negative gain or a downward dip, or both, which cancel.
            trace = trace.Dip > 45 ? trace.Scaled(-1) : trace;
        }

        return Filter(trace, band).Resample(interval);
    }
}
