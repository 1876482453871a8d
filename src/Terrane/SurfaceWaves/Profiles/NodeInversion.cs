using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>
/// The three steps at one node: a linearised inversion, annealing, and sampling. One instance serves one thread.
/// </summary>
internal sealed class NodeInversion(ProfilePlan plan)
{
    /// <summary>
    /// The best misfit counts as no less than this. Smooth curves can be fitted far within their errors, and a corridor drawn
    /// about such a fit would claim more than the data know.
    /// </summary>
    public const double LeastMisfit = 0.3;

    private readonly DispersionSolver solver = DispersionSolver.Create(plan.Physics);

    public NodeProfile Invert(NodeCurves node, RandomStream random, CancellationToken cancellation)
    {
        var settings = plan.Settings;
        var (present, predictor, observed, errors) = DataOf(node);
        var (spaces, isUsers) = plan.Starts(node);
        var (forward, start) = FirstModel(spaces, (space, box) => new(space, box, predictor, observed, errors));

        var (best, misfit, expansion) = Annealing.Minimise(forward, start, LeastMisfit, random);
        double? threshold = settings.Ensemble == EnsembleKind.Corridor ? (1 + settings.Tolerance) * Math.Max(misfit, LeastMisfit)
            : null;
        var sampler = new EnsembleSampler(forward, expansion, new(settings.Models, threshold, settings.Reliance), random);
        var ensemble = sampler.Sample(best, misfit, cancellation);

        var fields = EnsembleSummary.Of(ensemble, forward, plan, plan.IsAnisotropic(node));
        float[] residuals = forward.Residuals([best])[0], predicted = [.. node.Velocities.Select(_ => float.NaN)];
        foreach (var (i, slot) in present.Index())
            predicted[slot] = (float)(observed[i] + residuals[i] * errors[i]);
        fields[ShearField.Misfit] = [(float)misfit];
        fields[ShearField.Models] = [ensemble.Count];
        fields[ShearField.Observed] = Array.ConvertAll(node.Velocities, value => (float)value);
        fields[ShearField.Error] =
            [.. node.Errors.Zip(node.Velocities, (error, value) => double.IsNaN(value) ? float.NaN : (float)error)];
        fields[ShearField.Predicted] = predicted;
        return new(fields,
            new(sampler.Tried, predictor.Solved, sampler.Centrings, sampler.ExpansionError, sampler.Reliance != Reliance.Trusted,
                isUsers));
    }

    /// <summary>How well the few broad parameters fit a node from its best start: about one for each datum if they do.</summary>
    public double BroadFit(NodeCurves node)
    {
        var (_, predictor, observed, errors) = DataOf(node);
        return plan.Starts(node).Spaces.Select(space => new CurveResiduals(space, space.FirstBox, predictor, observed, errors))
            .Min(forward => GaussNewton.Fit(forward, new double[forward.Parameters]).Objective);
    }

    private (int[] Slots, CurvePredictor Predictor, double[] Observed, double[] Errors) DataOf(NodeCurves node)
    {
        int[] present = [.. Enumerable.Range(0, plan.Slots.Count).Where(slot => double.IsFinite(node.Velocities[slot]))];
        return (present, new(solver, [.. present.Select(slot => plan.Slots[slot])]),
            [.. present.Select(slot => node.Velocities[slot])], [.. present.Select(slot => node.Errors[slot])]);
    }

    /// <summary>
    /// The linearised inversion from each start. The two most promising are carried on in the fuller model, since the annealing
    /// needs an expansion that is already near the best one.
    /// </summary>
    private static (CurveResiduals Forward, double[] Model) FirstModel(
        List<ProfileSpace> spaces, Func<ProfileSpace, ParameterBox, CurveResiduals> problem)
    {
        var broad = spaces.Select(space => problem(space, space.FirstBox))
            .Select(forward => (forward, Fit: GaussNewton.Fit(forward, new double[forward.Parameters])));
        var (chosen, fit) = broad.OrderBy(start => start.Fit.Objective).Take(2).Select(start =>
        {
            double[] first = start.forward.Box.Expand(start.Fit.Model);
            var full = problem(start.forward.Space, start.forward.Space.FullBox(first));
            return (full, Fit: GaussNewton.Fit(full, full.Box.Nearest(first)));
        }).MinBy(candidate => candidate.Fit.Objective);
        return (chosen, fit.Model);
    }
}
