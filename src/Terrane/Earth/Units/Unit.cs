namespace Terrane.Earth;

/// <summary>What a unit measures.</summary>
internal enum Dimension
{
    Length,
    Time,
    Frequency,
    Velocity,
    Density,
    Angle,
    Fraction,
}

/// <summary>A unit that files and options may use. Inside, everything is SI, with angles in degrees.</summary>
/// <param name="Symbol">As people write it: <c>km/s</c>.</param>
/// <param name="Dimension">What it measures.</param>
/// <param name="ToSi">One of this unit in SI.</param>
internal sealed record Unit(string Symbol, Dimension Dimension, double ToSi)
{
    public static readonly Unit Metre = new("m", Dimension.Length, 1);
    public static readonly Unit Kilometre = new("km", Dimension.Length, 1000);
    public static readonly Unit Foot = new("ft", Dimension.Length, 0.3048);
    public static readonly Unit Second = new("s", Dimension.Time, 1);
    public static readonly Unit Millisecond = new("ms", Dimension.Time, 1e-3);

    /// <summary>For showing. What is read and written is spelt "us".</summary>
    public static readonly Unit Microsecond = new("µs", Dimension.Time, 1e-6);
    public static readonly Unit Hertz = new("Hz", Dimension.Frequency, 1);
    public static readonly Unit MetrePerSecond = new("m/s", Dimension.Velocity, 1);
    public static readonly Unit KilometrePerSecond = new("km/s", Dimension.Velocity, 1000);
    public static readonly Unit FootPerSecond = new("ft/s", Dimension.Velocity, 0.3048);
    public static readonly Unit KilogramPerCubicMetre = new("kg/m3", Dimension.Density, 1);
    public static readonly Unit GramPerCubicCentimetre = new("g/cm3", Dimension.Density, 1000);
    public static readonly Unit Degree = new("deg", Dimension.Angle, 1);
    public static readonly Unit Percent = new("%", Dimension.Fraction, 0.01);

    private static readonly Dictionary<string, Unit> BySpelling = new (Unit Unit, string Others)[]
    {
        (Metre, "metre metres meter meters"),
        (Kilometre, "kilometre kilometres kilometer kilometers"),
        (Foot, "foot feet"),
        (new("cm", Dimension.Length, 0.01), ""),
        (new("mm", Dimension.Length, 0.001), ""),
        (Second, "sec secs second seconds"),
        (Millisecond, "msec millisecond milliseconds"),
        (Microsecond with { Symbol = "us" }, "µs μs usec"),
        (new("min", Dimension.Time, 60), ""),
        (Hertz, "hertz"),
        (new("kHz", Dimension.Frequency, 1000), ""),
        (MetrePerSecond, "mps m/sec"),
        (KilometrePerSecond, "kmps km/sec"),
        (FootPerSecond, "fps ft/sec"),
        (KilogramPerCubicMetre, "kg/m³ kg/m^3"),
        (GramPerCubicCentimetre, "g/cm³ g/cm^3 g/cc"),
        (Degree, "° degree degrees"),
        (Percent, "percent"),
    }
    .SelectMany(entry => entry.Others.Split(' ', StringSplitOptions.RemoveEmptyEntries)
        .Append(entry.Unit.Symbol)
        .Select(spelling => KeyValuePair.Create(Key(spelling), entry.Unit)))
    .ToDictionary();

    /// <summary>The ending of a column name in this unit: <c>km_s</c>.</summary>
    public string Suffix => this == Percent ? "percent" : Key(Symbol);

    /// <summary>The velocity unit that goes with this length unit.</summary>
    public Unit PerSecond => Find(Symbol + "/s") ?? MetrePerSecond;

    /// <summary>The unit with this symbol, name or column suffix, in any letter case; null if there is none.</summary>
    public static Unit? Find(string spelling) => BySpelling.GetValueOrDefault(Key(spelling));

    /// <summary>The symbols of one dimension, for a message.</summary>
    public static string Symbols(Dimension dimension) =>
        string.Join(", ", BySpelling.Values.Where(unit => unit.Dimension == dimension).Select(unit => unit.Symbol).Distinct());

    public double FromSi(double value) => value / ToSi;

    private static string Key(string spelling) => spelling.Trim().Replace('/', '_').ToLowerInvariant();
}
