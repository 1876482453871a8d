using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>How to stack a reflection line.</summary>
public sealed record MidpointSettings
{
    /// <inheritdoc cref="MigrationSettings.Velocities"/>
    public IReadOnlyList<(double Time, double Velocity)> Velocities { get; init; } = [];

    /// <summary>Metres between midpoints; by default half the receiver spacing.</summary>
    public double? BinSize { get; init; }

    /// <inheritdoc cref="MigrationSettings.Threads"/>
    public int Threads { get; init; }
}

/// <summary>From the shots of a straight or crooked line to its stack: binning, normal moveout and the mean.</summary>
public static class MidpointStacking
{
    /// <summary>One trace for each midpoint, in order along the line. The shots are held in memory.</summary>
    /// <param name="shots">Traces with their sources and receivers, in any order.</param>
    /// <param name="settings">The velocities, at least.</param>
    /// <param name="progress">Told how far the work has come.</param>
    /// <param name="cancellation">Stops it.</param>
    /// <exception cref="InputException">The traces have no positions, or a setting is out of range.</exception>
    public static IReadOnlyList<Seismogram> Run(
        IEnumerable<Seismogram> shots, MidpointSettings settings,
        IProgress<ProgressUpdate>? progress = null, CancellationToken cancellation = default)
    {
        var velocities = TimeMigration.FieldOf(settings.Velocities);
        Trace[] traces = [.. shots.Select(shot => shot.Trace)];
        if (traces.Length == 0 || traces.Any(trace => trace.Source is null || trace.Receiver is null))
            throw new InputException("There are no traces, or some have no positions.", "Give each its own with Placed.");
        if (settings.BinSize is not (null or > 0))
            throw new InputException("The bin size is out of range.", "Give metres above zero.");

        var bins = CmpBinning.Fit(
            [.. traces.Select(trace => (trace.Source!.Value, trace.Receiver!.Value))], settings.BinSize, null, null);
        var gathers = traces.GroupBy(trace => bins.Locate(LineGeometry.Midpoint(trace.Source!.Value, trace.Receiver!.Value)).Cdp)
            .OrderBy(gather => gather.Key).ToList();
        var context = RunContext.Of(settings.Threads, progress, cancellation);
        int done = 0;
        return context.Map(gathers.Count, () => new NormalMoveout(velocities), (k, moveout) =>
        {
            context.Report("Stacking", (double)Interlocked.Increment(ref done) / gathers.Count);
            return new Seismogram(CmpStack.Of(moveout.Apply(gathers[k].Select(trace => bins.Place(trace, gathers[k].Key)))));
        });
    }
}
