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
    /// <param name="path">A rough path, whose slope is the steepest that an earlier event may have; null before there is one.</param>
    public OnsetScores(float[][] ratios, double period, int[]? path)
    {
        this.ratios = ratios;
        firstness = [.. ratios.Select((_, trace) => Firstness(trace, period, path))];
    }

    /// <param name="polarity">The sign of first motion, or 0 for either.</param>
    public float[][] For(int polarity) =>
    [
        .. ratios.Zip(firstness, (own, first) =>
        {
            var scores = new float[own.Length];
            for (int k = 0; k < scores.Length; k++)
            {
                // The small second term keeps a summit where the first has levelled off.
                float ratio = Math.Abs(own[k]) * (own[k] * polarity < 0 ? Reversed : 1);
                scores[k] = first[k] + MathF.Log(0.1f + Real(ratio, Alone)) + 0.2f * MathF.Log(1 + ratio);
            }

            return scores;
        }),
    ];

    private static float Real(float ratio, double even)
    {
        float odds = ratio * ratio / (float)(even * even);
        return odds * odds / (1 + odds * odds);
    }

    private float[] Firstness(int trace, double period, int[]? path)
    {
        var scores = new float[ratios[trace].Length];
        int gap = Math.Max(1, (int)(0.3 * period));
        float earlier = 0, fading = (float)(1 - 1 / (8 * period));
        for (int k = gap; k < scores.Length; k++)
        {
            float ratio = Math.Abs(ratios[trace][k - gap]);
            earlier = Math.Max(earlier * fading, Real(ratio, Alone + 1));
            if (path is not null && ratio > 1)
                earlier = Math.Max(earlier, Real(Shared(trace, k - gap, path), Together));
            scores[k] = MathF.Log(1 - 0.9f * earlier);
        }

        return scores;
    }

    /// <summary>The median ratio of five neighbours, of this trace's sign, along the best of some slopes from flat to the path's.</summary>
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
