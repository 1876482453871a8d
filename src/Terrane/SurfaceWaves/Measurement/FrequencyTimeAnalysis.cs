using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.SurfaceWaves;

/// <summary>Group velocity of the fundamental mode by automatic frequency-time analysis (Levshin and Ritzwoller, 2001).</summary>
public static class FrequencyTimeAnalysis
{
    /// <summary>A record takes only a few milliseconds, so a work item has this many.</summary>
    private const int TrainsInBatch = 8;

    private static readonly double[] Ladder = [10, 12, 14, 16, 18, 20, 22, 25, 28, 30, 35, 40, 45, 50, 55, 60, 70, 80, 90];

    /// <summary>Measures one record. The curve has no points if no band is clean.</summary>
    /// <param name="record">With time zero at the origin. A two-sided correlation is folded.</param>
    /// <param name="distance">From the source, in m.</param>
    /// <param name="wave">Rayleigh for a vertical component, and Love for a transverse one.</param>
    /// <param name="settings">By default they follow from the distance.</param>
    public static DispersionCurve Measure(
        Seismogram record, double distance, WaveType wave = WaveType.Rayleigh, MeasureSettings? settings = null)
    {
        if (!(distance > 0 && double.IsFinite(distance)))
            throw new InputException("The distance is not positive.", "Give it in metres.");
        settings ??= new();
        settings.Validate();
        record.Trace.RequireInterval();
        return Measure(
            new("", wave, distance, WaveTrain.Reduced(WaveTrain.Folded(record.Trace), distance, settings)), settings).Curve;
    }

    internal static MeasuredCurve[] Measure(IReadOnlyList<WaveTrain> trains, MeasureSettings settings, RunContext context)
    {
        var batches = trains.Chunk(TrainsInBatch).ToList();
        var ridges = context.Share("trains", "Measuring", batches.Count, Packing.Values<RidgePoint>().Many())
            .Map(batch => Array.ConvertAll(batches[batch], train => Ridge(train, settings)));
        return [.. trains.Zip(ridges.SelectMany(batch => batch), (train, ridge) => CurveOf(train, ridge, settings))];
    }

    internal static MeasuredCurve Measure(WaveTrain train, MeasureSettings settings) =>
        CurveOf(train, Ridge(train, settings), settings);

    private static RidgePoint[] Ridge(WaveTrain train, MeasureSettings settings)
    {
        if (!train.CoversArrivals(settings))
            return [];

        var bank = new FilterBank(train, settings);
        var ridge = GroupRidge.Rising(GroupRidge.Find(bank, settings));
        if (settings.PhaseMatch && ridge.Count > 1)
            ridge = GroupRidge.Rising(
                GroupRidge.Remeasure(ridge, bank, PhaseMatchedFilter.Isolate(bank.Spectrum, train.Trace, ridge)));
        ridge.RemoveAll(arrival => arrival.Period < settings.MinPeriod / 1.05 || arrival.Period > settings.MaxPeriod * 1.05);
        return ridge.Count < 2 ? [] : [.. ridge.Select(arrival => new RidgePoint(arrival.Period, arrival.Time, arrival.Snr))];
    }

    private static MeasuredCurve CurveOf(WaveTrain train, RidgePoint[] ridge, MeasureSettings settings)
    {
        DispersionPoint[] points = [.. ridge.Select(point => new DispersionPoint(point.Period, train.Distance / point.Time))];
        return new(train, new(new(train.Wave), VelocityKind.Group, points) { Record = train.Name }, [.. ridge.Select(p => p.Snr)])
        {
            Objection = ridge.Length > 0 ? null
                : train.CoversArrivals(settings) ? "no continuous ridge stands above the noise"
                : "the record misses the time of the surface waves (check its distance, origin time and sample interval)",
        };
    }

    /// <summary>
    /// Round periods some 12% apart from 1 ms to 900 s, the same for every study so that data sets can be merged.
    /// </summary>
    internal static IEnumerable<double> RoundPeriods() =>
        Enumerable.Range(-4, 6).SelectMany(power => Ladder.Select(step => Math.Round(step * Math.Pow(10, power), 6)));

    private readonly record struct RidgePoint(double Period, double Time, double Snr);
}
