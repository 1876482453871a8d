using Terrane.Numerics;
using Terrane.SurfaceWaves;

namespace Terrane.Tests.SurfaceWaves;

public class DispersionSolverTests(ITestOutputHelper output)
{
    private static readonly WaveType[] Waves = [WaveType.Rayleigh, WaveType.Love];

    [Theory]
    [Trait("Category", "Kernel")]
    [InlineData("soil-normal", 512)]
    [InlineData("soil-buried-lvl", 512)]
    [InlineData("stiff-over-soft", 512)]
    [InlineData("osculating", 512)]
    [InlineData("continental-crust", 512)]
    [InlineData("ice-over-crust", 256)]
    [InlineData("ocean", 128)]
    [InlineData("crust-mantle-30", 512)]
    public void FlatModelsMatchTheReferenceAndHaveNoOtherModes(string name, int bits)
    {
        var expected = ReferenceModels.Expected(name);
        double[] periods = [.. expected.Keys.Select(key => key.Period).Distinct().Order()];
        var solver = DispersionSolver.Create(bits: Math.Min(bits, Simd.WidestBits));
        double worstPhase = 0, worstGroup = 0;
        foreach (var mode in Waves.SelectMany(wave => Enumerable.Range(0, 3).Select(number => new WaveMode(wave, number))))
        {
            var (phase, group) = Solve(solver, ReferenceModels.Read(name), mode, periods);
            for (int i = 0; i < periods.Length; i++)
            {
                // The reference dropped one row, because its own checks disagreed about the group velocity.
                bool wasDropped = name == "soil-buried-lvl" && mode == new WaveMode(WaveType.Rayleigh, 2)
                    && periods[i] == 0.0110538;
                if (!expected.TryGetValue((mode, periods[i]), out var row))
                {
                    Assert.True(double.IsNaN(phase[i]) != wasDropped, $"{mode} at {periods[i]} s: {phase[i]}");
                    continue;
                }

                worstPhase = Math.Max(worstPhase, Math.Abs(phase[i] / row.Phase - 1));
                worstGroup = Math.Max(worstGroup, Math.Abs(group[i] / row.Group - 1));
            }
        }

        output.WriteLine($"{name}: phase {worstPhase:E1}, group {worstGroup:E1}");
        Assert.InRange(worstPhase, 0, 1e-6);
        Assert.InRange(worstGroup, 0, 1e-4);
    }

    [Theory]
    [InlineData("prem-iso-elastic")]
    [InlineData("prem-aniso-elastic")]
    [InlineData("prem-aniso-anelastic")]
    [InlineData("prem-aniso-ocean-elastic")]
    [InlineData("prem-aniso-ocean-anelastic")]
    public void SphericalPremMatchesNormalModes(string name)
    {
        var model = ReferenceModels.Read(name);
        if (!name.EndsWith("anelastic", StringComparison.Ordinal))
            model = [.. model.Select(layer => layer with { QMu = 0, QKappa = 0 })];

        foreach (var branch in ReferenceModels.Expected(name).Where(row => row.Key.Period <= 175).GroupBy(row => row.Key.Mode))
        {
            var (phase, group) = Solve(DispersionSolver.Create(new() { Spherical = true }), model, branch.Key,
                [.. branch.Select(row => row.Key.Period)]);
            double worstPhase = branch.Select((row, i) => Math.Abs(phase[i] / row.Value.Phase - 1)).Aggregate(Math.Max);
            double worstGroup = branch.Select((row, i) => Math.Abs(group[i] / row.Value.Group - 1)).Aggregate(Math.Max);
            output.WriteLine($"{name}, {branch.Key}, {model.Length} layers: phase {worstPhase:E1}, group {worstGroup:E1}");
            Assert.InRange(worstPhase, 0, 3e-4);
            Assert.InRange(worstGroup, 0, 1e-3);
        }
    }

    [Fact]
    public void APoissonHalfSpaceHasOneRayleighModeAndNoLoveWave()
    {
        ElasticLayer[] model = [new(0, 1000 * Math.Sqrt(3), 1000, 2000)];
        var solver = DispersionSolver.Create();
        var (phase, group) = Solve(solver, model, new(WaveType.Rayleigh), [1]);
        Assert.Equal(1000 * Math.Sqrt(2 - 2 / Math.Sqrt(3)), phase[0], 1e-6);
        Assert.Equal(phase[0], group[0], 1e-4);
        Assert.True(double.IsNaN(Solve(solver, model, new(WaveType.Rayleigh, 1), [1]).Phase[0]));
        Assert.True(double.IsNaN(Solve(solver, model, new(WaveType.Love), [1]).Group[0]));
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(0.01)]
    [InlineData(3)]
    [InlineData(1e6)]
    public void CuttingAModelIntoThousandsOfLayersChangesNothing(double period)
    {
        var model = ReferenceModels.Crust;
        ElasticLayer[] cut = [.. model[..^1].SelectMany(
            layer => Enumerable.Repeat(layer with { Thickness = layer.Thickness / 1500 }, 1500)), model[^1]];
        foreach (var wave in Waves)
        {
            var (whole, pieces) = (Solve(DispersionSolver.Create(), model, new(wave), [period]),
                Solve(DispersionSolver.Create(), cut, new(wave), [period]));
            Assert.Equal(1, pieces.Phase[0] / whole.Phase[0], 1e-7);
            Assert.Equal(1, pieces.Group[0] / whole.Group[0], 1e-4);
        }
    }

