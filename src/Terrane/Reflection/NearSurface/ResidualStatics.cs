using System.Numerics.Tensors;
using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>
/// Surface-consistent residual statics. Each trace, after moveout, is correlated with the stack of the others about its midpoint.
/// The peak of a station's summed correlations says which cycle is right (Ronen and Claerbout, 1985), and the traces' lags on
/// that cycle are split into source + receiver + structure + residual moveout × offset² (Taner, Koehler and Alhilali, 1974).
/// A static as long as the spread looks like a swing in velocity, so velocities and residual moveout may change only more slowly.
/// </summary>
/// <param name="Velocities">Stacking velocities.</param>
/// <param name="Limit">The largest correction of one station in one pass, s.</param>
internal sealed record ResidualStatics(VelocityField Velocities, double Limit)
{
    /// <summary>Midpoints on each side that join the pilot. They tie together stations that share no midpoint.</summary>
    private const int Mixed = 2;

    private const int Block = 32;

    public int Passes { get; init; } = 4;

    public double Stretch { get; init; } = 1.5;

    /// <summary>The zero-offset times that are correlated, s.</summary>
    public (double From, double To) Gate { get; init; } = (double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>
    /// The corrections and the factor by which they raise the stack's power. Null where two halves of each station's traces do
    /// not agree on them, since shifts that are fitted to noise raise that power too, and make reflectors out of nothing.
    /// </summary>
    /// <param name="line">In order of midpoint.</param>
    /// <param name="stations">Of that line.</param>
    /// <param name="context">Workers.</param>
    public (StationStatics Statics, double Gain)? Find(IReadOnlyList<Trace> line, StationIndex stations, RunContext context)
    {
        var statics = new StationStatics(stations, new double[stations.Sources.Count], new double[stations.Receivers.Count]);
        int[][] gathers = [.. Enumerable.Range(0, line.Count).GroupBy(k => stations.Traces[k].Cdp).Select(one => one.ToArray())];
        var times = Sampling.Of(line[0]);
        double spread = Statistics.Median(stations.Shots().Select(shot =>
            shot.Max(k => stations.Traces[k].Cdp) - shot.Min(k => stations.Traces[k].Cdp) + 1.0));
        var moveout = new NormalMoveout(Velocities.AlongLine(2 * spread))
        {
            Stretch = Stretch,
            Ramp = (int)(2 * Limit / times.Interval)
        };
        int reach = Math.Max(2, (int)Math.Ceiling(Limit / times.Interval));
        var (lags, first) = Correlate(line, gathers, statics, moveout, reach, context);
        if (!HalvesAgree(lags, stations, reach))
            return null;

        double power = first;
        for (int pass = 0; pass < Passes; pass++)
        {
            context.Report("Finding residual statics", (double)pass / Passes);
            var next = Improved(statics, lags, reach, times.Interval, spread);
            (lags, double raised) = Correlate(line, gathers, next, moveout, reach, context);
            if (raised <= power)
                break;
            (statics, power) = (next, raised);
        }

        return power > first ? (statics, power / first) : null;
    }

    /// <summary>Where the sum of some traces' correlations is greatest, in samples within the reach.</summary>
    private static double PeakOf(IEnumerable<float[]> correlations, int reach)
    {
        var sum = new float[4 * reach + 1];
        foreach (float[] one in correlations)
            TensorPrimitives.Add(sum, one, sum);
        int best = reach + TensorPrimitives.IndexOfMax<float>(sum.AsSpan(reach, 2 * reach + 1));
        return sum[best] > 0 ? best - 2 * reach + Peak.Offset(sum[best - 1], sum[best], sum[best + 1]) : 0;
    }

    /// <summary>The correlations of each source, and then of each receiver.</summary>
    private static List<float[]>[] ByStation(float[]?[] lags, StationIndex stations)
    {
        List<float[]>[] groups =
            [.. Enumerable.Range(0, stations.Sources.Count + stations.Receivers.Count).Select(_ => new List<float[]>())];
        foreach (var (trace, correlation) in stations.Traces.Zip(lags).Where(pair => pair.Second is not null))
        {
            groups[trace.Source].Add(correlation!);
            groups[stations.Sources.Count + trace.Receiver].Add(correlation!);
        }

        return groups;
    }

    /// <summary>A test of signs, at three standard errors, which a few skipped cycles do not sway.</summary>
    private static bool HalvesAgree(float[]?[] lags, StationIndex stations, int reach)
    {
        int[] signs = [.. ByStation(lags, stations).Where(group => group.Count >= 4).Select(group => Math.Sign(
            PeakOf(group.Where((_, k) => k % 2 == 0), reach) * PeakOf(group.Where((_, k) => k % 2 == 1), reach)))];
        return signs.Sum() > 3 * Math.Sqrt(signs.Length);
    }

    private static StationStatics Improved(StationStatics statics, float[]?[] lags, int reach, double interval, double spread)
    {
        var stations = statics.Stations;
        double[] peaks = Array.ConvertAll(ByStation(lags, stations), group => PeakOf(group, reach));
        double[] held = [.. statics.Sources.Concat(statics.Receivers).Select(seconds => seconds / interval)];
        int sources = stations.Sources.Count, low = stations.Traces.Min(one => one.Cdp),
            high = stations.Traces.Max(one => one.Cdp);
        double farthest = Math.Max(stations.Traces.Max(one => one.Offset), 1e-9);

        var fit = new TermFit();
        fit.Reserve(peaks.Length);
        Knots structure = new(fit, low, high, (high - low) / (2 * Mixed + 1)),
            moveout = new(fit, low, high, (int)((high - low) / (2 * spread)));
        foreach (var (trace, correlation) in stations.Traces.Zip(lags).Where(pair => pair.Second is not null))
        {
            int at = Math.Clamp((int)Math.Round(peaks[trace.Source] + peaks[sources + trace.Receiver]) + 2 * reach, 1,
                4 * reach - 1);
            int step = correlation![at + 1] > correlation[at - 1] ? 1 : -1;
            while (at + step > 0 && at + step < 4 * reach && correlation[at + step] > correlation[at])
                at += step;
            if (correlation[at] <= 0)
                continue;
            var (level, curved) = (structure.At(trace.Cdp), moveout.At(trace.Cdp, Math.Pow(trace.Offset / farthest, 2)));
            fit.Measure(
                at - 2 * reach + Peak.Offset(correlation[at - 1], correlation[at], correlation[at + 1]), correlation[at],
                (trace.Source, 1), (sources + trace.Receiver, 1), level.Left, level.Right, curved.Left, curved.Right);
        }

        // What the gathers cannot tell from structure, such as a swell longer than the spread, is drawn toward zero.
        double size = Math.Max(Statistics.RobustDeviation([.. peaks.Zip(held, (peak, sum) => peak - sum)]), 0.05);
        for (int k = 0; k < peaks.Length; k++)
            fit.Expect(held[k], size, (k, 1));
        for (int k = structure.First; k <= moveout.First + moveout.Pieces; k++)
            fit.Expect(0, reach, (k, 1));
        double[] total = [.. held.Zip(fit.Solve(reach / 2.0, reach / 20.0, passes: 3), (sum, lag) => (sum - lag) * interval)];
        return statics with { Sources = total[..sources], Receivers = total[sources..] };
    }

    /// <summary>Each trace's normalised correlation with its pilot, out to twice the reach, and the power of the stack.</summary>
    private (float[]?[] Lags, double Power) Correlate(
        IReadOnlyList<Trace> line, int[][] gathers, StationStatics statics, NormalMoveout moveout, int reach, RunContext context)
    {
        var lags = new float[]?[line.Count];
        var axis = line[0];
        double[] powers = context.Map((gathers.Length + Block - 1) / Block, block =>
        {
            int start = block * Block, end = Math.Min(gathers.Length, start + Block), from = Math.Max(0, start - Mixed);
            float[][][] flat = [.. gathers[from..Math.Min(gathers.Length, end + Mixed)].Select(gather =>
                Array.ConvertAll(moveout.Apply(Sampling.Shared([axis, .. gather.Select(k => statics.Apply(line[k]))]).Skip(1)),
                    Gated))];
            float[][] stacks = Array.ConvertAll(flat, gather => gather.Aggregate(new float[gather[0].Length], (sum, samples) =>
            {
                TensorPrimitives.Add(sum, samples, sum);
                return sum;
            }));
            double power = 0;
            for (int g = start - from; g < end - from; g++)
            {
                var pilot = new float[stacks[g].Length];
                for (int other = Math.Max(0, g - Mixed); other <= Math.Min(stacks.Length - 1, g + Mixed); other++)
                    TensorPrimitives.MultiplyAdd(stacks[other], 1 - Math.Abs(other - g) / (Mixed + 1f), pilot, pilot);
                power += TensorPrimitives.SumOfSquares<float>(stacks[g]);
                foreach (var (k, samples) in gathers[g + from].Zip(flat[g]))
                    lags[k] = Correlation(samples, pilot, reach);
            }

            return power;
        });
        return (lags, powers.Sum());
    }

    /// <summary>The samples in the gate at an RMS of one, so that no loud trace leads its gather.</summary>
    private float[] Gated(Trace trace) => (trace.IsLive ? trace : trace with { Samples = new float[trace.Length] })
        .Trim(Gate.From, Gate.To).Balanced().Samples;

    private static float[]? Correlation(float[] samples, float[] pilot, int reach)
    {
        var others = new float[samples.Length + 4 * reach];
        TensorPrimitives.Subtract(pilot, samples, others.AsSpan(2 * reach, samples.Length));
        float norm = samples.Length == 0 ? 0 : TensorPrimitives.Norm<float>(samples) * TensorPrimitives.Norm<float>(others);
        if (!(norm > 1e-3))
            return null;
        var lags = new float[4 * reach + 1];
        for (int k = 0; k < lags.Length; k++)
            lags[k] = TensorPrimitives.Dot<float>(samples, others.AsSpan(4 * reach - k, samples.Length)) / norm;
        return lags;
    }
}
