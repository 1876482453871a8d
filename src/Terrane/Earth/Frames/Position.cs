namespace Terrane.Earth;

/// <summary>A place in the Earth.</summary>
/// <param name="X">Metres along a profile or east; longitude in degrees where coordinates are geographic.</param>
/// <param name="Y">Metres north, or 0 on a profile; latitude in degrees where coordinates are geographic.</param>
/// <param name="Depth">Metres below the datum, so minus the elevation. NaN means on the surface, wherever that is.</param>
public readonly record struct Position(double X, double Y, double Depth)
{
    /// <summary>The horizontal distance, m; on the globe, along the great circle at sea level.</summary>
    internal double DistanceTo(Position other, Coordinates coordinates) => coordinates == Coordinates.Cartesian
        ? double.Hypot(other.X - X, other.Y - Y)
        : GeoPoint.MetresPerDegree * new GeoPoint(Y, X).ToGeocentric().DistanceTo(new GeoPoint(other.Y, other.X).ToGeocentric());
}

/// <summary>What the X and Y of a <see cref="Position"/> mean.</summary>
public enum Coordinates
{
    /// <summary>Metres on a flat Earth.</summary>
    Cartesian,

    /// <summary>Longitude and geographic latitude, in degrees.</summary>
    Geographic,
}
