using System.Numerics.Tensors;
using Terrane.Numerics;
using Terrane.Waveforms;
using static System.FormattableString;

namespace Terrane.Teleseismic;

/// <summary>
/// Takes one event from lined-up traces to residuals: places the window, aligns, and drops bad traces from the stack.
/// </summary>
/// <param name="teleseism">The event.</param>
/// <param name="settings">How to stack it.</param>
/// <param name="suspects">Stations that other events show to be reversed at about this date.</param>
internal sealed class EventStacker(Teleseism teleseism, StackSettings settings, IReadOnlySet<string> suspects)
{
    /// <summary>
    /// The part of the window that lies before the onset. The quiet there is what tells one cycle from the next.
    /// </summary>
    private const double Lead = 0.3;

    /// <summary>The logarithm of the odds at which a polarity is taken as known: about 7 to 1.</summary>
    private const double ClearEvidence = 2;

    private const int MostRounds = 4;
    private const int FewestSamples = 8;

    private readonly WaveScales scales = settings.ScalesFor(teleseism.Phase);
    private IReadOnlyList<Recording> recordings = teleseism.Recordings;

    public List<string> Warnings { get; } = [];

    /// <summary>Why there is no result, as a clause.</summary>
    public string? Objection { get; private set; }

    public StackedEvent? Run(CancellationToken cancellation)
    {
        if (TooFew(recordings.Count, "hold a signal"))
            return null;
        if (scales.WindowLength < FewestSamples * recordings[0].Trace.Interval)
            return Refuse("its samples are too far apart for the window");

        double start = WindowStart([.. recordings.Select(recording => recording.Trace)]);
        KeepThoseCovering(start);
        if (TooFew(recordings.Count, "cover the window"))
            return null;

        var verdicts = recordings.Select(VerdictOn).ToList();
        if (TooFew(verdicts.Count(verdict => verdict?.IsDropped != true), "are not dropped"))
            return null;

        int[] presumed = [.. recordings.Select(recording =>
            (VerdictOn(recording)?.IsReversed ?? suspects.Contains(recording.Station)) ? -1 : 1)];
        var aligner = new Aligner([.. recordings.Select(recording => recording.Trace)], presumed, start, scales, settings.Norm);
        foreach (var (index, verdict) in verdicts.Index())
            (aligner.InStack[index], aligner.HoldsPolarity[index]) = (verdict?.IsDropped != true, verdict is not null);
        aligner.Seed();
        aligner.Start = WindowStart([.. aligner.Aligned()]);
        double[] snr = [.. recordings.Select((_, index) => SignalToNoise(aligner.Aligned(index), aligner.Start))];
        if (Statistics.Median(snr.Where(ratio => !double.IsNaN(ratio))) is var typical && typical < settings.MinSnr)
            return Refuse(Invariant($"its signal is {typical:0.0} times the noise, less than --min-snr"));

        return Align(aligner, cancellation) is { } flags ? Summarise(aligner, flags, snr) : null;
    }

    /// <summary>Aligns, judges, and aligns again without the flagged traces, until the same ones are flagged.</summary>
    private TraceFault[]? Align(Aligner aligner, CancellationToken cancellation)
    {
        for (int round = 1; ; round++)
        {
            bool settled = aligner.Settle(cancellation);
            var flags = TraceJudge.Judge(aligner, recordings, settings.MinCorrelation);
            foreach (var (index, recording) in recordings.Index())
                flags[index] = VerdictOn(recording) is not { } verdict ? flags[index]
                    : verdict.IsDropped ? TraceFault.Dropped : TraceFault.None;
            bool[] good = Array.ConvertAll(flags, flag => flag == TraceFault.None);
            if (TooFew(good.Count(isGood => isGood), "align with the others"))
                return null;

            bool unchanged = good.SequenceEqual(aligner.InStack);
            good.CopyTo(aligner.InStack, 0);
            if (!unchanged && round < MostRounds)
                continue;
            if (!settled)
                Warnings.Add("the shifts did not settle; look at its traces.");
            return flags;
        }
    }

    private TraceVerdict? VerdictOn(Recording recording) =>
        settings.Verdicts?.GetValueOrDefault((teleseism.Name, recording.Station));

    private double WindowStart(Trace[] traces)
    {
        if (settings.Window is { } window)
            return window.Start;

        double from = Statistics.Median(traces.Select(trace => trace.Delay));
        double to = Statistics.Median(traces.Select(trace => trace.End));
        var (early, late) = teleseism.IsTimed
            ? (Math.Max(from, -1.5 * scales.WindowLength), Math.Min(to, 1.5 * scales.WindowLength))
            : (from, to);
        double start = Onset.Find(traces, early, late) - Lead * scales.WindowLength;
        return Math.Max(from, Math.Min(start, to - scales.WindowLength));
    }

