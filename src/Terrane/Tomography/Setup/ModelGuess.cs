using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Traveltimes;

namespace Terrane.Tomography;

/// <summary>A first, laterally uniform guess at a model from closed-form fits to the time-offset curves.</summary>
internal sealed class ModelGuess
{
    private const int MostPicks = 400;

    /// <summary>A geographic survey wider than this, m, samples the crust, and starts from ak135.</summary>
    private const double CrustalSpan = 30e3;

    /// <summary>Vp / Vs, for turning one wave's guess into the other's.</summary>
    public const double VpOverVs = 1.75;

    private readonly Survey survey;
    private readonly List<Datum> data;
    private VelocityModel? followed;

    public ModelGuess(Survey survey)
    {
        this.survey = survey;
        Wave = survey.Phases.Any(phase => phase.Wave == Wave.P) ? Wave.P : Wave.S;
        data = [.. survey.Local.Where(observation => observation.Wave == Wave).Select(Strip).Where(datum => datum.Time > 0)];
        IsGlobal = survey.Site.Frame is SphereFrame && (data.Count == 0 || data.Max(datum => datum.Offset) > CrustalSpan);
        if (!IsGlobal && data.Count == 0)
            throw new InputException("There are no times to make a starting model from.", "Give a model with --model.");

        var shallow = data.FindAll(datum => IsShallow(datum.Phase));
        (Velocity, Gradient, Reach) = IsGlobal ? default : shallow.Count > 0 ? FitGradient(shallow) : (StackingVelocity(), 0, 0);
    }

    /// <summary>The wave that the guess is for: P, unless all picks are S.</summary>
    public Wave Wave { get; }

    /// <summary>Whether the guess is ak135.</summary>
    public bool IsGlobal { get; }

    /// <summary>The depth below the ground that the longest rays would turn at, m.</summary>
    public double Reach { get; }

    private double Velocity { get; }

    private double Gradient { get; }

    /// <summary>Whether a phase turns in the top of the rock, and so can be fitted before any boundary is known.</summary>
    public bool IsShallow(Phase phase) =>
        phase.Kind == PhaseKind.First || (phase.Kind == PhaseKind.Turn && phase.From <= survey.Site.Water.Length + 1);

    /// <summary>From now on takes velocities from a better model, in the middle of the survey.</summary>
    public ModelGuess Following(VelocityModel model)
    {
        followed = model.Has(Wave) ? model : null;
        return this;
    }

    /// <summary>
    /// The velocity at a depth below the ground in a model without boundaries, m/s. It levels off beneath the rays.
    /// </summary>
    public double VelocityAt(double depth)
    {
        if (followed is not null)
        {
            var middle = survey.Observations[survey.Observations.Length / 2].Receiver;
            return followed.ValueAt(Field.Of(Wave), middle with { Z = followed.Ground.DepthAt(middle.X, middle.Y) + depth });
        }

        if (!IsGlobal)
            return Velocity + Gradient * (Math.Min(depth, Reach) + 0.2 * Math.Clamp(depth - Reach, 0, Reach));

        var node = RadialModel.Ak135.At(Math.Max(depth, 0));
        return Wave == Wave.P ? node.Vp : node.Vs;
    }

    /// <summary>
    /// The depth below the ground of the surface that some phases reflect from or run along, m; NaN if none does.
    /// </summary>
    public double DepthOf(Func<Phase, bool> reflects, Func<Phase, bool> refracts)
    {
        if (data.FindAll(datum => reflects(datum.Phase)) is { Count: > 0 } reflections)
            return ReflectorDepth(reflections);
        if (data.FindAll(datum => refracts(datum.Phase)) is not { Count: > 2 } refractions)
            return double.NaN;

        // The intercept time is 2 h √(1/v₁² − 1/v₂²).
        var (intercept, slowness) = Line(refractions, datum => datum.Offset, datum => datum.Time);
        double above = Math.Max(1 / VelocityAt(intercept / slowness / 2), 1.15 * slowness);
        double delay = Math.Max(intercept, 0.02 * refractions.Min(datum => datum.Time));
        return delay / (2 * Math.Sqrt(above * above - slowness * slowness));
    }

