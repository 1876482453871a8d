using System.Numerics.Tensors;
using System.Runtime.Intrinsics;

namespace Terrane.Inversion;

/// <summary>One weight that was tried, with the step that it gives and the weighted residuals that this would leave.</summary>
internal sealed record Trial(double Smoothing, double[] Step, double[] Residuals)
{
    public double Misfit { get; } = TensorPrimitives.SumOfSquares<double>(Residuals);
}

/// <summary>
/// Chooses the smoothing weight λ for one linearised step, as in Occam's inversion (Constable, Parker and Constable, 1987):
/// the greatest that brings the misfit down to a goal. Where none does, it stops at the knee of the trade-off curve.
/// </summary>
/// <param name="solve">Gives the trial for each of four weights.</param>
/// <param name="floor">No weight under this is taken.</param>
internal sealed class TradeOffSearch(Func<Vector128<float>, Trial[]> solve, double floor = 0)
{
    /// <summary>The ratio between neighbouring weights.</summary>
    private const double Ratio = 3;

    /// <summary>Every weight tried, smoothest first.</summary>
    public List<Trial> Trials { get; } = [];

    /// <summary>Chooses a step.</summary>
    /// <param name="around">The weight to search near: the last one used.</param>
    /// <param name="goal">The sum of squared weighted residuals to aim for.</param>
    /// <param name="leastGain">A threefold cut in λ is not worth making for less than this fraction of the misfit.</param>
    /// <param name="rounds">How many sets of four weights may be tried.</param>
    /// <param name="mayRise">Whether to look for smoother models still when every weight tried meets the goal.</param>
    public Trial Choose(double around, double goal, double leastGain, int rounds, bool mayRise)
    {
        around = Math.Max(around, Ratio * floor);
        Try(around * Ratio);
        for (int round = 1; ; round++)
        {
            int chosen = Trials.FindIndex(trial => trial.Misfit <= goal);
            if (chosen > 0)
                return Blend(Trials[chosen - 1], Trials[chosen], goal);

            // The curve is flat at its smooth end too. There the gains grow from cut to cut; past the knee they dwindle.
            int last = Trials.Count - 1, knee = last;
            bool quickens = Gain(last) > 1.15 * Gain(last - 1) && Gain(last) > leastGain / 20;
            while (!quickens && knee > 0 && Gain(knee) < leastGain && Trials[knee - 1].Smoothing <= around * 1.01)
                knee--;
            bool rougher = chosen < 0 && knee == last && Trials[last].Smoothing > Ratio * floor;
            if (round >= rounds || (chosen < 0 ? !rougher : !mayRise))
                return Trials[chosen < 0 ? knee : 0];
            Try(rougher ? Trials[^1].Smoothing / Ratio : Trials[0].Smoothing * Math.Pow(Ratio, Quads.Lanes));
        }
    }

    /// <summary>The point on the line between two steps where the misfit equals the goal.</summary>
    private static Trial Blend(Trial smooth, Trial rough, double goal)
    {
        double square = 0, linear = 0;
        for (int i = 0; i < smooth.Residuals.Length; i++)
        {
            double change = rough.Residuals[i] - smooth.Residuals[i];
            (square, linear) = (square + change * change, linear + change * smooth.Residuals[i]);
        }

        double discriminant = Math.Max(linear * linear - square * (smooth.Misfit - goal), 0);
        double part = Math.Clamp((-linear - Math.Sqrt(discriminant)) / square, 0, 1);
        double[] Mix(double[] from, double[] to)
        {
            double[] mixed = new double[from.Length];
            TensorPrimitives.Lerp(from, to, part, mixed);
            return mixed;
        }

        double smoothing = smooth.Smoothing * Math.Pow(Ratio, -part);
        return new(smoothing, Mix(smooth.Step, rough.Step), Mix(smooth.Residuals, rough.Residuals));
    }

    private double Gain(int trial) => 1 - Trials[trial].Misfit / Trials[trial - 1].Misfit;

    private void Try(double smoothest)
    {
        var weights = Quads.Of(1, (lane, _) => smoothest / Math.Pow(Ratio, lane))[0];
        Trials.AddRange(solve(weights).Where(trial => trial.Smoothing > 0.99 * floor));
        Trials.Sort((a, b) => b.Smoothing.CompareTo(a.Smoothing));
    }
}
