using System.Numerics.Tensors;
using Terrane.Numerics;
using Terrane.SurfaceWaves;
using Terrane.Waveforms;

namespace Terrane.Masw;

/// <summary>
/// Stacks repeated blows, but only those that look alike. Records can share a geometry by mistake, as when one source offset
/// is given for several, and a late trigger makes a true repeat cancel the rest.
/// </summary>
internal static class Blows
{
    /// <summary>The least correlation of two blows, on their better channels.</summary>
    private const double LeastLikeness = 0.3;

    /// <summary>One gather for each set of like blows, in order of first appearance.</summary>
    public static List<Gather> Stack(IEnumerable<Gather> gathers, MaswSettings settings, Action<string>? warn = null)
    {
        if (!settings.StackBlows)
            return [.. gathers];

        List<List<Gather>> sets = [];
        foreach (var gather in gathers)
        {
            // A beam is struck from both ends for Love waves, which reverses them.
            var repeats = sets.Where(set => VerticalStack.AreRepeats(set[0], gather)).ToList();
            Gather[] versions = settings.Wave == WaveType.Love ? [gather, gather.Map(trace => trace.Scaled(-1))] : [gather];
            var match = repeats.SelectMany(set => versions.Select(version => (Set: set, Blow: version)))
                .FirstOrDefault(pair => Likeness(pair.Set[0], pair.Blow) >= LeastLikeness);
            if (match.Set is not null)
            {
                match.Set.Add(match.Blow);
                continue;
            }

            if (repeats.Count == 1)
            {
                warn?.Invoke($"{gather.Name} has the geometry of {repeats[0][0].Name} but other waves, so it is not stacked "
                    + "with it. If it was shot elsewhere, correct the geometry.");
            }

            sets.Add([gather]);
        }

        return sets.ConvertAll(VerticalStack.Sum);
    }

    /// <summary>The correlation that the best sixth of the channels exceed, since the far ones may be all noise.</summary>
    private static double Likeness(Gather a, Gather b) => Statistics.Quantile(
        a.Traces.Zip(b.Traces).Where(pair => pair.First.IsLive && pair.Second.IsLive).Select(pair =>
        {
            var (first, second) = (pair.First.Normalised(), pair.Second.Normalised());
            if ((first.Interval, first.Delay, first.Length) != (second.Interval, second.Delay, second.Length))
                second = second.Resample(first.Interval, first.Delay, first.Length);
            return double.MaxNumber(TensorPrimitives.CosineSimilarity(first.Demean().Samples, second.Demean().Samples), -1);
        }),
        0.85);
}
