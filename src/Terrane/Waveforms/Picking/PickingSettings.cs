namespace Terrane.Waveforms;

/// <summary>Choices in picking first breaks. Nothing about the wavelet or the velocities needs to be given.</summary>
public sealed record PickingSettings
{
    /// <summary>Whether records with the same source and receivers are summed first.</summary>
    public bool StackRepeats { get; init; } = true;

    /// <summary>Whether a shot whose times contradict its trigger is given a time shift.</summary>
    public bool EstimateShifts { get; init; } = true;

    /// <summary>Picks nearer to the source than this, in metres, are left out.</summary>
    public double? MinOffset { get; init; }

    /// <summary>Picks further from the source than this, in metres, are left out.</summary>
    public double? MaxOffset { get; init; }

    /// <summary>The most threads to use; 0 for one on each core. Results do not depend on it.</summary>
    public int Threads { get; init; }
}
