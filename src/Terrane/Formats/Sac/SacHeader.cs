using System.Globalization;
using System.Text;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>The 70 reals, 40 integers and 192 characters of a SAC header, reached by their usual names.</summary>
internal sealed class SacHeader : INativeHeader
{
    public const int Size = 632;
    public const int Undefined = -12345;
    public const int TextSize = 192;

    /// <summary>The reals that version 7 repeats after the samples in double precision, in their order there.</summary>
    public static readonly string[] Footer =
        "delta b e o a t0 t1 t2 t3 t4 t5 t6 t7 t8 t9 f evlo evla stlo stla sb sdelta".Split(' ');

    private static readonly string[] RealNames = (
        "delta depmin depmax scale odelta b e o a fmt t0 t1 t2 t3 t4 t5 t6 t7 t8 t9 f resp0 resp1 resp2 resp3 resp4 resp5 resp6 "
        + "resp7 resp8 resp9 stla stlo stel stdp evla evlo evel evdp mag user0 user1 user2 user3 user4 user5 user6 user7 user8 "
        + "user9 dist az baz gcarc sb sdelta depmen cmpaz cmpinc xminimum xmaximum yminimum ymaximum").Split(' ');

    private static readonly string[] IntegerNames = (
        "nzyear nzjday nzhour nzmin nzsec nzmsec nvhdr norid nevid npts nsnpts nwfid nxsize nysize - iftype idep iztype - iinst "
        + "istreg ievreg ievtyp iqual isynth imagtyp imagsrc ibody - - - - - - - leven lpspol lovrok lcalda").Split(' ');

    /// <summary>One name for each eight characters. The event's name takes sixteen.</summary>
    private static readonly string[] TextNames =
        ("kstnm kevnm - khole ko ka kt0 kt1 kt2 kt3 kt4 kt5 kt6 kt7 kt8 kt9 kf kuser0 kuser1 kuser2 "
        + "kcmpnm knetwk kdatrd kinst").Split(' ');

    public double[] Reals { get; init; } = [.. Enumerable.Repeat<double>(Undefined, 70)];

    public int[] Integers { get; init; } = [.. Enumerable.Repeat(Undefined, 40)];

    public byte[] Characters { get; init; } =
        Encoding.ASCII.GetBytes(string.Concat(TextNames.Select(name => name == "-" ? "        " : "-12345  ")));

    public IEnumerable<KeyValuePair<string, string>> Entries =>
        RealNames.Select(name => (name, value: ((float?)this[name])?.ToString(CultureInfo.InvariantCulture)))
            .Concat(IntegerNames.Where(name => name != "-")
                .Select(name => (name, value: Integer(name)?.ToString(CultureInfo.InvariantCulture))))
            .Concat(TextNames.Where(name => name != "-").Select(name => (name, value: (string?)Text(name))))
            .Where(entry => !string.IsNullOrEmpty(entry.value))
            .Select(entry => KeyValuePair.Create(entry.name, entry.value!));

    /// <summary>The clock at time zero.</summary>
    public Instant? Reference => Integer("nzyear") is { } year && Integer("nzjday") is { } day
        ? Instant.FromDayOfYear(
            HeaderDates.FullYear(year), day, Integer("nzhour") ?? 0, Integer("nzmin") ?? 0, Integer("nzsec") ?? 0,
            (Integer("nzmsec") ?? 0) * 1_000_000L)
        : null;

    /// <summary>A real, such as <c>dist</c> or <c>t0</c>; null if it is undefined.</summary>
    public double? this[string name]
    {
        get => Reals[Array.IndexOf(RealNames, name)] is not Undefined and var value && double.IsFinite(value) ? value : null;
        set => Reals[Array.IndexOf(RealNames, name)] = value ?? Undefined;
    }

    public int? Integer(string name) => Integers[Array.IndexOf(IntegerNames, name)] is not Undefined and var value ? value : null;

    public void Set(string name, int? value) => Integers[Array.IndexOf(IntegerNames, name)] = value ?? Undefined;

    /// <summary>A string, such as <c>kstnm</c>; empty if it is undefined.</summary>
    public string Text(string name) =>
        HeaderText.Read(Field(name)) is var text && text.StartsWith("-12345", StringComparison.Ordinal) ? "" : text;

    /// <summary>Stores as much of a string as fits, unless it is already there.</summary>
    public void Set(string name, string value)
    {
        if (Text(name) != value)
            HeaderText.Write(Field(name), value.Length > 0 ? value : "-12345");
    }

    public SacHeader Copy() => new() { Reals = [.. Reals], Integers = [.. Integers], Characters = [.. Characters] };

    /// <summary>The samples of <paramref name="trace"/> under this header.</summary>
    public Trace Describe(Trace trace, Oddities? oddities)
    {
        var reference = Reference;
        ChannelId id = new(Text("knetwk"), Text("kstnm"), Text("khole"), Text("kcmpnm"));
        return trace with
        {
            Interval = TrueInterval(this["delta"] ?? 0),
            Delay = this["b"] ?? 0,
            Reference = reference,
            Id = id,
            Site = this["stla"] is { } latitude && this["stlo"] is { } longitude
                ? new(Plain(latitude), Plain(longitude), Plain(this["stel"] ?? 0), Plain(this["stdp"] ?? 0))
                : null,
            Azimuth = this["cmpaz"],
            Dip = this["cmpinc"] - 90,
            Event = this["evla"] is { } north && this["evlo"] is { } east
                ? new(
                    Plain(north),
                    Plain(east),
                    EventDepth(oddities),
                    reference + this["o"],
                    this["mag"] is { } size ? Plain(size) : null,
                    Text("kevnm"))
                : null,
            OriginTime = this["o"],
            Offset = this["dist"] * 1000,
            BackAzimuth = this["baz"],
            Scale = this["scale"] is { } scale and not 0 ? scale : 1,
            Native = this,
        };
    }

    /// <summary>
    /// The interval that a single stands for: a whole number of microseconds, or of samples a second, within its rounding.
    /// Taken as stored, 0.040000003 would put a day's last sample 7 ms late.
    /// </summary>
    private static double TrueInterval(double stored)
    {
        double[] candidates = [Math.Round(stored, 6), 1 / Math.Round(1 / stored), stored];
        return stored > 0 ? candidates.First(candidate => Math.Abs(candidate / stored - 1) < 3e-7) : 0;
    }

    /// <summary>The shortest decimal that gives a single, so that 644.6 does not become 644.599976.</summary>
    private static double Plain(double value) =>
        (float)value == value ? NumberText.Widen((float)value) : value;

    /// <summary>SAC once held metres and now holds kilometres, and no earthquake is 800 km deep.</summary>
    private double? EventDepth(Oddities? oddities)
    {
        if (this["evdp"] is not { } depth)
            return null;
        if (Math.Abs(depth) <= 800)
            return Plain(depth) * 1000;
        oddities?.Note($"The event depth {depth:G7} is read as metres.");
        return Plain(depth);
    }

    private Span<byte> Field(string name) => Characters.AsSpan(8 * Array.IndexOf(TextNames, name), name == "kevnm" ? 16 : 8);
}
