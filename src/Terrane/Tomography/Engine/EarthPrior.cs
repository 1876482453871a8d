using Terrane.Earth;
using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>
/// What is believed of the ground before the picks choose among these beliefs. They are broad, so they matter only where the
/// picks say little, and every length is a part of the model's own size.
/// </summary>
internal static class EarthPrior
{
    /// <summary>The delay of a source or station with fewer picks than this cannot be told from their noise.</summary>
    private const int FewestPicks = 3;

    /// <summary>
    /// How far a region's mean velocity is from the global one. Relative residuals cannot tell, so it is not learned.
    /// </summary>
    private const double GlobalSpread = 0.015;

    private const string SourceDelays = "Source delays", StationDelays = "Station delays";

    public static GaussianPrior Of(Problem problem, Unknowns unknowns, double pickError)
    {
        double[] mean = unknowns.Of(problem.Start), trend = [.. mean];
        List<BlockPrior> blocks = [];
        string Named(string what, int layer) => unknowns.Velocities.Length > 1 ? $"{what} in layer {layer + 1}" : what;
        foreach (var (layer, block) in unknowns.Velocities.Index().Where(entry => entry.Item is not null))
        {
            // Ground that changes much with depth does so sideways too, and may or may not go on changing beneath the rays.
            double[] profile = Profile(Unknowns.Part(mean, block!), block!.Grid.Z.Count);
            double middle = profile.Average(), rise = Statistics.Rms(profile.Select(value => value - middle));
            string name = Named(unknowns.MainWave == Wave.P ? "Vp" : "Vs", layer);
            var field = InLayer(name, block, Math.Max(0.04, 0.4 * rise), problem, unknowns);
            double thickness = block.Grid.Z.Span * unknowns.VerticalScale(block);
            blocks.Add(problem.Survey.HasTeleseisms ? field : field with { Trend = (0.7 * rise, thickness) });
            Repeat(problem.Survey.HasTeleseisms ? profile : TrendOf(profile), Unknowns.Part(trend, block));
        }

        foreach (var (layer, block) in unknowns.Ratios.Index().Where(entry => entry.Item is not null))
        {
            blocks.Add(InLayer(Named("Vp/Vs", layer), block!, 0.02, problem, unknowns));
            Repeat(TrendOf(Profile(Unknowns.Part(mean, block!), block!.Grid.Z.Count)), Unknowns.Part(trend, block));
        }

        foreach (var (number, block) in unknowns.Surfaces.Index().Where(entry => entry.Item is not null))
        {
            blocks.Add(OnSurface(number, block!, problem));
            if (number < problem.Start.Boundaries.Length)
                Repeat(Profile(Unknowns.Part(mean, block!), 1), Unknowns.Part(trend, block!));
        }

        blocks.AddRange(Terms(problem, unknowns, pickError));

        int[] Hypocentre(int source) =>
            [.. Enumerable.Range(unknowns.SourceMoves.Start.Value + 3 * source, 3), unknowns.SourceDelays.Start.Value + source];
        int events = unknowns.SourceMoves.GetOffsetAndLength(unknowns.Count).Length / 3;

        // The detail of a profile that was fitted to the picks is not known beforehand at all.
        mean = problem.HasFittedProfile ? trend : mean;
        return new(mean, [.. blocks])
        {
            Detail = [.. mean.Zip(trend, (a, b) => a - b)],
            Clusters = [.. Enumerable.Range(0, events).Select(Hypocentre)],
        };
    }

    private static FieldPrior InLayer(string name, GridBlock block, double deviation, Problem problem, Unknowns unknowns)
    {
        var grid = InMetres(block.Grid, problem, unknowns.VerticalScale(block));
        double thickness = Math.Max(grid.Z.Span, problem.Design.DepthSpacing);

        // The ground is layered, and so no taller than it is wide.
        var flatness = problem.Settings.VerticalWeight is { } weight && problem.IsFlatnessGiven
            ? new(Math.Log(weight), 0)
            : Hyperparameter.Log(problem.Settings.VerticalWeight!.Value, 2.5, 0.01, 1);
        return new(name, block.Offset, new(grid), new(
            Hyperparameter.Log(deviation, 3, most: 0.7),
            Length(problem),
            flatness,
            FieldBeliefs.Rock,
            problem.Survey.Local.Length > 0 ? Hyperparameter.Log(1.5 * deviation, 2, most: 1) : new(Math.Log(GlobalSpread), 0),
            Hyperparameter.Log(thickness / 2, 2, thickness / 20, 2 * thickness),
            new(0, 0.35, -0.5, 2.5)));
    }

