using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reports;
using Terrane.SurfaceWaves;

namespace Terrane.Cli;

/// <summary>The options that read tables of paths, and merge several.</summary>
internal static class PathOptions
{
    public static readonly Setting<WaveType> Wave = Setting.Choice<WaveType>(
        "wave", "Use only this wave. It is also the wave of data that do not say, which are otherwise Rayleigh.");

    public static readonly Setting<VelocityKind> Kind = Setting.Choice<VelocityKind>(
        "kind", "Use only this velocity. It is also that of a table that does not say, which is otherwise phase.");

    public static readonly Setting<Quantity> Period =
        Setting.Quantity("period", "The period of a table that does not say.", Dimension.Time).Positive();

    public static readonly Setting<Quantity> Tolerance = Setting.Quantity(
        "merge-tolerance", "A path in two data sets is averaged if they agree within this, and otherwise dropped from both.",
        Dimension.Fraction, Dimension.Velocity).Positive().WithDefault(new(100 * PathClusters.DefaultTolerance, Unit.Percent));

    /// <summary>Two catalogues place the ends of one path within this part of its length.</summary>
    private const double SamePath = 0.005;

    public static IReadOnlyList<Setting> All { get; } = [Wave, Kind, Period, Tolerance];

    public static PathDefaults Defaults(SettingValues settings) =>
        new(settings.Find(Wave), settings.Find(Kind), settings.Find(Period)?.ToSi(Unit.Second));

    /// <summary>
    /// The paths of the tables merged in turn into those given, what the merging dropped, and the first table's unit.
    /// </summary>
    public static (List<PathVelocity> Paths, List<PathVelocity> Dropped, Unit Unit) Read(
        IEnumerable<string> files, List<PathVelocity> paths, Invocation run)
    {
        var defaults = Defaults(run.Settings);
        var tolerance = run.Settings.Get(Tolerance);
        List<PathVelocity> dropped = [];
        Unit? unit = null;
        foreach (string file in files)
        {
            var (more, own) = PathFile.Load(file, defaults, run.Warn);
            unit ??= own;
            more.RemoveAll(path => path.Wave != (defaults.Wave ?? path.Wave) || path.Kind != (defaults.Kind ?? path.Kind));
            if (more.Count == 0)
                throw new InputException("No path is of the wave and kind asked for.", "Check --wave and --kind.", file);
            if (paths.Count == 0)
            {
                paths = more;
                continue;
            }

            (paths, var disagreeing, int averaged) = PathClusters.Merge(
                paths, more, SamePath, velocity => tolerance.ToSi(own) * (tolerance.Unit == Unit.Percent ? velocity : 1));
            dropped.AddRange(disagreeing);
            run.Report.KeyFigure(
                $"Merged with {Path.GetFileName(file)}", $"{Numbers.Count(averaged)} pairs averaged",
                $"{Numbers.Count(disagreeing.Count / 2)} dropped");
        }

        return (paths, dropped, unit ?? Unit.KilometrePerSecond);
    }
}
