using Terrane.Formats;
using Terrane.Reports;

namespace Terrane.Cli;

/// <summary>A table that Terrane writes and no other kind reads.</summary>
/// <param name="Name">What it holds.</param>
/// <param name="Marks">The columns, without their units, by which it is known.</param>
/// <param name="Chart">How it is drawn.</param>
internal sealed record ResultTable(string Name, string[] Marks, TableChart Chart)
{
    public static readonly ResultTable Kernels = new("sensitivity kernels", ["layer", "period", "d_vs"], new([], [], []));

    /// <summary>Any other table of a results folder.</summary>
    public static readonly ResultTable Other = new("results", [], new([], [], []) { IsJoined = false });

    private static readonly string[] Curve = ["wave", "kind"], AlongLine = ["distance", "cdp"];

    private static readonly ResultTable[] Known =
    [
        Kernels,
        new("stacks", ["event", "linear", "quadratic"], new(["time"], ["linear", "quadratic"], ["event"])),
        new("reversals", ["station", "first_reversed"], new(["station"], ["events"], [])),
        new("picked and stacked residuals", ["stacked", "analyst"], new(["stacked"], ["analyst"], []) { IsJoined = false }),
        new("global times", ["predicted", "takeoff", "incidence"],
            new(["distance"], ["predicted"], ["phase"]) { IsJoined = false }),
        new("source delays", ["source", "delay", "picks"], new(["lat", "x"], ["delay"], []) { IsJoined = false }),
        new("trade-off", ["smoothing", "chi2", "roughness"], new(["smoothing"], ["chi2", "roughness"], [])),
        new("MASW records", ["record", "channels", "spread"], new(["x"], ["vs30", "depth_of_investigation", "misfit"], [])),
        new("liquefaction", ["vs1", "safety_factor"], new(["depth"], ["vs1", "safety_factor"], ["record"], IsDownward: true)),
        new("shear profiles", ["record", "depth", "vs_low", "!x"], new(["depth"], ["vs"], ["record"], IsDownward: true)),
        new("nodes of a shear model", ["misfit", "models"], new(["lat", "record"], ["crustal_thickness", "misfit"], [])),
        new("fit of curves", ["mode", "kind", "velocity", "predicted", "!source_lat"],
            new(["period"], ["velocity", "predicted"], ["record", .. Curve, "mode"])),
        new("scatter of similar paths", ["period", "clusters", "outliers"], new(["period"], ["rms", "paths"], Curve)),
        new("misfit of maps", ["period", "validation_rms"], new(["period"], ["rms", "validation_rms"], Curve)),
        new("stacking velocities", ["cdp", "time", "velocity"], new(["time"], ["velocity"], ["cdp"], IsDownward: true)),
        new("throws", ["fault", "horizon", "throw"], new(["time"], ["throw"], ["fault"], IsDownward: true)),
        new("well ties", ["well", "mistie"], new(["depth"], ["mistie"], ["well"], IsDownward: true)),
        new("horizons", ["horizon", "time"], new(AlongLine, ["time"], ["horizon"]) { ValuesGrowDown = true, IsJoined = false }),
        new("faults", ["fault", "time"], new(AlongLine, ["time"], ["fault"]) { ValuesGrowDown = true }),
    ];

    /// <summary>Lists of picks and paths that were set aside, which are empty when all went well.</summary>
    private static readonly ResultTable[] Empty =
    [
        Other with { Name = "outliers", Marks = ["residual", "weight_kept"] },
        Other with { Name = "reciprocal times", Marks = ["reverse_time", "mismatch"] },
        Other with { Name = "rejected paths", Marks = ["period", "reason"] },
    ];

    /// <summary>The table that a file is; null if it is none of these. A mark after ! must be absent.</summary>
    public static ResultTable? Of(string path)
    {
        var headers = PlainTable.HeadersOf(path);
        bool Fits(ResultTable table) => table.Marks.All(mark =>
            headers.Any(header => PlainTable.IsNamed(header, mark.TrimStart('!'))) != mark.StartsWith('!'));
        return Array.Find(Known, Fits) ?? (Array.Find(Empty, Fits) is { } empty && Table.IsHeaderOnly(path) ? empty : null);
    }
}
