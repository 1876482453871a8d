using System.Runtime.CompilerServices;
using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>What the inversion of one node took.</summary>
/// <param name="Tried">Trial models of the sampling.</param>
/// <param name="Solved">Exact forward solutions, in all three steps.</param>
/// <param name="Centrings">How often the expansion was centred again.</param>
/// <param name="ExpansionError">Its mean error where it was trusted, in standard errors of the data.</param>
/// <param name="IsExact">Whether it was given up.</param>
/// <param name="HasUsersStart">Whether the user's model covered the node.</param>
internal sealed record NodeEffort(
    long Tried, long Solved, int Centrings, double ExpansionError, bool IsExact, bool HasUsersStart);

/// <summary>The summary of one node's ensemble, which is all that outlives it.</summary>
internal sealed record NodeProfile(Dictionary<ShearField, float[]> Fields, NodeEffort Effort);

/// <summary>
/// The three steps at one node: a linearised inversion, annealing, and sampling. One instance serves one thread.
/// </summary>
internal sealed class NodeInversion(ProfilePlan plan)
{
    /// <summary>
    /// The best misfit counts as no less than this. Smooth curves can be fitted far within their errors, and a corridor drawn
    /// about
    /// such a fit would claim more than the data know.
    /// </summary>
    public const double LeastMisfit = 0.3;

    private const double Credibility = 0.95;

    private readonly DispersionSolver solver = DispersionSolver.Create(plan.Physics);

    public NodeProfile Invert(NodeCurves node, RandomStream random, CancellationToken cancellation)
    {
        var settings = plan.Settings;
        int[] present = [.. Enumerable.Range(0, plan.Slots.Count).Where(slot => double.IsFinite(node.Velocities[slot]))];
        var predictor = new CurvePredictor(solver, [.. present.Select(slot => plan.Slots[slot])]);
        double[] observed = [.. present.Select(slot => node.Velocities[slot])],
            errors = [.. present.Select(slot => node.Errors[slot])];
        var (spaces, isUsers) = plan.Starts(node);
        var (forward, start) = FirstModel(spaces, (space, box) => new(space, box, predictor, observed, errors));

        var (best, misfit, expansion) = Annealing.Minimise(forward, start, LeastMisfit, random);
        double? threshold = settings.Ensemble == EnsembleKind.Corridor ? (1 + settings.Tolerance) * Math.Max(misfit, LeastMisfit)
            : null;
        var sampler = new EnsembleSampler(forward, expansion, new(settings.Models, threshold, settings.Reliance), random);
        var ensemble = sampler.Sample(best, misfit, cancellation);

        var fields = Summarise(forward, ensemble, plan.IsAnisotropic(node));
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Dictionary<ShearField, float[]> Summarise(CurveResiduals forward, List<double[]> ensemble, bool isAnisotropic)
    {
        int depths = plan.Depths.Length;
        double tail = plan.Settings.Ensemble == EnsembleKind.Corridor ? 0 : (1 - Credibility) / 2;
        Spread vs = new(depths, tail), sv = new(depths, tail), sh = new(depths, tail), anisotropy = new(depths, tail),
            crust = new(2, tail);
        double[] parameters = new double[forward.Box.Centre.Length], vsv = new double[depths], vsh = new double[depths];
        foreach (double[] model in ensemble)
        {
            forward.Box.Expand(model, parameters);
            forward.Space.Sample(parameters, plan.Depths, vsv, vsh);
            for (int k = 0; k < depths; k++)
            {
                vs.Add(k, ProfileSpace.Isotropic(vsv[k], vsh[k]));
                sv.Add(k, vsv[k]);
                sh.Add(k, vsh[k]);
                anisotropy.Add(k, isAnisotropic ? vsh[k] / vsv[k] - 1 : double.NaN);
            }

            var (moho, thickness) = forward.Space.Moho(parameters);
            crust.Add(0, thickness);
            crust.Add(1, moho);
        }

        Dictionary<ShearField, float[]> fields = new() { [ShearField.VsMean] = vs.Means() };
        (fields[ShearField.Vs], fields[ShearField.VsHalfWidth]) = vs.Corridor();
        if (plan.Form != Parameterisation.Crust)
            return fields;

        (fields[ShearField.Vsv], fields[ShearField.VsvHalfWidth]) = sv.Corridor();
        (fields[ShearField.Vsh], fields[ShearField.VshHalfWidth]) = sh.Corridor();
        (fields[ShearField.Anisotropy], fields[ShearField.AnisotropyHalfWidth]) = anisotropy.Corridor();

        // The range of the Moho often ends at a bound, so its middle says more of the bounds than of the data. The mean does not.
        var (means, (middle, halfWidth)) = (crust.Means(), crust.Corridor());
        (fields[ShearField.CrustalThickness], fields[ShearField.MohoDepth]) = ([means[0]], [means[1]]);
        fields[ShearField.CrustalThicknessLow] = [middle[0] - halfWidth[0]];
        fields[ShearField.CrustalThicknessHigh] = [middle[0] + halfWidth[0]];
        return fields;
    }

    /// <summary>The range of some quantities across an ensemble, less a fraction at each end. NaN is passed over.</summary>
    private sealed class Spread(int count, double tail)
    {
        private readonly double[] low = [.. Enumerable.Repeat(double.PositiveInfinity, count)], sums = new double[count];
        private readonly double[] high = [.. Enumerable.Repeat(double.NegativeInfinity, count)];
        private readonly int[] counts = new int[count];
        private readonly List<double>[]? values = tail > 0 ? [.. Enumerable.Range(0, count).Select(_ => new List<double>())]
            : null;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(int k, double value)
        {
            if (double.IsNaN(value))
                return;
            (low[k], high[k]) = (double.MinNative(low[k], value), double.MaxNative(high[k], value));
            (sums[k], counts[k]) = (sums[k] + value, counts[k] + 1);
            values?[k].Add(value);
        }

        public float[] Means() => [.. sums.Zip(counts, (sum, n) => (float)(sum / n))];

        public (float[] Middle, float[] HalfWidth) Corridor()
        {
            List<(double Low, double High)> ends =
                [.. counts.Select((n, k) => n == 0 ? (double.NaN, double.NaN) : values is null ? (low[k], high[k])
                : (Statistics.Quantile(values[k], tail), Statistics.Quantile(values[k], 1 - tail)))];
            return ([.. ends.Select(end => (float)((end.Low + end.High) / 2))],
                [.. ends.Select(end => (float)((end.High - end.Low) / 2))]);
        }
    }
}
