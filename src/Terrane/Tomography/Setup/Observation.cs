using Terrane.Earth;
using Terrane.Traveltimes;

namespace Terrane.Tomography;

/// <summary>A pick as the engine uses it: in the model's frame, with its phase and error settled.</summary>
/// <param name="Pick">Its place among the picks.</param>
/// <param name="Source">The source; for a teleseism, far outside the model.</param>
/// <param name="Receiver">The receiver.</param>
/// <param name="Time">The observed time or relative residual, s.</param>
/// <param name="Phases">The paths that it may have taken. The one nearest in time is used.</param>
internal sealed record Observation(int Pick, Point3 Source, Point3 Receiver, double Time, Phase[] Phases)
{
    /// <summary>The standard error, s.</summary>
    public double Error { get; init; } = double.NaN;

    /// <summary>The user's factor on its weight.</summary>
    public double Weight { get; init; } = 1;

    /// <summary>The phase as the picks name it.</summary>
    public string Label { get; init; } = "";

    /// <summary>The true horizontal distance, m.</summary>
    public double Offset { get; init; }

    /// <summary>How much of the true distance was lost in projecting a crooked line onto a profile, m.</summary>
    public double LostOffset { get; init; }

    /// <summary>The number of the source. Teleseisms are numbered apart, one for each event and phase.</summary>
    public int SourceNumber { get; init; }

    /// <summary>The number of the receiver's position and wave.</summary>
    public int StationNumber { get; init; }

    /// <summary>The teleseism's phase, if the time is a relative residual.</summary>
    public GlobalPhase? Teleseism { get; init; }

    public bool IsLocal => Teleseism is null;

    public Wave Wave => Phases[0].Wave;

    /// <summary>The points that must lie inside the model.</summary>
    public IEnumerable<Point3> Ends => IsLocal ? [Source, Receiver] : [Receiver];
}
