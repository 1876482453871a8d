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

    public ModelGuess(Survey survey)
    {
        this.survey = survey;
        Wave = survey.Phases.Any(phase => phase.Wave == Wave.P) ? Wave.P : Wave.S;
        data = [.. survey.Local.Where(observation => observation.Wave == Wave).Select(Strip).Where(datum => datum.Time > 0)];
        IsGlobal = survey.Site.Frame is SphereFrame && (data.Count == 0 || data.Max(datum => datum.Offset) > CrustalSpan);
        if (!IsGlobal && data.Count == 0)
            throw new InputException("There are no times to make a starting model from.", "Give a model with --model.");

        var shallow = data.FindAll(datum => datum.Phase.Kind == PhaseKind.First || (datum.Phase.Kind == PhaseKind.Turn && datum.Phase.From <= survey.Site.Water.Length + 1));
        (Velocity, Gradient, Reach) = IsGlobal ? default : shallow.Count > 0 ? FitGradient(shallow) : (Hyperbola(data).Velocity, 0, 0);
    }

    /// <summary>The wave that the guess is for: P, unless all picks are S.</summary>
    public Wave Wave { get; }

    /// <summary>Whether the guess is ak135.</summary>
    public bool IsGlobal { get; }

    /// <summary>The depth below the ground that the longest rays would turn at, m.</summary>
    public double Reach { get; }

    private double Velocity { get; }

    private double Gradient { get; }

    /// <summary>The velocity at a depth below the ground in a model without boundaries, m/s. It levels off beneath the rays.</summary>
    public double VelocityAt(double depth)
    {
        if (!IsGlobal)
            return Velocity + Gradient * (Math.Min(depth, Reach) + 0.2 * Math.Clamp(depth - Reach, 0, Reach));

        var node = RadialModel.Ak135.At(Math.Max(depth, 0));
        return Wave == Wave.P ? node.Vp : node.Vs;
    }

    /// <summary>The depth below the ground of the surface that some phases reflect from or run along, m; NaN if none does.</summary>
    public double DepthOf(Func<Phase, bool> reflects, Func<Phase, bool> refracts)
    {
        if (data.FindAll(datum => reflects(datum.Phase)) is { Count: > 0 } reflections)
            return Hyperbola(reflections).Depth;
        if (data.FindAll(datum => refracts(datum.Phase)) is not { Count: > 2 } refractions)
            return double.NaN;

        // The intercept time is 2 h √(1/v₁² − 1/v₂²).
        var (intercept, slowness) = Line(refractions, datum => datum.Offset, datum => datum.Time);
        double above = Math.Max(1 / VelocityAt(Reach / 3), 1.15 * slowness);
        return Math.Max(intercept, 0.02 * refractions.Min(datum => datum.Time)) / (2 * Math.Sqrt(above * above - slowness * slowness));
    }

    /// <summary>The apparent velocity of some refracted phases, m/s; NaN if there are too few.</summary>
    public double ApparentVelocity(Func<Phase, bool> refracts) => data.FindAll(datum => refracts(datum.Phase)) is { Count: > 2 } found
        ? 1 / Line(found, datum => datum.Offset, datum => datum.Time).Slope
        : double.NaN;

    /// <summary>Fits t² = (x² + 4h²) / v².</summary>
    private (double Velocity, double Depth) Hyperbola(List<Datum> reflections)
    {
        double slope = Line(reflections, datum => datum.Offset * datum.Offset, datum => datum.Time * datum.Time).Slope;
        double velocity = 1 / Math.Sqrt(slope), fastest = reflections.Max(datum => datum.Offset / datum.Time);

        // A short branch has a poor slope, and then the refractions are a better guide to the velocity above.
        double guide = IsGlobal ? VelocityAt(20e3) : Velocity > 0 ? Math.Max(VelocityAt(Reach / 3), 1.02 * fastest) : velocity;
        velocity = double.IsFinite(velocity) ? Math.Clamp(velocity, Math.Max(0.9 * guide, fastest), 1.12 * Math.Max(guide, fastest)) : guide;
        double depth = Statistics.Median(reflections.Select(datum => Math.Sqrt(Math.Max(Math.Pow(velocity * datum.Time, 2) - datum.Offset * datum.Offset, 0)) / 2));
        return double.IsFinite(depth) && depth > 0 ? (velocity, depth) : throw new InputException(
            "The reflections alone do not give a velocity and a depth to start from.", "Give a model with --model.");
    }

    private static (double Intercept, double Slope) Line(List<Datum> points, Func<Datum, double> x, Func<Datum, double> y)
    {
        double meanX = points.Average(x), meanY = points.Average(y);
        double slope = points.Sum(point => (x(point) - meanX) * (y(point) - meanY)) / points.Sum(point => Math.Pow(x(point) - meanX, 2));
        return (meanY - slope * meanX, slope);
    }

    /// <summary>Fits v = v₀ + g z, for which t = acosh(1 + g²r² / 2v₁v₂) / g, by least absolute relative error on ever finer grids.</summary>
    private static (double Velocity, double Gradient, double Reach) FitGradient(List<Datum> all)
    {
        var sample = all.Where((_, i) => i % (all.Count / MostPicks + 1) == 0).ToList();
        double longest = all.Max(datum => datum.Length), apparent = Statistics.Median(sample.Select(datum => datum.Length / datum.Time));
        double Misfit((double Velocity, double Gradient) trial) => sample.Sum(datum => Math.Abs(Math.Log(
            Math.Acosh(1 + Math.Pow(trial.Gradient * datum.Length, 2) / (2 * (trial.Velocity + trial.Gradient * datum.Upper) * (trial.Velocity + trial.Gradient * datum.Lower)))
            / trial.Gradient / datum.Time)));

        var best = (Velocity: apparent / 2, Gradient: 2 * apparent / longest);
        foreach (double factor in (double[])[1.6, 1.2, 1.06, 1.02])
        {
            best = Enumerable.Range(0, 81)
                .Select(i => (Velocity: best.Velocity * Math.Pow(factor, i / 9 / 2.0 - 2), Gradient: best.Gradient * Math.Pow(factor, 1.5 * (i % 9 - 4))))
                .MinBy(Misfit);
        }

        double height = best.Velocity / best.Gradient, deepest = all.Max(datum => datum.Lower);
        return (best.Velocity, best.Gradient, Math.Max(double.Hypot(longest / 2, height) - height, deepest));
    }

    /// <summary>Moves ends that are afloat down to the seafloor, less the time of a steep path through the water.</summary>
    private Datum Strip(Observation observation)
    {
        double Below(Point3 end) => end.Z - survey.Site.Ground.DepthAt(end.X, end.Y);
        double a = Below(observation.Source), b = Below(observation.Receiver);
        double water = survey.Site.WaterVelocity is { } velocity ? 0.95 * (Math.Max(-a, 0) + Math.Max(-b, 0)) / velocity : 0;
        double time = observation.Time - water;
        return new(observation.Offset, Math.Max(Math.Min(a, b), 0), Math.Max(Math.Max(a, b), 0), time > 0.3 * observation.Time ? time : 0, observation.Phases[0]);
    }

    private sealed record Datum(double Offset, double Upper, double Lower, double Time, Phase Phase)
    {
        public double Length { get; } = Math.Max(double.Hypot(Offset, Lower - Upper), 1e-3);
    }
}
