using System.Numerics.Tensors;
using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>The geophones and recorder channels of a line that are wired the wrong way round, and its dead traces.</summary>
/// <param name="Stations">The line.</param>
/// <param name="ReversedStations">Receivers in that index.</param>
/// <param name="ReversedChannels">Channel numbers, whichever station they are joined to.</param>
internal sealed record ChannelFaults(StationIndex Stations, HashSet<int> ReversedStations, HashSet<int> ReversedChannels)
{
    /// <summary>Shots that are looked at for each station, and the fewest that can convict it.</summary>
    private const int WantedLooks = 12, FewestLooks = 3;

    /// <summary>Traces on each side with which one is compared.</summary>
    private const int Reach = 3;

    /// <summary>
    /// A station or channel is reversed if in nearly every shot its first break matches its neighbours' upside down.
    /// </summary>
    public static ChannelFaults Find(IReadOnlyList<Trace> line, StationIndex stations, RunContext context)
    {
        int[][] shots = stations.Shots();
        int[][] chosen = [.. Statistics.Selection(shots, Math.Max(2 * WantedLooks,
            (int)Math.Min(shots.Length, (long)WantedLooks * stations.Receivers.Count * shots.Length / line.Count)))];
        var looks = context.Map(chosen.Length, s => Polarities(new("", [.. chosen[s].Select(k => line[k])]))
                .Select(look => (Station: stations.ReceiverOf(look.Trace), look.Trace.Channel, look.Likeness)).ToArray())
            .SelectMany(shot => shot).ToList();
        double usual = Statistics.Median(looks.Select(look => look.Likeness));
        HashSet<int> Reversed(IEnumerable<IGrouping<int, double>> groups) => [.. groups
            .Where(group => group.Count() >= FewestLooks && Statistics.Quantile(group, 0.8) < 0
                && Statistics.Median(group) < -Math.Abs(usual) / 2)
            .Select(group => group.Key)];
        var byStation = Reversed(looks.GroupBy(look => look.Station, look => look.Likeness));
        return new(stations, byStation, Reversed(looks.Where(look => look.Channel != 0 && !byStation.Contains(look.Station))
            .GroupBy(look => look.Channel, look => look.Likeness)));
    }

    /// <summary>A shot with its reversed traces turned over, and those with no geophone zeroed and marked as dead.</summary>
    public IEnumerable<Trace> Repair(IReadOnlyList<Trace> shot)
    {
        var connected = GatherPicker.Connected([.. shot.Where(trace => trace.IsLive)])
            .ToHashSet(ReferenceEqualityComparer.Instance);
        return shot.Select(trace => !connected.Contains(trace) ? trace with { Samples = new float[trace.Length], Unused = true }
            : ReversedStations.Contains(Stations.ReceiverOf(trace)) || ReversedChannels.Contains(trace.Channel) ? trace.Scaled(-1)
            : trace);
    }

    /// <summary>
    /// For each trace, its greatest correlation with a neighbour plus its least: the median over the neighbours.
    /// </summary>
    private static IEnumerable<(Trace Trace, double Likeness)> Polarities(Gather record)
    {
        var shot = GatherPicker.Pick(ShotPlacement.Grounded(ShotPlacement.Complete(record)));
        if (shot.Breaks.Count <= Reach)
            yield break;
        var originals = shot.Gather.Traces.Zip(record.Traces).Where(pair => pair.First.IsLive);

        // A horizontal geophone's polarity may change across the source.
        foreach (var side in originals.GroupBy(pair => Math.Sign(GatherPicker.SignedDistance(pair.First))))
        {
            var traces = side.OrderBy(pair => GatherPicker.SignedDistance(pair.First)).ToArray();
            float[][] windows = Array.ConvertAll(traces, pair => FirstCycles(pair.First, shot));
            for (int i = 0; i < traces.Length && traces.Length > Reach; i++)
            {
                yield return (traces[i].Second, Statistics.Median(
                    Enumerable.Range(i - Reach, 2 * Reach + 1).Where(j => j != i && j >= 0 && j < traces.Length)
                        .Select(j => Likeness(windows[i], windows[j]))));
            }
        }
    }

    /// <summary>
    /// From a period before the pick, or the nearest pick, until the trace has been faded out two periods after it.
    /// </summary>
    private static float[] FirstCycles(Trace trace, PickedShot shot)
    {
        double distance = GatherPicker.SignedDistance(trace);
        double time = shot.Breaks.MinBy(pick => Math.Abs(GatherPicker.SignedDistance(pick.Trace) - distance))!.Time;
        return trace.Demean().Trim(time - shot.Period, time + 2 * shot.Period, pad: true).Taper(1.0 / 3).Normalised().Samples;
    }

    private static double Likeness(float[] one, float[] other)
    {
        int count = Math.Min(one.Length, other.Length);
        float most = 0, least = 0;
        for (int lag = -count / 3; lag <= count / 3; lag++)
        {
            float product = TensorPrimitives.Dot<float>(
                one.AsSpan(Math.Max(lag, 0), count - Math.Abs(lag)), other.AsSpan(Math.Max(-lag, 0), count - Math.Abs(lag)));
            (most, least) = (Math.Max(most, product), Math.Min(least, product));
        }

        return most > least ? (most + least) / (TensorPrimitives.Norm<float>(one) * TensorPrimitives.Norm<float>(other)) : 0;
    }
}
