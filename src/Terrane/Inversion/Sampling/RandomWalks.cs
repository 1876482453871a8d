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
        Expansion = expansion;
        Models = [.. Enumerable.Range(0, Count).Select(_ => start.ToArray())];
        Misfits = [.. Models.Select(_ => misfit)];
        Expected = [.. Models.Select(_ => new float[expansion.Data])];
        (trials, residuals) = (new double[Count * start.Length], new float[Count * expansion.Data]);
        scales = [.. expansion.Directions.Select(_ => 1.0)];
    }

    /// <summary>It gives the directions of the steps.</summary>
    public QuadraticExpansion Expansion { get; set; }

    /// <summary>Where each walk stands.</summary>
    public double[][] Models { get; }

    public double[] Misfits { get; }

    /// <summary>What the expansion takes each walk's residuals to be.</summary>
    public float[][] Expected { get; }

    public long Tried { get; private set; }

    /// <summary>Some symmetric trials for each walk, judged by the expansion.</summary>
    /// <param name="steps">How many.</param>
    /// <param name="accepts">Decides, from the present misfit and the trial's.</param>
    /// <param name="tune">Whether the lengths of steps are still being adapted.</param>
    /// <param name="anchors">Each walk's true residuals, so that the expansion need only supply their changes.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Walk(int steps, Func<double, double, bool> accepts, bool tune, float[][]? anchors = null)
    {
        var (lines, data) = (Expansion.Lines, Expansion.Data);
        float[] here = new float[ExpansionLines.Padded(data)], there = new float[here.Length];
        var trial = trials.AsSpan(0, Expansion.Parameters);
        for (int walk = 0; walk < Count; walk++)
        {
            if (anchors is null)
                Expansion.Residuals(Models[walk], here);
            else
                anchors[walk].CopyTo(here, 0);
            for (int step = 0; step < steps; step++)
            {
                if (Propose(walk, trial, tune) is not var (direction, length))
                    continue;
                lines.Move(Models[walk], here, direction, length, there);
                if (Decide(walk, direction, trial, there.AsSpan(0, data), accepts, tune))
                    (here, there) = (there, here);
            }

            here.AsSpan(0, data).CopyTo(Expected[walk]);
        }
    }

    /// <summary>The same, with each step's trials solved exactly as one batch.</summary>
    public void Walk(IForwardModel exact, int steps, Func<double, double, bool> accepts, bool tune)
    {
        var (n, data) = (exact.Parameters, exact.Data);
        for (int step = 0; step < steps; step++)
        {
            int allowed = 0;
            for (int walk = 0; walk < Count; walk++)
            {
                if (Propose(walk, trials.AsSpan(allowed * n, n), tune) is var (direction, _))
                    (walkOf[allowed], directionOf[allowed++]) = (walk, direction);
            }

            exact.Residuals(trials.AsSpan(0, allowed * n), residuals);
            for (int k = 0; k < allowed; k++)
                Decide(walkOf[k], directionOf[k], trials.AsSpan(k * n, n), residuals.AsSpan(k * data, data), accepts, tune);
        }
    }

    /// <summary>Writes a trial, and returns its step; null if it is not allowed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Direction, double Length)? Propose(int walk, Span<double> trial, bool tune)
    {
        Tried++;
        int direction = random.Below(scales.Length);
        double length = scales[direction] * random.Uniform(-1, 1);
        if (Expansion.TryStep(Models[walk], Expansion.Directions[direction], length, trial))
            return (direction, length);
        if (tune)
            Tune(direction, false);
        return null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Decide(
        int walk, int direction, ReadOnlySpan<double> trial, ReadOnlySpan<float> misses, Func<double, double, bool> accepts,
        bool tune)
    {
        double misfit = ForwardModels.Misfit(misses);
        bool isAccepted = accepts(Misfits[walk], misfit);
        if (isAccepted)
        {
            trial.CopyTo(Models[walk]);
            Misfits[walk] = misfit;
        }

        if (tune)
            Tune(direction, isAccepted);
        return isAccepted;
    }

    private void Tune(int direction, bool isAccepted) =>
        scales[direction] *= 1 + 0.15 * ((isAccepted ? 1 : 0) - WantedAcceptance);
}
