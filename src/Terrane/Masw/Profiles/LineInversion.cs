using Terrane.Earth;
using Terrane.Numerics;
using Terrane.SurfaceWaves;

namespace Terrane.Masw;

/// <summary>Inverts the records of a line, alone or each leaning on its neighbours, and appraises the results.</summary>
internal static class LineInversion
{
    private const int LateralSweeps = 6;

    /// <summary>One profile for each sounding.</summary>
    /// <param name="soundings">In order along the line, all with curves.</param>
    /// <param name="settings">The choices.</param>
    /// <param name="run">Workers and progress.</param>
    public static ShearProfile[] Run(IReadOnlyList<Sounding> soundings, MaswSettings settings, RunContext run)
    {
        // Records that lean on each other are fitted together on every rank, which costs little beside their corridors.
        var alone = settings.StartFromPrevious || settings.Lateral is not null ? InvertAll(soundings, settings, run) : null;
        var best = settings.Lateral is { } deviation ? Constrain(alone!, deviation, settings, run) : alone;
        var shared = run.Share("profiles", "Inverting curves", soundings.Count, MaswPacking.Profiles);
        return shared.Map(() => DispersionSolver.Create(), (i, solver) =>
        {
            // The corridor is what a record's own data allow. Neighbours share most of their traces, so they do not narrow it.
            var own = alone?[i] ?? Invert(solver, soundings[i], settings, null);
            var samples = CorridorSampler.Sample(solver, own.Loosened(solver, settings), settings.Samples, new(settings.Seed, i));
            return Appraise(solver, soundings[i], best?[i] ?? own, samples);
        });
    }

    private static ProfileInversion[] InvertAll(IReadOnlyList<Sounding> soundings, MaswSettings settings, RunContext run)
    {
        run.Report("Fitting the line", 0);
        if (!settings.StartFromPrevious)
            return run.Map(
                soundings.Count, () => DispersionSolver.Create(), (i, own) => Invert(own, soundings[i], settings, null));

        var (all, solver) = (new ProfileInversion[soundings.Count], DispersionSolver.Create());
        for (int i = 0; i < all.Length; i++)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            all[i] = Invert(solver, soundings[i], settings, i == 0 ? null : SmoothVs(all[i - 1]));
        }

        return all;
    }

    private static ProfileInversion Invert(
        DispersionSolver solver, Sounding sounding, MaswSettings settings, Func<double, double>? start)
    {
        var layering = new Layering(
            sounding.Curves, settings, settings.VpModel is { } model ? VpColumn.At(model, sounding.Middle) : null);
        var higherModes = sounding.IsUserCurve && settings.HigherModes != HigherModes.None
            ? HigherModes.All : settings.HigherModes;
        return ProfileInversion.Run(solver, layering, sounding.Curves, higherModes, settings, start);
    }

    private static Func<double, double> SmoothVs(ProfileInversion inversion)
    {
        Axis middles = new(Layering.Middles(inversion.Model));
        double[] vs = [.. inversion.Model.Select(layer => layer.Vs)];
        return depth => middles.Interpolate(vs, depth);
    }

    /// <summary>
    /// Adds Σ (ln Vs − its neighbour's)² / deviation² to the line's cost (Wisén and Christiansen, 2005), and minimises it by
    /// turns: all the even profiles with the odd ones held, then the reverse. Each half is independent work.
    /// </summary>
    private static ProfileInversion[] Constrain(ProfileInversion[] alone, double deviation, MaswSettings settings, RunContext run)
    {
        var current = alone;
        for (int turn = 0; turn < 2 * LateralSweeps; turn++)
        {
            var (held, parity) = (current, turn % 2);
            current = run.Map(held.Length, () => DispersionSolver.Create(), (i, solver) =>
            {
                if (i % 2 != parity)
                    return held[i];
                var prior = held[i].Prior;
                foreach (int j in new[] { i - 1, i + 1 }.Where(j => j >= 0 && j < held.Length))
                    prior = prior.Toward(ProfileInversion.Sampled(held[i].Layering, SmoothVs(held[j])), deviation);
                return held[i].Descend(solver, prior, settings.Iterations);
            });
        }

        return current;
    }

    private static ShearProfile Appraise(
        DispersionSolver solver, Sounding sounding, ProfileInversion best, List<double[]> samples)
    {
        var model = best.Model;
        double depth = best.DepthOfInvestigation(solver);
        List<double[]> predicted = [.. best.Curves.Select(curve => CurveFit.Predict(solver, model, curve))];
        var misses = best.Curves.Zip(predicted).Where(pair => pair.First.IsUsed)
            .SelectMany(pair => pair.First.Picks.Zip(
                pair.Second, (pick, c) => (Miss: pick.Velocity - double.MinNumber(c, model[^1].Vs), pick.Error)))
            .ToList();
        double Edge(int layer, double fraction) => Statistics.Quantile(samples.Select(sample => sample[layer]), fraction);
        return new()
        {
            Record = sounding.Name,
            Distance = sounding.Distance,
            Layers = model,
            Start = best.Layering.ModelOf(best.Prior.Mean.AsArray()),
            VsLow = [.. model.Select((layer, i) => Math.Min(layer.Vs, Edge(i, 0.025)))],
            VsHigh = [.. model.Select((layer, i) => Math.Max(layer.Vs, Edge(i, 0.975)))],
            DepthOfInvestigation = depth,
            Rms = Statistics.Rms(misses.Select(entry => entry.Miss)),
            Misfit = Statistics.Rms(misses.Select(entry => entry.Miss / entry.Error)),
            Curves = best.Curves,
            Predicted = predicted,
            Site = SiteFigures.Of(model, samples, depth),
        };
    }
}
