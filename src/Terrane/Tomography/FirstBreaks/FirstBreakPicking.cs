using System.Globalization;
using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Tomography;

/// <summary>From shot records to the picks that a tomography inverts.</summary>
public static class FirstBreakPicking
{
    /// <summary>The column that holds each shot's time shift, which has already been taken from the times.</summary>
    internal const string ShiftColumn = "shift_s";

    /// <summary>Picks the first arrivals, each with an error. Dead and hopeless traces are left out.</summary>
    /// <param name="traces">Shot by shot, with their sources and receivers.</param>
    /// <param name="settings">By default, repeated blows are summed and false triggers are corrected.</param>
    /// <param name="progress">Told after each shot.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">The traces have no positions or no sample interval, or none shows an arrival.</exception>
    public static PickSet Pick(
        IEnumerable<Seismogram> traces, PickingSettings? settings = null, IProgress<ProgressUpdate>? progress = null,
        CancellationToken cancellation = default)
    {
        var records = Gather.Runs(traces.Select(seismogram => seismogram.Trace), trace =>
            (Gather.ShotOf(trace), trace.Reference));
        var gathers = records.Select((record, index) => new Gather($"shot {index + 1}", record));
        var context = RunContext.Of(settings?.Threads, progress, cancellation);
        return ToPicks(FirstBreakPicker.Pick(gathers, settings ?? new(), context));
    }

    /// <summary>The travel times, without those of traces at their own source, which say nothing about the ground.</summary>
    internal static PickSet ToPicks(FirstBreaks breaks)
    {
        bool onGlobe = breaks.Shots.SelectMany(shot => shot.Breaks)
            .All(pick => pick.Trace is { Site: not null, Event: not null });
        var picks =
            from shot in breaks.Shots
            from pick in shot.Breaks
            let trace = pick.Trace
            let time = pick.Time - shot.Shift
            where time > 0 && GatherPicker.SignedDistance(trace) != 0
            select new Pick(
                onGlobe
                    ? new(trace.Event!.Longitude, trace.Event.Latitude, trace.Event.Depth ?? 0)
                    : trace.Source!.Value.ToPosition(),
                onGlobe
                    ? new(trace.Site!.Longitude, trace.Site.Latitude, trace.Site.Depth - trace.Site.Elevation)
                    : trace.Receiver!.Value.ToPosition(),
                Math.Round(time, 7))
            {
                Error = Math.Round(pick.Error, 7),
                SourceName = shot.Gather.Name,
                Extra = [Text(trace.Channel), Text(Math.Round(pick.SignalToNoise, 1)), Text(Math.Round(shot.Shift, 7))],
            };
        return new([.. picks], onGlobe ? Coordinates.Geographic : Coordinates.Cartesian)
        {
            UsesElevation = true,
            ExtraColumns = ["channel", "snr", ShiftColumn],
            Warnings = breaks.Warnings,
        };

        static string Text(double value) => value.ToString(CultureInfo.InvariantCulture);
    }
}
