namespace Terrane.Masw;

/// <summary>
/// Takes the bang of the hammer out of a record's peaks. It is the most coherent thing at high frequencies, and it returns at
/// every multiple of the sampling wavenumber, where it looks like a steep higher mode.
/// </summary>
internal static class AirWave
{
    /// <summary>The speed of sound in m/s, from hard frost to desert heat with some wind.</summary>
    private const int Slowest = 315, Fastest = 365;

    /// <summary>
    /// Ground that happens to be as fast as air has its energy at the dominant frequency, so only peaks above this multiple of
    /// it are removed.
    /// </summary>
    private const double LeastFrequency = 1.8;

    /// <summary>The air wave is taken to be there if it is plain across this many cells of wavenumber.</summary>
    private const double LeastCells = 2.5;

    public static void Remove(List<Peak>[] columns, RecordSpectra spectra)
    {
        var record = spectra.Record;
        double spacing = record.Spacing, lowest = LeastFrequency * record.DominantFrequency;
        double CellsOff(Peak peak, double speed) =>
            Math.Abs(Math.IEEERemainder(peak.Wavenumber - peak.Frequency / speed, 1 / spacing)) * record.Length;

        var plain = columns.SelectMany(column => column)
            .Where(peak => peak.Frequency > lowest && peak.Evidence > 2 * RidgeTracker.NoiseEvidence).ToList();
        var (speed, support) = Enumerable.Range(Slowest, Fastest - Slowest + 1)
            .Select(trial => (Speed: trial, Support: plain.Sum(peak => Math.Max(0, 1 - 2 * CellsOff(peak, trial)))))
            .MaxBy(entry => entry.Support);
        if (columns.Length < 2
            || support * (spectra.Frequencies[1] - spectra.Frequencies[0]) / speed * record.Length < LeastCells)
            return;

        foreach (var column in columns)
            column.RemoveAll(peak => peak.Frequency > lowest && CellsOff(peak, speed) < 1);
    }
}
