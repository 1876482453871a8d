using System.Runtime.CompilerServices;
using Terrane.Numerics;
using Terrane.Reflection;
using Terrane.Synthetics;
using Terrane.Waveforms;

namespace Terrane.Benchmarks;

/// <summary>Each kernel of reflection work on its own, in cycles of this core for a register of samples.</summary>
internal sealed class ReflectionKernelsBenchmark : IBenchmark
{
    private static readonly int Lanes = Simd.WidestBits / 32;

    public string Name => "reflection-kernels";

    public string Description => "The kernels of processing and modelling on one core, against its peak rate of arithmetic.";

    public void Run(string[] arguments)
    {
        double peak = PeakRate();
        Console.WriteLine($"peak: {peak / 1e9:F1} billion {Simd.WidestBits}-bit multiply-adds a second");
        Console.WriteLine("kernel          rate (billion a second)       as long as so many multiply-adds");
        foreach (var (kernel, unit, count, work) in Kernels())
        {
            double rate = count() / Measure.BestOf(kernel == "wave stencil" ? 3 : 15, work);
            Console.WriteLine($"{kernel,-15} {rate / 1e9,6:F2} {unit,-24} {peak * Lanes / rate,6:F1}");
        }
    }

    private static IEnumerable<(string Kernel, string Unit, Func<double> Count, Action Work)> Kernels()
    {
        Trace[] shot = [.. ReflectionLine.Shots(1).Take(192).Select(trace => trace with { Cdp = 1 })];
        double Samples() => shot.Length * shot[0].Length;
        var velocities = new VelocityField([new(0, 0.2, 1600), new(0, 1.4, 2800)]);
        var band = new FourCorner(5, 10, 80, 90).ToFilter();
        yield return ("copy", "samples", Samples, () => Array.ForEach(shot, trace => Shaping.CopyOf(trace.Samples)));
        yield return ("band-pass", "samples", Samples, () => band.Apply(shot));
        yield return ("deconvolution", "samples", Samples, () => new PredictionFilter(0.08).Apply(shot));
        yield return ("AGC", "samples", Samples, () => Array.ForEach(shot, trace => trace.Agc(0.25)));
        yield return ("NMO", "samples", Samples, () => new NormalMoveout(velocities).Apply(shot));
        yield return ("stack", "samples", Samples, () => CmpStack.Of(shot));

        Trace[] gather = [.. shot.Where((_, k) => k % 4 == 0)];
        var scan = new SemblanceScan(SemblanceScan.Trials(1400, 3380, 100), 0.014);
        yield return ("semblance", "samples x velocities", () => Samples() / 4 * 100, () => scan.Scan(1, gather));

        // So short a line lies wholly inside the aperture, but for its first few samples.
        var section = new Section([.. shot.Take(64).Select((trace, k) => trace with { Cdp = k + 1, Offset = 0 })], 2.5);
        yield return ("migration", "samples x traces", () => 64.0 * 64 * shot[0].Length,
            () => new KirchhoffMigration(velocities) { Angle = 89 }.Apply(section, RunContext.Default.Inner));

        var model = new AcousticModel(
            [Body.Below("water", new(1480, 1000), [(0, -Body.Far)]), Body.Below("rock", new(5100, 2900), [(0, 200), (9, 500)])]);
        var survey = new Survey([new(0, [-500, 500])], new(WaveletShape.Ricker, 60), 0.6, 0.001) { Aperture = 100 };
        var modelling = new AcousticModelling(model, survey, null, RunContext.Default.Inner);
        yield return ("wave stencil", "cell steps", () => modelling.UpdatesOf(0),
            () => _ = modelling.Record(RunContext.Default.Inner).Count());
    }

    /// <summary>Independent chains of multiply-adds in registers, enough to fill the pipes.</summary>
    private static double PeakRate()
    {
        const int Rounds = 2_000_000;
        return 12.0 * Rounds / Measure.BestOf(20, () => _ = Simd.WidestBits switch
        {
            512 => Chains<Lanes512<float>>(Rounds, 0.5f),
            256 => Chains<Lanes256<float>>(Rounds, 0.5f),
            _ => Chains<Lanes128<float>>(Rounds, 0.5f),
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static float Chains<TV>(int rounds, float seed)
        where TV : unmanaged, ILanes<TV, float>
    {
        TV x = TV.Broadcast(seed), a = x, b = a + x, c = b + x, d = c + x, e = d + x, f = e + x;
        TV g = f + x, h = g + x, i = h + x, j = i + x, k = j + x, l = k + x;
        for (int round = 0; round < rounds; round++)
        {
            (a, b, c) = (TV.MultiplyAdd(x, x, a), TV.MultiplyAdd(x, x, b), TV.MultiplyAdd(x, x, c));
            (d, e, f) = (TV.MultiplyAdd(x, x, d), TV.MultiplyAdd(x, x, e), TV.MultiplyAdd(x, x, f));
            (g, h, i) = (TV.MultiplyAdd(x, x, g), TV.MultiplyAdd(x, x, h), TV.MultiplyAdd(x, x, i));
            (j, k, l) = (TV.MultiplyAdd(x, x, j), TV.MultiplyAdd(x, x, k), TV.MultiplyAdd(x, x, l));
        }

        return TV.Sum(a + b + c + d + e + f + g + h + i + j + k + l);
    }
}
