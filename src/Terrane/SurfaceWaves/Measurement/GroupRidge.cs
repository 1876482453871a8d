namespace Terrane.SurfaceWaves;

/// <summary>Follows envelope maxima from filter to filter, and finds the stretch that is one clean wave.</summary>
internal static class GroupRidge
{
    /// <summary>A shorter ridge, in filters, spans too little more than one filter's own band to tell from noise.</summary>
    private const int Shortest = 9;

    /// <summary>The steepest |d ln U / d ln T| that is followed.</summary>
    private const double Steepest = 1.5;

    /// <summary>Beyond this |ln(instantaneous / centre period)| a filter only sees the edge of a neighbouring band.</summary>
    private const double FurthestPeriod = 0.36;

    /// <summary>An arrival is lost when another of its period is this many times as strong.</summary>
    private const double StrongestRival = 1.5;

    /// <summary>The best usable ridge by rising period; empty if there is none.</summary>
    public static List<GroupArrival> Find(FilterBank bank, MeasureSettings settings)
    {
        List<List<GroupArrival>> ridges = [], open = [];
        for (int filter = 0; filter < bank.Periods.Length; filter++)
        {
            List<List<GroupArrival>> continued = [];
            foreach (var arrival in bank.Arrivals(bank.Spectrum, filter).Where(arrival => IsUsable(arrival, bank, settings)))
            {
                var ridge = open.Where(ridge => Continues(ridge, arrival, bank))
                    .MinBy(ridge => Math.Abs(ridge[^1].Time - arrival.Time));
                if (ridge is null)
                    ridges.Add(ridge = []);
                open.Remove(ridge);
                ridge.Add(arrival);
                continued.Add(ridge);
            }

            open = continued;
        }

        return ridges.Select(Unrivalled).Where(ridge => ridge.Count >= Shortest)
            .MaxBy(ridge => ridge.Sum(arrival => arrival.Strength * Math.Log(1 + Math.Min(arrival.Snr, 100)))) ?? [];
    }

    /// <summary>The same ridge in a cleaned spectrum. The noise is that of the record, which the cleaning has hidden.</summary>
    public static List<GroupArrival> Remeasure(List<GroupArrival> ridge, FilterBank bank, System.Numerics.Complex[] spectrum) =>
        ridge.ConvertAll(before =>
            bank.Arrivals(spectrum, before.Filter).MinBy(arrival => Math.Abs(arrival.Time - before.Time)) is { } after
            && Math.Abs(after.Time - before.Time) < bank.Duration(before.Period) ? after with { Snr = before.Snr } : before);

    /// <summary>The arrivals whose instantaneous periods rise. They stall or turn back across a hole in the spectrum.</summary>
    public static List<GroupArrival> Rising(List<GroupArrival> ridge)
    {
        List<GroupArrival> rising = [];
        foreach (var arrival in ridge.Where(arrival => rising.Count == 0 || arrival.Period > 1.002 * rising[^1].Period))
            rising.Add(arrival);
        return rising;
    }

    private static bool IsUsable(GroupArrival arrival, FilterBank bank, MeasureSettings settings) =>
        arrival.Snr >= settings.MinSnr && arrival.Time >= settings.MinWavelengths * arrival.Period
            && arrival.Rival < StrongestRival
        && Math.Abs(Math.Log(arrival.Period / bank.Periods[arrival.Filter])) < FurthestPeriod;

    /// <summary>
    /// Dispersion moves a maximum smoothly. A step that departs from the trend by a good part of the filter's duration is a jump
    /// to another arrival, and a leap in instantaneous period is the interference of two.
    /// </summary>
    private static bool Continues(List<GroupArrival> ridge, GroupArrival next, FilterBank bank)
    {
        var last = ridge[^1];
        double step = next.Time - last.Time, trend = ridge.Count > 1 ? last.Time - ridge[^2].Time : step;
        double leap = Math.Abs(Math.Log(next.Period / last.Period));
        return Math.Abs(step) < Steepest * Math.Max(FilterBank.Step, leap) * last.Time
            && Math.Abs(step - trend) < 0.4 * bank.Duration(next.Period) && leap < 4 * FilterBank.Step;
    }

    /// <summary>Trims the ends back to where the ridge is clearly the strongest arrival.</summary>
    private static List<GroupArrival> Unrivalled(List<GroupArrival> ridge)
    {
        static bool IsClear(GroupArrival arrival) => arrival.Rival < 0.7;
        int first = ridge.FindIndex(IsClear);
        return first < 0 ? [] : ridge[first..(ridge.FindLastIndex(IsClear) + 1)];
    }
}
