using Terrane.Earth;
using Terrane.Traveltimes;

namespace Terrane.Tomography;

/// <summary>Makes a model that suits a survey: on its ground, with the boundaries and the waves that its phases need.</summary>
internal static class StartingModel
{
    /// <summary>A 1-D model that starts slower than this, m/s, under the sea has the water in it.</summary>
    private const double FastestWater = 1560;

    /// <summary>The step in velocity across a boundary that no refraction measures.</summary>
    private const double UsualJump = 1.06;

    /// <summary>
    /// A user's model on a site. Depths in a 1-D model that starts at 0 are below the ground; in a deep one on a sphere,
    /// or one that has the water in it, they are below the datum, as they are in any other model.
    /// </summary>
    public static VelocityModel Draped(VelocityModel model, Site site)
    {
        if (site.IsModels)
            return model.With(frame: site.Frame);

        Layer[] rock = model.Layers[model.FirstRock..];
        Surface[] inner = model.Boundaries[(model.FirstRock + 1)..^1];
        bool holdsWater = site.WaterVelocity is not null
            && (model.FirstRock > 0 || rock[0].Velocity(model.MainWave)![0] < FastestWater);
        bool isRegional = site.Frame is SphereFrame && ModelExtent.Of(model).High.Z > Regridding.NearSurface;
        if (model.IsLaterallyUniform && model.Ground.Depths[0] == 0 && !isRegional && !holdsWater)
        {
            rock = [.. rock.Select((layer, k) => Hung(layer, model.Boundaries[model.FirstRock + k].Depths[0]))];
            inner = [.. inner.Select(boundary => Gridding.Combine(site.Ground, boundary, (ground, depth) => ground + depth))];
        }

        return Assemble(site, inner, rock, model.Bottom, model.Reflectors);
    }

    /// <summary>A model from the picks alone.</summary>
    public static VelocityModel Guessed(Survey survey, ModelGuess guess)
    {
        double deepest = guess.IsGlobal ? 800e3 : 2 * Math.Max(guess.Reach, survey.Local.Max(one => one.Offset) / 2);
        var depths = guess.IsGlobal ? Axis.Even(0, deepest, 801) : Axis.Growing(0, deepest, deepest / 400, deepest / 20);
        var grid = new Grid(Axis.Constant, Axis.Constant, depths);
        var vertical = guess.IsGlobal ? VerticalAxis.Depth : VerticalAxis.BelowTop;
        var layer = Layer.Of(grid, vertical, grid.Fill(node => guess.VelocityAt(node.Z)), guess.Wave);
        return Assemble(survey.Site, [], [layer], double.PositiveInfinity, []);
    }

