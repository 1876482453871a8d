using MathNet.Numerics.LinearAlgebra;
using Terrane.Numerics;
using Terrane.SurfaceWaves;

namespace Terrane.Masw;

/// <summary>One record's curves, inverted for the Vs of fixed layers by damped least squares.</summary>
internal sealed record ProfileInversion(
    Layering Layering, IReadOnlyList<PickedCurve> Curves, CurveFit Fit, GaussianPrior Prior, Vector<double> LogVs,
    double ChiSquared)
{
    /// <summary>
    /// Expected steps in ln Vs between layers, tried in turn until the misfit is good enough. The rougher a model already is,
    /// the worse it must fit before a rougher one is believed.
    /// </summary>
    private static readonly (double Roughness, double GoodFit)[] Stages = [(0.08, 0.8), (0.16, 0.95), (0.32, 1.3), (0.64, 0)];

    /// <summary>A higher mode is confirmed when the fundamental's model predicts it within this fraction.</summary>
    private const double ConfirmationTolerance = 0.07;

    /// <summary>
    /// The smoothest model that fits is the one shown, but the corridor must admit layers at least this unlike.
    /// </summary>
    private const double CorridorRoughness = 0.2;

    public ElasticLayer[] Model => Layering.ModelOf(LogVs.AsArray());

    /// <summary>The RMS of the binned residuals over their errors.</summary>
    public double Misfit => Math.Sqrt(ChiSquared / Fit.Count);

    /// <param name="solver">This thread's.</param>
    /// <param name="layering">The layers and their start.</param>
    /// <param name="curves">The lowest mode first.</param>
    /// <param name="higherModes">What to do with the others.</param>
    /// <param name="settings">The choices.</param>
    /// <param name="startVs">Vs against depth to start from, in place of the layering's own.</param>
    public static ProfileInversion Run(
        DispersionSolver solver, Layering layering, IReadOnlyList<PickedCurve> curves, HigherModes higherModes,
        MaswSettings settings,
        Func<double, double>? startVs = null)
    {
        var start = startVs is null
            ? Vector<double>.Build.DenseOfEnumerable(layering.Start.Select(layer => Math.Log(layer.Vs)))
            : Sampled(layering, startVs);
        var alone = Smoothest(solver, layering, [.. curves.Select((c, i) => c with { IsUsed = i == 0 })], start, start, settings);
        if (curves.Count == 1 || higherModes == HigherModes.None)
            return alone;

        // Higher modes are added to a model that already fits the lowest, since far from it they may not exist at all.
        var joint = higherModes == HigherModes.All ? curves : Confirm(solver, alone);
        if (joint.Count(curve => curve.IsUsed) == 1)
            return alone;
        var together = Smoothest(solver, layering, joint, start, alone.LogVs, settings);
        return higherModes == HigherModes.All || together.Misfit <= Math.Max(1, alone.Misfit) ? together : alone;
    }

    /// <summary>The best model under the looser prior that the corridor is drawn from.</summary>
    public ProfileInversion Loosened(DispersionSolver solver, MaswSettings settings)
    {
        var prior = GaussianPrior.About(Prior.Mean, settings.Roughness ?? Math.Max(Prior.Roughness, CorridorRoughness));
        return (this with { Prior = prior }).Descend(solver, prior, settings.Iterations);
    }

    /// <summary>ln Vs at the middle of each layer.</summary>
    public static Vector<double> Sampled(Layering layering, Func<double, double> vs) =>
        Vector<double>.Build.DenseOfEnumerable(Layering.Middles(layering.Start).Select(depth => Math.Log(vs(depth))));

    /// <summary>
    /// Minimises χ² + the prior's penalty from the present model, by Gauss-Newton steps (JᵀJ + P + λI) δ = Jᵀr − P (m − mean)
    /// whose damping λ rises until a step helps (Marquardt, 1963).
    /// </summary>
    public ProfileInversion Descend(DispersionSolver solver, GaussianPrior prior, int iterations)
    {
        var model = LogVs;
        double chiSquared = ChiSquaredOf(solver, model), cost = chiSquared + prior.Penalty(model.AsArray()), damping = 10;
        for (int iteration = 0; iteration < iterations; iteration++)
        {
            var (residuals, jacobian) = Fit.Linearise(solver, Layering.ModelOf(model.AsArray()));
            var curvature = jacobian.TransposeThisAndMultiply(jacobian) + prior.Precision;
            var gradient = jacobian.TransposeThisAndMultiply(residuals) - prior.Precision * (model - prior.Mean);
            double before = cost;
            for (; damping < 1e7 && cost == before; damping *= cost < before ? 0.2 : 5)
            {
                var trial = model + (curvature + Matrix<double>.Build.DenseIdentity(model.Count) * damping).Cholesky()
                    .Solve(gradient);
                double trialChi = ChiSquaredOf(solver, trial), trialCost = trialChi + prior.Penalty(trial.AsArray());
                if (trialCost < cost)
                    (model, chiSquared, cost) = (trial, trialChi, trialCost);
            }

            if (before - cost < 1e-3 * (1 + cost / Fit.Count))
                break;
        }

        return this with { LogVs = model, ChiSquared = chiSquared };
    }

    /// <summary>
    /// The depth beneath which a 10% change of all Vs would move χ² by less than one (after Christiansen and Auken, 2012), and
    /// never more than half the longest wavelength or the top of the half-space.
    /// </summary>
    public double DepthOfInvestigation(DispersionSolver solver)
    {
        const double Change = 0.1;
        var jacobian = Fit.Linearise(solver, Model).Jacobian;
        double[] tops = Layering.Tops(Model);
        double[] seen =
            [.. tops.Select((_, i) => Change * jacobian.SubMatrix(0, Fit.Count, i, tops.Length - i).RowSums().L2Norm())];
        int last = Math.Max(0, Array.FindLastIndex(seen, value => value >= 1));
        double depth = last == tops.Length - 1
            ? tops[last]
            : double.Lerp(tops[last], tops[last + 1], Math.Clamp((seen[last] - 1) / (seen[last] - seen[last + 1]), 0, 1));
        return Math.Min(depth, Curves.Where(curve => curve.IsUsed).SelectMany(curve => curve.Picks)
            .Max(pick => pick.Wavelength) / 2);
    }

    private static ProfileInversion Smoothest(
        DispersionSolver solver, Layering layering, IReadOnlyList<PickedCurve> curves, Vector<double> start, Vector<double> from,
        MaswSettings settings)
    {
        var fit = new CurveFit(curves, layering, settings.IsWeighted);

        // Layers above what the shortest waves resolve would otherwise trade against each other, and make a false crust.
        double resolved = Statistics.Quantile(curves[0].Picks.Select(pick => pick.Wavelength), 0.15) / 2;
        double[] freedom = [.. Layering.Tops(layering.Start).Skip(1).Select(depth => Math.Clamp(depth / resolved, 0.1, 1))];
        ProfileInversion? best = null;
        foreach (var (roughness, goodFit) in settings.Roughness is { } given ? [(given, 0)] : Stages)
        {
            var prior = GaussianPrior.About(start, roughness, freedom);
            var next = new ProfileInversion(layering, curves, fit, prior, best?.LogVs ?? from, 0)
                .Descend(solver, prior, settings.Iterations);

            // Roughness that hardly helps is fitting what no layered ground explains.
            if (best is { Misfit: < 1.5 } && next.Misfit > 0.9 * best.Misfit)
                break;
            best = next;
            if (best.Misfit <= goodFit)
                break;
        }

        return best!;
    }

    /// <summary>Gives each higher ridge the number of the mode that the model predicts there, and leaves out the rest.</summary>
    private static List<PickedCurve> Confirm(DispersionSolver solver, ProfileInversion alone)
    {
        const int HighestMode = 4;
        var model = alone.Model;
        List<PickedCurve> curves = [alone.Curves[0]];
        double Miss(PickedCurve curve) => Statistics.Median(CurveFit.Predict(solver, model, curve)
            .Zip(curve.Picks, (velocity, pick) => double.IsNaN(velocity) ? 1 : Math.Abs(velocity / pick.Velocity - 1)));
        foreach (var curve in alone.Curves.Skip(1))
        {
            int least = curves[^1].Mode.Number + 1;
            var ranked = Enumerable.Range(least, HighestMode)
                .Select(number => curve with { Mode = curve.Mode with { Number = number } })
                .Select(numbered => (Curve: numbered, Miss: Miss(numbered))).OrderBy(entry => entry.Miss).ToList();
            bool isConfirmed = ranked[0].Miss < ConfirmationTolerance && ranked[1].Miss > 2 * ranked[0].Miss;
            curves.Add(
                isConfirmed ? ranked[0].Curve with { IsUsed = true } : curve with { Mode = curve.Mode with { Number = least } });
        }

        return curves;
    }

    private double ChiSquaredOf(DispersionSolver solver, Vector<double> logVs)
    {
        double sum = 0;
        Fit.ChiSquared(solver, Layering.ModelOf(logVs.AsArray()), new(ref sum));
        return sum;
    }
}
