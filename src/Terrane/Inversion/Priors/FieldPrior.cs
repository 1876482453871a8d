using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>What is believed of a <see cref="FieldPrior"/> before the data. All but the last are logarithms.</summary>
/// <param name="Deviation">σ, the standard deviation of the lateral structure.</param>
/// <param name="Length">ρ, the horizontal distance at which its correlation falls to about 0.14.</param>
/// <param name="Flatness">The same distance in depth, over ρ.</param>
/// <param name="Smoothness">ν: ½ is as rough as a random walk, and 3 almost as smooth as a Gaussian.</param>
/// <param name="ProfileDeviation">The standard deviation of the part that varies only with depth.</param>
/// <param name="ProfileLength">That part's correlation length.</param>
/// <param name="Fading">β, by which the field's logarithmic size falls from the top of the grid to the bottom.</param>
internal sealed record FieldBeliefs(
    Hyperparameter Deviation, Hyperparameter Length, Hyperparameter Flatness, Hyperparameter Smoothness,
    Hyperparameter ProfileDeviation, Hyperparameter ProfileLength, Hyperparameter Fading)
{
    /// <summary>
    /// The ν of rock, which is rough at every scale. A smoother one would promise that nothing is below the resolution.
    /// </summary>
    public static Hyperparameter Rock { get; } = Hyperparameter.Log(1, 1.7, 0.3, 2);

    public Hyperparameter[] All => [Deviation, Length, Flatness, Smoothness, ProfileDeviation, ProfileLength, Fading];
}

