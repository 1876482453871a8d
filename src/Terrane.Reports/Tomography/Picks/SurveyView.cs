using SkiaSharp;
using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Tomography;

namespace Terrane.Reports;

/// <summary>The picks of one shot or one instrument.</summary>
/// <param name="Origin">The end that they share.</param>
/// <param name="Name">What to call it.</param>
/// <param name="Fits">The picks.</param>
internal sealed record GatherView(Point3 Origin, string Name, PickFit[] Fits)
{
    /// <summary>The end of a pick that is not the gather's own.</summary>
    public Point3 FarEnd(PickFit fit) => fit.Observation!.Source == Origin ? fit.Observation.Receiver : fit.Observation.Source;
}

/// <summary>Picks ready to be drawn: sorted into phases and gathers, with the units and the reduction that suit them.</summary>
internal sealed class SurveyView
{
    /// <summary>Beyond offsets of this many metres, times are reduced.</summary>
    private const double WideAngle = 15e3;

    private readonly Dictionary<string, int> series;
    private readonly IReadOnlyDictionary<string, string> meanings;
    private readonly Lazy<GatherView[]> gathers;

    /// <param name="scene">The frame and units.</param>
    /// <param name="fits">The picks; those that were not placed are not drawn.</param>
    /// <param name="meanings">What the phase codes mean.</param>
    public SurveyView(Scene scene, IReadOnlyList<PickFit> fits, IReadOnlyDictionary<string, string> meanings)
    {
        (Scene, this.meanings) = (scene, meanings);
        Placed = [.. fits.Where(fit => fit.Observation is not null)];
        Local = Array.FindAll(Placed, fit => fit.Observation!.IsLocal);
        Phases = [.. Placed.GroupBy(SeriesOf).OrderByDescending(phase => phase.Count())
            .Select(phase => (phase.Key, phase.ToArray()))];
        series = Phases.Index().ToDictionary(phase => phase.Item.Name, phase => phase.Index);
        Time = Local.Length > 0 ? Numbers.TimeUnitFor(Local.Max(TimeOf)) : Unit.Second;
        double rms = Statistics.Rms(Placed.Select(fit => fit.Residual).Where(double.IsFinite));
        ResidualUnit = rms > 0.3 ? Unit.Second : Time == Unit.Microsecond ? Time : Unit.Millisecond;
        gathers = new(FindGathers);
        IsDownhole = scene.IsProfile && Statistics.Median(gathers.Value.Select(Steepness)) > 1;
        Reduction = Local.Length > 0 && Local.Max(fit => fit.Observation!.Offset) > WideAngle && !HasBothWaves()
            ? ReducingVelocity()
            : double.PositiveInfinity;
    }

    public Scene Scene { get; }

    public PickFit[] Placed { get; }

    /// <summary>Those that are not teleseisms.</summary>
    public PickFit[] Local { get; }

    /// <summary>The picks of each phase, the most numerous first. All teleseisms count as one.</summary>
    public (string Name, PickFit[] Fits)[] Phases { get; }

    /// <summary>The unit of travel times.</summary>
    public Unit Time { get; }

    public Unit ResidualUnit { get; }

    /// <summary>The velocity by which times are reduced, m/s; infinite if they are not.</summary>
    public double Reduction { get; }

    /// <summary>
    /// Whether the instruments of a profile hang in boreholes, so that height tells them apart and distance does not.
    /// </summary>
    public bool IsDownhole { get; }

    public bool IsReduced => double.IsFinite(Reduction);

    public string TimeLabel =>
        IsReduced ? $"t − x/{Numbers.Short(Reduction / 1e3)} km/s ({Time.Symbol})" : $"Time ({Time.Symbol})";

    public string ResidualLabel => $"Residual ({ResidualUnit.Symbol})";

    /// <summary>The observed time, or else the predicted one.</summary>
    public static double TimeOf(PickFit fit) => double.IsNaN(fit.Observation!.Time) ? fit.Predicted : fit.Observation.Time;

    /// <summary>An instrument's place along its line or its borehole, as figures show it.</summary>
    public double PlaceOf(Point3 point) => IsDownhole ? Scene.Vertical(point.Z) : Scene.Length.FromSi(point.X);

    public SKColor InkOf(string phase) => Ink.Series(series[phase]);

    /// <summary>A phase's name for a legend; null if there is only one.</summary>
    public string? LabelOf(string phase) => Phases.Length == 1 ? null
        : !char.IsDigit(phase[0]) ? phase
        : meanings.GetValueOrDefault(phase) is { Length: < 12 } meaning ? $"{phase} ({meaning})" : $"Phase {phase}";

    /// <summary>A time of a pick as the time axis shows it.</summary>
    public double Shown(PickFit fit, double time) => Time.FromSi(time - fit.Observation!.Offset / Reduction);

    /// <summary>Some picks, phase by phase.</summary>
    public IEnumerable<(string Name, PickFit[] Fits)> ByPhase(IEnumerable<PickFit> fits) =>
        fits.GroupBy(SeriesOf).OrderBy(phase => series[phase.Key]).Select(phase => (phase.Key, phase.ToArray()));

    /// <summary>
    /// The local picks by their busier end, such as a shot on land or an instrument under air guns, in order of place.
    /// </summary>
    public GatherView[] Gathers() => [.. gathers.Value.OrderBy(gather => PlaceOf(gather.Origin))];

    /// <summary>The height over the width of the spread of a gather's picks.</summary>
    private static double Steepness(GatherView gather) => Point3.Bounds(gather.Fits.Select(gather.FarEnd)) is var (low, high)
        ? (high.Z - low.Z) / (1.5 * (high.X - low.X) + 1e-9)
        : 0;

    private GatherView[] FindGathers()
    {
        var byPick = Local.ToDictionary(fit => fit.Observation!.Pick);
        return [.. new ObservationIndex([.. Local.Select(fit => fit.Observation!)]).Gathers.Select(gather =>
        {
            var first = byPick[gather.Members[0].Pick];
            bool isSource = first.Observation!.Source == gather.Origin;
            string name = $"{(isSource ? "Source" : "Receiver")} {(isSource ? first.Pick.SourceName : first.Pick.ReceiverName)}";
            return new GatherView(
                gather.Origin, $"{name.TrimEnd()} at {Scene.Place(gather.Origin)}",
                [.. gather.Members.Select(one => byPick[one.Pick])]);
        })];
    }

    /// <summary>No one velocity reduces P and S alike.</summary>
    private bool HasBothWaves() =>
        Local.DistinctBy(fit => fit.Observation!.Wave == Wave.S || fit.Pick.Phase is ['S', ..]).Skip(1).Any();

    private static string SeriesOf(PickFit fit) =>
        fit.Pick.IsRelative ? "Teleseisms" : fit.Pick.Phase is { Length: > 0 } name ? name : "first";

    /// <summary>The whole number of km/s that is nearest above the average speed of the fastest far picks.</summary>
    private double ReducingVelocity()
    {
        var speeds = Statistics.Selection(Local, 20_000).Where(fit => TimeOf(fit) > 0)
            .Select(fit => fit.Observation!.Offset / TimeOf(fit)).ToList();
        return speeds.Count == 0
            ? double.PositiveInfinity
            : 1e3 * Math.Clamp(Math.Round(Statistics.Quantile(speeds, 0.95) / 1e3 + 0.3), 1, 8);
    }
}
