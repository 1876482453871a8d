using System.Collections.Immutable;

namespace Terrane.Earth;

/// <summary>The names under which models hold values at their nodes. They are the variable names in a model file, too.</summary>
internal static class Field
{
    /// <summary>P velocity, m/s.</summary>
    public const string Vp = "vp";

    /// <summary>S velocity, m/s.</summary>
    public const string Vs = "vs";

    /// <summary>Vp / Vs, which is stored only beside its range.</summary>
    public const string VpVs = "vp_vs";

    /// <summary>A surface's depth, m. Only its range is stored as a field.</summary>
    public const string Depth = "depth", DepthLow = "depth_low", DepthHigh = "depth_high";

    /// <summary>The starting model's velocity, m/s: P, or S in a model without P.</summary>
    public const string Start = "start";

    /// <summary>The derivative weight sum: ray length near the node, m; on a surface, a weighted count of rays.</summary>
    public const string Coverage = "coverage";

    /// <summary>The derivative weight sum with each ray scaled by the median error over its own, m.</summary>
    public const string WeightedCoverage = "weighted_coverage";

    /// <summary>How many rays touch the node.</summary>
    public const string Hits = "hits";

    /// <summary>The diagonal of the resolution matrix, from 0 to 1.</summary>
    public const string Resolution = "resolution";

    /// <summary>A standard deviation: of velocity in m/s, or of a surface's depth in m.</summary>
    public const string Deviation = "deviation";

    /// <summary>The smallest checkerboard cell that is recovered, m.</summary>
    public const string ResolvedSize = "resolved_size";

    /// <summary>The pattern put into a resolution test: percent of velocity, or m on a surface.</summary>
    public const string Pattern = "pattern";

    /// <summary>The pattern that came out of a resolution test, in the same units.</summary>
    public const string Recovered = "recovered";

    public static ImmutableSortedDictionary<string, float[]> None { get; } =
        ImmutableSortedDictionary.Create<string, float[]>(StringComparer.Ordinal);

    public static string Of(Wave wave) => wave == Wave.P ? Vp : Vs;

    /// <summary>The lower end of a field's 90% range.</summary>
    public static string Low(string field) => field + "_low";

    /// <summary>The upper end.</summary>
    public static string High(string field) => field + "_high";

    public static bool IsLow(string field) => field.EndsWith("_low", StringComparison.Ordinal);

    /// <summary>The field whose range another one bounds; null if it bounds none.</summary>
    public static string? Bounded(string field) =>
        field.LastIndexOf('_') is > 0 and var at && (field == Low(field[..at]) || field == High(field[..at])) ? field[..at]
            : null;
}

/// <summary>A kind of body wave.</summary>
internal enum Wave
{
    P,
    S,
}