    /// <summary>A thin pavement twenty times as fast as the wave, where the potentials' form would lose every digit.</summary>
    [Fact]
    public void APavementIsCrossedWithoutLosingDigits()
    {
        ElasticLayer[] model = [new(0.1, 4200, 2500, 2400), new(6, 220, 90, 1700), new(0, 500, 220, 1900)];
        var (phase, group) = Solve(DispersionSolver.Create(), model, default, [0.1 / 1.0001, 0.1, 0.1 / 0.9999]);
        double[] sides = [1 - 1e-7, 1 + 1e-7];
        Assert.Equal(0, sides.Sum(side => SecularOracle.Sign(model, WaveType.Rayleigh, 0.1, phase[1] * side)));
        Assert.Equal(1, group[1] * (1.0001 / phase[0] - 0.9999 / phase[2]) / 0.0002, 1e-4);
    }

    /// <summary>A soft layer held between stiff ones is a clamped plate, whose branches fold back near their cut-offs.</summary>
    [Fact]
    public void AFoldedBranchGivesAllItsRoots()
    {
        ElasticLayer[] model = [new(10, 320, 100, 1700), new(0, 5200, 3000, 2600)];
        double[] periods = [.. Enumerable.Range(0, 120).Select(i => 1 / (5 + 0.04 * i))];
        var result = DispersionForward.Run(
            model, new() { Modes = [0, 1, 2, 3], Periods = periods }, TestContext.Current.CancellationToken);
        Assert.Contains(result.Warnings, warning => warning.Contains("folds back"));
        double period = result.Curves.SelectMany(curve => curve.Points).First(point => point.Velocity < 0).Period;
        var roots = result.Curves.Where(curve => curve.Kind == VelocityKind.Phase).Select(curve => curve.VelocityAt(period))
            .Where(double.IsFinite);
        int[] signs = [.. Enumerable.Range(0, 4000)
            .Select(i => SecularOracle.Sign(model, WaveType.Rayleigh, period, 50 * Math.Pow(59.99, i / 3999.0)))];
        Assert.Equal(signs.Zip(signs.Skip(1)).Count(pair => pair.First != pair.Second), roots.Count());
    }

