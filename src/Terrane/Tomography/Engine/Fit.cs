using Terrane.Numerics;

namespace Terrane.Tomography;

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

    public Fit(Problem problem, State state, Prediction[] predictions)
    {
        observations = problem.Observations;
        (State, Predictions) = (state, predictions);
        double[] stated = [.. observations.Select((one, i) => predictions[i].HasRay ? one.Weight / one.Error : 0)];
        Residuals = ResidualsFor(stated);

        // Each phase is judged by its own scatter, or an ill-fitting one would be thrown out whole before it could be fitted.
        double[] scores = [.. Residuals.Select((residual, i) => Math.Abs(residual) / observations[i].Error)];
        var traced = Enumerable.Range(0, scores.Length).Where(i => predictions[i].HasRay).ToList();
        double Scatter(IEnumerable<int> members) => Statistics.Quantile(members.Select(i => scores[i]), WithinOneDeviation);
        (string, bool) PhaseOf(int i) => (observations[i].Label, observations[i].IsLocal);
        double least = Math.Max(Math.Sqrt(problem.Settings.TargetChi2!.Value), Scatter(traced));
        var scales = traced.GroupBy(PhaseOf).ToDictionary(phase => phase.Key, phase => Math.Max(least, Scatter(phase)));
        double Deviations(int i) => problem.Settings.Robust && predictions[i].HasRay ? scores[i] / scales[PhaseOf(i)] : 0;

        Trust = [.. Enumerable.Range(0, scores.Length).Select(Deviations).Select(TrustIn)];
        Weights = [.. stated.Zip(Trust, (weight, trust) => weight * trust)];
        Traced = traced.Count;
        Rms = Statistics.Rms(traced.Select(i => Residuals[i]));
        Chi2 = Math.Pow(Statistics.Rms(traced.Select(i => scores[i])), 2);
        TrustedChi2 = Math.Pow(Statistics.Rms(traced.Where(i => Deviations(i) <= Gross).Select(i => scores[i])), 2);
    }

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
    public double[] Weighted(double[] weights) =>
        [.. ResidualsFor(weights).Zip(weights, (residual, weight) => residual * weight)];

    /// <summary>The sum of squared weighted residuals. A pick that has lost its ray counts as the mean of the rest.</summary>
    public double Misfit(double[] weights)
    {
        int wanted = weights.Count(weight => weight > 0);
        int found = weights.Where((weight, i) => weight > 0 && Predictions[i].HasRay).Count();
        return Weighted(weights).Sum(value => value * value) * wanted / found;
    }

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

    private double[] ResidualsFor(double[] weights)
    {
        static double ZeroIfNaN(double residual) => double.IsNaN(residual) ? 0 : residual;
        double[] residuals = [.. observations.Select((one, i) => ZeroIfNaN(one.Time - Predictions[i].Time))];
        var relative = Enumerable.Range(0, residuals.Length).Where(i => !observations[i].IsLocal && Predictions[i].HasRay);
        foreach (var members in relative.GroupBy(i => observations[i].SourceNumber))
        {
            double total = members.Sum(i => weights[i] * weights[i]);
            double mean = total > 0 ? members.Sum(i => weights[i] * weights[i] * residuals[i]) / total : 0;
            foreach (int i in members)
                residuals[i] -= mean;
        }

        return residuals;
    }
}
