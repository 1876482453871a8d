using Terrane.Earth;

namespace Terrane.Tomography;

/// <summary>One arrival of one wave at one receiver.</summary>
/// <param name="Source">The shot or earthquake.</param>
/// <param name="Receiver">The geophone or station.</param>
/// <param name="Time">The travel time in seconds; NaN in a planned survey.</param>
public sealed record Pick(Position Source, Position Receiver, double Time)
{
    /// <summary>The standard error of the time in seconds; NaN if it is not known.</summary>
    public double Error { get; init; } = double.NaN;

    /// <summary>
    /// The phase's name or the file's code for it, such as <c>PmP</c>, <c>S</c> or <c>5</c>; null for a first arrival.
    /// </summary>
    public string? Phase { get; init; }

    /// <summary>The name of the shot or event, if it has one.</summary>
    public string? SourceName { get; init; }

    /// <summary>The name of the geophone or station, if it has one.</summary>
    public string? ReceiverName { get; init; }

    /// <summary>
    /// Whether <see cref="Time"/> is a teleseismic residual against a 1-D Earth, known only relative to the others of its
    /// event and phase.
    /// </summary>
    public bool IsRelative { get; init; }

    /// <summary>A quality from 0 to 1, where the file gives that and no error. The error is divided by it.</summary>
    internal double Quality { get; init; } = 1;

    /// <summary>Where the pick was read, for messages.</summary>
    internal (string File, int Line)? Origin { get; init; }

    /// <summary>The cells of <see cref="PickSet.ExtraColumns"/>, as text.</summary>
    internal IReadOnlyList<string> Extra { get; init; } = [];
}
