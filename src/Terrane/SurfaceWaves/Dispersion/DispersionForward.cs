using Terrane.Numerics;
using static System.FormattableString;

namespace Terrane.SurfaceWaves;

/// <summary>Which curves of a layered model to compute.</summary>
public sealed record DispersionSettings
{
    /// <summary>Rayleigh waves unless set.</summary>
    public IReadOnlyList<WaveType> Waves { get; init; } = [WaveType.Rayleigh];

    /// <summary>Mode numbers; the fundamental, 0, unless set.</summary>
    public IReadOnlyList<int> Modes { get; init; } = [0];

    /// <summary>In s. Unless set, they span the band in which the model is dispersive.</summary>
    public IReadOnlyList<double>? Periods { get; init; }

    /// <summary>A spherical Earth with gravity, in place of a flat one. Velocities are those at the top of the model.</summary>
    public bool Spherical { get; init; }

    /// <summary>
    /// The period in s at which the layers' velocities hold. Where a layer has a quality factor Q, each modulus at period T
    /// is multiplied by 1 + 2 ln(reference / T) / (πQ) (Liu, Anderson and Kanamori, 1976).
    /// </summary>
    public double ReferencePeriod { get; init; } = 1;

    internal DispersionPhysics Physics => new() { Spherical = Spherical, ReferencePeriod = ReferencePeriod };
}

/// <summary>The curves of a layered model.</summary>
public sealed class DispersionResult
{
    internal DispersionResult(double[] periods, List<DispersionCurve> curves, List<string> warnings) =>
        (Periods, Curves, Warnings) = (periods, curves, warnings);

    /// <summary>The periods tried, in s and in increasing order.</summary>
    public IReadOnlyList<double> Periods { get; }

    /// <summary>A phase and a group curve for each mode. A curve has no points beyond its cut-off.</summary>
    public IReadOnlyList<DispersionCurve> Curves { get; }

    /// <summary>Cut-offs, and anything else that a reader of the curves should know.</summary>
    public IReadOnlyList<string> Warnings { get; }
}

/// <summary>Dispersion curves of a layered model.</summary>
public static class DispersionForward
{
    /// <summary>Beyond this period in s, waves feel the liquid core and their own gravity, which the solver leaves out.</summary>
    private const double LongestSphericalPeriod = 400;

    /// <summary>Phase and group velocities, with modes numbered in order of phase velocity at each period.</summary>
    /// <param name="model">Layers from the top down, the last the half-space.</param>
    /// <param name="settings">The waves, modes and periods.</param>
    /// <param name="cancellation">Stops the calculation.</param>
    /// <exception cref="InputException">A layer is unphysical, or a period or mode is out of range.</exception>
    public static DispersionResult Run(
        IReadOnlyList<ElasticLayer> model, DispersionSettings? settings = null, CancellationToken cancellation = default)
    {
        settings ??= new();
        ElasticLayer[] layers = [.. model];
        double[] periods = [.. (settings.Periods ?? DispersiveBand(layers, settings.Physics)).Distinct().Order()];
        var solver = DispersionSolver.Create(settings.Physics);
        var branches = settings.Waves.Distinct()
            .SelectMany(wave => settings.Modes.Distinct().Order().Select(number => new Branch(new(wave, number), periods.Length)))
            .ToList();
        foreach (var branch in branches)
        {
            cancellation.ThrowIfCancellationRequested();
            solver.Solve(layers, branch.Mode, periods, branch.Phase, branch.Group);
        }

        List<string> warnings =
            [.. Unfold(solver, layers, periods, branches.FindAll(b => b.Mode.Wave == WaveType.Rayleigh), cancellation)];
        warnings.AddRange(branches.Select(branch => CutOffNote(branch, periods)).OfType<string>());
        warnings.AddRange(ModelNotes(layers, periods, settings).Concat(LayerChecks.Doubts(layers, periods)));
        return new(periods, [.. branches.SelectMany(branch => branch.Curves(periods))], warnings);
    }

    /// <summary>Forty periods, from a wave that stays in the top layer to one that hardly feels the layers at all.</summary>
    private static IEnumerable<double> DispersiveBand(ElasticLayer[] model, DispersionPhysics physics)
    {
        const int Count = 40;
        double[] times = [.. model.SkipLast(1).Select(layer => layer.Thickness / (layer.IsFluid ? layer.Vp : layer.Vs))
            .Where(t => t > 0)];
        double longest = times.Length > 0 ? 8 * times.Sum() : 100;
        longest = physics.Spherical ? Math.Min(longest, 300) : longest;
        double shortest = Math.Clamp(times.FirstOrDefault(), longest / 200, longest / 16);
        return Enumerable.Range(0, Count)
            .Select(i => Nice.Digits(shortest * Math.Pow(longest / shortest, i / (Count - 1.0)), 4));
    }

    /// <summary>
    /// Where a branch folds back, renumbers the modes at that period so that its extra roots have their places.
    /// </summary>
    private static IEnumerable<string> Unfold(
        DispersionSolver solver, ElasticLayer[] model, double[] periods, List<Branch> branches, CancellationToken cancellation)
    {
        var folded = new List<double>();
        for (int i = 0; i < periods.Length && branches.Count > 0; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (solver.FoldedRayleighRoots(model, branches[^1].Mode.Number, periods[i]) is not { } roots)
                continue;
            folded.Add(periods[i]);
            foreach (var branch in branches)
            {
                int number = branch.Mode.Number;
                (branch.Phase[i], branch.Group[i]) = number < roots.Count ? roots[number] : (double.NaN, double.NaN);
            }
        }

        if (folded.Count > 0)
        {
            yield return $"At {Span(folded)} a Rayleigh branch folds back on itself. Its extra roots are numbered with "
                + "the others by phase velocity, and one of them is a backward wave, with a negative group velocity.";
        }
    }

    private static string? CutOffNote(Branch branch, double[] periods)
    {
        var missing = periods.Where((_, i) => double.IsNaN(branch.Phase[i])).ToList();
        return missing.Count == 0 ? null
            : $"{branch.Mode} is beyond its cut-off at {Span(missing)}: it would be faster than S waves in the half-space.";
    }

    private static IEnumerable<string> ModelNotes(ElasticLayer[] model, double[] periods, DispersionSettings settings)
    {
        if (settings.Spherical && periods.Any(period => period > LongestSphericalPeriod))
            yield return Invariant($"Periods over {LongestSphericalPeriod} s are approximate: the core is not modelled.");
        if (model.Where(layer => layer.Thickness > 0).SkipWhile(layer => layer.IsFluid).Any(layer => layer.IsFluid))
        {
            yield return "A solid floats on water in this model. The slowest Rayleigh mode is its flexural wave, "
                + "and Love waves are those of the ground beneath the water.";
        }
    }

    private static string Span(List<double> periods) => periods.Count == 1
        ? Invariant($"{periods[0]:G6} s")
        : Invariant($"{periods.Count} periods from {periods[0]:G6} to {periods[^1]:G6} s");

    private sealed class Branch(WaveMode mode, int periods)
    {
        public WaveMode Mode { get; } = mode;

        public double[] Phase { get; } = new double[periods];

        public double[] Group { get; } = new double[periods];

        public DispersionCurve[] Curves(double[] at) =>
            [Curve(VelocityKind.Phase, Phase, at), Curve(VelocityKind.Group, Group, at)];

        private DispersionCurve Curve(VelocityKind kind, double[] velocities, double[] at) => new(
            Mode, kind,
            [.. at.Select((period, i) => new DispersionPoint(period, velocities[i])).Where(p => !double.IsNaN(p.Velocity))]);
    }
}
