using Terrane.Earth;
using Terrane.Traveltimes;

namespace Terrane.Tomography;

/// <summary>What is asked again and again of some observations, each found once.</summary>
internal sealed class ObservationIndex(Observation[] all)
{
    public Observation[] All => all;

    /// <summary>Those that are not teleseisms.</summary>
    public Observation[] Local => field ??= Array.FindAll(all, one => one.IsLocal);

    public Phase[] Phases => field ??= [.. all.Select(one => one.Phases).Distinct().SelectMany(paths => paths).Distinct()];

    /// <summary>The distinct points that must lie inside the model.</summary>
    public Point3[] Ends => field ??= FindEnds();

    /// <summary>Local observations grouped by their busier end, such as a shot on land or an instrument under air guns.</summary>
    public (Point3 Origin, Observation[] Members)[] Gathers => field ??= FindGathers();

    private Point3[] FindEnds()
    {
        HashSet<Point3> ends = [];
        foreach (var one in all)
        {
            if (one.IsLocal)
                ends.Add(one.Source);
            ends.Add(one.Receiver);
        }

        return [.. ends];
    }

    private (Point3, Observation[])[] FindGathers()
    {
        var ofSource = Local.CountBy(observation => observation.Source).ToDictionary();
        var ofReceiver = Local.CountBy(observation => observation.Receiver).ToDictionary();
        bool atSources = ofSource.Count <= 1.5 * Math.Min(ofReceiver.Count, 100);
        bool SourceIsBusier(Observation one) => atSources || 1.5 * ofSource[one.Source] >= ofReceiver[one.Receiver];
        return [.. Local.GroupBy(one => SourceIsBusier(one) ? one.Source : one.Receiver)
            .Select(gather => (gather.Key, gather.ToArray()))];
    }
}
