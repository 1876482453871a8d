using System.Runtime.CompilerServices;
using Terrane.Numerics;
using static System.FormattableString;

namespace Terrane.SurfaceWaves;

/// <summary>
/// Phase and group velocities of surface waves in layered models, and their sensitivities. Everything is SI, and a velocity
/// beyond a mode's cut-off is NaN. Make one for each thread: it keeps its workspace, and allocates nothing once that has grown.
/// </summary>
internal abstract class DispersionSolver(DispersionPhysics physics)
{
    /// <summary>The highest mode number. The cost of a mode grows in proportion to its number.</summary>
    public const int MaxMode = 10_000;

    /// <summary>Spherical and anisotropic models are integrated in steps, so their depth in wavelengths is limited.</summary>
    private const double MaxWavelengthsDeep = 20_000;

    public DispersionPhysics Physics { get; } = physics;

    /// <param name="physics">A flat Earth if null.</param>
    /// <param name="bits">The register width; the widest there is unless given.</param>
    public static DispersionSolver Create(DispersionPhysics? physics = null, int? bits = null)
    {
        physics ??= new();
        if (!(physics.ReferencePeriod > 0 && double.IsFinite(physics.ReferencePeriod)))
            throw new InputException("The reference period is not positive.", "Give the period at which the velocities hold.");

        return (bits ?? Simd.WidestBits) switch
        {
            512 => new LaneSolver<Lanes512<double>>(physics),
            256 => new LaneSolver<Lanes256<double>>(physics),
            _ => new LaneSolver<Lanes128<double>>(physics),
        };
    }

    /// <summary>One curve, with periods in the lanes. Sorted periods are the fastest.</summary>
    /// <param name="model">Layers from the top down, the last the half-space.</param>
    /// <param name="mode">The branch.</param>
    /// <param name="periods">In s.</param>
    /// <param name="phase">Receives a phase velocity for each period.</param>
    /// <param name="group">Receives the group velocities, unless it is empty.</param>
    public void Solve(
        ReadOnlySpan<ElasticLayer> model, WaveMode mode, ReadOnlySpan<double> periods, Span<double> phase,
        Span<double> group = default)
    {
        Check(model, Shortest(mode, periods));
        SolvePeriods(model, mode, periods, phase[..periods.Length], group.IsEmpty ? group : group[..periods.Length]);
    }

    /// <summary>
    /// The same curve of many models, with models in the lanes. The more they resemble the first, the faster it is; the
    /// answers are right regardless. Results are at [model × periods + period].
    /// </summary>
    /// <param name="models">The models end to end; best a multiple of eight, and some dozens.</param>
    /// <param name="layers">The number of layers in each, with the half-space. Layers may have zero thickness.</param>
    /// <param name="mode">The branch.</param>
    /// <param name="periods">In s.</param>
    /// <param name="phase">Receives the phase velocities.</param>
    /// <param name="group">Receives the group velocities, unless it is empty.</param>
    public void SolveBatch(
        ReadOnlySpan<ElasticLayer> models, int layers, WaveMode mode, ReadOnlySpan<double> periods,
        Span<double> phase, Span<double> group = default)
    {
        double shortest = Shortest(mode, periods);
        for (int first = 0; first < models.Length; first += layers)
            Check(models.Slice(first, layers), shortest);

        int results = models.Length / layers * periods.Length;
        if (results > 0)
            SolveModels(models, layers, mode, periods, phase[..results], group.IsEmpty ? group : group[..results]);
    }

    /// <summary>One curve with its partial derivatives, such as ∂c/∂Vs, each with the other parameters held fixed.</summary>
    /// <param name="model">Layers from the top down, the last the half-space.</param>
    /// <param name="mode">The branch.</param>
    /// <param name="kind">Which velocity is differentiated.</param>
    /// <param name="periods">In s.</param>
    /// <param name="parameters">What it is differentiated by.</param>
    /// <param name="velocities">Receives that velocity for each period.</param>
    /// <param name="kernels">Receives the derivatives, at [(period × parameters + parameter) × layers + layer].</param>
    public void Kernels(
        ReadOnlySpan<ElasticLayer> model, WaveMode mode, VelocityKind kind, ReadOnlySpan<double> periods,
        ReadOnlySpan<LayerParameter> parameters, Span<double> velocities, Span<double> kernels)
    {
        Check(model, Shortest(mode, periods));
        kernels = kernels[..(periods.Length * parameters.Length * model.Length)];
        SolveKernels(model, mode, kind, periods, parameters, velocities[..periods.Length], kernels);
    }

