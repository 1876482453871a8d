namespace Terrane.Earth;

/// <summary>A place in the Earth.</summary>
/// <param name="X">Metres along a profile or east; longitude in degrees where coordinates are geographic.</param>
/// <param name="Y">Metres north, or 0 on a profile; latitude in degrees where coordinates are geographic.</param>
/// <param name="Depth">Metres below the datum, so minus the elevation. NaN means on the surface, wherever that is.</param>
public readonly record struct Position(double X, double Y, double Depth);

/// <summary>What the X and Y of a <see cref="Position"/> mean.</summary>
public enum Coordinates
{
    /// <summary>Metres on a flat Earth.</summary>
    Cartesian,

    /// <summary>Longitude and geographic latitude, in degrees.</summary>
    Geographic,
}
