using Terrane.Earth;
using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>
/// The penalty for picks whose errors are taken as stated: rough velocity within each layer and slopes along each boundary, but
/// not the jump between layers; and moves and delays. Its constants were tuned on field and synthetic surveys.
/// </summary>
internal sealed class SmoothnessPenalty
{
    /// <summary>The difference in ln v between neighbouring nodes that costs λ: about 1 km/s in the crust.</summary>
    private const double RoughnessUnit = 0.15;

    /// <summary>The change in ln v that costs ε, and the same for a surface as a part of its depth.</summary>
    private const double VelocityDeviation = 0.05, DepthDeviation = 0.1;

    /// <summary>The prior deviation of the mean of ln v under teleseisms.</summary>
    private const double MeanDeviation = 0.005;

    /// <summary>Boundaries move by about ten times the fraction that the mean velocity above them changes by.</summary>
    private const double SurfaceStiffness = 0.1;

    /// <summary>
    /// The prior deviation, as a part of its depth, of a boundary that rays only cross. Were it freer, it would be dragged
    /// about just to stretch the layers beside it.
    /// </summary>
    private const double UnpickedDeviation = 0.02;

    private readonly Problem problem;
    private readonly List<Difference> differences = [];
    private readonly float[] damping;
    private readonly double[] start, background;
    private readonly double spacing, meanThickness;

    public SmoothnessPenalty(Problem problem, Unknowns unknowns)
    {
        this.problem = problem;
        var (model, design) = (problem.Start, problem.Design);
        start = unknowns.Of(model);
        background = [.. start];
        damping = new float[unknowns.Count];
        spacing = double.IsFinite(design.Spacing) ? design.Spacing : design.DeepSpacing;
        meanThickness = (design.DepthSpacing + design.DeepSpacing) / 2;

        double fastest = model.Layers.Max(layer => layer.Velocity(unknowns.MainWave)!.Average());
        for (int layer = 0; layer < model.Layers.Length; layer++)
        {
            if (unknowns.Velocities[layer] is not { } block)
                continue;

            // Slow ground varies by more, in proportion, than the rock beneath it.
            double[] levels = LevelMeans(block);
            double[] stiffness = [.. levels.Select(level => Math.Min(1, Math.Exp(level) / fastest))];
            AddLayer(block, unknowns.VerticalScale(block), stiffness);
            if (unknowns.Ratios[layer] is { } ratios)
                AddLayer(ratios, unknowns.VerticalScale(ratios), [.. stiffness.Select(value => 1.5 * value)]);
        }

        foreach (var (number, block) in unknowns.Surfaces.Index().Where(entry => entry.Item is not null))
            AddSurface(block!, model.SurfaceAt(number), IsPicked(number));
        AddTerms(unknowns);
    }

    /// <summary>
    /// The least λ/χ². If the errors are truly √χ² times those stated, that is the inverse variance that the penalty gives the
    /// step from node to node. It keeps the step believable: 50% in soil, 6% in the crust, and evenly between them.
    /// </summary>
    public static double Floor(GridDesign design) => Math.Pow(0.1, 1 - design.Crustal) * Math.Pow(6, design.Crustal);

    /// <summary>The penalty, under which some unknowns may not change.</summary>
    public Penalty Holding(IReadOnlyList<int> held) => new(new(differences, damping) { Held = held }, background, start);

    private double[] LevelMeans(GridBlock block)
    {
        double[] means = new double[block.Grid.Z.Count];
        for (int node = 0; node < block.Count; node++)
            means[node % means.Length] += start[block.Offset + node] * means.Length / block.Count;
        return means;
    }

    private void AddLayer(GridBlock block, double scale, double[] stiffness)
    {
        double Thickness(int level) => block.Grid.Z.Width(level) * scale / meanThickness;
        double[] weights = [.. stiffness.Select((value, level) => value * Math.Sqrt(Thickness(level)) / RoughnessUnit)];
        Add(block, weights, scale, VelocityDeviation);

        // Relative residuals cannot see a change of the whole model, and roughness does not mind one, so it is damped.
        if (problem.Survey.HasTeleseisms)
            AddDamping(block, 1 / (MeanDeviation * Math.Sqrt(damping.Length)));
    }

