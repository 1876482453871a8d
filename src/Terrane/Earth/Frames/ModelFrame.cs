namespace Terrane.Earth;

/// <summary>The shape of the space that a model fills.</summary>
internal enum Geometry
{
    Profile,
    Volume,
    Sphere,
}

/// <summary>Turns the user's coordinates into a model's own metres, and back.</summary>
internal abstract record ModelFrame
{
    public abstract Geometry Geometry { get; }

    public virtual Coordinates Coordinates => Geometry == Geometry.Sphere ? Coordinates.Geographic : Coordinates.Cartesian;

    public abstract Point3 ToLocal(Position position);

    public abstract Position ToWorld(Point3 point);
}

/// <summary>A vertical plane. Local x runs along it and local y is the distance to its left, which the model ignores.</summary>
/// <param name="OriginX">Where local x is 0, in the user's metres; or its longitude.</param>
/// <param name="OriginY">Where local x is 0, in the user's metres; or its latitude.</param>
/// <param name="Azimuth">The direction of local x, in degrees clockwise from the user's y axis.</param>
internal sealed record ProfileFrame(double OriginX = 0, double OriginY = 0, double Azimuth = 90) : ModelFrame
{
    public override Geometry Geometry => Geometry.Profile;

    /// <summary>
    /// The x axis if the points lie along it. Otherwise their principal axis, running east or else north, from the first of them.
    /// </summary>
    public static ProfileFrame Through(IReadOnlyList<Position> points)
    {
        if (points.All(point => point.Y == points[0].Y))
            return new(0, points[0].Y);

        double x = points.Average(point => point.X), y = points.Average(point => point.Y);
        double angle = 0.5 * Math.Atan2(
            2 * points.Sum(point => (point.X - x) * (point.Y - y)),
            points.Sum(point => Math.Pow(point.X - x, 2) - Math.Pow(point.Y - y, 2)));
        if (angle < -Math.PI / 2 + 1e-9)
            angle = Math.PI / 2;
        var centred = new ProfileFrame(x, y, 90 - double.RadiansToDegrees(angle));
        var origin = centred.ToWorld(new(points.Min(point => centred.ToLocal(point).X), 0, 0));
        return centred with { OriginX = origin.X, OriginY = origin.Y };
    }

    /// <summary>Whether the user gives latitude and longitude, which are laid flat about the origin.</summary>
    public bool IsOnGlobe { get; init; }

    public override Coordinates Coordinates => IsOnGlobe ? Coordinates.Geographic : Coordinates.Cartesian;

    public override Point3 ToLocal(Position position)
    {
        var (east, north) = double.SinCosPi(Azimuth / 180);
        var (x, y) = IsOnGlobe
            ? new LocalMap(new(OriginY, OriginX)).Project(new(position.Y, position.X))
            : (position.X - OriginX, position.Y - OriginY);
        return new(x * east + y * north, y * east - x * north, position.Depth);
    }

    public override Position ToWorld(Point3 point)
    {
        var (east, north) = double.SinCosPi(Azimuth / 180);
        double x = point.X * east - point.Y * north, y = point.X * north + point.Y * east;
        if (!IsOnGlobe)
            return new(OriginX + x, OriginY + y, point.Z);

        var place = new LocalMap(new(OriginY, OriginX)).Unproject(x, y);
        return new(place.Longitude, place.Latitude, point.Z);
    }
}

/// <summary>A box on a flat Earth, in the user's own metres.</summary>
internal sealed record VolumeFrame : ModelFrame
{
    public override Geometry Geometry => Geometry.Volume;

    public override Point3 ToLocal(Position position) => new(position.X, position.Y, position.Depth);

    public override Position ToWorld(Point3 point) => new(point.X, point.Y, point.Z);
}