    /// <summary>
    /// Gives a model the boundaries and floating reflectors that the phases name and it lacks, from the user's reflectors or
    /// else from the picks. A boundary that only first arrivals pass beneath floats, and the survey's phases are changed to
    /// say so.
    /// </summary>
    public static (VelocityModel Model, Survey Survey) Layered(
        VelocityModel model, Survey survey, TomographySettings settings, Lazy<ModelGuess> guess)
    {
        var frame = model.Frame;
        var given = new Queue<Surface>(settings.Reflectors.Select(points => Gridding.Through(points, frame)));
        var phases = survey.Phases.ToList();
        bool allFloat = phases.Any(phase => phase.Kind == PhaseKind.Float);
        int Needs(Phase phase) => phase.Kind switch { PhaseKind.Head => phase.To + 1, PhaseKind.Float => 0, _ => phase.To };
        int layers = Math.Max(phases.Max(Needs), model.Layers.Length);
        bool isSmooth = model.Layers.Length == model.FirstRock + 1;
        bool reflectsFromBase = phases.Any(phase => phase.Kind == PhaseKind.Reflect && phase.To == layers);
        if (reflectsFromBase && (isSmooth || !double.IsFinite(model.Bottom)))
        {
            if (phases.Any(phase => phase.Kind == PhaseKind.First))
                survey = Floated(survey, layers);
            else
                layers++;
        }

        if (layers > model.Layers.Length && !isSmooth)
        {
            throw new InputException(
                $"Phase {phases.MaxBy(Needs)} needs {layers} layers, but the model has {model.Layers.Length}.",
                "Layers count from 1 at the top, the water included. Correct --phase, or give another model.");
        }

        if (layers > model.Layers.Length)
            model = Split(model, layers, allFloat ? [] : given, guess, settings.StartingModel is null);
        else if (!allFloat && !isSmooth)
            model = Reshaped(model, phases, given);

        // Whatever reflectors are left over float, in place of the model's own.
        List<Surface> floating = [.. given.Count > 0 ? given : model.Reflectors.AsEnumerable()];
        int lastNamed = survey.Phases.Max(phase => phase.Kind == PhaseKind.Float ? phase.From : 0);
        for (int number = floating.Count + 1; number <= lastNamed; number++)
        {
            int wanted = number;
            double depth = guess.Value.DepthOf(phase => phase.Kind == PhaseKind.Float && phase.From == wanted, _ => false);
            floating.Add(BelowGround(model, depth, $"floating reflector {number}"));
        }

        return (WithWaves(model.With(reflectors: floating), survey), survey);
    }

    /// <summary>A layer whose nodes hang from its top, which lies at a given depth, instead of keeping to true depth.</summary>
    private static Layer Hung(Layer layer, double top) => layer.Vertical != VerticalAxis.Depth ? layer : layer with
    {
        Vertical = VerticalAxis.BelowTop,
        Grid = new(layer.Grid.X, layer.Grid.Y, new(layer.Grid.Z.Nodes.Select(depth => depth - top))),
    };

    private static VelocityModel Assemble(
        Site site, IEnumerable<Surface> inner, IEnumerable<Layer> rock, double bottom, Surface[] reflectors)
    {
        List<Surface> tops = [.. site.Tops];
        foreach (var boundary in inner)
            tops.Add(boundary.NoHigherThan(tops[^1]));
        return new(site.Frame, tops, [.. site.Water, .. rock], bottom, reflectors);
    }

    /// <summary>Puts the user's reflectors in place of the deepest boundaries that the phases tell the depth of.</summary>
    private static VelocityModel Reshaped(VelocityModel model, List<Phase> phases, Queue<Surface> given)
    {
        if (given.Count == 0)
            return model;

        Surface[] tops = model.Boundaries[..^1];
        int[] inner = [.. Enumerable.Range(model.FirstRock + 1, tops.Length - model.FirstRock - 1)];
        int[] picked = Array.FindAll(inner, boundary => phases.Any(phase => phase.Locates(boundary)));
        foreach (int boundary in (picked.Length >= given.Count ? picked : inner).TakeLast(given.Count))
            tops[boundary] = given.Dequeue();
        foreach (int boundary in inner)
            tops[boundary] = tops[boundary].NoHigherThan(tops[boundary - 1]);
        return model.With(tops: tops);
    }

    private static Survey Floated(Survey survey, int layer)
    {
        Phase Float(Phase phase) =>
            phase.Kind == PhaseKind.Reflect && phase.To == layer ? new(PhaseKind.Float, 1, 1, phase.Wave) : phase;

        var replaced = survey.Observations.Select(one => one.Phases).Distinct()
            .ToDictionary(phases => phases, phases => Array.ConvertAll(phases, Float));
        return survey with { Observations = [.. survey.Observations.Select(one => one with { Phases = replaced[one.Phases] })] };
    }

    private static Surface BelowGround(VelocityModel model, double depth, string what) => double.IsNaN(depth)
        ? throw new InputException($"No pick says how deep {what} is.", "Give it with --reflector, or give a layered --model.")
        : Surface.Level(Math.Max(model.Ground.Depths.Average() + depth, model.Ground.Depths.Max() + 0.1 * depth));

