using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Traveltimes;

namespace Terrane.Tomography;

/// <summary>
/// Fits a laterally uniform model to the average time-offset curves. It is the inversion itself, on a sample of the picks
/// and with one node across, so water, relief, buried sources and every phase count just as they do later.
/// </summary>
internal static class ProfileFit
{
    private const int MostGathers = 32;
    private const int MostPicks = 700;

    /// <summary>Most of the misfit is lateral, and no profile can gain it, so even a small gain counts.</summary>
    private const double Knee = 0.025;

    /// <summary>The model, and its χ² by the picks' own errors.</summary>
    public static (VelocityModel Model, double Chi2) Fit(
        Survey survey, VelocityModel guess, GridDesign design, RoughnessOf roughness, RunContext run)
    {
        // The user's own surfaces keep their shape. Errors grow with time, since lateral structure is noise to this fit.
        int[] Shaped(Surface[] surfaces, int first) =>
            [.. surfaces.Index().Where(entry => entry.Item.Depths.Length > 1).Select(entry => entry.Index + first)];
        var settings = new TomographySettings
        {
            HeldBoundaries = Shaped(guess.Boundaries, 0),
            HeldReflectors = Shaped(guess.Reflectors, 1),
            RoughnessOf = roughness,
            RoughnessOrder = 1,
            VerticalWeight = 1,
            TargetChi2 = 0.01,
            MaxIterations = 8,
        };

        // A floating reflector that keeps its shape may be far out, and the layers must not bend to suit it.
        bool IsOfHeld(Observation one) =>
            one.Phases.All(phase => phase.Kind == PhaseKind.Float && settings.HeldReflectors.Contains(phase.From));
        var sample = Sample(
            survey.Local.All(IsOfHeld) ? survey : survey with { Observations = [.. survey.Local.Where(one => !IsOfHeld(one))] });
        double typical = Statistics.Median(sample.Select(observation => observation.Time));
        double Error(Observation one) => 0.01 * Math.Sqrt(typical * (0.1 * typical + one.Time));
        survey = survey with { Observations = [.. sample.Select(one => one with { Error = Error(one), Weight = 1 })] };

        Wave[] waves = [.. Enum.GetValues<Wave>().Where(guess.Has)];
        var start = Regridding.Onto(guess, design, settings, waves, merge: false);
        var problem = new Problem(survey, start, design, OpenSettings.Resolve(settings, survey, start, design, waves, _ => { }));
        var final = new TravelTimeInversion(problem, run.Local with { Progress = null }) { Knee = Knee }.Run().Final;
        var fitted = ((State)final.State).Model;
        double chi2 = sample.Zip(final.Residuals, (one, residual) => Math.Pow(residual / one.Error, 2)).Average();

        // Waves that go down and come up again say nothing of a slow zone, and one would trap the first rays.
        bool fromAbove = survey.Ends.All(end => end.Z - guess.Ground.DepthAt(end.X, end.Y) < 0.1 * design.Depth);
        var rising = fitted.Layers.Select((layer, k) => layer.IsWater || !fromAbove ? layer
            : layer.Fields.Aggregate(
                layer, (result, field) => result.With(field.Key, Rising(field.Value, layer.Grid.Z, NodesInside(fitted, k)))));
        return (fitted.With(rising, bottom: double.PositiveInfinity), chi2);
    }

    /// <summary>Picks spread evenly over the gathers and phases, and over offset within each phase.</summary>
    private static List<Observation> Sample(Survey survey)
    {
        var gathers = survey.Gathers.OrderBy(gather => gather.Origin.X).ToList();
        int gatherStride = (gathers.Count - 1) / MostGathers + 1;
        var chosen = gathers.Where((_, i) => i % gatherStride == 0).SelectMany(gather => gather.Members).ToList();
        var labels = chosen.Select(observation => observation.Label).ToHashSet();
        var ofMissedPhases = survey.Local.Where(one => !labels.Contains(one.Label)).Take(MostPicks / 4);
        var phases = chosen.Concat(ofMissedPhases).GroupBy(observation => observation.Label).ToList();
        return [.. phases.SelectMany(phase =>
        {
            int stride = Math.Max(1, Math.Min(chosen.Count / MostPicks, phase.Count() / 50));
            return phase.OrderBy(observation => observation.Offset).Where((_, i) => i % stride == 0);
        })];
    }

    /// <summary>How many of a layer's nodes lie above its base. A hanging grid has spare ones, which no ray fits.</summary>
    private static int NodesInside(VelocityModel model, int layer)
    {
        var own = model.Layers[layer];
        double thickness = model.Boundaries[layer + 1].Depths.Average() - model.Boundaries[layer].Depths.Average();
        return own.Vertical == VerticalAxis.BelowTop ? own.Grid.Z.Locate(thickness).Index + 1 : own.Grid.Z.Count;
    }

    /// <summary>
    /// The nearest profile that never slows with depth, by pooling neighbours that do, with a slight gradient left in.
    /// Only the first nodes count, and the rest continue them.
    /// </summary>
    private static float[] Rising(float[] velocity, Axis depths, int counted)
    {
        const double LeastRise = 0.02;
        var pools = new List<(double Mean, int Count)>();
        foreach (float value in velocity[..counted])
        {
            var pool = (Mean: (double)value, Count: 1);
            for (; pools.Count > 0 && pools[^1].Mean > pool.Mean; pools.RemoveAt(pools.Count - 1))
            {
                int count = pool.Count + pools[^1].Count;
                pool = (double.Lerp(pools[^1].Mean, pool.Mean, (double)pool.Count / count), count);
            }

            pools.Add(pool);
        }

        float[] rising = new float[velocity.Length];
        pools.SelectMany(pool => Enumerable.Repeat((float)pool.Mean, pool.Count)).ToArray().CopyTo(rising, 0);
        for (int i = 1; i < rising.Length; i++)
        {
            double least = rising[i - 1] * (1 + LeastRise * (depths[i] - depths[i - 1]) / depths.Span);
            rising[i] = Math.Max(rising[i], (float)least);
        }

        return rising;
    }
}
