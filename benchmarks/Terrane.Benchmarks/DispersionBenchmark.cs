using Terrane.Numerics;
using Terrane.SurfaceWaves;

namespace Terrane.Benchmarks;

/// <summary>The two problems of <c>../shared/reference/dispersion</c>, against surfdisp96.</summary>
internal sealed class DispersionBenchmark : IBenchmark
{
    /// <summary>The least times of surfdisp96 in µs on an AMD EPYC (Zen 5), compiled by gfortran 12 with -O3 -march=native.</summary>
    public const double PeerSoil = 353, PeerFourCurves = 4315;

    private const int BatchSize = 256;

    public string Name => "dispersion";

    public string Description => "Dispersion curves on one core, singly and in batches [FOLDER of reference models] [BITS]";

    public void Run(string[] arguments)
    {
        string folder = arguments.ElementAtOrDefault(0) ?? "../shared/reference/dispersion";
        int? bits = arguments.Length > 1 ? int.Parse(arguments[1]) : null;
        Console.WriteLine(
            $"{"problem",-40}{"surfdisp96",11}{"one curve",11}{"ratio",7}{"in batch",11}{"ratio",7}{"Vs kernels",12}");
        var flat = DispersionSolver.Create(bits: bits);
        var sphere = DispersionSolver.Create(new() { Spherical = true }, bits);
        WaveType[] both = [WaveType.Rayleigh, WaveType.Love];
        var (soil, frequencies) = Read(folder, "soil-normal");
        var (mantle, periods) = Read(folder, "crust-mantle-30");
        Time("soil-normal, Rayleigh phase", PeerSoil, flat, soil, frequencies, [WaveType.Rayleigh], withGroup: false);
        Time("crust-mantle-30, four curves", PeerFourCurves, flat, mantle, periods, both, withGroup: true);
        ElasticLayer[] general = [.. mantle.Select(layer => layer with { Vsh = 1.02 * layer.Vs, Eta = 0.95, QMu = 150 })];
        Time("the same, spherical, anisotropic, with Q", PeerFourCurves, sphere, general, periods, both, withGroup: true);
    }

    private static (ElasticLayer[] Model, double[] Periods) Read(string folder, string name)
    {
        IEnumerable<string[]> Rows(string kind) =>
            File.ReadLines(Path.Combine(folder, $"{name}.{kind}.csv")).Skip(1).Select(line => line.Split(','));
        var layers = Rows("model").Select(row => row.Select(text => 1000 * double.Parse(text)).ToArray());
        return (
            [.. layers.Select(row => new ElasticLayer(row[0], row[1], row[2], row[3]))],
            [.. Rows("expected").Select(row => double.Parse(row[2])).Distinct().Order()]);
    }

    private static void Time(
        string title, double peer, DispersionSolver solver, ElasticLayer[] model, double[] periods, WaveType[] waves,
        bool withGroup)
    {
        // Every layer's Vs differs by up to 5% from model to model, and its thickness by up to 10%.
        var random = new RandomStream(1);
        ElasticLayer[] batch = [.. Enumerable.Range(0, BatchSize).SelectMany(_ => model).Select(layer =>
            layer with { Vs = layer.Vs * random.Uniform(0.95, 1.05), Thickness = layer.Thickness * random.Uniform(0.9, 1.1) })];
        double[] phase = new double[BatchSize * periods.Length], group = withGroup ? new double[phase.Length] : [];
        double[] kernels = new double[periods.Length * model.Length];
        double Microseconds(int runs, Action<WaveMode> solve) =>
            1e6 * Measure.BestOf(runs, () => Array.ForEach(waves, wave => solve(new(wave))));

        double single = Microseconds(3000, mode => solver.Solve(model, mode, periods, phase, group));
        double batched = Microseconds(
            30, mode => solver.SolveBatch(batch, model.Length, mode, periods, phase, group)) / BatchSize;
        double derivatives = Microseconds(300, mode =>
        {
            solver.Kernels(model, mode, VelocityKind.Phase, periods, [LayerParameter.Vs], phase, kernels);
            if (withGroup)
                solver.Kernels(model, mode, VelocityKind.Group, periods, [LayerParameter.Vs], phase, kernels);
        });
        Console.WriteLine($"{title,-40}{peer,8:F0} µs{single,8:F1} µs{peer / single,6:F0}×"
            + $"{batched,8:F1} µs{peer / batched,6:F0}×{derivatives,9:F0} µs");
    }
}
