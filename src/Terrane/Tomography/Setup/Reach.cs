using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Traveltimes;

namespace Terrane.Tomography;

/// <summary>How far below the ground a model must reach, m.</summary>
internal static class Reach
{
    /// <summary>Teleseisms cross each other down to about the width of the array, but not beyond the upper mantle.</summary>
    private const double DeepestForTeleseisms = 600e3;

    /// <summary>A depth that no ray is likely to pass, from the geometry alone.</summary>
    public static double Generous(Survey survey, VelocityModel model)
    {
        double longest = Longest(survey);
        bool isRegional = survey.Site.Frame is SphereFrame && longest > 100e3;
        return Math.Max(Required(survey, model), isRegional ? Math.Max(longest / 6, 60e3) : longest / 2.5);
    }

    /// <summary>A depth with room beneath the deepest rays through a model, for them to sink into as it changes.</summary>
    public static double Measured(Survey survey, VelocityModel model, GridDesign generous, bool isFitted, RunContext run)
    {
        // A model that was not fitted to the picks may have any gradient, and says nothing of where first arrivals turn.
        if (!isFitted && survey.Phases.All(phase => phase.Kind == PhaseKind.First))
            return generous.Depth;

        double deepest = DeepestRay(survey, model, generous, run), required = Required(survey, model), longest = Longest(survey);
        double roomy = Math.Min(longest / 4, required > deepest ? 0 : 2 * deepest);
        double wanted = Math.Min(generous.Depth, Math.Max(1.35 * deepest, roomy));
        return Math.Max(required, wanted + 0.02 * longest);
    }

    /// <summary>Refuses a model that ends above a surface that a phase needs.</summary>
    public static void RequireRoom(Survey survey, VelocityModel model, GridDesign design)
    {
        if (Surfaces(survey, model).Any(surface => surface.Depths.Average() >= design.Bottom))
        {
            throw new InputException(
                "The model ends above a boundary that a phase needs.", "Make --max-depth greater, or leave it out.");
        }
    }

    /// <summary>How far below the ground the longest few rays of each phase go.</summary>
    private static double DeepestRay(Survey survey, VelocityModel model, GridDesign generous, RunContext run)
    {
        var longest = survey.Local.GroupBy(one => one.Label)
            .SelectMany(phase => phase.OrderByDescending(one => one.Offset).Take(8));
        double tolerance = 1e-3 * generous.Depth / 6000;
        RayRequest[] requests = [.. longest.Select(one => new RayRequest(one.Source, one.Receiver, one.Phases[0], tolerance))];
        var bounded = model.With(bottom: Math.Max(generous.Bottom, model.Boundaries[^2].Depths.Max()));
        var engine = new RayEngine(generous.PropagationGrid());
        return engine.Trace(bounded, requests, () => new DepthReader(model.Ground), run.Inner).DefaultIfEmpty().Max();
    }

    private static double Longest(Survey survey) => survey.Local.Select(observation => observation.Offset).DefaultIfEmpty().Max();

    private static IEnumerable<Surface> Surfaces(Survey survey, VelocityModel model) =>
        survey.Phases.Where(phase => phase.Kind != PhaseKind.First).Select(phase => phase.Kind == PhaseKind.Float
            ? model.Reflectors[phase.From - 1]
            : model.Boundaries[Math.Min(phase.To, model.Layers.Length - 1)]);

    /// <summary>The depth that holds every source, receiver and named surface, and the crossing of teleseisms.</summary>
    private static double Required(Survey survey, VelocityModel model)
    {
        double ground = model.Ground.Depths.Average();
        var stations = survey.Observations.Where(one => !one.IsLocal).Select(one => one.Receiver).Distinct().ToList();
        double Width(Func<Point3, double> along) => stations.Max(along) - stations.Min(along);
        double aperture = stations.Count == 0 ? 0 : Math.Max(Width(station => station.X), Width(station => station.Y));
        double RoomFor(Surface surface) => (surface.Depths.Length == 1 ? 2.2 : 1.5) * (surface.Depths.Max() - ground);
        double[] depths =
        [
            1.1 * survey.Ends.Max(end => end.Z - model.Ground.DepthAt(end.X, end.Y)),
            Surfaces(survey, model).Select(RoomFor).DefaultIfEmpty().Max(),
            stations.Count == 0 ? 0 : Math.Clamp(aperture, 50e3, DeepestForTeleseisms),
        ];
        return depths.Max();
    }

    private sealed class DepthReader(Surface ground) : IRayReader<double>
    {
        public double Read(int request, Ray ray) =>
            ray.Chain.Max(node => node.Point.Z - ground.DepthAt(node.Point.X, node.Point.Y));

        public double Fail(int request, string reason) => 0;
    }
}
