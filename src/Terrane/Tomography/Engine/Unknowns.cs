using Terrane.Earth;
using Terrane.Inversion;

namespace Terrane.Tomography;

/// <summary>A model with the delays and the source positions that go with it.</summary>
/// <param name="Model">The velocities and boundaries.</param>
/// <param name="Values">Its unknowns.</param>
/// <param name="Wanted">Those that were asked for, before bounds were kept.</param>
internal sealed record State(VelocityModel Model, double[] Values, double[] Wanted) : ParameterState(Values, Wanted);

/// <summary>
/// The layout of the vector that is solved for: ln v at the nodes of each free layer, ln(Vs/Vp) there if both waves are
/// picked, the depths of free surfaces in metres, and then source moves in metres and delays in seconds.
/// </summary>
internal sealed class Unknowns : IParameters
{
    /// <summary>No step changes ln v at a node by more than this.</summary>
    private const double LargestChange = 0.6;

    /// <summary>Vs/Vp stays between these: a Poisson's ratio of 0.499, and of 0.</summary>
    private const double LeastRatio = 0.04, GreatestRatio = 0.707;

    private readonly Problem problem;
    private readonly Wave[] waves;

    /// <param name="problem">The problem.</param>
    /// <param name="holdNothing">Whether to take in what the settings hold, too, as coverage wants.</param>
    public Unknowns(Problem problem, bool holdNothing = false)
    {
        this.problem = problem;
        waves = problem.Waves;
        var (model, settings) = (problem.Start, problem.Settings);
        GridBlock? Next(bool free, Grid grid) => free ? new(Take(grid.Count).Start.Value, grid) : null;
        bool IsFree(int layer) => !model.Layers[layer].IsWater && (holdNothing || !settings.HeldLayers.Contains(layer + 1));
        bool IsHeld(int surface) => surface < model.Layers.Length
            ? settings.HeldBoundaries.Contains(surface)
            : settings.HeldReflectors.Contains(surface - model.Layers.Length);
        bool Moves(int surface) =>
            surface > model.FirstRock && surface != model.Layers.Length && (holdNothing || !IsHeld(surface));

        Velocities = [.. model.Layers.Select((layer, k) => Next(IsFree(k), layer.Grid))];
        Ratios = [.. model.Layers.Select((layer, k) => Next(IsFree(k) && waves.Length > 1, layer.Grid))];
        var surfaces = model.Boundaries.Concat(model.Reflectors);
        Surfaces = [.. surfaces.Select((surface, k) => Next(Moves(k), new(surface.X, surface.Y, Axis.Constant)))];
        int sources = problem.Survey.Local.Select(observation => observation.SourceNumber + 1).DefaultIfEmpty().Max();
        SourceMoves = Take(settings.Relocate ? 3 * sources : 0);
        SourceDelays = Take(settings.Relocate || settings.SourceTerms || settings.HasAllDelays ? sources : 0);
        int stations = problem.Observations.Max(observation => observation.StationNumber) + 1;
        StationDelays = Take(settings.StationTerms || settings.HasAllDelays ? stations : 0);
        if (Count == 0)
            throw new InputException("Everything is held, so there is nothing to solve for.", "Free a layer or a boundary.");
    }

    public int Count { get; private set; }

    /// <summary>For each layer, its ln v; null if it is held.</summary>
    public GridBlock?[] Velocities { get; }

    /// <summary>For each layer, its ln(Vs/Vp); null if that is not solved for.</summary>
    public GridBlock?[] Ratios { get; }

    /// <summary>For each surface, its depths; null if it is held.</summary>
    public GridBlock?[] Surfaces { get; }

    /// <summary>Three for each source.</summary>
    public Range SourceMoves { get; }

    public Range SourceDelays { get; }

    public Range StationDelays { get; }

    public Wave MainWave => waves[0];

    public bool HasBothWaves => waves.Length > 1;

    public Range[] Classes =>
        [.. new[] { Span(Velocities), Span(Ratios), Span(Surfaces), SourceMoves, SourceDelays, StationDelays }.Where(IsUsed)];

    public static bool IsUsed(Range range) => range.End.Value > range.Start.Value;

    /// <summary>The unknowns of a model that has the problem's nodes, with no moves or delays.</summary>
    public double[] Of(VelocityModel model)
    {
        double[] values = new double[Count];
        for (int k = 0; k < Velocities.Length; k++)
        {
            var layer = model.Layers[k];
            for (int node = 0; node < (Velocities[k]?.Count ?? 0); node++)
                values[Velocities[k]!.Offset + node] = Math.Log(layer.Velocity(MainWave)![node]);
            for (int node = 0; node < (Ratios[k]?.Count ?? 0); node++)
                values[Ratios[k]!.Offset + node] = Math.Log(layer.Velocity(Wave.S)![node] / layer.Velocity(Wave.P)![node]);
        }

        foreach (var (k, block) in Surfaces.Index().Where(entry => entry.Item is not null))
            model.SurfaceAt(k).Depths.CopyTo(values, block!.Offset);
        return values;
    }

