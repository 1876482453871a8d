using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.SurfaceWaves;

/// <summary>What was measured on one record.</summary>
/// <param name="Train">The record.</param>
/// <param name="Curve">Group velocity against instantaneous period; it has no points if the record gave none.</param>
/// <param name="Snr">The signal-to-noise ratio of each point; NaN on a user's curve.</param>
internal sealed record MeasuredCurve(WaveTrain Train, DispersionCurve Curve, double[] Snr)
{
    /// <summary>Why there is no curve.</summary>
    public string? Objection { get; init; }

    /// <summary>Whether the user drew the curve, or rejected the record.</summary>
    public bool IsUsers { get; init; }

    /// <summary>The same record with the user's word in place of ours.</summary>
    public MeasuredCurve Edited(DispersionCurve? curve) => curve is null
        ? new(Train, Curve with { Points = [] }, []) { IsUsers = true, Objection = "rejected in the table of curves" }
        : new(Train, curve, [.. curve.Points.Select(_ => double.NaN)]) { IsUsers = true };

    /// <summary>
    /// A row of the paths table for each of these periods that the curve spans. Maps are of the fundamental mode.
    /// </summary>
    public IEnumerable<PathVelocity> Paths(IEnumerable<double> periods) => Train.Ends is var (source, receiver)
        && Curve.Mode.Number == 0
        ? periods.Select(period => new PathVelocity(
                source.Latitude, source.Longitude, receiver.Latitude, receiver.Longitude, period, Curve.VelocityAt(period))
        { Wave = Train.Wave, Kind = Curve.Kind, Record = Train.Name })
            .Where(path => double.IsFinite(path.Velocity))
        : [];
}

/// <summary>Group velocity of the fundamental mode by automatic frequency-time analysis (Levshin and Ritzwoller, 2001).</summary>
public static class FrequencyTimeAnalysis
{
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
        record.Trace.RequireInterval();
        return Measure(
            new("", wave, distance, WaveTrain.Reduced(WaveTrain.Folded(record.Trace), distance, settings)), settings).Curve;
    }

    internal static MeasuredCurve[] Measure(IReadOnlyList<WaveTrain> trains, MeasureSettings settings, RunContext context)
    {
        int done = 0;
        return context.Map(trains.Count, index =>
        {
            context.Report("Measuring", (double)Interlocked.Increment(ref done) / trains.Count);
            return Measure(trains[index], settings);
        });
    }

    internal static MeasuredCurve Measure(WaveTrain train, MeasureSettings settings)
    {
        var none = new DispersionCurve(new(train.Wave), VelocityKind.Group, []) { Record = train.Name };
        var bank = new FilterBank(train, settings);
        if (!bank.CoversArrivals)
            return new(train, none, []) { Objection = "the record misses the time of the surface waves" };

        var ridge = GroupRidge.Rising(GroupRidge.Find(bank, settings));
        if (settings.PhaseMatch && ridge.Count > 1)
            ridge = GroupRidge.Rising(
                GroupRidge.Remeasure(ridge, bank, PhaseMatchedFilter.Isolate(bank.Spectrum, train.Trace, ridge)));
        ridge.RemoveAll(arrival => arrival.Period < settings.MinPeriod / 1.05 || arrival.Period > settings.MaxPeriod * 1.05);
        return ridge.Count < 2
            ? new(train, none, []) { Objection = "no continuous ridge stands above the noise" }
            : new(train,
            none with
            {
                Points = ridge.ConvertAll(
                    arrival => new DispersionPoint(arrival.Period, train.Distance / arrival.Time))
            },
                [.. ridge.Select(arrival => arrival.Snr)]);
    }

    /// <summary>
    /// Round periods some 12% apart from 1 ms to 900 s, the same for every study so that data sets can be merged.
    /// </summary>
    internal static IEnumerable<double> RoundPeriods() =>
        Enumerable.Range(-4, 6).SelectMany(power => Ladder.Select(step => Math.Round(step * Math.Pow(10, power), 6)));
}
