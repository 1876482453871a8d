using Terrane.Earth;
using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>What a model says of one observation.</summary>
/// <param name="Time">The predicted time, s, or for a teleseism its delay on the 1-D Earth; NaN if there is no ray.</param>
/// <param name="Note">Why there is no ray, or what is odd about it.</param>
internal readonly record struct Prediction(double Time, string? Note = null)
{
    /// <summary>The derivatives of the time with respect to the unknowns.</summary>
    public ReadOnlyMemory<SparseEntry> Row { get; init; }

    /// <summary>Points along the ray, if it was asked for.</summary>
    public Point3[]? Path { get; init; }

    /// <summary>Where the ray reflects from a surface or crosses one, if it was asked for.</summary>
    public (int Surface, Point3 Point, bool Reflects)[]? Touches { get; init; }

    public bool HasRay => !double.IsNaN(Time);
}
