using Terrane.Earth;
using Terrane.Traveltimes;

namespace Terrane.Teleseismic;

/// <summary>
/// Choices for adaptive stacking, in SI and degrees. What is left null is chosen from the phase or from the data.
/// </summary>
public sealed record StackSettings
{
    /// <summary>The phase to cut about. A tcas file names its own.</summary>
    public string Phase { get; init; } = "P";

    /// <summary>The Earth that predicts the arrivals; ak135 by default.</summary>
    public GlobalTimes? Earth { get; init; }

    /// <summary>Events nearer to the middle of the stations are left out.</summary>
    public double? MinDistance { get; init; } = 15;

    /// <summary>Events farther from it are left out.</summary>
    public double? MaxDistance { get; init; }

    /// <summary>Shallower events are left out.</summary>
    public double? MinDepth { get; init; }

    /// <summary>Deeper events are left out.</summary>
    public double? MaxDepth { get; init; }

    /// <summary>Smaller events are left out. An event with no magnitude passes.</summary>
    public double? MinMagnitude { get; init; }

    /// <summary>Larger events are left out.</summary>
    public double? MaxMagnitude { get; init; }

    /// <summary>The pass band: by default 0.1 to 2 Hz for P and 0.03 to 0.3 Hz for S, and none for a tcas file.</summary>
    public (double Low, double High)? Band { get; init; }

    /// <summary>
    /// The part to compare, in seconds from the predicted arrival, or in a tcas file from the start of its lined-up traces. By
    /// default it is placed about the onset that the traces show.
    /// </summary>
    public (double Start, double End)? Window { get; init; }

    /// <summary>The greatest shift of a trace from the rest: by default 3 s for P and 8 s for S.</summary>
    public double? MaxShift { get; init; }

    /// <summary>The exponent p of the misfit.</summary>
    internal double Norm { get; init; } = 3;

    /// <summary>
    /// A trace that correlates less with the stack is flagged. By default 0.6 to 0.8, higher for a cleaner event.
    /// </summary>
    public double? MinCorrelation { get; init; }

    /// <summary>
    /// An event is left out if its median trace rises above the noise by less than this ratio of RMS amplitudes.
    /// </summary>
    public double MinSnr { get; init; } = 1.5;

    /// <summary>An event is left out if fewer of its traces than this are good.</summary>
    public int MinStations { get; init; } = 3;

    /// <summary>Whether to take the delay due to each station's height out of its residual.</summary>
    public bool CorrectHeight { get; init; }

    /// <summary>The most threads to use; 0 for one on each core. Results do not depend on it.</summary>
    public int Threads { get; init; }

    /// <summary>The traces on which a person has given a word.</summary>
    internal IReadOnlyDictionary<(string Event, string Station), TraceVerdict>? Verdicts { get; init; }

    internal GlobalTimes Times => Earth ?? GlobalTimes.Ak135;

    /// <exception cref="InputException">A setting is out of range.</exception>
    internal StackSettings Checked()
    {
        GlobalPhase.Parse(Phase);
        Require(Norm is >= 1 and <= 8, "The misfit exponent is out of range.", "Give --norm from 1 to 8.");
        Require(Band is not { } band || (band.Low >= 1e-3 && band.High > band.Low && band.High <= 100),
            "The pass band is empty or out of range.", "Give --band as low,high from 0.001 to 100 Hz, as in 0.5Hz,2Hz.");
        Require(Window is not { } window || (window.End - window.Start is > 0 and <= 600 && Math.Abs(window.Start) <= 3600),
            "The window is empty or out of range.", "Give --window as start,end, at most 600 s long, as in -3s,7s.");
        Require(MaxShift is null or (> 0 and <= 60), "The greatest shift is out of range.", "Give --max-shift up to 60 s.");
        Require(MinCorrelation is null or (>= 0 and < 1), "The least correlation is out of range.", "Give it from 0 to 1.");
        Require(MinStations >= 2, "Relative times need two stations.", "Give --min-stations of 2 or more.");
        Require(!(MinDistance > MaxDistance || MinDepth > MaxDepth || MinMagnitude > MaxMagnitude),
            "A range of distance, depth or magnitude runs backwards.", "Swap its least and greatest values.");
        return this;

        static void Require(bool holds, string cause, string remedy)
        {
            if (!holds)
                throw new InputException(cause, remedy);
        }
    }

    /// <summary>
    /// The settings that depend on the kind of wave. The mantle absorbs S four times as fast as P, so its pulse is longer.
    /// </summary>
    internal WaveScales ScalesFor(GlobalPhase phase)
    {
        var usual = phase.Arriving == Wave.P ? new WaveScales((0.1, 2), 10, 3) : new WaveScales((0.03, 0.3), 30, 8);
        return new(Band ?? usual.Band, Window is { } window ? window.End - window.Start : usual.WindowLength,
            MaxShift ?? usual.MaxShift);
    }
}

/// <summary>The pass band in Hz, and the length of the window and the greatest shift in seconds.</summary>
internal sealed record WaveScales((double Low, double High) Band, double WindowLength, double MaxShift);
