using Terrane.Numerics;

namespace Terrane.Masw;

/// <summary>Turns a ridge into picks, each with its error and signal-to-noise ratio.</summary>
internal static class RidgeMeasure
{
    /// <summary>
    /// What no coherence removes, as a fraction of the velocity: misplaced geophones, and ground that is not layered.
    /// </summary>
    private const double ErrorFloor = 0.01;

    /// <summary>
    /// A faint wave is seen on the near traces alone, so it measures other ground than that at the middle of the spread.
    /// </summary>
    private const double PartialSpreadError = 0.03;

    /// <summary>
    /// Near the source the wave is not yet plane, and seems slow. The error is this fraction for a wavelength equal to the
    /// distance to the middle of the spread, and falls with the square of their ratio.
    /// </summary>
    private const double NearFieldError = 0.015;

    /// <summary>
    /// What is not coherent is often another wave, not noise, and that can pull a peak by this much of its width.
    /// </summary>
    private const double InterferenceCells = 0.3;

    private const double LargestError = 0.12;

    /// <summary>Picks are at least this ratio apart in frequency, or in wavenumber where the ridge is steep.</summary>
    private const double LeastStep = 1.015;

    public static List<CurvePick> Picks(Ridge ridge, SpreadRecord record)
    {
        double middle = record.Offsets.Average(), lever = Statistics.Rms(record.Offsets.Select(offset => offset - middle));
        int channels = record.Offsets.Length;
        var peaks = ridge.Peaks.Where(peak => peak.Evidence > RidgeTracker.NoiseEvidence * 0.8).ToList();
        double Precision(Peak peak) => Math.Sqrt(-2 * Math.Log(Math.Min(peak.Coherence, 0.999)) / channels) / (Math.Tau * lever);

        // Peaks off the local trend are where another wave interferes. Their scatter is part of the error of the rest.
        double[] misses = Misses(peaks, ridge.Cell);
        peaks = [.. peaks.Where((peak, i) => Math.Abs(misses[i]) < Math.Max(2.5 * Precision(peak), 0.025 * peak.Wavenumber))];
        misses = Misses(peaks, ridge.Cell);
        var picks = new List<CurvePick>();
        foreach (var peak in peaks)
        {
            double scatter = Statistics.Rms(misses.Where((_, j) => Math.Abs(peaks[j].Wavenumber - peak.Wavenumber) < ridge.Cell));
            double interference = InterferenceCells * ridge.Cell * (1 - peak.Coherence * peak.Coherence);
            double measured = Math.Max(Math.Max(Precision(peak), scatter), interference) / peak.Wavenumber;
            double nearField = NearFieldError / Math.Pow(middle * peak.Wavenumber, 2);
            double power = Math.Pow(Math.Min(peak.Coherence, 0.999), 2);
            double floor = ErrorFloor + PartialSpreadError * (1 - power);
            double error = Math.Sqrt(measured * measured + nearField * nearField + floor * floor);
            var pick = new CurvePick(
                peak.Frequency, peak.Velocity, error * peak.Velocity, 10 * Math.Log10(channels * power / (1 - power)));
            if (error < LargestError && (picks.Count == 0 || IsApart(picks[^1], pick)))
                picks.Add(pick);
        }

        return picks;
    }

    private static bool IsApart(CurvePick last, CurvePick next) =>
        next.Frequency > LeastStep * last.Frequency || last.Wavelength > LeastStep * LeastStep * next.Wavelength;

    /// <summary>How far each peak's wavenumber is from a robust line through it and its neighbours (Theil and Sen's).</summary>
    private static double[] Misses(List<Peak> peaks, double cell) => [.. peaks.Select((peak, i) =>
    {
        const int Fewest = 7, Most = 15;
        int count = Math.Clamp(peaks.Count(other => Math.Abs(other.Wavenumber - peak.Wavenumber) < cell), Fewest, Most);
        var near = peaks.Skip(Math.Min(i - count / 2, peaks.Count - count)).Take(count).ToList();
        if (near.Count < 3)
            return 0;

        double slope = Statistics.Median(
            near.SelectMany((a, j) => near.Take(j).Select(b => (a.Wavenumber - b.Wavenumber) / (a.Frequency - b.Frequency))));
        return peak.Wavenumber - Statistics.Median(
            near.Select(other => other.Wavenumber + slope * (peak.Frequency - other.Frequency)));
    })];
}
