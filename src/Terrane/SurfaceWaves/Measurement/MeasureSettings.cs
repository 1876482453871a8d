namespace Terrane.SurfaceWaves;

/// <summary>Settings of frequency-time analysis, in SI. Whatever is null follows from each record's distance.</summary>
public sealed record MeasureSettings
{
    internal const double SamplesPerPeriod = 3;

    /// <summary>A wave that has travelled more periods than this is scattered beyond use.</summary>
    private const double MostPeriods = 250;

    private const double LongestPeriod = 300, CrustalVelocity = 3000;

    /// <summary>The shortest period that is searched, in s.</summary>
    public double? MinPeriod { get; init; }

    /// <summary>The longest period that is searched, in s.</summary>
    public double? MaxPeriod { get; init; }

    /// <summary>The lowest group velocity that is searched, in m/s.</summary>
    public double? MinVelocity { get; init; }

    /// <summary>The highest group velocity that is searched, in m/s.</summary>
    public double? MaxVelocity { get; init; }

    /// <summary>α of the filters exp(−α (ω/ω₀ − 1)²). By default 20 √(distance / 1000 km), from 10 to 80.</summary>
    public double? Alpha { get; init; }

    /// <summary>The least ratio of an arrival's envelope to the RMS of the noise in its band.</summary>
    public double MinSnr { get; init; } = 7;

    /// <summary>The least length of a path, in units of group velocity × period.</summary>
    public double MinWavelengths { get; init; } = 2.5;

    /// <summary>Whether the mode is isolated by a phase-matched filter and measured again.</summary>
    public bool PhaseMatch { get; init; } = true;

    /// <exception cref="InputException">A limit is in another unit than it was meant in.</exception>
    internal void Validate()
    {
        if (Math.Max(MinVelocity ?? 0, MaxVelocity ?? 0) > CurveChecks.Fastest || MaxVelocity < CurveChecks.Slowest)
            throw new InputException(
                "A limit of group velocity is not that of any surface wave.", "Give its unit, as in 1500m/s or 1.5km/s.");
    }

    internal double AlphaAt(double distance) => Alpha ?? Math.Clamp(20 * Math.Sqrt(distance / 1e6), 10, 80);

    /// <summary>Short paths sample slow, shallow ground.</summary>
    internal (double Slowest, double Fastest) VelocityRange(double distance)
    {
        double fastest = MaxVelocity ?? Math.Max(5200, 1.5 * (MinVelocity ?? 0));
        return (MinVelocity ?? Math.Min(Math.Clamp(1500 * Math.Sqrt(distance / 300e3), 60, 1500), fastest / 3), fastest);
    }

    /// <summary>The time of the slowest wave, and as long again for the noise.</summary>
    internal double LatestTime(double distance) => 2 * distance / VelocityRange(distance).Slowest;

    internal (double Shortest, double Longest) PeriodRange(double distance, double interval)
    {
        var (slowest, fastest) = VelocityRange(distance);
        double usual = Math.Min(Math.Min(2 * slowest, CrustalVelocity), fastest);
        double shortest = MinPeriod / 1.3 ?? distance / usual / MostPeriods, longest = MaxPeriod * 1.3 ?? LongestPeriod;
        return (Math.Max(shortest, SamplesPerPeriod * interval),
            Math.Min(longest, distance / slowest / Math.Max(1, MinWavelengths)));
    }
}
