using System.Globalization;
using Terrane.Earth;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>What is needed to understand the trace headers of one file.</summary>
/// <param name="Order">The byte order.</param>
/// <param name="Fields">Where the fields lie.</param>
/// <param name="File">The file's header; null in SU, which has none and gives bytes 181 to 240 meanings of its own.</param>
internal sealed record SegyDialect(Endian Order, SegyFields Fields, SegyFileHeader? File)
{
    public bool IsSu => File is null;

    /// <summary>The file's unit of length, in metres.</summary>
    public double Metres { get; init; } = File is { InFeet: true } ? Unit.Foot.ToSi : 1;

    /// <summary>What is believed in place of every trace's coordinate scalar.</summary>
    public int? CoordinateScalar { get; init; }
}

/// <summary>The header of a SEG-Y or SU trace and any extensions, as stored.</summary>
internal sealed record SegyTraceHeader(byte[] Bytes, SegyDialect Dialect) : INativeHeader
{
    /// <summary>Where SU keeps a sample interval as a float, in seconds.</summary>
    public const int SuIntervalAt = 180;

    /// <summary>No map coordinate is larger, in metres: such a number is something else.</summary>
    private const double LargestCoordinate = 1e8;

    /// <summary>In metres: beyond it, a position of exactly zero is taken as blank unless the offset bears it out.</summary>
    private const double LongestUnstatedOffset = 20_000;

    public IEnumerable<KeyValuePair<string, string>> Entries =>
        from word in SegyFields.Words(Dialect.IsSu)
        let value = Read(word)
        where value != 0
        let known = Enum.IsDefined((SegyField)word.Position) && !(Dialect.IsSu && word.Position > SuIntervalAt)
        select KeyValuePair.Create(
            known
                ? SegyFields.NameOf((SegyField)word.Position)
                : string.Create(CultureInfo.InvariantCulture, $"byte {word.Position}"),
            value.ToString(CultureInfo.InvariantCulture));

    /// <summary>The sample interval in seconds, or zero.</summary>
    public double Interval
    {
        get
        {
            double whole = (ushort)this[SegyField.Interval] / 1e6;
            if (!Dialect.IsSu)
                return SegyExtension.Interval(Bytes, Dialect.Order) is > 0 and var extended ? extended : whole;
            float exact = Dialect.Order.Read<float>(Bytes, SuIntervalAt);
            bool believed = exact is > 1e-9f and < 1e5f
                && (whole == 0 ? this[SegyField.Kind] <= 1 : Math.Abs(exact - whole) < 1e-6);
            return believed ? (double)(decimal)exact : whole;
        }
    }

    /// <summary>What turns the words of bytes 95 to 114 into milliseconds.</summary>
    public double TimeFactor => Dialect.IsSu ? 1 : Factor(this[SegyField.TimeScalar]) ?? 1;

    /// <summary>
    /// Whether bytes 29-30 say that it holds no ground motion: a dead or auxiliary trace (2 to 10), a vibrator's own signals
    /// or a table of velocities (18 to 24), or revision 2's gravity, electric and magnetic fields (26 to 38).
    /// </summary>
    private bool IsAuxiliary => this[SegyField.Kind] is var kind
        && (kind is (>= 2 and <= 10) or (>= 18 and <= 24) || (kind is >= 26 and <= 38 && Dialect.File is { Revision: >= 2 }));

    public int CoordinateScalar => this[SegyField.CoordinateScalar];

    public int this[SegyField field] =>
        field == SegyField.CoordinateScalar && Dialect.CoordinateScalar is { } given ? given : Read(Dialect.Fields[field]);

    /// <summary>What a scalar multiplies by: itself, or its inverse if negative. Null unless it is 0 or a power of ten.</summary>
    public static double? Factor(int scalar) => Math.Abs((long)scalar) switch
    {
        0 => 1,
        1 or 10 or 100 or 1000 or 10_000 => scalar > 0 ? scalar : -1.0 / scalar,
        _ => null,
    };

    /// <summary>The samples of <paramref name="trace"/> under this header.</summary>
    public Trace Describe(Trace trace, Oddities? oddities)
    {
        SurveyPoint source = new(
            Map(SegyField.SourceX, oddities), Map(SegyField.SourceY, oddities),
            Height(SegyField.SourceElevation, oddities), Height(SegyField.SourceDepth, oddities));
        SurveyPoint receiver = new(
            Map(SegyField.ReceiverX, oddities), Map(SegyField.ReceiverY, oddities),
            Height(SegyField.ReceiverElevation, oddities));
        double offset = (SegyExtension.Real(Bytes, Dialect.Order, SegyField.Offset) ?? this[SegyField.Offset]) * Dialect.Metres;
        var globe = OnGlobe(source, receiver, offset);
        if (offset == 0 && source.DistanceTo(receiver) > LongestUnstatedOffset)
        {
            // A stacked trace has one position, in either pair of fields, and the other pair is blank rather than far away.
            source = (source.X, source.Y) == (0, 0) ? source with { X = receiver.X, Y = receiver.Y } : source;
            receiver = (receiver.X, receiver.Y) == (0, 0) ? receiver with { X = source.X, Y = source.Y } : receiver;
        }

        bool placed = globe is null && (source != default || receiver != default);
        return trace with
        {
            Delay = Scaled(SegyField.Delay, SegyField.TimeScalar, oddities) / 1000,
            Reference = Clock(oddities),
            Record = this[SegyField.Record],
            Channel = this[SegyField.Channel],
            Cdp = this[SegyField.Cdp],
            Blows = Math.Max(this[SegyField.Blows], 1),
            Fold = Math.Max(this[SegyField.Fold], 0),
            Statics = new(
                this[SegyField.SourceStatic] * TimeFactor / 1000, this[SegyField.ReceiverStatic] * TimeFactor / 1000,
                this[SegyField.AppliedStatic] * TimeFactor / 1000,
                Height(SegyField.ReceiverDatum, null) is not 0 and > -12_000 and < 9000 and var datum ? datum : null),
            Scale = SegyTransduction.Read(this) ?? 1,
            Unused = IsAuxiliary,
            Source = placed ? source : null,
            Receiver = placed ? receiver : null,
            CdpPoint = globe is null ? CdpPoint(oddities) : null,
            Offset = placed ? Refined(offset, source.OffsetTo(receiver)) : offset != 0 ? offset : null,
            Event = globe?.Source,
            Site = globe?.Receiver,
            Native = this,
        };
    }

