using Terrane.Inversion;

namespace Terrane.SurfaceWaves;

/// <summary>Which velocity a datum is: a point of one curve.</summary>
internal readonly record struct CurveSlot(WaveMode Mode, VelocityKind Kind, double Period)
{
    public WavePeriod Key => new(Mode.Wave, Kind, Period);
}

/// <summary>
/// Computes any mix of velocities for batches of models. Phase and group velocities of one mode share their roots.
/// </summary>
internal sealed class CurvePredictor
{
    private readonly DispersionSolver solver;
    private readonly List<(WaveMode Mode, double[] Periods, bool HasGroup,
        List<(int Slot, int Period, bool IsGroup)> Uses)> modes = [];
    private double[] phase = [], group = [];

    public CurvePredictor(DispersionSolver solver, IReadOnlyList<CurveSlot> slots)
    {
        (this.solver, Count) = (solver, slots.Count);
        foreach (var mode in slots.Index().GroupBy(slot => slot.Item.Mode))
        {
            double[] periods = [.. mode.Select(slot => slot.Item.Period).Distinct().Order()];
            var uses = mode.Select(slot =>
                (slot.Index, Array.IndexOf(periods, slot.Item.Period), IsGroup: slot.Item.Kind == VelocityKind.Group)).ToList();
            modes.Add((mode.Key, periods, uses.Exists(use => use.IsGroup), uses));
        }
    }

    public int Count { get; }

    /// <summary>How many models have been solved.</summary>
    public long Solved { get; private set; }

    /// <summary>
    /// Velocities at [model × slots + slot]. A mode beyond its cut-off has the velocity of the half-space, as at the cut-off.
    /// </summary>
    public void Predict(ReadOnlySpan<ElasticLayer> models, int layers, Span<double> velocities)
    {
        int count = models.Length / layers;
        Solved += count;
        foreach (var (mode, periods, hasGroup, uses) in modes)
        {
            if (phase.Length < count * periods.Length)
                (phase, group) = (new double[count * periods.Length], new double[count * periods.Length]);
            if (count == 1)
                solver.Solve(models, mode, periods, phase, hasGroup ? group : default);
            else
                solver.SolveBatch(models, layers, mode, periods, phase, hasGroup ? group : default);
            for (int model = 0; model < count; model++)
            {
                foreach (var (slot, period, isGroup) in uses)
                {
                    double velocity = (isGroup ? group : phase)[model * periods.Length + period];
                    velocities[model * Count + slot] = double.IsFinite(velocity) ? velocity : models[(model + 1) * layers - 1].Vs;
                }
            }
        }
    }

    public double[] Predict(ElasticLayer[] model)
    {
        double[] velocities = new double[Count];
        Predict(model, model.Length, velocities);
        return velocities;
    }
}

/// <summary>The exact forward problem at one node, for the models of one box.</summary>
internal sealed class CurveResiduals(
    ProfileSpace space, ParameterBox box, CurvePredictor predictor, double[] observed, double[] errors)
    : IForwardModel
{
    private const int Batch = 48;

    private readonly double[] parameters = new double[box.Centre.Length], velocities = new double[Batch * observed.Length];
    private ElasticLayer[] layers = [];

    public ProfileSpace Space => space;

    public ParameterBox Box => box;

    public int Parameters => box.Directions.Length;

    public int Data => observed.Length;

    public bool Admits(ReadOnlySpan<double> model)
    {
        if (!space.HasConstraints)
            return true;
        box.Expand(model, parameters);
        return space.Admits(parameters);
    }

    public void Residuals(ReadOnlySpan<double> models, Span<float> residuals)
    {
        int each = space.LayerCount;
        for (int first = 0, total = models.Length / Parameters; first < total; first += Batch)
        {
            int count = Math.Min(Batch, total - first);
            if (layers.Length < count * each)
                layers = new ElasticLayer[count * each];
            for (int k = 0; k < count; k++)
            {
                box.Expand(models.Slice((first + k) * Parameters, Parameters), parameters);
                space.Build(parameters, layers.AsSpan(k * each, each));
            }

            predictor.Predict(layers.AsSpan(0, count * each), each, velocities);
            for (int i = 0; i < count * Data; i++)
                residuals[first * Data + i] = (float)((velocities[i] - observed[i % Data]) / errors[i % Data]);
        }
    }
}
