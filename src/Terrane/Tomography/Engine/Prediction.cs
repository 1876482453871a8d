using Terrane.Earth;
using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>What a model says of one observation.</summary>
/// <param name="Time">The predicted time, s, or for a teleseism its delay on the 1-D Earth; NaN if there is no ray.</param>
/// <param name="Note">Why there is no ray, or what is odd about it.</param>
internal readonly record struct Prediction(double Time, string? Note = null)
{
    /// <summary>The note on a refraction that has no ray in its own layer.</summary>
    public const string Precritical = "short of the critical distance, so timed as the reflection";

    /// <summary>The derivatives of the time with respect to the unknowns.</summary>
    public ReadOnlyMemory<SparseEntry> Row { get; init; }

    /// <summary>The part of the matrix that the row is in; −1 if this rank does not hold it.</summary>
    public int Part { get; init; } = -1;

    /// <summary>Points along the ray, if it was asked for.</summary>
    public Point3[]? Path { get; init; }

    /// <summary>Where the ray reflects from a surface or crosses one, if it was asked for.</summary>
    public (int Surface, Point3 Point, bool Reflects)[]? Touches { get; init; }

    public bool HasRay => !double.IsNaN(Time);

    /// <summary>What other ranks are told: everything but the row.</summary>
    public static Packing<Prediction> WithoutRow { get; } = new(
        (writer, prediction) =>
        {
            writer.Write(prediction.Time);
            writer.WriteOptional(prediction.Note, writer.Write);
            writer.WriteOptional(prediction.Path, path => writer.WriteValues<Point3>(path));
            writer.WriteOptional(prediction.Touches, touches => writer.WriteValues<(int, Point3, bool)>(touches));
        },
        reader => new(reader.ReadDouble(), reader.ReadOptional(one => string.Intern(one.ReadString())))
        {
            Path = reader.ReadOptional(Packing.ReadValues<Point3>),
            Touches = reader.ReadOptional(Packing.ReadValues<(int, Point3, bool)>),
        });
}
