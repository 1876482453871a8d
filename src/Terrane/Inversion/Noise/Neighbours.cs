using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>Judges residuals against their neighbours along runs, to tell blunders from sharp structure.</summary>
internal static class Neighbours
{
    /// <summary>A residual of this many scales needs no support, and none that has support counts as less.</summary>
    private const double Ordinary = 2;

    /// <summary>A step between neighbours of this many times the usual one is a break.</summary>
    private const double Break = 6;

    /// <summary>
    /// The part of each score that its neighbours do not share: its distance from the span between 0 and their running median.
    /// Sharp structure moves several neighbours alike, and a blunder stands alone.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Unsupported(DataRun[] runs, double[] scores)
    {
        const int Reach = 2;
        double[] result = Array.ConvertAll(scores, Math.Abs);
        Span<double> room = stackalloc double[2 * Reach + 1];
        foreach (int[] members in runs.Select(run => run.Members).Where(members => members.Length > Reach))
        {
            for (int k = 0; k < members.Length; k++)
            {
                double own = scores[members[k]];
                if (Math.Abs(own) < Ordinary)
                    continue;

                int first = Math.Max(k - Reach, 0), count = Math.Min(k + Reach + 1, members.Length) - first;
                for (int j = 0; j < count; j++)
                    room[j] = Math.Sign(own) * scores[members[first + j]];
                room[..count].Sort();
                result[members[k]] = Math.Max(Math.Abs(own) - Math.Max(room[(count - 1) / 2], 0), Ordinary);
            }
        }

        return result;
    }

    /// <summary>
    /// Which data lie in a stretch that leaves the rest of its run in one step and stays away, as when a picker skips a cycle.
    /// Structure cannot do that, since what the ground does to neighbouring data is continuous.
    /// </summary>
    public static bool[] Skipped(InverseProblem problem, Fit fit)
    {
        bool[] skipped = new bool[problem.Data.Length];
        double[] residuals = fit.RawResiduals;
        foreach (var runs in problem.Runs.Where(run => run.Gaps is not null).GroupBy(run => problem.Data[run.Members[0]].Class))
        {
            double StepTo(DataRun run, int k) =>
                Math.Abs(residuals[run.Members[k]] - residuals[run.Members[k - 1]]) / Math.Sqrt(Math.Max(run.Gaps![k], 1));
            double usualStep = Statistics.Quantile(
                runs.SelectMany(run => Enumerable.Range(1, run.Members.Length - 1).Select(k => StepTo(run, k))),
                    OutlierRule.WithinOneDeviation);
            double scatter = Statistics.Quantile(
                problem.Classes[runs.Key].Select(i => Math.Abs(residuals[i])), OutlierRule.WithinOneDeviation);
            double least = Math.Max(Break * usualStep, Break / 2 * scatter);
            foreach (var run in runs)
            {
                int count = run.Members.Length;
                int[] cuts = [0, .. Enumerable.Range(1, count - 1).Where(k => StepTo(run, k) > least), count];
                foreach (int[] stretch in cuts.Length > 2 ? cuts.Zip(cuts.Skip(1), (from, to) => run.Members[from..to]) : [])
                {
                    bool isAway = Math.Abs(Statistics.Median(stretch.Select(i => residuals[i]))) > least;
                    Array.ForEach(stretch, i => skipped[i] = isAway);
                }
            }
        }

        return skipped;
    }
}
