namespace Terrane.Synthetics;

/// <summary>One source and its receivers, in metres along the line.</summary>
internal sealed record Shot(double Source, double[] Receivers)
{
    public double Left => Math.Min(Source, Receivers.Min());

    public double Right => Math.Max(Source, Receivers.Max());
}

/// <summary>What is to be recorded. Lengths are in metres and times in seconds.</summary>
/// <param name="Shots">At least one. A zero-offset survey has one receiver to each.</param>
/// <param name="Wavelet">The source's pulse.</param>
/// <param name="Duration">The time of the last sample.</param>
/// <param name="Interval">Between samples.</param>
internal sealed record Survey(IReadOnlyList<Shot> Shots, Wavelet Wavelet, double Duration, double Interval)
{
    public double SourceDepth { get; init; }

    public double ReceiverDepth { get; init; }

    /// <summary>
    /// How far beyond its source and receivers each shot sees the model; by default as far as an echo could come from.
    /// </summary>
    public double? Aperture { get; init; }

    public int Samples => (int)Math.Round(Duration / Interval) + 1;

    public bool IsZeroOffset => Shots.Count > 1 && Shots.All(shot => shot.Receivers.Length == 1);
}
