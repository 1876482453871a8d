using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Terrane.Waveforms;

/// <summary>
/// How likely each time on each trace is to be the first onset: the log of the chance that something begins there, plus
/// the log of the chance that nothing began before. A weak event counts as real when its neighbours show it too, so
/// that a path cannot skip it for a stronger, later one.
/// </summary>
internal sealed class OnsetScores
{
    /// <summary>The ratios at which an onset is as likely real as not: on one trace, and as the median of five.</summary>
    private const double Alone = 3.5;
    private const double Together = 2;

    /// <summary>What a swing against the gather's polarity counts for, since a geophone may be wired backwards.</summary>
    private const float Reversed = 0.15f;

    private readonly float[][] ratios;
    private readonly float[][] firstness;

    /// <param name="ratios">See <see cref="OnsetSeries.Ratios"/>; in order along the spread.</param>
    /// <param name="period">In steps of the ratios.</param>
    /// <param name="path">A rough path, whose slope is the steepest that an earlier event may have; null before there is
    /// one.</param>
    public OnsetScores(float[][] ratios, double period, int[]? path)
    {
        this.ratios = ratios;
        firstness = [.. ratios.Select((_, trace) => Firstness(trace, period, path))];
    }

    /// <param name="polarity">The sign of first motion, or 0 for either.</param>
    public float[][] For(int polarity) => [.. ratios.Zip(firstness, (own, first) => Score(own, first, polarity))];

    /// <summary>
    /// How far a trace favours an upward first motion over a downward one, from −1 to 1. The first lobe is often the
    /// weakest, so the earlier of the two wins if it is real, however strong the later.
    /// </summary>
    public double Vote(int trace, int up, int down)
    {
        double upward = Real(Math.Max(ratios[trace][up], 0), Together);
        double downward = Real(Math.Min(ratios[trace][down], 0), Together);
        return up < down ? upward - (1 - upward) * downward : (1 - downward) * upward - downward;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float[] Score(float[] ratios, float[] firstness, int polarity)
    {
        float[] chances = new float[ratios.Length], scores = new float[ratios.Length];
        for (int k = 0; k < ratios.Length; k++)
        {
            float ratio = Math.Abs(ratios[k]) * (ratios[k] * polarity < 0 ? Reversed : 1);
            (chances[k], scores[k]) = (firstness[k] * (0.1f + Real(ratio, Alone)), 1 + ratio);
        }

        // A fifth of the ratio's own logarithm keeps a summit where the chance has levelled off.
        TensorPrimitives.Log(chances, chances);
        TensorPrimitives.Log(scores, scores);
        TensorPrimitives.MultiplyAdd(scores, 0.2f, chances, scores);
        return scores;
    }

    private static float Real(float ratio, double even)
    {
        float odds = ratio * ratio / (float)(even * even);
        return odds * odds / (1 + odds * odds);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float[] Firstness(int trace, double period, int[]? path)
    {
        var chances = new float[ratios[trace].Length];
        Array.Fill(chances, 1);
        int gap = Math.Max(1, (int)(0.3 * period));
        float earlier = 0, fading = (float)(1 - 1 / (8 * period));
        for (int k = gap; k < chances.Length; k++)
        {
            float ratio = Math.Abs(ratios[trace][k - gap]);
            earlier = Math.Max(earlier * fading, Real(ratio, Alone + 1));
            if (path is not null && ratio > 1)
                earlier = Math.Max(earlier, Real(Shared(trace, k - gap, path), Together));
            chances[k] = 1 - 0.9f * earlier;
        }

        return chances;
    }

    /// <summary>
    /// The median ratio of five neighbours, of this trace's sign, along the best of some slopes from flat to the path's.
    /// </summary>
    private float Shared(int trace, int at, int[] path)
    {
        const int Width = 5, Slopes = 4;
        if (ratios.Length < Width)
            return 0;

        int first = Math.Clamp(trace - Width / 2, 0, ratios.Length - Width), sign = Math.Sign(ratios[trace][at]);
        Span<float> along = stackalloc float[Width];
        float best = 0;
        for (int slope = 0; slope <= Slopes; slope++)
        {
            for (int j = 0; j < Width; j++)
            {
                int index = at + (path[first + j] - path[trace]) * slope / Slopes;
                along[j] = index >= 0 && index < ratios[first + j].Length ? sign * ratios[first + j][index] : 0;
            }

            along.Sort();
            best = Math.Max(best, along[Width / 2]);
        }

        return Math.Min(best, 2 * Math.Abs(ratios[trace][at]));
    }
}
