using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>How a point of a ray may move.</summary>
internal enum NodeKind : byte
{
    /// <summary>Anywhere in its layer.</summary>
    Free,

    /// <summary>Only on its surface, where the ray crosses or reflects.</summary>
    Corner,

    /// <summary>Only on its surface, along which a head wave runs.</summary>
    Glide,

    /// <summary>Not at all: a source or a receiver.</summary>
    End,
}

/// <summary>A point of a ray, with the segment that follows it. Bending fills in all but the first four fields.</summary>
internal struct RayNode(Point3 point, int layer, NodeKind kind = NodeKind.Free, int surface = -1)
{
    public Point3 Point = point;

    /// <summary>The layer that the following segment lies in.</summary>
    public int Layer = layer;

    public NodeKind Kind = kind;

    /// <summary>The surface that the point lies on, or that a free point is pressed against; otherwise −1.</summary>
    public int Surface = surface;

    /// <summary>
    /// That surface's slopes in X and Y. For a free point, Z is +1 if the surface is beneath it and −1 if above.
    /// </summary>
    public Point3 Slope;

    /// <summary>The medium on the side of the previous segment.</summary>
    public Probe Before;

    /// <summary>The medium on the side of the following segment.</summary>
    public Probe After;

    /// <summary>The following segment's length, m.</summary>
    public double Length;

    /// <summary>The following segment's direction: east, north and down.</summary>
    public Point3 Direction;

    /// <summary>The change of the ray's time with this point's local x, y and z.</summary>
    public Point3 Pull;

    /// <summary>Whether a run of segments in one layer ends here.</summary>
    public readonly bool EndsLeg => Kind is NodeKind.Corner or NodeKind.End;
}