    private static FieldPrior OnSurface(int number, GridBlock block, Problem problem)
    {
        var model = problem.Start;
        double depth =
            Math.Max(model.SurfaceAt(number).Depths.Average() - model.Ground.Depths.Average(), 0.05 * problem.Design.Depth);
        string name = number < model.Boundaries.Length ? $"Boundary {number}" : $"Reflector {number - model.Layers.Length}";
        Hyperparameter unused = new(0, 0);
        return new(name, block.Offset, new(InMetres(block.Grid, problem, 1)), new(
            Hyperparameter.Log(0.07 * depth, 2.5, most: 0.5 * depth), Length(problem), unused, FieldBeliefs.Rock,
            Hyperparameter.Log(0.1 * depth, 2, most: depth), unused, unused));
    }

    private static Hyperparameter Length(Problem problem)
    {
        var size = problem.Design.High - problem.Design.Low;
        double width = Math.Max(size.X * problem.Design.Narrowing, size.Y);
        return Hyperparameter.Log(Math.Max(width / 4, 3 * problem.Design.Spacing), 2.5, 2 * problem.Design.Spacing,
            2 * width + 3 * problem.Design.Spacing);
    }

    private static Grid InMetres(Grid grid, Problem problem, double verticalScale)
    {
        static Axis Scaled(Axis axis, double scale) => new(axis.Nodes.Select(node => node * scale));
        return new(Scaled(grid.X, problem.Design.Narrowing), grid.Y, Scaled(grid.Z, verticalScale));
    }

    /// <summary>The mean of each level of some nodes.</summary>
    private static double[] Profile(ReadOnlySpan<double> values, int levels)
    {
        double[] means = new double[levels];
        for (int node = 0; node < values.Length; node++)
            means[node % levels] += values[node] * levels / values.Length;
        return means;
    }

    private static void Repeat(double[] profile, Span<double> values)
    {
        for (int node = 0; node < values.Length; node++)
            values[node] = profile[node % profile.Length];
    }

    /// <summary>A profile without its detail, by a local straight-line fit over a fifth of its levels either way.</summary>
    private static double[] TrendOf(double[] profile)
    {
        int levels = profile.Length;
        double[] smooth = new double[levels];
        double width = 0.2 * levels;
        for (int level = 0; level < levels; level++)
        {
            double s0 = 0, s1 = 0, s2 = 0, t0 = 0, t1 = 0;
            for (int other = 0; other < levels; other++)
            {
                double apart = other - level, weight = Math.Exp(-0.5 * Math.Pow(apart / width, 2));
                (s0, s1, s2) = (s0 + weight, s1 + weight * apart, s2 + weight * apart * apart);
                (t0, t1) = (t0 + weight * profile[other], t1 + weight * apart * profile[other]);
            }

            smooth[level] = s0 * s2 - s1 * s1 > 1e-9 ? (s2 * t0 - s1 * t1) / (s0 * s2 - s1 * s1) : profile[level];
        }

        return smooth;
    }

    /// <summary>A delay is like a pick's error, and a catalogue's hypocentre is out by the distance of a few.</summary>
    private static IEnumerable<BlockPrior> Terms(Problem problem, Unknowns unknowns, double error)
    {
        var speeds = problem.Survey.Local.Select(observation => observation.Offset / observation.Time);
        double reach =
            4 * error * Statistics.Median(speeds.Where(speed => speed is > 0 and < double.MaxValue).DefaultIfEmpty(5000));
        var (first, count) = unknowns.SourceMoves.GetOffsetAndLength(unknowns.Count);
        if (count > 0)
        {
            int[] axes = [.. Enumerable.Range(0, count).Select(i => i % 3 / 2)];
            yield return new IndependentPrior(
                "Hypocentres", first, axes, [Hyperparameter.Log(reach, 5), Hyperparameter.Log(reach, 5)]);
        }

        IndependentPrior Delays(string name, Range range, Func<Observation, int> unknownOf, int fewest, double typical)
        {
            var (offset, length) = range.GetOffsetAndLength(unknowns.Count);
            int[] kinds = new int[length];
            foreach (var members in problem.Observations.Where(one => unknownOf(one) >= 0).GroupBy(unknownOf))
                kinds[members.Key - offset] = members.Count() < fewest ? 0 : name == StationDelays
                    && members.First().Wave == Wave.S ? 2 : 1;
            var spread = Hyperparameter.Log(typical, 6, least: 1e-3 * error);
            return new(name, offset, kinds, [new(Math.Log(1e-6 * error), 0), spread, spread]);
        }

        // A user who asks for delays expects some.
        double Typical(bool isAsked) => (isAsked ? 2 : 0.3) * error;
        if (Unknowns.IsUsed(unknowns.SourceDelays))
        {
            double typical = Typical(count > 0 || problem.Settings.SourceTerms);
            yield return Delays(
                SourceDelays, unknowns.SourceDelays, unknowns.SourceDelayOf, count > 0 ? 1 : FewestPicks, typical);
        }

        if (Unknowns.IsUsed(unknowns.StationDelays))
        {
            double typical = Typical(problem.Settings.StationTerms);
            yield return Delays(StationDelays, unknowns.StationDelays, unknowns.StationDelayOf, FewestPicks, typical);
        }
    }
}
