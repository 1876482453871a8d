using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>A candidate for a pick.</summary>
/// <param name="Pick">Where it is.</param>
/// <param name="Weight">Its semblance beyond chance.</param>
/// <param name="Power">Of the stack there, on no particular scale.</param>
internal readonly record struct SemblancePeak(VelocityPick Pick, double Weight, double Power);

/// <summary>
/// Picks stacking velocities: of all peaks of semblance, the chain with the greatest total weight in which every layer has a
/// velocity that rock could have. That passes over multiples, which would need a layer much slower than the ground above it.
/// </summary>
internal static class VelocityPicker
{
    /// <summary>Fewer traces than this agree by chance.</summary>
    private const float LeastFold = 3.5f;

    /// <summary>
    /// Interval velocities are held between this part of the RMS velocity above, and <see cref="FastestRock"/>.
    /// </summary>
    private const double SlowestLayer = 0.8, FastestRock = 7500;

    /// <summary>Peaks that weigh less than this part of the best are not picked.</summary>
    private const double Faintest = 0.2;

    /// <summary>Rows of the spectrum between picks, at least: four windows, so that a wavelet is picked only once.</summary>
    private const int Separation = 8;

    /// <summary>A pick that differs from its neighbours along the line by more than this fraction is dropped.</summary>
    private const double Stray = 0.15;

    /// <param name="scan">The velocities to try.</param>
    /// <param name="cdp">Where the picks belong.</param>
    /// <param name="gather">A supergather.</param>
    /// <param name="seaFloor">That of a neighbour, for a gather that has only far offsets, on which its own is muted.</param>
    public static IReadOnlyList<VelocityPick> Pick(
        SemblanceScan scan, int cdp, IReadOnlyList<Trace> gather, VelocityPick? seaFloor = null)
    {
        var spectrum = scan.Scan(cdp, gather);
        var peaks = Peaks(spectrum, scan.Silence);
        if (peaks.Count == 0)
            return [];
        double floor = Faintest * peaks.Max(peak => peak.Weight), fastest = Math.Max(FastestRock, 1.25 * spectrum.Velocities[^1]);
        peaks.RemoveAll(peak => peak.Weight < floor || IsStraight(peak.Pick, scan, gather));
        SemblancePeak[] all = [.. peaks];
        peaks.RemoveAll(peak => all.Any(loud => IsRinging(peak, loud, 2 * Separation * spectrum.Times.Interval)));
        if (peaks.Count == 0)
            return [];
        if ((seaFloor ??= SeaFloor.Find(peaks, scan.Window)) is { } bottom)
        {
            VelocityPick[] sources = [bottom, .. peaks.Select(peak => peak.Pick).Where(pick => pick.Time > bottom.Time)];
            peaks.RemoveAll(peak => peak.Pick.Time < 0.9 * bottom.Time - 3 * scan.Window
                || sources.Any(early => SeaFloor.Repeats(peak.Pick, early, bottom, scan.Window)));
            if (peaks.Count == 0)
                return [];
        }

        var (totals, previous) = (new double[peaks.Count], new int[peaks.Count]);
        for (int k = 0; k < peaks.Count; k++)
        {
            (totals[k], previous[k]) = (0, -1);
            for (int j = 0; j < k; j++)
            {
                var (upper, lower) = (peaks[j].Pick, peaks[k].Pick);
                double layer = VelocityFunction.Dix(upper, lower);
                bool apart = lower.Time - upper.Time >= (Separation - 0.5) * spectrum.Times.Interval;
                if (apart && layer >= SlowestLayer * upper.Velocity && layer <= fastest && totals[j] > totals[k])
                    (totals[k], previous[k]) = (totals[j], j);
            }

            // The high power keeps two middling peaks from crowding out a strong one between them.
            totals[k] += Math.Pow(peaks[k].Weight, 4);
        }

        List<VelocityPick> chain = [];
        for (int k = Array.IndexOf(totals, totals.Max()); k >= 0; k = previous[k])
        {
            bool isFloor = Math.Abs(peaks[k].Pick.Time - seaFloor?.Time ?? double.NaN) < 3 * scan.Window;
            chain.Insert(0, peaks[k].Pick with { IsSeaFloor = isFloor });
        }

        return chain;
    }

