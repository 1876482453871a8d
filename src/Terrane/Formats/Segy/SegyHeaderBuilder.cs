using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>
/// Makes the header of a trace that is to be written. It starts from the header that the trace was read with and changes
/// only what no longer agrees with the trace, so that private and unknown fields survive.
/// </summary>
internal sealed class SegyHeaderBuilder(SegyDialect dialect, int extraHeaders, Oddities oddities)
{
    /// <summary>The ten words of bytes 95 to 114, in milliseconds before the time scalar.</summary>
    private const int ScaledTimesAt = 94, ScaledTimes = 10, DelayAmongTimes = ((int)SegyField.Delay - 1 - ScaledTimesAt) / 2;

    private static readonly Trace Blank = new([], 0);
    private static readonly int[] Scalars = [1, -10, -100, -1000, -10_000];
    private static readonly int[] CoarseScalars = [10, 100, 1000, 10_000];

    private readonly SegyTraceHeader header = new(new byte[SegyFields.HeaderSize * (1 + extraHeaders)], dialect);

    /// <summary>The scalar of the coordinates that are written anew.</summary>
    private int? CoordinateScalar { get; set; }

    /// <summary>
    /// Chooses one scalar for the file from its first traces, since some readers apply the first trace's to all.
    /// </summary>
    public void Foresee(IReadOnlyList<Trace> traces)
    {
        double[] values = [.. traces.SelectMany(trace => new[] { trace.Source, trace.Receiver, trace.CdpPoint })
            .OfType<SurveyPoint>()
            .SelectMany(point => new[] { point.X / dialect.Metres, point.Y / dialect.Metres })];

        // Room is left for a line that runs on for a hundred times as far as it has come.
        double reach = traces.Select(trace => trace.Receiver?.DistanceTo(traces[0].Receiver ?? default) ?? 0).Max();
        double largest = values.Select(Math.Abs).DefaultIfEmpty().Max() + 100 * reach;
        CoordinateScalar = values.Length > 0 ? ScalarFor([.. values, Math.Ceiling(largest)], int.MaxValue) : null;
    }

    /// <summary>The bytes, which last until the next call.</summary>
    /// <param name="trace">What to describe.</param>
    /// <param name="number">Its place in the file, from 1.</param>
    public byte[] Build(Trace trace, int number)
    {
        var native = trace.Native as SegyTraceHeader;
        Inherit(native, number);
        var stored = header.Describe(Blank, null);
        Set(SegyField.Record, trace.Record);
        Set(SegyField.Channel, trace.Channel);
        Set(SegyField.Cdp, trace.Cdp);
        if (stored.Blows != trace.Blows)
            Set(SegyField.Blows, Math.Min(trace.Blows, short.MaxValue));
        if (stored.Fold != trace.Fold)
            Set(SegyField.Fold, Math.Min(trace.Fold, short.MaxValue));
        if (stored.Unused != trace.Unused)
            Set(SegyField.Kind, trace.Unused ? 2 : 1);
        SetSampling(trace);

        // Private bytes of an old revision may look like a factor in a newer one, and stay as they are.
        if (trace.Scale != (native?.Dialect.IsSu == dialect.IsSu ? SegyTransduction.Read(native) ?? 1 : stored.Scale))
            SegyTransduction.Write(header, trace.Scale, inMillivolts: trace.Native is Seg2Header);
        SetTimes(trace, stored, native);
        SetPositions(trace, stored);
        if (trace.Statics != (native?.Dialect.IsSu == dialect.IsSu ? stored : native?.Describe(Blank, null))?.Statics)
            SetStatics(trace);
        return header.Bytes;
    }

    private void Inherit(SegyTraceHeader? native, int number)
    {
        Array.Clear(header.Bytes);
        if (native is null)
        {
            Set(SegyField.SequenceInLine, number);
            Set(SegyField.SequenceInFile, number);
            Set(SegyField.Kind, 1);
            return;
        }

        native.Bytes.AsSpan(0, Math.Min(native.Bytes.Length, header.Bytes.Length)).CopyTo(header.Bytes);
        if (native.Dialect.Order == dialect.Order)
            return;

        // SEG-Y's words are used whenever it is one of the two, so that going there and back restores the bytes.
        foreach (var (position, width) in SegyFields.Words(native.Dialect.IsSu && dialect.IsSu))
            header.Bytes.AsSpan(position - 1, width).Reverse();
        foreach (var (offset, width) in SegyExtension.IsIn(header.Bytes) ? SegyExtension.Words : [])
            header.Bytes.AsSpan(offset, width).Reverse();
    }

