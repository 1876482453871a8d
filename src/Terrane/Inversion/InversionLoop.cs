using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>The fit and the roughness after one update. Iteration 0 is the start.</summary>
internal sealed record Iteration(int Number, double Rms, double Chi2, double Smoothing, double Roughness, int Traced);

/// <summary>How an inversion went.</summary>
/// <param name="First">The starting model's fit.</param>
/// <param name="Final">The fit of the model that it ended with. It still has its Jacobian.</param>
/// <param name="History">The iterations that led to it.</param>
internal sealed record Outcome(Fit First, Fit Final, IReadOnlyList<Iteration> History);

/// <summary>
/// The one Gauss-Newton loop, for any data and any rule: linearise, let the rule propose a step, take as much of it as truly
/// lowers the rule's objective, and save the state.
/// </summary>
/// <param name="problem">The unknowns and the data.</param>
/// <param name="rule">Proposes the steps.</param>
/// <param name="mostIterations">The most steps to take.</param>
/// <param name="run">The workers.</param>
internal sealed class InversionLoop(InverseProblem problem, IUpdateRule rule, int mostIterations, RunContext run)
{
    private const double ShortestStep = 0.1, Overshoot = 0.65;

    /// <summary>If there is one, the loop ends with the last model that met it.</summary>
    public MisfitTarget? Target { get; init; }

    /// <summary>Where the state is saved after each iteration.</summary>
    public Checkpoint? Checkpoint { get; init; }

    /// <summary>The measure of roughness that the history records.</summary>
    public Func<double[], double> Roughness { get; init; } = _ => double.NaN;

    /// <summary>Told of each iteration, with its fit.</summary>
    public Action<int, Fit>? Observer { get; init; }

    public Outcome Run(Fit first)
    {
        LoopState Marked(LoopState state, Fit one) => Target?.IsMetBy(one) == true
            ? state with { OnTarget = state.Values, OnTargetCount = state.History.Length }
            : state;

        var (state, fit) = (Marked(new(first.State.Wanted, [Record(0, first, double.NaN)]), first), first);
        if (run.Recall(Checkpoint) is { } saved)
        {
            first.DropRows();
            state = LoopState.Unpack(saved, rule);
            fit = problem.Evaluate(state.Values, run);
        }

        while (!state.IsDone && state.History.Length <= mostIterations && rule.Propose(fit) is { } update)
        {
            fit.DropRows();
            var (better, length) = Search(fit, update, Math.Min(1, 2 * state.StepLength));
            bool isDone = !rule.Review(fit, better, length) || Target?.IsFittingNoise(fit, better) == true;
            state = state with { StepLength = length, IsDone = isDone };
            if (better is not null)
            {
                Iteration[] history = [.. state.History, Record(state.History.Length, fit = better, update.Smoothing)];
                state = Marked(state with { Values = fit.State.Wanted, History = history }, fit);
            }
            else if (!isDone)
                (fit, state) = (problem.Evaluate(state.Values, run), state with { StepLength = 1 });
            Checkpoint?.Save(state.Pack(rule));
        }

        // A last try at a smoother model may have lost the target again.
        var (values, count) = state.OnTarget.Length > 0
            ? (state.OnTarget, state.OnTargetCount)
            : (state.Values, state.History.Length);
        if (values != state.Values || !fit.HasRows)
        {
            fit.DropRows();
            fit = problem.Evaluate(values, run);
        }

        return new(first, fit, state.History[..count]);
    }

    /// <summary>
    /// Halves a step until it lowers the objective. If its slope is known, a step that has gone well past the lowest point of the
    /// parabola through its ends is taken back to that point, since whole steps could swing to and fro for ever.
    /// </summary>
    private (Fit? Better, double Length) Search(Fit fit, Update update, double length)
    {
        double[] step = [.. update.Step];
        problem.Parameters.Limit(step);
        double before = update.Objective(fit, 0), slope = update.ForeseenGain;
        for (bool isFirst = true; length > ShortestStep; isFirst = false)
        {
            var trial = problem.Evaluate(run.Tabulate(step.Length, j => fit.State.Values[j] + length * step[j]), run);
            double change = update.Objective(trial, length) - before;
            double lowest = slope * length * length / (change + 2 * slope * length);
            bool overshot = isFirst && lowest > 0 && lowest < Overshoot * length;
            if (change < 0 && !overshot)
                return (trial, length);

            trial.DropRows();
            length = lowest > 0 ? Math.Max(lowest, length / 3) : length / 2;
        }

        return (null, length);
    }

    private Iteration Record(int number, Fit fit, double smoothing)
    {
        Observer?.Invoke(number, fit);
        return new(number, fit.Rms, fit.Chi2, smoothing, Roughness(fit.State.Values), fit.Predicted);
    }
}