/// <summary>
/// A random field on a grid with von Kármán's (Matérn's) spectrum, V ∝ (1 + (ρ²kₕ² + ρᵥ²kᵥ²) / 8ν)^−(ν + d/2) in d dimensions
/// (Lindgren, Rue and Lindström, 2011), and a second such field that varies only with depth.
/// </summary>
/// <param name="Name">What the field is.</param>
/// <param name="Offset">Its first unknown.</param>
/// <param name="Spectrum">The grid's modes.</param>
/// <param name="Beliefs">The hyperpriors.</param>
internal sealed record FieldPrior(string Name, int Offset, GridSpectrum Spectrum, FieldBeliefs Beliefs) : BlockPrior(
    Name, Offset, Spectrum.Axes.Aggregate(1, (count, axis) => count * axis.Count),
        [.. Beliefs.All.Select(one => one.Bounded(one.Mean)), 0, 0])
{
    /// <summary>Along each axis, the shortest modes are dropped until they hold this part of what the data can tell.</summary>
    private const double Neglected = 0.01;

    /// <summary>The ν of the profile. Ground that is layered is as rough with depth as a random walk.</summary>
    private const double Layering = 0.5;

    /// <summary>A fixed and smooth addition to the profile, for the doubt in the mean's own trend where the data end.</summary>
    public (double Deviation, double Length) Trend { get; init; }

    public double Deviation => Math.Exp(Values[0]);

    public double Length => Math.Exp(Values[1]);

    public double VerticalLength => Math.Exp(Values[1] + Values[2]);

    public double Smoothness => Math.Exp(Values[3]);

    public bool HasDepth => Levels.Count > 1;

    private double Fading => Values[6];

    /// <summary>The height at which the data see the field best. It is kept beside the hyperparameters.</summary>
    private double BestSeen => Values[7];

    /// <summary>How many numbers of the lateral structure the data fix. It is kept there too.</summary>
    private double Freedom => Values[8];

    private AxisModes Levels => Spectrum.Axes[2];

    /// <summary>The same shape of spectrum, with one standard deviation at every depth.</summary>
    public FieldPrior Sized(double deviation)
    {
        double[] values = [.. Values];
        double change = Math.Log(deviation / double.Hypot(Deviation, Math.Exp(values[4])));
        (values[0], values[4], values[6]) = (values[0] + change, values[4] + change, 0);
        return this with { Values = values, Trend = default };
    }

    /// <summary>The same field, with lateral structure no weaker than a given deviation.</summary>
    public FieldPrior AtLeast(double deviation) =>
        deviation > Deviation ? this with { Values = [Math.Log(deviation), .. Values[1..]] } : this;

    public override double[] Deviations()
    {
        double[] bands = Array.ConvertAll(LogVariances(Values), log => Math.Exp(log / 2)), deviations = new double[Count];
        for (int mode = 0; mode < deviations.Length; mode++)
            deviations[mode] = bands[Spectrum.BandOf(mode)];
        return deviations;
    }

    public override bool IsLateral(int mode) => mode >= Levels.Count;

    public override IModeBasis Basis(double[]? signalToNoise) => new GridBasis(
        Spectrum.Axes,
        signalToNoise is null ? [.. Spectrum.Axes.Select(axis => axis.Count)] : Kept(signalToNoise),
        Envelope());

    public override (BlockPrior Prior, double Gain) Improve(BlockEvidence evidence)
    {
        var bands = new VarianceEvidence[Spectrum.Bands.Length];
        var levels = new VarianceEvidence[Levels.Count];
        for (int i = 0; i < Count; i++)
        {
            bands[Spectrum.BandOf(i)] += evidence.Modes[i];
            levels[i % levels.Length] += evidence.Nodes[i];
        }

        var (values, gain) = VarianceFit.Improve(Beliefs.All[..6], Values[..6], LogVariances, bands);
        double lateral = bands.Where((_, band) => Spectrum.Bands[band].Horizontal > 0).Sum(band => band.Freedom);
        var (change, pivot, tilted) = Tilt(levels);
        (values[0], values[4]) = (values[0] - change * pivot, values[4] - change * pivot);
        return (this with { Values = [.. values, Fading + change, pivot, lateral] }, gain + tilted);
    }

    /// <summary>
    /// What the likelihood understates. A σ that rests on few numbers may be greater. A strong anomaly hides strong detail, so
    /// the variance at one of u deviations is raised to (1 + u²) / 2, as in a Student process (Shah, Wilson and Ghahramani,
    /// 2014). And beneath the level that the data see best, σ returns to what was believed before them, and the first unit of β
    /// is not believed, since waves heal on long paths and make deep ground look calm.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Widen(LaneArray draws, ReadOnlySpan<double> found)
    {
        double[] heights = Heights();
        float doubt = Beliefs.Deviation.Spread > 0 ? (float)Math.Exp(1 / (Freedom + 1)) : 1;
        int levels = Levels.Count, columns = Count / levels;
        for (int level = 0; level < levels; level++)
        {
            var (drawn, mean) = (Vector512<float>.Zero, 0.0);
            for (int node = level; node < Count; node += levels)
                (drawn, mean) = (drawn + draws[node] / columns, mean + found[node] / columns);
            double deviation = Deviation * Math.Exp(Fading * heights[level]);
            double beneath = Math.Max(BestSeen - heights[level], 0) / (BestSeen + 0.5);
            float unseen = (float)Math.Pow(Math.Exp(Beliefs.Deviation.Mean) / deviation, beneath * beneath);
            float unfaded = (float)Math.Exp(Math.Clamp(Fading, 0, 1) * Math.Max(BestSeen - heights[level], 0));
            for (int node = level; node < Count; node += levels)
            {
                float local = (float)Math.Sqrt((1 + Math.Pow((found[node] - mean) / deviation, 2)) / 2);
                draws[node] = drawn * unfaded + (draws[node] - drawn) * Math.Max(Math.Max(unfaded, local) * doubt, unseen);
            }
        }
    }

    /// <summary>The factor at each level. The modes are largest at their ends, which this also evens out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Envelope()
    {
        double[] deviations = Deviations(), powers = new double[Levels.Count], envelope = Heights();
        for (int mode = Count > powers.Length ? powers.Length : 0; mode < Count; mode++)
            powers[mode % powers.Length] += deviations[mode] * deviations[mode];
        for (int level = 0; level < envelope.Length; level++)
        {
            double variance = 0;
            for (int mode = 0; mode < powers.Length; mode++)
                variance += powers[mode] * Levels[level, mode] * Levels[level, mode];
            envelope[level] = Math.Exp(Fading * envelope[level]) * Math.Sqrt(powers.Sum() / variance);
        }

        return envelope;
    }

    /// <summary>From ½ at the top level to −½ at the bottom, and quickest near the top, where the ground changes most.</summary>
    private double[] Heights()
    {
        double[] heights = new double[Levels.Count];
        double depth = 0;
        for (int level = 0; HasDepth && level < heights.Length; depth += Levels.Shares[level++])
            heights[level] = 0.5 - Math.Log10(1 + 9 * (depth + Levels.Shares[level] / 2));
        return heights;
    }

    /// <summary>One step of Fisher's scoring for β, about the height where the data see the field best.</summary>
    private (double Change, double Pivot, double Gain) Tilt(VarianceEvidence[] levels)
    {
        const double LongestStep = 0.5;
        double[] heights = Heights();
        double Sum(Func<VarianceEvidence, double, double> term) => levels.Zip(heights, term).Sum();
        double freedom = Sum((level, _) => Math.Max(level.Freedom, 0));
        if (levels.Length == 1 || !(freedom > 0) || Beliefs.Fading.Spread == 0)
            return (0, 0, 0);

        double pivot = Sum((level, height) => Math.Max(level.Freedom, 0) * height) / freedom;
        double excess = (1 + Math.Max(Sum((level, _) => level.Power), 0)) / (1 + freedom),
            precision = Math.Pow(Beliefs.Fading.Spread, -2);
        double score = Sum((level, height) => (height - pivot) * (level.Power / excess - level.Freedom))
            - precision * (Fading - Beliefs.Fading.Mean);
        double curvature = precision + 2 * Sum((level, height) => Math.Max(level.Freedom, 0) * Math.Pow(height - pivot, 2));
        double change = Beliefs.Fading.Bounded(Fading + Math.Clamp(score / curvature, -LongestStep, LongestStep)) - Fading;
        return (change, pivot, score * change / 2);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Kept(double[] signalToNoise)
    {
        double[][] totals = [.. Spectrum.Axes.Select(axis => new double[axis.Count])];
        double freedom = 0;
        for (int mode = 0; mode < Count; mode++)
        {
            double share = signalToNoise[mode] / (1 + signalToNoise[mode]);
            totals[0][mode / (totals[1].Length * totals[2].Length)] += share;
            totals[1][mode / totals[2].Length % totals[1].Length] += share;
            totals[2][mode % totals[2].Length] += share;
            freedom += share;
        }

        return Array.ConvertAll(totals, along =>
        {
            int kept = along.Length;
            for (double dropped = along[kept - 1]; kept > 1 && dropped <= Neglected * freedom; dropped += along[kept - 1])
                kept--;
            return kept;
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] LogVariances(double[] values)
    {
        var bands = Spectrum.Bands;
        double nu = Math.Exp(values[3]), exponent = nu + Spectrum.Axes.Count(axis => axis.Count > 1) / 2.0;
        double across = Math.Exp(2 * values[1]) / (8 * nu), down = across * Math.Exp(2 * values[2]);
        double profileDown = Math.Exp(2 * values[5]) / (8 * Layering);
        double[] lateral = new double[bands.Length], profile = new double[bands.Length], trend = new double[bands.Length];
        double lateralSum = 1e-300, profileSum = 0, trendSum = 0;
        for (int b = 0; b < bands.Length; b++)
        {
            var (horizontal, vertical, count) = bands[b];
            lateral[b] = Math.Pow(1 + across * horizontal + down * vertical, -exponent);
            profile[b] = horizontal > 0 ? 0 : Math.Pow(1 + profileDown * vertical, -Layering - 0.5);
            trend[b] = horizontal > 0 ? 0 : Math.Pow(1 + Trend.Length * Trend.Length / 20 * vertical, -3);
            trendSum += count * trend[b];
            (lateralSum, profileSum) = (lateralSum + (horizontal > 0 ? count * lateral[b] : 0), profileSum + count * profile[b]);
        }

        // σ is that of the departure from each level's mean, which the data see apart from the profile.
        double lateralScale = lateralSum > 1e-299 ? Math.Exp(2 * values[0]) / lateralSum : 0;
        double profileScale = Math.Exp(2 * values[4]) / profileSum, trendScale = Trend.Deviation * Trend.Deviation / trendSum;
        for (int b = 0; b < bands.Length; b++)
            lateral[b] = Math.Log(lateralScale * lateral[b] + profileScale * profile[b] + trendScale * trend[b]);
        return lateral;
    }
}
