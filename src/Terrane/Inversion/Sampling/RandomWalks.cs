using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>Eight random walks in step, so that a forward model can take their trials as one batch.</summary>
internal sealed class RandomWalks
{
    public const int Count = 8;

    private const double WantedAcceptance = 0.35;

    private readonly RandomStream random;
    private readonly double[] trials, scales;
    private readonly float[] residuals;
    private readonly int[] walkOf = new int[Count], directionOf = new int[Count];

    public RandomWalks(QuadraticExpansion expansion, double[] start, double misfit, RandomStream random)
    {
        this.random = random;
        Directions = expansion.Directions;
        Models = [.. Enumerable.Range(0, Count).Select(_ => start.ToArray())];
        Misfits = [.. Models.Select(_ => misfit)];
        (trials, residuals) = (new double[Count * start.Length], new float[Count * expansion.Data]);
        scales = [.. Directions.Select(_ => 1.0)];
    }

    public double[][] Directions { get; set; }

    /// <summary>Where each walk stands.</summary>
    public double[][] Models { get; }

    public double[] Misfits { get; }

    public long Tried { get; private set; }

    /// <summary>One symmetric trial for each walk.</summary>
    /// <param name="forward">Gives the misfits.</param>
    /// <param name="accepts">Decides, from the present misfit and the trial's.</param>
    /// <param name="tune">Whether the lengths of steps are still being adapted.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step(IForwardModel forward, Func<double, double, bool> accepts, bool tune)
    {
        int n = forward.Parameters, data = forward.Data, allowed = 0;
        Tried += Count;
        for (int walk = 0; walk < Count; walk++)
        {
            int direction = random.Below(Directions.Length);
            if (forward.TryStep(
                Models[walk], Directions[direction], scales[direction] * random.Uniform(-1, 1), trials.AsSpan(allowed * n, n)))
                (walkOf[allowed], directionOf[allowed++]) = (walk, direction);
            else if (tune)
                Tune(direction, false);
        }

        forward.Residuals(trials.AsSpan(0, allowed * n), residuals);
        for (int k = 0; k < allowed; k++)
        {
            double misfit = ForwardModels.Misfit(residuals.AsSpan(k * data, data));
            bool isAccepted = accepts(Misfits[walkOf[k]], misfit);
            if (isAccepted)
            {
                trials.AsSpan(k * n, n).CopyTo(Models[walkOf[k]]);
                Misfits[walkOf[k]] = misfit;
            }

            if (tune)
                Tune(directionOf[k], isAccepted);
        }
    }

    private void Tune(int direction, bool isAccepted) =>
        scales[direction] *= 1 + 0.15 * ((isAccepted ? 1 : 0) - WantedAcceptance);
}
