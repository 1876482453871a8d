using Terrane.Numerics;
using static System.FormattableString;

namespace Terrane.Masw;

/// <summary>Decides which ridges of a record are which modes, and whether the record can be trusted.</summary>
internal static class CurvePicker
{
    /// <summary>The least <see cref="Ridge.Weight"/> of a mode, and the least share of the best ridge's weight.</summary>
    private const double LeastWeight = 0.5, ClearWeight = 1, LeastShare = 0.12;

    /// <summary>Ridges closer than this many cells are one mode, split by a gap or by a change along the spread.</summary>
    private const double ModeSeparation = 1.6;

    private const int FewestPicks = 5;

    public static Picking Pick(RecordSpectra spectra, MaswSettings settings)
    {
        var record = spectra.Record;
        var peaks = Peak.Find(spectra, settings);
        AirWave.Remove(peaks, spectra);
        var all = RidgeTracker.Track(peaks, 1 / record.Length, spectra.Independence);
        var ridges = all.Where(ridge => ridge.Weight >= LeastWeight || ridge.IsSharp).OrderByDescending(ridge => ridge.Weight)
            .ToList();
        if (ridges.Count == 0)
            return new([], "no ridge stands out from the noise");

        var fundamental = Slowest(ridges);
        var picks = RidgeMeasure.Picks(fundamental, record);
        if (picks.Count < FewestPicks)
            return new([], "the ridge is too short to use");

        // Ridges that begin past the fundamental's last unaliased frequency are its aliases, and those far beyond it body waves.
        double highest = Math.Min(picks[^1].Velocity / record.Spacing, 2 * picks[^1].Frequency);
        ridges.RemoveAll(ridge => ridge.Peaks[0].Frequency > highest);
        List<PickedCurve> curves = [new(new(settings.Wave), picks)];
        foreach (var higher in HigherModesOf(fundamental, ridges).Select(ridge => RidgeMeasure.Picks(ridge, record)))
        {
            higher.RemoveAll(pick => pick.Grade == "C");
            if (higher.Count >= FewestPicks)
                curves.Add(new(new(settings.Wave, curves.Count), higher));
        }

        return new(curves, ScatterTest.Judge(spectra, fundamental), Doubt(fundamental, all));
    }

    /// <summary>
    /// A plain ridge that ends below the picked one's frequencies, and well below its velocity, may be the true fundamental.
    /// </summary>
    private static string? Doubt(Ridge picked, List<Ridge> ridges)
    {
        var first = picked.Peaks.FirstOrDefault(peak => peak.IsPlain, picked.Peaks[0]);
        var slower = ridges.Select(ridge => ridge.Peaks.Where(peak => peak.IsPlain).ToList())
            .FirstOrDefault(plain => plain.Count >= FewestPicks && plain[^1].Frequency < first.Frequency
                && plain[^1].Velocity < 0.8 * first.Velocity);
        return slower is null ? null
            : Invariant($"a shorter, slower ridge lies near {Statistics.Median(slower.Select(peak => peak.Frequency)):F0} Hz");
    }

    /// <summary>The fundamental is the slowest clear ridge, which need not be the strongest.</summary>
    private static Ridge Slowest(List<Ridge> ridges) => ridges
        .Where(ridge => ridge.IsSharp
            || (ridge.Weight >= Math.Max(ClearWeight, LeastShare * ridges[0].Weight) && ridge.Peaks.Any(peak => peak.IsPlain)))
        .Aggregate(ridges[0], (slowest, ridge) => IsLowerMode(ridge, slowest) ? ridge : slowest);

    /// <summary>Long waves are only a cell or two from zero wavenumber, so there a ratio of velocities must decide.</summary>
    private static bool IsLowerMode(Ridge ridge, Ridge other) =>
        ridge.CellsSlowerThan(other) > Math.Min(ModeSeparation, 0.3 * other.Peaks[0].Wavenumber / other.Cell);

    /// <summary>Clear ridges above the fundamental and apart from each other, the slowest first.</summary>
    private static IEnumerable<Ridge> HigherModesOf(Ridge fundamental, List<Ridge> ridges)
    {
        var higher = new List<Ridge>();
        ridges = ridges.FindAll(ridge => ridge.Peaks[0].Frequency > fundamental.Peaks[0].Frequency);
        foreach (var ridge in ridges.Where(ridge => ridge.Weight >= ClearWeight && IsLowerMode(fundamental, ridge)))
        {
            if (higher.TrueForAll(other => Math.Abs(other.CellsSlowerThan(ridge)) > ModeSeparation))
                higher.Add(ridge);
        }

        return higher.OrderBy(ridge => higher.Count(other => other.CellsSlowerThan(ridge) > 0)).Take(3);
    }
}
