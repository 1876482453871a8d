namespace Terrane.Earth;

/// <summary>A vector from the Earth's centre: X toward 0° E on the equator, Y toward 90° E and Z toward the north pole.</summary>
internal readonly record struct GeoVector(double X, double Y, double Z)
{
    public double Length => Math.Sqrt(Dot(this));

    public GeoVector Normalized => 1 / Length * this;

    /// <summary>Where it pierces the sphere.</summary>
    public GeoPoint Point => new(180 / Math.PI * Math.Atan2(Z, Math.Sqrt(X * X + Y * Y)), 180 / Math.PI * Math.Atan2(Y, X));

    public static GeoVector operator +(GeoVector a, GeoVector b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static GeoVector operator -(GeoVector a, GeoVector b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static GeoVector operator *(double scale, GeoVector a) => new(scale * a.X, scale * a.Y, scale * a.Z);

    public double Dot(GeoVector other) => X * other.X + Y * other.Y + Z * other.Z;

    public GeoVector Cross(GeoVector other) =>
        new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);

    /// <summary>In degrees, as atan2(|a × b|, a · b), which keeps its digits near 0° and 180° where acos does not.</summary>
    public double AngleTo(GeoVector other) => 180 / Math.PI * Math.Atan2(Cross(other).Length, Dot(other));
}