    /// <summary>
    /// Drops automatic picks that stray from the median of five neighbouring analyses, and keeps a person's own.
    /// </summary>
    /// <param name="automatic">The picks of all analyses along a line.</param>
    /// <param name="earlier">Earlier picks. A midpoint at which a person made any keeps them all, and gets no new ones.</param>
    public static IReadOnlyList<VelocityPick> Reconcile(IEnumerable<VelocityPick> automatic, IReadOnlyList<VelocityPick> earlier)
    {
        var edited = earlier.Where(pick => !pick.IsAutomatic).Select(pick => pick.Cdp).ToHashSet();
        var functions = new VelocityField(
            earlier.Where(pick => edited.Contains(pick.Cdp)).Concat(automatic.Where(pick => !edited.Contains(pick.Cdp))))
                .Functions;
        List<VelocityPick> kept = [];
        for (int k = 0; k < functions.Count; k++)
        {
            var near = functions.Skip(Math.Max(0, Math.Min(k - 2, functions.Count - 5))).Take(5).ToList();
            kept.AddRange(functions[k].Picks.Where(pick => edited.Contains(pick.Cdp) || near.Count < 3
                || Math.Abs(pick.Velocity / Statistics.Median(near.Select(other => other.RmsAt(pick.Time))) - 1) <= Stray));
            if (functions[k].IsAutomatic && kept is [.., var last] && last.Cdp == functions[k].Picks[0].Cdp)
                kept.AddRange(Borrowed(kept.Find(pick => pick.Cdp == last.Cdp), near));
        }

        return kept;
    }

    /// <summary>
    /// Where a line ends there are only far offsets, on which the shallow reflections are muted. An analysis that begins much
    /// later than two of its neighbours takes the shallower picks of the nearest, or those reflections would be left with
    /// moveout.
    /// </summary>
    private static IEnumerable<VelocityPick> Borrowed(VelocityPick top, List<VelocityFunction> near)
    {
        bool IsAbove(VelocityPick pick) => pick.Time < 0.8 * top.Time && pick.Velocity < top.Velocity;
        var earlier = near.FindAll(other => other.IsAutomatic && IsAbove(other.Picks[0]));
        return earlier.Count < 2 ? [] : earlier.MinBy(other => Math.Abs(other.Picks[0].Cdp - top.Cdp))!.Picks.Where(IsAbove)
            .Select(pick => pick with { Cdp = top.Cdp, Semblance = double.NaN });
    }

    /// <summary>Whether a gather stacks much better as it is than with these velocities, as it would after NMO.</summary>
    public static bool IsFlatAlready(IReadOnlyList<Trace> gather, VelocityField field)
    {
        // A long AGC keeps the strongest event from deciding alone.
        Trace[] even = [.. gather.Where(trace => trace.IsLive).Select(trace => trace.Agc((trace.End - trace.Delay) / 4))];
        static double Energy(Trace trace) => trace.Samples.Sum(sample => (double)sample * sample);
        static double Gain(Trace[] traces) => Energy(CmpStack.Of(traces, power: 0)) / traces.Sum(Energy);
        return even.Length >= 8 && Gain(even) > Math.Max(even.Length / 8.0, 2 * Gain(new NormalMoveout(field).Apply(even)));
    }

    /// <summary>
    /// Whether a peak may be the ringing of a much stronger one nearby, whose moveout it shares. If it is a reflection after all,
    /// little is lost, since it has the same velocity. If it is not, it would pass for the base of a layer that is not there.
    /// </summary>
    private static bool IsRinging(SemblancePeak peak, SemblancePeak loud, double within) =>
        loud.Power > 6 * peak.Power && Math.Abs(loud.Pick.Time - peak.Pick.Time) <= within
        && Math.Abs(peak.Pick.Velocity / loud.Pick.Velocity - 1) < Stray;

    /// <summary>
    /// Whether an event stacks better along a straight line. Over the short spread that the stretch mute leaves, the remains of
    /// the first breaks or the ground roll can pass for a slow hyperbola.
    /// </summary>
    private static bool IsStraight(VelocityPick pick, SemblanceScan scan, IReadOnlyList<Trace> gather)
    {
        double reach = pick.Velocity * pick.Time * Math.Sqrt(scan.Stretch * scan.Stretch - 1);
        Trace[] live = [.. gather.Where(trace => Math.Abs(trace.Offset ?? 0) <= reach)];
        if (live.Length == gather.Count || live.Length < LeastFold)
            return false;

        double[] x = [.. live.Select(trace => Math.Abs(trace.Offset ?? 0))];
        double[] curve = Array.ConvertAll(x, offset => double.Hypot(pick.Time, offset / pick.Velocity));
        double centre = x.Average(), mean = curve.Average();
        double slope = x.Zip(curve, (a, t) => (a - centre) * (t - mean)).Sum() / x.Sum(a => (a - centre) * (a - centre));

        // The hyperbola has been fitted to the event, so the line must be too.
        double straight = Enumerable.Range(0, 35).Min(trial => Scatter(
            live,
            Array.ConvertAll(x, a => mean + (trial / 7 - 2) * scan.Window / 4 + (0.8 + 0.1 * (trial % 7)) * slope * (a - centre)),
            scan.Window));

        // With most of the spread muted, the hyperbola must win clearly.
        return straight < (live.Length < 0.6 * gather.Count ? 1.2 : 1) * Scatter(live, curve, scan.Window);
    }

