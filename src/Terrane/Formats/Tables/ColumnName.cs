using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>
/// A column that a reader looks for. Names match in any letter case, with any punctuation between their words, and with any
/// unit after them: <c>source_x</c> finds <c>source_x_km</c>, <c>Source X (m)</c> and <c>SourceX</c>.
/// </summary>
/// <param name="Name">Terrane's own name, without a unit.</param>
/// <param name="Dimension">What it measures; null for text and plain numbers.</param>
/// <param name="Synonyms">Other names, the most trusted first.</param>
internal sealed record ColumnName(string Name, Dimension? Dimension, params string[] Synonyms)
{
    public static readonly ColumnName X = new(
        "x", Earth.Dimension.Length, "easting", "east", "distance", "dist", "position", "chainage");
    public static readonly ColumnName Y = new("y", Earth.Dimension.Length, "northing", "north");
    public static readonly ColumnName Depth = new("depth", Earth.Dimension.Length, "dep");
    public static readonly ColumnName Elevation = new("elevation", Earth.Dimension.Length, "elev", "height", "altitude", "alt");
    public static readonly ColumnName Latitude = new("lat", Earth.Dimension.Angle, "latitude");
    public static readonly ColumnName Longitude = new("lon", Earth.Dimension.Angle, "longitude", "long", "lng");
    public static readonly ColumnName Thickness = new(
        "thickness", Earth.Dimension.Length, "thick", "thk", "layer_thickness", "h");
    public static readonly ColumnName Vp = new(
        "vp", Earth.Dimension.Velocity, "p_velocity", "p_wave_velocity", "velocity_p", "alpha");
    public static readonly ColumnName Vs = new("vs", Earth.Dimension.Velocity, "s_velocity", "s_wave_velocity", "shear_velocity",
        "shear_wave_velocity", "velocity_s", "beta");
    public static readonly ColumnName Density = new("density", Earth.Dimension.Density, "rho", "dens");
    public static readonly ColumnName Period = new("period", Earth.Dimension.Time, "per");
    public static readonly ColumnName Frequency = new("frequency", Earth.Dimension.Frequency, "freq", "f");
    public static readonly ColumnName Station = new("station", null, "sta", "station_name", "station_code", "station_id", "stn");
    public static readonly ColumnName Event = new("event", null, "event_id", "event_name", "evid", "earthquake");
    public static readonly ColumnName Phase = new("phase", null, "phase_name", "phase_code");

    /// <summary>The names that show a row of words to be a header.</summary>
    public static IEnumerable<ColumnName> Usual =>
        [X, Y, Depth, Elevation, Latitude, Longitude, Thickness, Vp, Vs, Density, Period, Frequency, Station, Event, Phase];

    public IEnumerable<string> Spellings => Synonyms.Prepend(Name);

    /// <summary>
    /// This column for one end of a path: <c>Latitude.Of("source", "src")</c> is <c>source_lat</c>, or <c>lat_src</c>.
    /// </summary>
    public ColumnName Of(params string[] owners) => new(
        $"{owners[0]}_{Name}",
        Dimension,
        [.. owners.SelectMany(owner => Spellings.SelectMany(name => new[] { $"{owner}_{name}", $"{name}_{owner}" })).Skip(1)]);

    /// <summary>This column with further, less trusted names.</summary>
    public ColumnName Or(params string[] more) => this with { Synonyms = [.. Synonyms, .. more] };
}