    [Fact]
    public void TwinChannelsKeepBothOfTheirCoincidentModes()
    {
        ElasticLayer stiff = new(60, 2000, 1000, 2000), soft = new(4, 400, 150, 1800);
        var solver = DispersionSolver.Create();
        foreach (var wave in Waves)
        {
            var single = Solve(solver, [stiff, soft, stiff], new(wave), [0.02]);
            for (int number = 0; number < 2; number++)
            {
                var twin = Solve(solver, [stiff, soft, stiff, soft, stiff], new(wave, number), [0.02]);
                Assert.Equal(single.Phase[0], twin.Phase[0], 1e-5);
                Assert.Equal(single.Group[0], twin.Group[0], 0.05);
            }
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ABatchEqualsItsModelsOneByOne(bool spherical)
    {
        var random = new RandomStream(3);
        var models = Enumerable.Range(0, 27).Select(m => ReferenceModels.IceShelf.Select((layer, i) => layer with
        {
            Vs = layer.Vs * random.Uniform(0.96, 1.04),
            Thickness = i == 0 || (m == 20 && i == 1) ? 0 : layer.Thickness * random.Uniform(0.7, 1.3),
        }).ToArray()).ToList();
        double[] periods = [6, 10, 20, 45, 90, 170], phase = new double[27 * 6], group = new double[27 * 6];
        var solver = DispersionSolver.Create(new() { Spherical = spherical });
        foreach (var mode in new WaveMode[] { new(WaveType.Rayleigh), new(WaveType.Love), new(WaveType.Rayleigh, 1) })
        {
            solver.SolveBatch([.. models.SelectMany(model => model)], 7, mode, periods, phase, group);
            var single = models.Select(model => Solve(solver, model, mode, periods)).ToList();
            Assert.Equal(single.SelectMany(curve => curve.Phase), phase, (a, b) => a.Equals(b) || Math.Abs(a / b - 1) < 1e-4);
            Assert.Equal(single.SelectMany(curve => curve.Group), group, (a, b) => a.Equals(b) || Math.Abs(a / b - 1) < 3e-4);
        }
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void KernelsMatchDifferencesOfWholeSolutions(bool isGeneral, bool spherical)
    {
        var model = isGeneral ? ReferenceModels.IceShelf : ReferenceModels.Crust;

        // In a sphere the two solutions that are differenced lie on different meshes, whose errors do not cancel.
        double noise = spherical ? 3e-5 : 2e-6;
        var parameters = isGeneral ? Enum.GetValues<LayerParameter>() : Enum.GetValues<LayerParameter>()[..4];
        var solver = DispersionSolver.Create(new() { Spherical = spherical });
        double[] periods = [8, 30, 120], velocities = new double[3], kernels = new double[3 * parameters.Length * model.Length];
        foreach (var (wave, kind) in Waves.SelectMany(wave => Enum.GetValues<VelocityKind>().Select(kind => (wave, kind))))
        {
            // The fundamental Rayleigh mode of floating ice is its flexural wave.
            var mode = new WaveMode(wave, isGeneral && wave == WaveType.Rayleigh ? 1 : 0);
            solver.Kernels(model, mode, kind, periods, parameters, velocities, kernels);
            for (int at = 0; at < parameters.Length * model.Length; at++)
            {
                var (parameter, layer) = (parameters[at / model.Length], at % model.Length);
                double[] Changed(double fraction, out double by)
                {
                    ElasticLayer[] changed = [.. model];
                    changed[layer] = Change(model[layer], parameter, fraction, out by);
                    var (phase, group) = Solve(solver, changed, mode, periods);
                    return kind == VelocityKind.Phase ? phase : group;
                }

                double[] less = Changed(-0.002, out _), more = Changed(0.002, out double step);
                for (int i = 0; i < periods.Length; i++)
                {
                    double predicted = kernels[i * parameters.Length * model.Length + at] * 2 * step, actual = more[i] - less[i];
                    Assert.True(Math.Abs(predicted - actual) < 0.003 * Math.Abs(actual) + noise * velocities[i],
                        $"{wave} {kind} {parameter} of layer {layer} at {periods[i]} s: {predicted} against {actual}");
                }
            }
        }
    }

    [Fact]
    public void ASecondCallAllocatesNothing()
    {
        var solver = DispersionSolver.Create(new() { Spherical = true });
        double[] periods = [20, 50, 100], phase = new double[3], group = new double[3], kernels = new double[21];
        LayerParameter[] parameters = [LayerParameter.Vs];
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            solver.Solve(ReferenceModels.IceShelf, new(WaveType.Rayleigh, 1), periods, phase, group);
            solver.SolveBatch(ReferenceModels.IceShelf, 7, new(WaveType.Love), periods, phase, group);
            solver.Kernels(ReferenceModels.IceShelf, new(WaveType.Love), VelocityKind.Group, periods, parameters, group, kernels);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated();
        Assert.Equal(0, Allocated());
    }

    [Theory]
    [InlineData(10, 300, 290, 1800, "Vp below")]
    [InlineData(-1, 300, 100, 1800, "negative thickness")]
    [InlineData(10, 300, 100, 0, "density")]
    [InlineData(10, double.NaN, 100, 1800, "not a number")]
    public void UnphysicalLayersAreRefused(double thickness, double vp, double vs, double density, string cause)
    {
        ElasticLayer[] model = [new(thickness, vp, vs, density), new(0, 900, 400, 2000)];
        Assert.Contains(cause, Assert.Throws<InputException>(() => Solve(DispersionSolver.Create(), model, default, [1])).Cause);
    }

    private static (double[] Phase, double[] Group) Solve(
        DispersionSolver solver, ElasticLayer[] model, WaveMode mode, double[] periods)
    {
        double[] phase = new double[periods.Length], group = new double[periods.Length];
        solver.Solve(model, mode, periods, phase, group);
        return (phase, group);
    }

    private static ElasticLayer Change(ElasticLayer layer, LayerParameter parameter, double fraction, out double by)
    {
        double s = layer.Vs * fraction, p = layer.Vp * fraction;
        (by, var changed) = parameter switch
        {
            LayerParameter.Vs => (s, layer with { Vs = layer.Vs + s, Vsh = layer.Vsh + s }),
            LayerParameter.Vsv => (s, layer with { Vs = layer.Vs + s, Vsh = layer.Vsh }),
            LayerParameter.Vsh => (s, layer with { Vsh = layer.Vsh + s }),
            LayerParameter.Vp => (p, layer with { Vp = layer.Vp + p, Vph = layer.Vph + p }),
            LayerParameter.Vpv => (p, layer with { Vp = layer.Vp + p, Vph = layer.Vph }),
            LayerParameter.Vph => (p, layer with { Vph = layer.Vph + p }),
            LayerParameter.Eta => (fraction, layer with { Eta = layer.Eta + fraction }),
            LayerParameter.Density => (layer.Density * fraction, layer with { Density = layer.Density * (1 + fraction) }),
            _ => (layer.Thickness * fraction, layer with { Thickness = layer.Thickness * (1 + fraction) }),
        };
        return changed;
    }
}
