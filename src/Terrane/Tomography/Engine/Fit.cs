using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>The numbers of the observations of each phase, and of each teleseism.</summary>
internal sealed record PickClasses(int[][] Phases, int[][] Teleseisms)
{
    public static PickClasses Of(Observation[] observations)
    {
        var numbers = Enumerable.Range(0, observations.Length);
        var distant = numbers.Where(i => !observations[i].IsLocal);
        return new(
            [.. numbers.GroupBy(i => (observations[i].Label, observations[i].IsLocal)).Select(phase => phase.ToArray())],
            [.. distant.GroupBy(i => observations[i].SourceNumber).Select(members => members.ToArray())]);
    }
}

/// <summary>How well one state fits the observations, and how much each of them should count.</summary>
internal sealed class Fit
{
    /// <summary>Beyond this many deviations a residual counts as its size, not its square (Huber, 1964).</summary>
    private const double Mild = 3;

    /// <summary>
    /// Beyond this many deviations a pick is a blunder, and χ² is judged without it. From twice this its pull fades.
    /// </summary>
    private const double Gross = 7;

    /// <summary>The share of normal errors that lie within one deviation.</summary>
    private const double WithinOneDeviation = 0.68;

    private readonly Observation[] observations;
    private readonly int[][] events;
    private readonly RunContext run;

    public Fit(Problem problem, State state, Prediction[] predictions, PickClasses classes, RunContext run)
    {
        (observations, State, Predictions) = (problem.Observations, state, predictions);
        (events, this.run) = (classes.Teleseisms, run);
        int count = observations.Length;
        double[] stated = run.Tabulate(count, i => predictions[i].HasRay ? observations[i].Weight / observations[i].Error : 0);
        Residuals = ResidualsFor(stated);

        // Each phase is judged by its own scatter, or an ill-fitting one would be thrown out whole before it could be fitted.
        double[] scores = run.Tabulate(count, i => Math.Abs(Residuals[i]) / observations[i].Error);
        int[] traced = [.. Enumerable.Range(0, count).Where(i => predictions[i].HasRay)];
        double Scatter(int[] members) => Statistics.Quantile(Array.ConvertAll(members, i => scores[i]), WithinOneDeviation);
        double least = Math.Max(Math.Sqrt(problem.Settings.TargetChi2!.Value), Scatter(traced));
        double[] deviations = new double[count];
        var phases = problem.Settings.Robust ? classes.Phases : [];
        run.ForLength(count).For(phases.Length, phase =>
        {
            int[] members = Array.FindAll(phases[phase], i => predictions[i].HasRay);
            double scale = Math.Max(least, Scatter(members));
            foreach (int i in members)
                deviations[i] = scores[i] / scale;
        });

        Trust = run.Tabulate(count, i => TrustIn(deviations[i]));
        Weights = run.Tabulate(count, i => stated[i] * Trust[i]);
        Traced = traced.Length;
        Rms = Math.Sqrt(MeanSquare(Residuals, i => predictions[i].HasRay));
        Chi2 = MeanSquare(scores, i => predictions[i].HasRay);
        TrustedChi2 = MeanSquare(scores, i => predictions[i].HasRay && deviations[i] <= Gross);
    }

    /// <summary>|L x|² of the state.</summary>
    public double Roughness { get; init; }

    public State State { get; }

    public Prediction[] Predictions { get; }

    /// <summary>Observed minus predicted, s, less each teleseism's mean; 0 where there is no ray or no time.</summary>
    public double[] Residuals { get; }

    /// <summary>The factor by which each outlier is down-weighted; 1 for the other picks.</summary>
    public double[] Trust { get; }

    /// <summary>Each observation's weight in the next step, 1/s.</summary>
    public double[] Weights { get; }

    public int Traced { get; }

    public double Rms { get; }

    /// <summary>The mean of (residual / error)².</summary>
    public double Chi2 { get; }

    /// <summary>The same without blunders. This is what is brought to the target.</summary>
    public double TrustedChi2 { get; }

    /// <summary>Each residual times its weight, with the teleseisms' means taken under these same weights.</summary>
    public double[] Weighted(double[] weights)
    {
        double[] residuals = events.Length == 0 ? Residuals : ResidualsFor(weights);
        return run.Tabulate(weights.Length, i => residuals[i] * weights[i]);
    }

    /// <summary>The sum of squared weighted residuals. A pick that has lost its ray counts as the mean of the rest.</summary>
    public double Misfit(double[] weights) =>
        MeanSquare(Weighted(weights), i => weights[i] > 0 && Predictions[i].HasRay) * weights.Count(weight => weight > 0);

    /// <summary>Lets go of the derivatives, which are most of the memory, once a step has been made from them.</summary>
    public void DropRows()
    {
        // A step also leaves behind the solver's vectors, which for each unknown are as large as some 40 entries.
        const long ManyEntries = 4_000_000, EntriesPerUnknown = 40;
        long entries = Predictions.Sum(prediction => (long)prediction.Row.Length);
        foreach (ref var prediction in Predictions.AsSpan())
            prediction = prediction with { Row = default };

        // Left to itself, the collector would let several old matrices pile up beside the next one.
        if (entries + EntriesPerUnknown * State.Values.Length > ManyEntries)
            GC.Collect();
    }

    private static double TrustIn(double deviations) =>
        deviations <= Mild ? 1 : Math.Sqrt(Mild / deviations) * Math.Min(1, 2 * Gross / deviations);

    private double MeanSquare(double[] values, Func<int, bool> counts)
    {
        var stripes = run.MapStripes(values.Length, (from, to) =>
        {
            var (sum, count) = (0.0, 0);
            for (int i = from; i < to; i++)
                (sum, count) = counts(i) ? (sum + values[i] * values[i], count + 1) : (sum, count);
            return (Sum: sum, Count: count);
        });
        return stripes.Sum(stripe => stripe.Sum) / stripes.Sum(stripe => stripe.Count);
    }

    private double[] ResidualsFor(double[] weights)
    {
        double[] residuals = run.Tabulate(weights.Length, i => (observations[i].Time - Predictions[i].Time) switch
        {
            double.NaN => 0,
            var residual => residual,
        });
        foreach (int[] members in events.Select(all => Array.FindAll(all, i => Predictions[i].HasRay)))
        {
            double total = members.Sum(i => weights[i] * weights[i]);
            double mean = total > 0 ? members.Sum(i => weights[i] * weights[i] * residuals[i]) / total : 0;
            foreach (int i in members)
                residuals[i] -= mean;
        }

        return residuals;
    }
}
