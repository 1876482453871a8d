using Terrane.Numerics;

namespace Terrane.Masw;

/// <summary>A continuous run of peaks, which may be a mode.</summary>
/// <param name="Peaks">In order of frequency.</param>
/// <param name="Cell">The width of a peak, in cycles per m.</param>
internal sealed record Ridge(IReadOnlyList<Peak> Peaks, double Cell)
{
    /// <summary>
    /// The cells of wavenumber that it crosses while it is clear, each counted by its coherence
    /// squared. This is how much it says about the ground, whatever its frequencies.
    /// </summary>
    public double Weight { get; } = Enumerable.Range(1, Peaks.Count - 1)
        .Where(i => Peaks[i].IsClear && Peaks[i].Column - Peaks[i - 1].Column <= 2)
        .Sum(i => (Peaks[i].Wavenumber - Peaks[i - 1].Wavenumber) / Cell * Peaks[i].Coherence * Peaks[i - 1].Coherence);

    /// <summary>Whether it is so coherent that it is beyond doubt a wave, however short it is.</summary>
    public bool IsSharp => Peaks.Count(peak => peak.Coherence > 0.92) >= 5;

    /// <summary>
    /// How many cells slower than another ridge it is: negative if faster, and near zero if they are one mode in two pieces.
    /// Where they share no frequency, the lower is continued at its last velocity, which a mode seldom exceeds further up.
    /// </summary>
    public double CellsSlowerThan(Ridge other)
    {
        if (Peaks[0].Frequency > other.Peaks[0].Frequency)
            return -other.CellsSlowerThan(this);

        var shared = other.Peaks.Where(peak => peak.Frequency <= Peaks[^1].Frequency).ToList();
        var last = Peaks.TakeLast(3).Average(peak => 1 / peak.Velocity);
        return shared.Count >= 3
            ? Statistics.Median(shared.Select(peak => WavenumberAt(peak.Frequency) - peak.Wavenumber)) / Cell
            : Math.Max(0, other.Peaks.Take(3).Average(peak => peak.Frequency * last - peak.Wavenumber) / Cell);
    }

    private double WavenumberAt(double frequency) =>
        frequency / Peaks.MinBy(peak => Math.Abs(peak.Frequency - frequency)).Velocity;
}
