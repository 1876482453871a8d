using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>The fit and the roughness after one update. Iteration 0 is the start.</summary>
internal sealed record Iteration(int Number, double Rms, double Chi2, double Smoothing, double Roughness, int Traced);

/// <summary>How an inversion went.</summary>
/// <param name="First">The starting model's fit.</param>
/// <param name="Final">The fit of the model that it ended with.</param>
/// <param name="History">The iterations that led to it.</param>
internal sealed record Outcome(Fit First, Fit Final, IReadOnlyList<Iteration> History);

/// <summary>
/// The one loop for every geometry, phase and update rule: trace rays, let the rule propose a step, and take as much of it
/// as truly lowers the rule's objective, since rays move when the model does.
/// </summary>
internal sealed class InversionLoop
{
    /// <summary>Bending stops at this part of a pick's error.</summary>
    private const double RayTolerance = 0.02;

    /// <summary>No step changes ln v at a node by more than this.</summary>
    private const double LargestChange = 0.6;

    private readonly RunContext run;
    private readonly PickClasses classes;
    private double startingChi2;

    public InversionLoop(Problem problem, RunContext run, IReadOnlyList<int>? held = null)
    {
        (Problem, this.run, classes) = (problem, run, PickClasses.Of(problem.Observations));
        Unknowns = new(problem);
        Prior = new(problem, Unknowns);
        Regulariser = Prior.Regulariser with { Held = held ?? [] };
        double scale = RayTolerance * Math.Sqrt(Math.Min(1, problem.Settings.TargetChi2!.Value));
        var grid = problem.Design.PropagationGrid();
        Predictor = new(problem.Observations, grid, problem.Settings.Solver, observation => scale * observation.Error, run);
    }

    /// <summary>Out of the target's reach, λ stops falling where a threefold cut gains less than this part of χ².</summary>
    public double Knee { get; init; } = 0.07;

    /// <summary>The χ² of the picks' own noise, which is asked for only if the fit is slow to come down.</summary>
    public Lazy<double> NoiseChi2 { get; init; } = new(0.0);

    public Problem Problem { get; }

    public Unknowns Unknowns { get; }

    public Prior Prior { get; }

    public Regulariser Regulariser { get; }

    public Predictor Predictor { get; }

    /// <summary>Inverts, from the starting model or from some other values of the unknowns.</summary>
    public Outcome Run(double[]? from = null)
    {
        var settings = Problem.Settings;
        var rule = IUpdateRule.For(this, run);
        var first = Evaluate(from ?? Unknowns.Of(Problem.Start));
        if (first.Traced == 0)
        {
            throw new InputException(
                $"No pick has a ray: {first.Predictions[0].Note}.", "Check the phases against the model's layers.");
        }

        LoopState Marked(LoopState state, Fit one) => settings.Smoothing is null && one.TrustedChi2 <= settings.TargetChi2 * 1.005
            ? state with { OnTarget = state.Values, OnTargetCount = state.History.Length }
            : state;

        var checkpoint = run.Checkpoint?.Next("inversion");
        var (state, fit) = (Marked(new(first.State.Wanted, [Record(0, first, double.NaN)]), first), first);
        if (run.Recall(checkpoint) is { } saved)
        {
            first.DropRows();
            state = LoopState.Unpack(saved, rule);
            fit = Evaluate(state.Values);
        }

        var onTarget = state.OnTarget == state.Values ? fit : null;
        while (!state.IsDone && state.History.Length <= settings.MaxIterations && rule.Propose(fit) is { } update)
        {
            fit.DropRows();
            var (better, stride) = Search(fit, update, Math.Min(1, 2 * state.Stride));
            state = state with { Stride = stride, IsDone = !rule.Review(fit, better, stride) || FitsNoise(fit, better) };
            if (better is not null)
            {
                Iteration[] history = [.. state.History, Record(state.History.Length, fit = better, update.Smoothing)];
                state = Marked(state with { Values = fit.State.Wanted, History = history }, fit);
                onTarget = state.OnTarget == state.Values ? fit : onTarget;
            }
            else if (!state.IsDone)
                (fit, state) = (Evaluate(state.Values), state with { Stride = 1 });
            checkpoint?.Save(state.Pack(rule));
        }

        // A last try at a smoother model may have lost the target again.
        fit.DropRows();
        return state.OnTarget.Length > 0
            ? new(first, onTarget ?? Evaluate(state.OnTarget), state.History[..state.OnTargetCount])
            : new(first, fit, state.History);
    }

    /// <summary>Traces the rays of the state nearest to some values.</summary>
    public Fit Evaluate(double[] values)
    {
        var state = Unknowns.Realise(values);
        var predictions = Predictor.Predict(state, Unknowns, run);
        return new(Problem, state, predictions, classes, run) { Roughness = Prior.Roughness(state.Values, run) };
    }

    /// <summary>The weighted derivative matrix at a fit.</summary>
    public DataOperator Linearise(Fit fit, double[] weights)
    {
        static int GroupOf(Observation observation) => observation.IsLocal ? -1 : observation.SourceNumber;
        DataRow RowAt(int i) =>
            new(fit.Predictions[i].Row, (float)weights[i], fit.Predictions[i].Part, GroupOf(Problem.Observations[i]));
        return new(weights.Length, RowAt, Unknowns.Count, run);
    }

    /// <summary>Errors that are stated too small set a target that could be neared only by fitting the noise.</summary>
    private bool FitsNoise(Fit before, Fit? after) =>
        Problem.Settings.Smoothing is null && after?.TrustedChi2 is { } chi2 && chi2 > 2 * Problem.Settings.TargetChi2
        && chi2 > 0.7 * before.TrustedChi2 && chi2 < 0.7 * NoiseChi2.Value;

    private (Fit? Better, double Stride) Search(Fit fit, Update update, double stride)
    {
        const double Shortest = 0.1;
        double[] step = [.. update.Step];
        foreach (var block in Unknowns.Velocities.Concat(Unknowns.Ratios).OfType<GridBlock>())
        {
            foreach (ref double change in Unknowns.Part(step, block))
                change = Math.Clamp(change, -LargestChange, LargestChange);
        }

        for (double before = update.Objective(fit); stride > Shortest; stride /= 2)
        {
            var trial = Evaluate(run.Tabulate(step.Length, j => fit.State.Values[j] + stride * step[j]));
            if (update.Objective(trial) < before)
                return (trial, stride);
        }

        return (null, stride);
    }

    private Iteration Record(int number, Fit fit, double smoothing)
    {
        // Progress is how far χ² has come, on a log scale, or the iterations used if that is more.
        double target = Problem.Settings.TargetChi2!.Value;
        startingChi2 = number == 0 ? fit.TrustedChi2 : startingChi2;
        double closed = startingChi2 > target
            ? 0.85 * Math.Log(startingChi2 / Math.Max(fit.TrustedChi2, target)) / Math.Log(startingChi2 / target)
            : 0;
        double used = number / (Problem.Settings.MaxIterations!.Value + 1.0);
        run.Report("Inverting", Math.Max(closed, used), $"iteration {number}: RMS {fit.Rms * 1e3:G3} ms, χ² {fit.Chi2:G3}");
        return new(number, fit.Rms, fit.Chi2, smoothing, fit.Roughness, fit.Traced);
    }
}
