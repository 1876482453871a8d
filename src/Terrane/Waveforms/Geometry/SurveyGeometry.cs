namespace Terrane.Waveforms;

/// <summary>Positions and sampling that replace what the headers say, or stand in where they say nothing. All in SI.</summary>
internal sealed record SurveyGeometry
{
    public double? SampleInterval { get; init; }

    /// <summary>The time of the first sample after the shot.</summary>
    public double? Delay { get; init; }

    /// <summary>Multiplies the map coordinates of the headers. Offsets then follow from them.</summary>
    public double? CoordinateScale { get; init; }

    /// <summary>Puts the channels along x, this far apart.</summary>
    public double? ReceiverSpacing { get; init; }

    /// <summary>The x of the first channel of the first record, with <see cref="ReceiverSpacing"/>.</summary>
    public double FirstReceiver { get; init; }

    /// <summary>How far source and spread move from one record to the next, with <see cref="ReceiverSpacing"/>.</summary>
    public double ShotSpacing { get; init; }

    /// <summary>How far the source lies before the first channel: one value for all records, or one for each.</summary>
    public IReadOnlyList<double> SourceOffsets { get; init; } = [];

    public PositionTable? Shots { get; init; }

    public PositionTable? Receivers { get; init; }

    /// <summary>The traces of one record, in place.</summary>
    /// <param name="record">Its traces, as the file gives them.</param>
    /// <param name="file">The name of its file.</param>
    /// <param name="ordinal">How many records came before it, in all files.</param>
    public IEnumerable<Trace> Place(IReadOnlyList<Trace> record, string file, int ordinal)
    {
        var receivers = record.Select((trace, index) =>
            Receivers?.Find(file, trace.Record, trace.Channel, index)
            ?? (ReceiverSpacing is { } spacing
                ? (trace.Receiver ?? default) with { X = FirstReceiver + ordinal * ShotSpacing + index * spacing, Y = 0 }
                : trace.Receiver)).ToList();
        var source = Shots?.Find(file, record[0].Record, 0, ordinal) ?? OffEnd(record[0].Source, receivers, ordinal);
        return record.Zip(receivers, (trace, receiver) =>
            source is { } from && receiver is { } to
                ? trace.Placed(from, to)
                : trace with { Source = source, Receiver = receiver });
    }

    /// <summary>Whether any position is given, so that records must be read whole.</summary>
    public bool MovesAnything =>
        ReceiverSpacing is not null || SourceOffsets.Count > 0 || Shots is not null || Receivers is not null;

    /// <summary>The trace with the corrections that need no other trace.</summary>
    public Trace Correct(Trace trace)
    {
        if (SampleInterval is not null || Delay is not null)
            trace = trace with { Interval = SampleInterval ?? trace.Interval, Delay = Delay ?? trace.Delay };
        if (CoordinateScale is not { } scale)
            return trace;

        SurveyPoint? Scaled(SurveyPoint? point) => point is { } at ? at with { X = at.X * scale, Y = at.Y * scale } : null;
        trace = trace with { CdpPoint = Scaled(trace.CdpPoint) };
        return (Scaled(trace.Source), Scaled(trace.Receiver)) is ({ } source, { } receiver)
            ? trace.Placed(source, receiver)
            : trace;
    }

    /// <summary>On the line of the spread, back from its first channel.</summary>
    private SurveyPoint? OffEnd(SurveyPoint? stated, List<SurveyPoint?> receivers, int ordinal)
    {
        if (SourceOffsets.Count == 0)
            return stated;
        if (SourceOffsets.Count > 1 && ordinal >= SourceOffsets.Count)
            throw new InputException(
                $"There are more records than the {SourceOffsets.Count} source offsets.", "Give one, or one for each.");
        if (receivers[0] is not { } first || receivers[^1] is not { } last || (receivers.Count > 1 && first == last))
            throw new InputException(
                "A source offset is given, but no receiver positions.", "Add --receiver-spacing or --receivers.");

        double back = SourceOffsets[SourceOffsets.Count > 1 ? ordinal : 0], length = first.DistanceTo(last);
        var (east, north) = length > 0 ? ((last.X - first.X) / length, (last.Y - first.Y) / length) : (1, 0);
        return new(
            first.X - back * east,
            first.Y - back * north,
            stated?.Elevation is { } known and not 0 ? known : first.Elevation,
            stated?.Depth ?? 0);
    }
}
