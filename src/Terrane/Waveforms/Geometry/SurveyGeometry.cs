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
        var listed = Shots?.Find(file, record[0].Record, 0, ordinal);
        var stations = Receivers?.Stations.Count > record.Count ? Stations(record, listed, file) : null;
        var receivers = record.Select((trace, index) =>
            stations?[index]
            ?? (trace.Unused && Receivers?.Has(file, trace.Record, trace.Channel) == false ? trace.Receiver
                : Receivers?.Find(file, trace.Record, trace.Channel, index))
            ?? (ReceiverSpacing is { } spacing
                ? (trace.Receiver ?? default) with { X = FirstReceiver + ordinal * ShotSpacing + index * spacing, Y = 0 }
                : trace.Receiver)).ToList();
        if (Receivers is { IsWhole: true } && record.Max(trace => trace.Channel) is > 0 and var last
            && Receivers.Has(file, record[0].Record, last + 1))
            Warn?.Invoke($"{Path.GetFileName(Receivers.Name)} gives records more stations than they have channels. If a spread "
                + "has a gap, give each part a row.");
        var source = listed ?? OffEnd(record[0].Source, receivers, ordinal);
        Trace[] placed = [.. record.Zip(receivers, (trace, receiver) =>
            source is { } from && receiver is { } to
                ? trace.Placed(from, to)
                : trace with { Source = source, Receiver = receiver })];
        if ((Receivers ?? Shots) is { } table && Contradicts(placed, record))
        {
            Warn?.Invoke(
                $"The positions in {Path.GetFileName(table.Name)} give other offsets than the headers do, and are used. "
                + "Check that the rows belong to these records, and that shots and receivers are in the same coordinates.");
        }

        return placed;
    }

    /// <summary>Told where a table contradicts the headers.</summary>
    public Action<string>? Warn { get; init; }

    /// <summary>Whether a quarter of the offsets have changed by over half the distance between receivers, and over 5%.</summary>
    private static bool Contradicts(Trace[] placed, IReadOnlyList<Trace> stated)
    {
        static double Range(Trace trace) => Math.Abs(trace.Offset ?? 0);
        double spacing = Numerics.Statistics.Median(placed.Zip(placed.Skip(1), (a, b) => Math.Abs(Range(a) - Range(b))));
        return StationList.HasOffsets(stated) && 4 * placed.Zip(stated)
            .Count(pair => Math.Abs(Range(pair.First) - Range(pair.Second)) > Math.Max(spacing / 2,
                0.05 * Range(pair.First))) > placed.Length;
    }

    /// <summary>A record's own among a list of more stations than it has channels; null to take the first of them.</summary>
    private SurveyPoint[]? Stations(IReadOnlyList<Trace> record, SurveyPoint? source, string file)
    {
        var list = Receivers!.Stations;
        if (new StationList(list).Match(record, source ?? record[0].Source) is { } matched)
            return matched;
        string cause = $"It has {list.Count} stations and no channel numbers, and the records have {record.Count} channels.";
        const string Remedy = "Give --observer-log to say which stations each record had, or add the columns file and channel.";
        if (StationList.HasOffsets(record))
            throw new InputException($"{cause} No run of its stations fits the headers of {Path.GetFileName(file)}.", Remedy,
                Receivers.Name);
        Warn?.Invoke($"{Path.GetFileName(Receivers.Name)}: {cause} Every record gets the first {record.Count}. {Remedy}");
        return null;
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
