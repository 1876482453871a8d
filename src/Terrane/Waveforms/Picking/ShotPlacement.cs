using System.Numerics.Tensors;

namespace Terrane.Waveforms;

/// <summary>Makes the most of what a record's headers say about where its shot was.</summary>
internal static class ShotPlacement
{
    /// <summary>A record that has offsets, or positions on the globe, gets a frame of its own with its source at zero.</summary>
    public static Gather Complete(Gather record)
    {
        if (record.Traces.Any(trace => trace is not { Source: null, Receiver: null, Id: null }))
            return record;

        // On the globe, the receivers on the side of the furthest one are ahead of the source.
        double? ahead = record.Traces.MaxBy(trace => trace.Distance())!.DirectionToSource();
        return record.Map(trace => trace.Placed(
            new(0),
            new(trace.DirectionToSource() - ahead is { } turn
                ? Math.CopySign(trace.Distance() ?? 0, double.CosPi(turn / 180))
                : trace.Offset ?? 0)));
    }

    /// <summary>
    /// Puts the source level with its nearest receiver if it has no height and the receivers do, or if it is so far above or
    /// below that nothing could have arrived by the time that trace is at its loudest. Otherwise gives the record itself.
    /// </summary>
    public static Gather Grounded(Gather record)
    {
        var nearest = record.Traces.Where(trace => trace is { Source: not null, Receiver: not null, IsLive: true })
            .MinBy(trace => trace.Source!.Value.DistanceTo(trace.Receiver!.Value));
        if (nearest is not { Source: { } source, Receiver: { } receiver })
            return record;

        // A source at sea level over receivers below it is marine, or at the head of a borehole.
        double across = source.DistanceTo(receiver);
        double reach = nearest.TimeOf(TensorPrimitives.IndexOfMaxMagnitude(nearest.Samples)) * MoveoutRules.GreatestVelocity;
        bool unset = source.Elevation == 0 && receiver.Elevation > Math.Max(across, 1);
        bool impossible = across < reach && source.SlantDistanceTo(receiver) > reach;
        var level = source with { Elevation = receiver.Elevation, Depth = unset && source.Depth < reach ? source.Depth : 0 };
        return unset || impossible ? record.Map(trace => trace with { Source = level }) : record;
    }
}