    /// <summary>The apparent velocity of some refracted phases, m/s; NaN if there are too few.</summary>
    public double ApparentVelocity(Func<Phase, bool> refracts)
    {
        var found = data.FindAll(datum => refracts(datum.Phase));
        return found.Count > 2 ? 1 / Line(found, datum => datum.Offset, datum => datum.Time).Slope : double.NaN;
    }

    /// <summary>The v of t² = (x² + 4h²) / v² through the first reflection, for a survey with nothing else.</summary>
    private double StackingVelocity()
    {
        var first = data.GroupBy(datum => datum.Phase).MinBy(phase => phase.Key.To)!.ToList();
        var (_, slope) = Line(first, datum => datum.Offset * datum.Offset, datum => datum.Time * datum.Time);
        double velocity = 1 / Math.Sqrt(slope);
        return double.IsFinite(velocity) ? velocity : throw new InputException(
            "The reflections alone do not give a velocity to start from.", "Give a model with --model.");
    }

    /// <summary>
    /// The depth of the level reflector that fits best. From depth h the time is the greatest of p x + 2 ∫₀ʰ √(s² − p²) dz
    /// over the ray parameter p. A pick that even a shallow reflector makes too late says nothing of depth.
    /// </summary>
    private double ReflectorDepth(List<Datum> reflections)
    {
        const int Depths = 150, Angles = 40;
        var sample = Thinned([.. reflections.OrderBy(datum => datum.Offset)]);
        sample = sample[..Math.Max(1, sample.Count / 2)];
        double deepest = Statistics.Median(sample.Select(datum => datum.Time)) * 0.75 * VelocityAt(Reach);
        double step = deepest / Depths;
        double[] slowness = [.. Enumerable.Range(0, Depths).Select(i => 1 / VelocityAt((i + 0.5) * step))];
        double Misfit(int count)
        {
            double least = slowness[..count].Min();
            var rays = Enumerable.Range(0, Angles + 1).Select(i => least * double.SinPi(0.5 * i / Angles))
                .Select(p => (P: p, Delay: 2 * step * slowness[..count].Sum(s => Math.Sqrt(s * s - p * p)))).ToList();
            return sample.Sum(datum => Math.Abs(datum.Time - rays.Max(ray => ray.P * datum.Offset + ray.Delay)));
        }

        // Past its shadow, a reflector that is too shallow gives only a diffraction, so the deepest good fit is the true one.
        double[] misfits = [.. Enumerable.Range(1, Depths).Select(Misfit)];
        return (Array.FindLastIndex(misfits, misfit => misfit <= 1.05 * misfits.Min()) + 1) * step;
    }

    private static List<Datum> Thinned(List<Datum> all) => [.. all.Where((_, i) => i % (all.Count / MostPicks + 1) == 0)];

    private static (double Intercept, double Slope) Line(List<Datum> points, Func<Datum, double> x, Func<Datum, double> y) =>
        Statistics.Line([.. points.Select(x)], [.. points.Select(y)]);

    private static (double Velocity, double Gradient, double Reach) FitGradient(List<Datum> all)
    {
        var fit = GradientFit.To(Thinned(all));
        double turning = fit.TurningDepth(all.Max(datum => datum.Length));
        return (fit.Velocity, fit.Gradient, Math.Max(turning, all.Max(datum => datum.Lower)));
    }

    /// <summary>Moves ends that are afloat down to the seafloor, less the time of a steep path through the water.</summary>
    private Datum Strip(Observation observation)
    {
        double Below(Point3 end) => end.Z - survey.Site.Ground.DepthAt(end.X, end.Y);
        double a = Below(observation.Source), b = Below(observation.Receiver);
        double water = survey.Site.WaterVelocity is { } velocity ? 0.95 * (Math.Max(-a, 0) + Math.Max(-b, 0)) / velocity : 0;
        double time = observation.Time - water;
        double upper = Math.Max(Math.Min(a, b), 0), lower = Math.Max(Math.Max(a, b), 0);
        return new(observation.Offset, upper, lower, time > 0.3 * observation.Time ? time : 0, observation.Phases[0]);
    }

    private sealed record Datum(double Offset, double Upper, double Lower, double Time, Phase Phase)
        : TimedPath(Offset, Upper, Lower, Time);
}