    private void SetSampling(Trace trace)
    {
        double microseconds = trace.Interval * 1e6;
        Set(SegyField.Samples, trace.Length <= ushort.MaxValue ? trace.Length : 0);
        Set(SegyField.Interval, microseconds < ushort.MaxValue ? (int)Math.Round(microseconds) : 0);
        SegyExtension.SetSampling(header.Bytes, dialect.Order, trace);
        if (dialect.IsSu && Math.Abs(header.Interval - trace.Interval) > 1e-7 * trace.Interval)
            dialect.Order.Write(header.Bytes, SegyTraceHeader.SuIntervalAt, (float)trace.Interval);
    }

    /// <summary>One scalar governs the delay and the uphole, static, lag and mute times, so all are written together.</summary>
    private void SetTimes(Trace trace, Trace stored, SegyTraceHeader? native)
    {
        // SU and revision 0 have no time scalar. A file of revision 0 that uses one all the same keeps it.
        double inheritedFactor = native?.TimeFactor ?? 1;
        bool hasScalar = dialect.File is { Revision: > 0 }
            || (!dialect.IsSu && inheritedFactor != 1 && native?.Dialect.File is { Revision: 0 });
        if (stored.Delay == trace.Delay && stored.Reference == trace.Reference && header.TimeFactor == inheritedFactor
            && (hasScalar || inheritedFactor == 1))
        {
            return;
        }

        // The clock holds whole seconds. A seismogram has no shot to keep at time zero, so the delay takes the rest.
        var clock = trace.Id is null ? trace.Reference : trace.StartTime;
        double seconds = trace.Id is not null && clock is { } start ? (double)start.Fraction / Instant.PerSecond : trace.Delay;
        Span<double> times = stackalloc double[ScaledTimes];
        for (int i = 0; i < times.Length; i++)
            times[i] = dialect.Order.Read<short>(header.Bytes, ScaledTimesAt + 2 * i) * inheritedFactor;
        times[DelayAmongTimes] = 1000 * seconds;

        int scalar = hasScalar ? ScalarFor(times, short.MaxValue) : 1;
        for (int i = 0; i < times.Length; i++)
        {
            short word = (short)Math.Clamp(Math.Round(times[i] / Factor(scalar)), short.MinValue, short.MaxValue);
            dialect.Order.Write(header.Bytes, ScaledTimesAt + 2 * i, word);

            // A tenth of a sample, in milliseconds.
            double held = word * Factor(scalar);
            if (Math.Abs(held - times[i]) <= 100 * trace.Interval || trace.Interval <= 0)
                continue;
            if (i == DelayAmongTimes)
                oddities.Warn($"The format holds a first sample at {times[i]:G7} ms only as {held:G7} ms.");
            else
                oddities.Warn($"The format holds a static, uphole or mute time of {times[i]:G7} ms only as {held:G7} ms.");
        }

        if (!dialect.IsSu)
            Set(SegyField.TimeScalar, scalar);
        if (Factor(scalar) != 1 && inheritedFactor == 1 && trace.Id is null)
        {
            oddities.Warn(
                $"A first sample at {1000 * seconds:G7} ms needs the time scalar of bytes 215-216, which some programs ignore.");
        }

        if (clock?.ToDateTime() is { } time && clock != stored.Reference)
        {
            Set(SegyField.Year, time.Year);
            Set(SegyField.Day, time.DayOfYear);
            Set(SegyField.Hour, time.Hour);
            Set(SegyField.Minute, time.Minute);
            Set(SegyField.Second, time.Second);
        }
    }

    /// <summary>In the unit that the time scalar gives, which is usually whole milliseconds.</summary>
    private void SetStatics(Trace trace)
    {
        int Word(double seconds) =>
            (int)Math.Clamp(Math.Round(1000 * seconds / header.TimeFactor), short.MinValue, short.MaxValue);
        var (source, receiver, applied, datum) = trace.Statics;
        Set(SegyField.SourceStatic, Word(source));

        // Two corrections that have been made must not look as if they were pending, however their sum is rounded.
        Set(SegyField.ReceiverStatic, applied != 0 && Word(applied) == 0 ? -Word(source) : Word(receiver));
        Set(SegyField.AppliedStatic, Word(applied));
        if (datum is not { } level)
            return;
        var (from, to) = (trace.Source ?? default, trace.Receiver ?? default);
        SetScaled(
            SegyField.ElevationScalar,
            [SegyField.SourceElevation, SegyField.SourceDepth, SegyField.ReceiverElevation, SegyField.ReceiverDatum,
                SegyField.SourceDatum],
            [from.Elevation, from.Depth, to.Elevation - to.Depth, level, level], dialect.Metres);
    }

    private void SetPositions(Trace trace, Trace stored)
    {
        var cdp = dialect.IsSu ? null : trace.CdpPoint;
        if (trace.Source is null && trace.Site is { } site && site != stored.Site)
            SetOnGlobe(site, trace.Event);
        else if (stored.Source != trace.Source || stored.Receiver != trace.Receiver
            || (cdp is not null && cdp != stored.CdpPoint))
            SetOnMap(trace.Source ?? default, trace.Receiver ?? default, cdp);
        else if (stored.Offset == trace.Offset)
            return;

        double offset = (trace.Offset ?? 0) / dialect.Metres;
        Set(SegyField.Offset, (int)Math.Round(offset));
        SegyExtension.SetReal(header.Bytes, dialect.Order, SegyField.Offset, offset);
    }