    /// <summary>
    /// The header holds whole metres, which is too coarse near the surface, where the coordinates may know better.
    /// </summary>
    private double Refined(double stated, double computed)
    {
        const double CoarseBelow = 200;
        double factor = Factor(this[SegyField.CoordinateScalar]) ?? 1, distance = Math.Abs(computed);
        bool rounded = distance < CoarseBelow && Math.Abs(Math.Abs(stated) - distance) < 1;
        bool scaledToo = factor < 1 && Math.Abs(Math.Abs(stated) * factor - distance) < 2 * factor;
        return stated == 0 ? computed : factor < 1 && (rounded || scaledToo) ? Math.CopySign(distance, stated) : stated;
    }

    /// <summary>
    /// Positions that are angles. Writers mislabel lengths as angles, which shows in their range or in the offset.
    /// </summary>
    private (EventOrigin? Source, SensorSite Receiver)? OnGlobe(SurveyPoint source, SurveyPoint receiver, double offset)
    {
        int units = this[SegyField.CoordinateUnits];
        if (units is < 2 or > 4 || receiver.Y == 0
            || (offset != 0 && Math.Abs(source.DistanceTo(receiver) - Math.Abs(offset)) < 1))
            return null;

        double[] stored = [source.Y, receiver.Y, source.X, receiver.X];
        double[] angles = Array.ConvertAll(stored, value => Degrees(value / Dialect.Metres));
        return angles[..2].All(angle => Math.Abs(angle) <= 90) && angles.All(angle => Math.Abs(angle) <= 360)
            ? (source.Y == 0 ? null : new(angles[0], angles[2], source.Depth - source.Elevation),
                new(angles[1], angles[3], receiver.Elevation))
            : null;

        double Degrees(double value) => units switch
        {
            2 => value / 3600,
            3 => value,
            _ => Math.Truncate(value / 10_000) + Math.Truncate(value % 10_000 / 100) / 60 + value % 100 / 3600,
        };
    }

    /// <summary>Revision 0 and SU leave these bytes to private use.</summary>
    private SurveyPoint? CdpPoint(Oddities? oddities)
    {
        if (Dialect.File is not { Revision: > 0 } && !Dialect.Fields.IsMoved(SegyField.CdpX))
            return null;
        SurveyPoint point = new(Map(SegyField.CdpX, oddities), Map(SegyField.CdpY, oddities));
        return point != default && point.DistanceTo(default) < LargestCoordinate ? point : null;
    }

    private Instant? Clock(Oddities? oddities)
    {
        int year = this[SegyField.Year], day = this[SegyField.Day];
        if (year is > 0 and < 100 && day > 0)
        {
            year = HeaderDates.FullYear(year);
            oddities?.Note($"The year has two digits, and is read as {year}.");
        }

        return year is >= 1900 and <= 2200
            ? Instant.FromDayOfYear(year, day, this[SegyField.Hour], this[SegyField.Minute], this[SegyField.Second])
            : null;
    }

    private double Map(SegyField field, Oddities? oddities) => Length(field, SegyField.CoordinateScalar, oddities);

    private double Height(SegyField field, Oddities? oddities) => Length(field, SegyField.ElevationScalar, oddities);

    private double Length(SegyField field, SegyField scalar, Oddities? oddities) =>
        (SegyExtension.Real(Bytes, Dialect.Order, field) ?? Scaled(field, scalar, oddities)) * Dialect.Metres;

    private double Scaled(SegyField field, SegyField scalarField, Oddities? oddities)
    {
        double value = this[field];
        if (value == 0 || (scalarField == SegyField.TimeScalar && Dialect.IsSu))
            return value;

        int scalar = this[scalarField];
        if (Factor(scalar) is not null)
            return scalar < 0 ? value / -scalar : value * Math.Max(scalar, 1);
        oddities?.Warn(
            $"The {SegyFields.NameOf(scalarField).Replace('_', ' ')} {scalar} is not a power of ten, and is not applied.");
        return value;
    }

    private int Read((int Position, int Width) word) => word.Width == 2
        ? Dialect.Order.Read<short>(Bytes, word.Position - 1)
        : Dialect.Order.Read<int>(Bytes, word.Position - 1);
}
