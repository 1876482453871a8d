using Terrane.Earth;

namespace Terrane.Waveforms;

/// <summary>Where a source or a receiver of a survey stands, in metres. On a straight line <see cref="Y"/> is zero.</summary>
/// <param name="X">Along the line, or east.</param>
/// <param name="Y">Across the line, or north.</param>
/// <param name="Elevation">Of the ground, positive up; zero where unknown.</param>
/// <param name="Depth">Below the ground, for a buried charge or a borehole sensor.</param>
internal readonly record struct SurveyPoint(double X, double Y = 0, double Elevation = 0, double Depth = 0)
{
    public static SurveyPoint From(Position position) =>
        new(position.X, position.Y, double.IsNaN(position.Depth) ? 0 : -position.Depth);

    public Position ToPosition() => new(X, Y, Depth - Elevation);

    /// <summary>The distance on the map.</summary>
    public double DistanceTo(SurveyPoint other) => double.Hypot(other.X - X, other.Y - Y);

    /// <summary>
    /// The distance on the map, negative when <paramref name="other"/> lies back along the axis it mostly follows.
    /// </summary>
    public double OffsetTo(SurveyPoint other)
    {
        double dx = other.X - X, dy = other.Y - Y;
        return (Math.Abs(dx) >= Math.Abs(dy) ? dx : dy) < 0 ? -DistanceTo(other) : DistanceTo(other);
    }

    /// <summary>The straight distance through the ground.</summary>
    public double SlantDistanceTo(SurveyPoint other) =>
        double.Hypot(DistanceTo(other), other.Elevation - other.Depth - (Elevation - Depth));
}