    /// <summary>
    /// Cuts a smooth model into layers. A guessed one also gets a jump at each cut, to the velocity that refractions show.
    /// </summary>
    private static VelocityModel Split(VelocityModel model, int count, Queue<Surface> given, Lazy<ModelGuess> guess, bool isGuess)
    {
        List<Surface> tops = [.. model.Boundaries[..^1]];
        static Func<Phase, bool> Enters(int layer) => phase =>
            (phase.Kind == PhaseKind.Head && phase.To == layer - 1) || (phase.Kind == PhaseKind.Turn && phase.From == layer);

        // Fewer reflectors than boundaries are the deepest ones: the Moho is what people have.
        for (int layer = tops.Count; layer < count; layer++)
        {
            int above = layer;
            bool Reflects(Phase phase) => phase.Kind == PhaseKind.Reflect && phase.To == above;
            var boundary = given.Count >= count - layer
                ? given.Dequeue()
                : BelowGround(model, guess.Value.DepthOf(Reflects, Enters(above + 1)), $"the base of layer {layer}");
            double least = 1.1 * tops[^1].Depths.Max() - 0.1 * model.Ground.Depths.Max();
            bool isTooShallow = boundary.Depths.Length == 1 && boundary.Depths[0] < least;
            tops.Add(isTooShallow ? Surface.Level(least) : boundary.NoHigherThan(tops[^1]));
        }

        List<Layer> layers = [.. model.Layers[..^1]];
        double ground = model.Ground.Depths.Average(), reached = 0;
        for (int layer = layers.Count; layer < count; layer++)
        {
            var whole = model.Layers[^1];
            if (!isGuess)
            {
                layers.Add(layer == model.FirstRock ? whole : Regridding.InDepth(model, model.FirstRock));
                continue;
            }

            double top = tops[layer].Depths.Average() - ground;
            double thickness = layer + 1 < count ? tops[layer + 1].Depths.Average() - ground - top : 4 * top;
            double measured = layer == model.FirstRock ? double.NaN : guess.Value.ApparentVelocity(Enters(layer + 1));
            double first = measured > reached && measured < 4 * reached ? measured : UsualJump * reached;
            bool isMantle = guess.Value.IsGlobal && layer + 1 == count;
            var depths = isMantle ? whole.Grid.Z : Axis.Growing(0, thickness, thickness / 200, thickness / 10);
            var grid = new Grid(Axis.Constant, Axis.Constant, depths);
            float[] velocity = grid.Fill(node =>
                isMantle ? guess.Value.VelocityAt(Math.Max(node.Z, 36e3))
                : layer == model.FirstRock ? guess.Value.VelocityAt(guess.Value.IsGlobal ? Math.Min(node.Z, 34e3) : node.Z)
                : first * (1 + 0.03 * node.Z / thickness));
            layers.Add(Layer.Of(grid, isMantle ? VerticalAxis.Depth : VerticalAxis.BelowTop, velocity, guess.Value.Wave));
            reached = velocity[^1];
        }

        return model.With(layers, tops);
    }

    /// <summary>Adds the velocities of a wave that the picks have and the model lacks. They start at a fixed Vp / Vs.</summary>
    private static VelocityModel WithWaves(VelocityModel model, Survey survey)
    {
        foreach (var wave in survey.Phases.Select(phase => phase.Wave).Distinct().Where(wave => !model.Has(wave)).ToList())
        {
            float ratio = (float)(wave == Wave.S ? 1 / ModelGuess.VpOverVs : ModelGuess.VpOverVs);
            var other = wave == Wave.S ? Wave.P : Wave.S;
            float[] Scaled(Layer layer) => [.. layer.Velocity(other)!.Select(velocity => velocity * ratio)];
            model = model.With(model.Layers.Select(layer =>
                layer.Velocity(wave) is null ? layer.With(Field.Of(wave), Scaled(layer)) : layer));
        }

        return model;
    }
}
