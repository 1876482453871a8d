using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>What the numbers of an exported map mean.</summary>
/// <param name="Coordinates">Longitude and latitude, or x and y.</param>
/// <param name="System">Null for x and y in no known system.</param>
/// <param name="Survey">The survey's own unit of length.</param>
internal sealed record MapReference(Coordinates Coordinates, CoordinateSystem? System, Unit Survey)
{
    public static MapReference Geographic { get; } = new(Coordinates.Geographic, CoordinateSystem.Wgs84, Unit.Metre);

    /// <summary>No system counts in kilometres. A survey in feet is taken to be in a system of feet.</summary>
    public Unit Length => Survey == Unit.Foot && System?.Zone is null ? Unit.Foot : Unit.Metre;

    /// <summary>An X or a Y of a <see cref="Position"/>, in the system's own unit.</summary>
    public double FromSi(double coordinate) => Coordinates == Coordinates.Geographic ? coordinate : Length.FromSi(coordinate);
}