    private void SetOnMap(SurveyPoint source, SurveyPoint receiver, SurveyPoint? cdp)
    {
        Set(SegyField.CoordinateUnits, 1);
        ReadOnlySpan<SegyField> fields =
            [SegyField.SourceX, SegyField.SourceY, SegyField.ReceiverX, SegyField.ReceiverY, SegyField.CdpX, SegyField.CdpY];
        SetScaled(
            SegyField.CoordinateScalar, cdp is null ? fields[..4] : fields,
            [source.X, source.Y, receiver.X, receiver.Y, cdp?.X ?? 0, cdp?.Y ?? 0], dialect.Metres);
        SetHeights(source, receiver.Elevation - receiver.Depth);
    }

    /// <summary>In seconds of arc.</summary>
    private void SetOnGlobe(SensorSite site, EventOrigin? origin)
    {
        Set(SegyField.CoordinateUnits, 2);
        SetScaled(
            SegyField.CoordinateScalar, [SegyField.SourceX, SegyField.SourceY, SegyField.ReceiverX, SegyField.ReceiverY],
            [origin?.Longitude ?? 0, origin?.Latitude ?? 0, site.Longitude, site.Latitude], 1.0 / 3600);
        SetHeights(new(0, Depth: origin?.Depth ?? 0), site.Elevation - site.Depth);
    }

    private void SetHeights(SurveyPoint source, double receiver) => SetScaled(
        SegyField.ElevationScalar, [SegyField.SourceElevation, SegyField.SourceDepth, SegyField.ReceiverElevation],
        [source.Elevation, source.Depth, receiver], dialect.Metres);

    /// <summary>Keeps the scalar in force if it will do, since it also governs datums and water depths.</summary>
    private void SetScaled(SegyField scalarField, ReadOnlySpan<SegyField> fields, Span<double> values, double unit)
    {
        foreach (ref double value in values)
            value /= unit;
        int old = header[scalarField];
        int scalar = SegyTraceHeader.Factor(old) is not null && Holds(values, old, int.MaxValue) is (true, true)
            ? old
            : ScalarFor(values, int.MaxValue);
        if (scalarField == SegyField.CoordinateScalar)
        {
            // The file keeps to one scalar unless a coordinate outgrows it, or would lose over half of a centimetre.
            bool serves = CoordinateScalar is { } kept && Holds(values, kept, int.MaxValue) is (true, var exact)
                && (exact || kept <= -100);
            CoordinateScalar = scalar = serves ? CoordinateScalar!.Value : scalar;
        }

        if (scalarField == SegyField.ElevationScalar && scalar != old)
        {
            for (int at = (int)SegyField.SourceDepth + 3; at < (int)SegyField.ElevationScalar - 1; at += 4)
                dialect.Order.Write(
                    header.Bytes, at, (int)Math.Round(dialect.Order.Read<int>(header.Bytes, at) * Factor(old) / Factor(scalar)));
        }

        Set(scalarField, scalar);
        for (int i = 0; i < fields.Length; i++)
        {
            Set(fields[i], (int)Math.Round(values[i] / Factor(scalar)));
            SegyExtension.SetReal(header.Bytes, dialect.Order, fields[i], values[i]);
        }
    }

    /// <summary>The coarsest scalar that holds the values exactly, or else the finest at which they fit.</summary>
    private static int ScalarFor(ReadOnlySpan<double> values, int limit)
    {
        int finest = 0;
        foreach (int scalar in Scalars)
        {
            var (fits, exact) = Holds(values, scalar, limit);
            if (fits && exact)
                return scalar;
            finest = fits ? scalar : finest;
        }

        foreach (int scalar in CoarseScalars)
            finest = finest == 0 && Holds(values, scalar, limit).Fits ? scalar : finest;
        return finest;
    }

    private static (bool Fits, bool Exact) Holds(ReadOnlySpan<double> values, int scalar, int limit)
    {
        bool fits = true, exact = true;
        foreach (double value in values)
        {
            double scaled = value / Factor(scalar);
            fits &= Math.Abs(scaled) <= limit;
            exact &= Math.Abs(scaled - Math.Round(scaled)) < 1e-5;
        }

        return (fits, exact);
    }

    private static double Factor(int scalar) => SegyTraceHeader.Factor(scalar) ?? 1;

    private void Set(SegyField field, int value)
    {
        var (position, width) = SegyFields.Standard[field];
        if (width == 2)
            dialect.Order.Write(header.Bytes, position - 1, (short)value);
        else
            dialect.Order.Write(header.Bytes, position - 1, value);
    }
}