    /// <summary>A little may be missing at the ends, where a short record leaves no room to spare.</summary>
    private void KeepThoseCovering(double start)
    {
        double slack = scales.WindowLength / 4, end = start + scales.WindowLength;
        var covers = recordings.ToLookup(recording =>
            recording.Trace.Delay <= start + slack && recording.Trace.End >= end - slack
                && recording.Trace.Trim(start, end).IsLive);
        if (covers[false].Any())
            Warnings.Add($"left out for not covering the window: {Listing.Few(covers[false].Select(lost => lost.Station))}.");
        recordings = [.. covers[true]];
    }

    private double SignalToNoise(Trace trace, double start)
    {
        double onset = start + Lead * scales.WindowLength;
        Trace noise = trace.Trim(start - 2 * scales.WindowLength, start), signal = trace.Trim(onset, start + scales.WindowLength);
        return noise.Length < FewestSamples || !noise.IsLive
            ? double.NaN
            : LpMisfit.UnitScale(noise.Samples) / LpMisfit.UnitScale(signal.Samples);
    }

    private StackedEvent Summarise(Aligner aligner, TraceFault[] flags, double[] snr)
    {
        int[] good = [.. Enumerable.Range(0, flags.Length).Where(index => flags[index] == TraceFault.None)];
        if (flags.Count(flag => flag is TraceFault.CycleSkip or TraceFault.Dissimilar) is var bad
            && bad > Math.Max(2, flags.Length / 3))
            Warnings.Add(Invariant($"{bad} of its traces do not align; check its position and the stations', and --max-shift."));
        if (good.Sum(index => aligner.Polarities[index]) == 0)
            Warnings.Add("half of its traces are reversed against the other half, and which half is upright cannot be told.");
        if (Statistics.Median(good.Select(aligner.PolarityEvidence)) < ClearEvidence / 2)
            Warnings.Add(
                "its wave rings, so that a reversed station would look like one half a cycle late; a wider band may help.");

        double[] heights = [.. recordings.Select(recording => recording.Path?.HeightDelay ?? double.NaN)];
        double meanHeight = good.Select(index => heights[index]).Where(double.IsFinite).DefaultIfEmpty().Average();
        double meanShift = good.Average(index => aligner.Shifts[index]);
        var residuals = recordings.Select((recording, index) =>
        {
            double height = double.IsFinite(heights[index]) ? heights[index] - meanHeight : 0;
            return new StationResidual(teleseism.Name, recording)
            {
                Residual = aligner.Shifts[index] - meanShift - (settings.CorrectHeight ? height : 0),
                HeightDelay = settings.CorrectHeight ? 0 : height,

                // A perfect match has a minimum of no width, but no clock or site is as good as that.
                Error = Math.Max(0.5, aligner.Matches[index][0].HalfWidth) * aligner.Interval,
                Correlation = aligner.Matches[index][0].Correlation,
                Flag = flags[index],
                Shift = aligner.Shifts[index],
                Polarity = aligner.Polarities[index],
                IsPolarityClear = aligner.PolarityEvidence(index) > ClearEvidence,
                Snr = snr[index],
            };
        });
        var (linear, quadratic) = Stacks(aligner);
        return new(
            teleseism, [.. residuals], (aligner.Start, aligner.Start + scales.WindowLength), linear, quadratic, aligner.Sweeps);
    }

    /// <summary>V_l = Σ u / N and V_q = Σ u² / N, over the window and half as much again on each side.</summary>
    private (Trace Linear, Trace Quadratic) Stacks(Aligner aligner)
    {
        double from = aligner.Start - scales.WindowLength / 2;
        int count = (int)Math.Round(2 * scales.WindowLength / aligner.Interval) + 1;
        int members = aligner.InStack.Count(member => member);
        float[] linear = new float[count], quadratic = new float[count];
        foreach (var trace in aligner.Aligned())
        {
            float scale = LpMisfit.UnitScale(trace.Trim(aligner.Start, aligner.Start + scales.WindowLength).Samples);
            float[] samples = trace.Resample(aligner.Interval, from, count).Scaled(scale).Samples;
            TensorPrimitives.Add(linear, samples, linear);
            TensorPrimitives.MultiplyAdd(samples, samples, quadratic, quadratic);
        }

        return (Mean(linear), Mean(quadratic));

        Trace Mean(float[] sum) => new Trace(sum, aligner.Interval) { Delay = from }.Scaled(1.0 / members);
    }

    private bool TooFew(int count, string predicate)
    {
        if (count < settings.MinStations)
            Refuse(Invariant($"only {count} of its traces {predicate}, fewer than --min-stations"));
        return count < settings.MinStations;
    }

    private StackedEvent? Refuse(string reason)
    {
        Objection = reason;
        return null;
    }
}