    /// <summary>
    /// Between very stiff layers, a soft one can fold a Rayleigh branch back on itself over a narrow band, where it has three
    /// phase velocities and the middle one a negative group velocity. The other methods number branches, and return one of
    /// the outer two. This gives every root in order of velocity if there is a fold at this period, and otherwise null.
    /// </summary>
    public List<(double Phase, double Group)>? FoldedRayleighRoots(
        ReadOnlySpan<ElasticLayer> model, int highestMode, double period)
    {
        double slowest = 0;
        Solve(model, new(WaveType.Rayleigh), [period], new(ref slowest));
        foreach (var layer in model)
            slowest = double.MinNumber(slowest, layer.IsFluid ? layer.Vp : layer.Vs);
        return ScanForFold(model, highestMode, period, 0.7 * slowest);
    }

    protected abstract List<(double Phase, double Group)>? ScanForFold(
        ReadOnlySpan<ElasticLayer> model, int highestMode, double period, double slowest);

    protected abstract void SolvePeriods(
        ReadOnlySpan<ElasticLayer> model, WaveMode mode, ReadOnlySpan<double> periods, Span<double> phase, Span<double> group);

    protected abstract void SolveModels(
        ReadOnlySpan<ElasticLayer> models, int layers, WaveMode mode, ReadOnlySpan<double> periods,
        Span<double> phase, Span<double> group);

    protected abstract void SolveKernels(
        ReadOnlySpan<ElasticLayer> model, WaveMode mode, VelocityKind kind, ReadOnlySpan<double> periods,
        ReadOnlySpan<LayerParameter> parameters, Span<double> velocities, Span<double> kernels);

    private static double Shortest(WaveMode mode, ReadOnlySpan<double> periods)
    {
        if (mode.Number is < 0 or > MaxMode)
            throw new InputException(
                Invariant($"There is no mode {mode.Number}."), Invariant($"Use 0 (the fundamental) to {MaxMode}."));

        double shortest = double.PositiveInfinity;
        foreach (double period in periods)
        {
            if (period is not (>= 1e-12 and <= 1e12))
                throw new InputException(
                    Invariant($"A period of {period} s cannot be used."), "Give periods from 1e-12 to 1e12 s.");
            shortest = Math.Min(shortest, period);
        }

        return shortest;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Check(ReadOnlySpan<ElasticLayer> model, double shortestPeriod)
    {
        if (model.IsEmpty || model[^1].IsFluid)
            throw new InputException(
                "The model does not end in a solid.", "Make its last layer a half-space with a positive Vs.");

        double depth = 0, time = 0;
        bool isIntegrated = Physics.Spherical;
        for (int i = 0; i < model.Length; i++)
        {
            ref readonly var layer = ref model[i];
            if (layer.Fault() is { } fault)
                throw new InputException(Invariant($"Layer {i + 1} {fault}."), "Check its values and their units.");
            isIntegrated |= !layer.IsIsotropicInPlane;
            depth += i < model.Length - 1 ? layer.Thickness : 0;
            time = Math.Max(time, layer.IsFluid ? 0 : 1 / layer.Vs);
        }

        if (Physics.Spherical && depth > 0.9 * DispersionPhysics.EarthRadius)
            throw new InputException(
                "The layers reach the centre of the Earth.", "End a spherical model at the core or above it.");

        // In a sphere the half-space is integrated too, so even a model with no layers has a limit.
        double shortestAllowed = time * Math.Max(depth, Physics.Spherical ? 100 : 0) / MaxWavelengthsDeep;
        if (isIntegrated && shortestPeriod < shortestAllowed)
        {
            throw new InputException(
                Invariant($"A period of {shortestPeriod:G4} s is too short for this spherical or anisotropic model."),
                Invariant($"Use periods above {shortestAllowed:G3} s, or flat isotropic layers, which have no limit."));
        }
    }
}
