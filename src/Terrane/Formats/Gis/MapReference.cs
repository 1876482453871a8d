using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>What the numbers of an exported map mean.</summary>
/// <param name="Coordinates">Longitude and latitude, or x and y.</param>
/// <param name="System">Null for x and y in no known system.</param>
/// <param name="Survey">The survey's own unit of length.</param>
internal sealed record MapReference(Coordinates Coordinates, CoordinateSystem? System, Unit Survey)
{
    public static MapReference Geographic { get; } = new(Coordinates.Geographic, CoordinateSystem.Wgs84, Unit.Metre);

    /// <summary>The system's unit. Where that is not known, it is feet for a survey in feet, and otherwise metres.</summary>
    public Unit Length => (SystemUnit is { } metres ? metres != 1 : Survey == Unit.Foot) ? Unit.Foot : Unit.Metre;

    private double? SystemUnit => Coordinates == Coordinates.Cartesian ? System?.UnitLength : null;

    /// <summary>
    /// An X or a Y of a <see cref="Position"/>, in the system's own unit. A survey's feet count as the system's feet.
    /// </summary>
    public double FromSi(double coordinate) =>
        Coordinates == Coordinates.Geographic ? coordinate
        : Survey != Unit.Foot && SystemUnit is { } metres ? coordinate / metres
        : Length.FromSi(coordinate);
}
