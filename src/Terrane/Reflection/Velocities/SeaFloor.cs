namespace Terrane.Reflection;

/// <summary>
/// Recognises the multiples of the water layer among peaks of semblance. Each further trip through the water adds its time t₀
/// and its v₀²t₀ to those of an event, so a multiple of the sea floor or a peg-leg lies at t + n t₀ and √((v²t + n v₀²t₀)/(t + n
/// t₀)).
/// </summary>
internal static class SeaFloor
{
    /// <summary>
    /// The stacking velocities of a sea floor that dips by up to 20°, or that is picked late in its wavelet, m/s.
    /// </summary>
    private const double Slowest = 1350, Fastest = 1620;

    /// <summary>The usual speed of sound in the sea, m/s.</summary>
    private const double Sea = 1490;

    /// <summary>
    /// The fraction within which a multiple's time and velocity must be as predicted, besides a window of time.
    /// </summary>
    private const double Tolerance = 0.03;

    public static bool IsWater(double velocity) => velocity is >= Slowest and <= Fastest;

    /// <summary>The reflection through water that is best borne out by its first multiple; null if there is none.</summary>
    /// <param name="peaks">In order of time.</param>
    /// <param name="window">The length of a wavelet, s.</param>
    public static VelocityPick? Find(IReadOnlyList<SemblancePeak> peaks, double window)
    {
        var floors = peaks.Where(peak => IsWater(peak.Pick.Velocity) && peak.Pick.Time > 2 * window)
            .Select(floor => (floor.Pick, Weight: floor.Weight * peaks
                .Where(late => late.Power < 2 * floor.Power)
                .Where(late => late.Pick.Time < 2.5 * floor.Pick.Time
                    && late.Pick.Velocity > (1 - 2 * Tolerance) * floor.Pick.Velocity
                    && Repeats(late.Pick, floor.Pick, floor.Pick, window))
                .Select(late => late.Weight).DefaultIfEmpty().Max()))
            .Where(floor => floor.Weight > 0).ToList();

        // The first multiple is itself repeated at twice its time, and nothing as strong lies above a sea floor.
        return floors.Where(floor => floor.Weight >= 0.7 * floors.Max(other => other.Weight)
                && !peaks.Any(above => above.Pick.Time < floor.Pick.Time - 4 * window
                    && above.Weight > peaks.Max(peak => peak.Weight) * 0.9))
            .Select(floor => (VelocityPick?)floor.Pick).FirstOrDefault();
    }

    /// <summary>
    /// Whether a peak is an earlier one with further trips through the water: at the time of such, and no faster than it would be
    /// or than the earlier one is.
    /// </summary>
    public static bool Repeats(VelocityPick late, VelocityPick early, VelocityPick floor, double window)
    {
        // A pick lies some way into its wavelet, which makes it late and slow but leaves v²t as it is.
        double power = floor.Velocity * floor.Velocity * floor.Time, trip = power / Math.Pow(Math.Max(floor.Velocity, Sea), 2);
        double trips = Math.Round((late.Time - early.Time) / trip), time = early.Time + trips * trip;
        double velocity = Math.Sqrt((early.Velocity * early.Velocity * early.Time + trips * power) / time);
        return trips > 0 && Math.Abs(late.Time - time) < window + Tolerance * time
            && late.Velocity < (1 + Tolerance) * Math.Max(velocity, early.Velocity);
    }
}