    /// <summary>Values of another layout in this one. The two may differ only in which delays they have.</summary>
    public double[] From(Unknowns other, double[] theirs)
    {
        double[] values = new double[Count];
        theirs.AsSpan(..other.SourceDelays.End).CopyTo(values);
        theirs.AsSpan(other.StationDelays).CopyTo(values.AsSpan(StationDelays));
        return values;
    }

    public void Limit(double[] step)
    {
        foreach (var block in Velocities.Concat(Ratios).OfType<GridBlock>())
        {
            foreach (ref double change in Part(step, block))
                change = Math.Clamp(change, -LargestChange, LargestChange);
        }
    }

    ParameterState IParameters.Realise(double[] wanted) => Realise(wanted);

    /// <summary>
    /// The state nearest to some values that keeps velocities within bounds, boundaries in order and sources inside.
    /// </summary>
    public State Realise(double[] wanted)
    {
        var start = problem.Start;
        double[] values = [.. wanted];
        Surface Moved(GridBlock? block, int k) =>
            block is null ? start.SurfaceAt(k) : start.SurfaceAt(k) with { Depths = Part(values, block).ToArray() };

        Surface[] surfaces = [.. Surfaces.Select(Moved)];
        var layers = start.Layers.Select((layer, k) => Realise(layer, k, values));
        var model = start.With(layers, surfaces[..start.Layers.Length], surfaces[start.Boundaries.Length..]);
        model = Ordering.Enforce(model, k => Surfaces[k] is not null);
        foreach (var (k, block) in Surfaces.Index().Where(entry => entry.Item is not null))
            model.SurfaceAt(k).Depths.CopyTo(values, block!.Offset);

        var (low, high) = (problem.Design.Low, problem.Design.High);
        foreach (var observation in IsUsed(SourceMoves) ? problem.Survey.Local.DistinctBy(one => one.SourceNumber) : [])
        {
            var moved = SourceOf(observation, values);
            moved = new(Math.Clamp(moved.X, low.X, high.X), Math.Clamp(moved.Y, low.Y, high.Y), moved.Z);
            moved = moved with { Z = Math.Clamp(moved.Z, model.Ground.DepthAt(moved.X, moved.Y), high.Z) };
            var move = moved - observation.Source;
            int at = SourceMoves.Start.Value + 3 * observation.SourceNumber;
            (values[at], values[at + 1], values[at + 2]) = (move.X, move.Y, move.Z);
        }

        return new(model, values, wanted);
    }

    /// <summary>Where an observation's source has moved to.</summary>
    public Point3 SourceOf(Observation observation, double[] values)
    {
        int at = SourceMoves.Start.Value + 3 * observation.SourceNumber;
        return IsUsed(SourceMoves) && observation.IsLocal
            ? observation.Source + new Point3(values[at], values[at + 1], values[at + 2])
            : observation.Source;
    }

    /// <summary>The unknown that is an observation's source delay; −1 if there is none.</summary>
    public int SourceDelayOf(Observation observation) =>
        IsUsed(SourceDelays) && observation.IsLocal ? SourceDelays.Start.Value + observation.SourceNumber : -1;

    /// <summary>The unknown that is an observation's station delay; −1 if there is none.</summary>
    public int StationDelayOf(Observation observation) =>
        IsUsed(StationDelays) ? StationDelays.Start.Value + observation.StationNumber : -1;

    /// <summary>Metres for each unit of a block's Z: a stretched layer's mean thickness, and otherwise 1.</summary>
    public double VerticalScale(GridBlock block)
    {
        var model = problem.Start;
        int layer = Math.Max(Array.IndexOf(Velocities, block), Array.IndexOf(Ratios, block));
        if (layer < 0 || model.Layers[layer].Vertical != VerticalAxis.Fraction)
            return 1;

        double thickness = model.Boundaries[layer + 1].Depths.Average() - model.Boundaries[layer].Depths.Average();
        return Math.Max(thickness, problem.Design.DepthSpacing);
    }

    public static Span<T> Part<T>(T[] values, GridBlock block) => values.AsSpan(block.Offset, block.Count);

    private static Range Span(GridBlock?[] blocks) => blocks.OfType<GridBlock>().ToList() is [var first, ..] used
        ? first.Offset..(used[^1].Offset + used[^1].Count)
        : default;

    private Range Take(int count) => Count..(Count += count);

    private Layer Realise(Layer layer, int k, double[] values)
    {
        if (Velocities[k] is not { } block)
            return layer;

        var settings = problem.Settings;
        float[] main = Exponentiate(Part(values, block), settings.MinVelocity!.Value, settings.MaxVelocity!.Value);
        layer = layer.With(Field.Of(MainWave), main);
        if (Ratios[k] is not { } ratioBlock)
            return layer;

        float[] ratios = Exponentiate(Part(values, ratioBlock), LeastRatio, GreatestRatio);
        return layer.With(Field.Vs, [.. ratios.Zip(main, (ratio, vp) => ratio * vp)]);
    }

    private static float[] Exponentiate(Span<double> logarithms, double least, double greatest)
    {
        double low = Math.Log(least), high = Math.Log(greatest);
        float[] values = new float[logarithms.Length];
        for (int i = 0; i < values.Length; i++)
            values[i] = (float)Math.Exp(logarithms[i] = Math.Clamp(logarithms[i], low, high));
        return values;
    }
}
