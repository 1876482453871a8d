using System.Globalization;

namespace Terrane.Earth;

/// <summary>
/// A coordinate reference system, by its number in the EPSG register. Terrane only passes the number on, so any will do; the
/// UTM zones of WGS 84 are the only ones that it can turn into latitude and longitude.
/// </summary>
internal sealed record CoordinateSystem(int Code)
{
    public static readonly CoordinateSystem Wgs84 = new(4326);

    /// <summary>Whether it is known to be one of latitude and longitude: WGS 84, ETRS89, NAD83, NAD27, GDA or NZGD2000.</summary>
    public bool IsGeographic => Code is 4326 or 4979 or 4258 or 4269 or 4267 or 4283 or 7844 or 4167;

    /// <summary>The projection, if this is a UTM zone of WGS 84.</summary>
    public UtmZone? Zone => Code is (> 32600 and <= 32660) or (> 32700 and <= 32760) ? new(Code % 100, Code < 32700) : null;

    /// <summary>The length of the unit of x and y in metres, if it is known.</summary>
    public double? UnitLength => SystemUnits.Of(Code);

    /// <summary>Reads <c>EPSG:32633</c>, or the number alone. GeoTIFF has room for numbers below 32767.</summary>
    public static CoordinateSystem Parse(string text) => TryParse(text) ?? throw new InputException(
        $"'{text}' is no EPSG code.", "Write it as in EPSG:32633, which is UTM zone 33 north on WGS 84.");

    public static CoordinateSystem? TryParse(string? text) =>
        int.TryParse(
            text?.ToUpperInvariant().Replace("EPSG", "", StringComparison.Ordinal).Trim(':', ' '), NumberStyles.None,
            CultureInfo.InvariantCulture, out int code) && code is >= 1024 and < 32767
            ? new(code)
            : null;

    public override string ToString() => FormattableString.Invariant($"EPSG:{Code}");
}
