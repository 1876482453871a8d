namespace Terrane.Reflection;

internal enum MarkKind
{
    /// <summary>An outline, such as that of broken or gas-charged rock.</summary>
    Zone,

    /// <summary>The floor of a channel from bank to bank, which a straight top closes.</summary>
    Channel,

    /// <summary>An arrow from its first point to its last, for the way that one side of a fault has moved.</summary>
    Slip,
}

/// <summary>Something that a person has marked on a section.</summary>
/// <param name="Name">What it is called.</param>
/// <param name="Kind">What it is.</param>
/// <param name="Points">In the order drawn.</param>
internal sealed record SectionMark(string Name, MarkKind Kind, IReadOnlyList<SectionPoint> Points)
{
    public bool IsWhole => Points.Count >= (Kind == MarkKind.Slip ? 2 : 3);

    /// <summary>Its extent along the line and in depth, in metres, and the area within it, by the shoelace formula.</summary>
    public (double From, double To, double Top, double Bottom, double Area) Measure(Section section, VelocityField velocities)
    {
        (double X, double Z)[] places =
            [.. Points.Select(point =>
                (section.DistanceAt(section.IndexOfCdp(point.Cdp)), velocities.DepthAt(point.Cdp, point.Time)))];
        double twice = places.Zip([.. places[1..], places[0]], (a, b) => a.X * b.Z - b.X * a.Z).Sum();
        return (places.Min(place => place.X), places.Max(place => place.X), places.Min(place => place.Z),
            places.Max(place => place.Z),
            Kind == MarkKind.Slip ? double.NaN : Math.Abs(twice) / 2);
    }
}