    private void AddDamping(GridBlock block, double weight) =>
        Unknowns.Part(damping, block).Fill((float)double.Hypot(damping[block.Offset], weight));

    /// <summary>
    /// A change of depth by some fraction is weighed against the same fractional change of velocity all the way down to it.
    /// </summary>
    private void AddSurface(GridBlock block, Surface surface, bool isPicked)
    {
        double depth = Math.Max(surface.Depths.Average() - problem.Start.Ground.Depths.Average(), 0.05 * problem.Design.Depth);
        double stiffness = (isPicked ? SurfaceStiffness : 1) * problem.Settings.BoundaryWeight;
        double weight = stiffness * Math.Sqrt(depth / meanThickness) / (depth * RoughnessUnit);
        Add(block, [weight], 1, DepthDeviation * depth);

        // A level surface has no slope to restrain it, nor has one that no ray finds.
        AddDamping(block, 1 / ((isPicked ? 1 : UnpickedDeviation) * depth * Math.Sqrt(block.Count)));
    }

    /// <summary>Whether some phase reflects from a surface or turns back just beneath it, and so tells its depth.</summary>
    private bool IsPicked(int surface) =>
        surface >= problem.Start.Boundaries.Length || problem.Survey.Phases.Any(phase => phase.Locates(surface));

    /// <summary>Adds a block's roughness rows and damping, and levels its background.</summary>
    /// <param name="block">The block.</param>
    /// <param name="levelWeights">The weight of each level of nodes.</param>
    /// <param name="verticalScale">Metres for each unit of the block's Z.</param>
    /// <param name="deviation">The change that costs ε.</param>
    private void Add(GridBlock block, double[] levelWeights, double verticalScale, double deviation)
    {
        var settings = problem.Settings;
        float[] weights = [.. Enumerable.Range(0, block.Count).Select(node => (float)levelWeights[node % levelWeights.Length])];
        double vertical = spacing * settings.VerticalWeight!.Value / verticalScale;
        double[] lengths = [spacing / problem.Design.Narrowing, spacing, vertical];

        // Second differences alone would carry a trend on without end where no ray is. Weak first ones level it off.
        double tension = Math.Min(1, 3 * spacing / problem.Design.Depth);
        for (int axis = 0; axis < 3; axis++)
        {
            differences.Add(new(block, axis, 1, lengths[axis] * (settings.RoughnessOrder == 1 ? 1 : tension), weights));
            if (settings.RoughnessOrder == 2)
                differences.Add(new(block, axis, 2, lengths[axis], weights));
        }

        differences.RemoveAll(term => term.IsEmpty);
        Unknowns.Part(damping, block).Fill((float)(Math.Sqrt(settings.Damping) / deviation));
        double[] means = LevelMeans(block);
        for (int node = 0; node < block.Count && settings.RoughnessOf != RoughnessOf.Change; node++)
            background[block.Offset + node] = settings.RoughnessOf == RoughnessOf.Anomaly ? means[node % means.Length] : means[0];
    }

    /// <summary>
    /// Prior deviations: a station's delay is like a pick's error; a source may be out by the distance of four errors, but
    /// less in depth, which trades off against origin time.
    /// </summary>
    private void AddTerms(Unknowns unknowns)
    {
        double error = Statistics.Median(problem.Observations.Select(observation => observation.Error));
        var speeds = problem.Survey.Local.Select(observation => observation.Offset / observation.Time);
        double speed = Statistics.Median(speeds.Where(double.IsFinite).DefaultIfEmpty(5000));
        damping.AsSpan(unknowns.StationDelays).Fill((float)(1 / error));
        damping.AsSpan(unknowns.SourceDelays).Fill((float)(1 / (10 * error)));
        var moves = damping.AsSpan(unknowns.SourceMoves);
        double Burial(Point3 source) => source.Z - problem.Start.Ground.DepthAt(source.X, source.Y);
        double typicalDepth = Statistics.Median(problem.Survey.Local.Select(one => Burial(one.Source)));
        double sideways = 4 * error * speed;
        for (int i = 0; i < moves.Length; i++)
            moves[i] = (float)(1 / (i % 3 < 2 ? sideways : Math.Clamp(typicalDepth / 3, sideways / 5, sideways)));
    }
}
