using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>How to migrate a section.</summary>
public sealed record MigrationSettings
{
    /// <summary>RMS velocities in m/s at rising two-way times in seconds: linear between them, and constant outside.</summary>
    public IReadOnlyList<(double Time, double Velocity)> Velocities { get; init; } = [];

    /// <summary>The steepest dip to image, in degrees.</summary>
    public double Angle { get; init; } = 60;

    /// <summary>Metres between traces; by default from their positions.</summary>
    public double? TraceSpacing { get; init; }

    /// <summary>The most threads to use; 0 for one on each core. Results do not depend on it.</summary>
    public int Threads { get; init; }
}

/// <summary>Post-stack Kirchhoff time migration of a 2-D line, anti-aliased, keeping amplitude and phase.</summary>
public static class TimeMigration
{
    /// <summary>The migrated traces, in the same order.</summary>
    /// <param name="section">A stacked or zero-offset line, in order along it.</param>
    /// <param name="settings">The velocities, at least.</param>
    /// <param name="progress">Told how far the work has come.</param>
    /// <param name="cancellation">Stops it.</param>
    /// <exception cref="InputException">The traces are no such line, or a setting is out of range.</exception>
    public static IReadOnlyList<Seismogram> Run(
        IEnumerable<Seismogram> section, MigrationSettings settings,
        IProgress<ProgressUpdate>? progress = null, CancellationToken cancellation = default)
    {
        var velocities = FieldOf(settings.Velocities);
        if (settings.Angle is not (> 0 and <= 90) || settings.TraceSpacing is not (null or > 0))
            throw new InputException(
                "The angle or the spacing is out of range.", "Give up to 90 degrees, and metres above zero.");

        var migration = new KirchhoffMigration(velocities) { Angle = settings.Angle };
        var line = new Section([.. section.Select(trace => trace.Trace)], settings.TraceSpacing);
        var context = RunContext.Of(settings.Threads, progress, cancellation);
        return [.. migration.Apply(line, context).Select(trace => new Seismogram(trace))];
    }

    internal static VelocityField FieldOf(IReadOnlyList<(double Time, double Velocity)> picks) =>
        picks.Count == 0 || !picks.All(pick => double.IsFinite(pick.Time + pick.Velocity) && pick.Velocity > 0)
            || picks.Zip(picks.Skip(1)).Any(pair => pair.First.Time >= pair.Second.Time)
            ? throw new InputException("The velocities are missing or out of order.", "Give positive ones at rising times.")
            : new(picks.Select(pick => new VelocityPick(0, pick.Time, pick.Velocity)));
}