    /// <summary>One minus the semblance along any times, over two windows.</summary>
    private static double Scatter(Trace[] traces, double[] times, double window)
    {
        const int Half = 6;
        double coherent = 0, total = 0;
        for (int step = -Half; step <= Half; step++)
        {
            double sum = 0;
            for (int k = 0; k < traces.Length; k++)
            {
                double value = traces[k].Samples.Between(traces[k].IndexOf(times[k] + step * window / Half));
                (sum, total) = (sum + value, total + value * value);
            }

            coherent += sum * sum;
        }

        return 1 - coherent / (traces.Length * total);
    }

    /// <summary>The local maxima of weight, in order of time.</summary>
    private static List<SemblancePeak> Peaks(VelocitySpectrum spectrum, float silence)
    {
        var (velocities, rows, weights) = (spectrum.Velocities, spectrum.Times.Length, Weights(spectrum, silence));
        List<SemblancePeak> peaks = [];
        for (int j = 1; j < rows - 1; j++)
        {
            for (int v = spectrum.Times.TimeOf(j) > 0 ? 1 : velocities.Length; v < velocities.Length - 1; v++)
            {
                int at = v * rows + j;
                float weight = weights[at];
                if (!(weight > 0 && weight > Around(at - 1) && weight >= Around(at + 1)
                    && weight > weights[at - rows] && weight >= weights[at + rows]))
                    continue;
                var (column, row) = Loudest(v, j);
                at = column * rows + row;
                double step = Peak.Offset(weights[at - rows], weights[at], weights[at + rows]);
                double velocity = velocities[column] + step * (velocities[column + 1] - velocities[column - 1]) / 2;

                // Rounded, so that the table of picks reads well and gives back just the same stack.
                var (time, rounded) = (Nice.Digits(spectrum.Times.TimeOf(row), 6), Nice.Digits(velocity, 4));
                peaks.Add(new(new(spectrum.Cdp, time, rounded, spectrum[column, row], IsAutomatic: true), weight,
                    spectrum.Power[at]));
            }
        }

        return [.. peaks.OrderBy(peak => peak.Pick.Time)];

        // The tail of a wavelet stacks as well as its middle, but later and so slower. A peak with under half the power
        // that its ridge reaches is on such a tail.
        (int Column, int Row) Loudest(int v, int j)
        {
            var best = (Column: v, Row: j);
            foreach (int way in (int[])[-1, 1])
            {
                for (int row = j + way, column = v; Math.Abs(row - j) <= Separation / 2 && row > 0 && row < rows - 1; row += way)
                {
                    while (column > 1 && weights[(column - 1) * rows + row] > weights[column * rows + row])
                        column--;
                    while (column < velocities.Length - 2 && weights[(column + 1) * rows + row] > weights[column * rows + row])
                        column++;
                    if (weights[column * rows + row] < weights[v * rows + j] / 2 || spectrum.Times.TimeOf(row) <= 0)
                        break;
                    if (spectrum.Power[column * rows + row] > spectrum.Power[best.Column * rows + best.Row])
                        best = (column, row);
                }
            }

            return spectrum.Power[best.Column * rows + best.Row] > 2 * spectrum.Power[v * rows + j] ? best : (v, j);
        }

        float Around(int at) => Math.Max(weights[at], Math.Max(weights[at - rows], weights[at + rows]));
    }

    /// <summary>
    /// Semblance beyond what chance gives, lowered where the stack is much weaker than nearby. Semblance alone is as
    /// high on the faint tails of a clean wavelet as at its centre, and the tails have the wrong velocity. It is also lowered
    /// where most traces are muted, since over a short spread a straight event passes for a hyperbola.
    /// </summary>
    private static float[] Weights(VelocitySpectrum spectrum, float silence)
    {
        const float Chance = 2.5f;
        int rows = spectrum.Times.Length;
        float half = Series.Peak(spectrum.Fold) / 2, least = Math.Max(LeastFold, half / 2);
        float[] weights = new float[spectrum.Semblance.Length], strongest = new float[rows], nearby = new float[rows];
        for (int first = 0; first < weights.Length; first += rows)
        {
            for (int j = 0, at = first; j < rows; j++, at++)
            {
                if (spectrum.Power[at] > strongest[j] && spectrum.Fold[at] >= least)
                    strongest[j] = spectrum.Power[at];
            }
        }

        silence *= Series.Peak(strongest);
        for (int j = 0; j < rows; j++)
            nearby[j] = Math.Max(
                silence, Series.Peak(strongest.AsSpan()[Math.Max(0, j - Separation)..Math.Min(rows, j + Separation + 1)]));
        for (int first = 0; first < weights.Length; first += rows)
        {
            for (int j = 0, at = first; j < rows; j++, at++)
            {
                if (spectrum.Semblance[at] * spectrum.Fold[at] > Chance && spectrum.Fold[at] >= least)
                {
                    float loudness = MathF.Sqrt(Math.Min(1, 2.5f * spectrum.Power[at] / nearby[j]));
                    float excess = spectrum.Semblance[at] - Chance / spectrum.Fold[at];
                    weights[at] = excess * loudness * Math.Min(1, spectrum.Fold[at] / half);
                }
            }
        }

        return weights;
    }
}
