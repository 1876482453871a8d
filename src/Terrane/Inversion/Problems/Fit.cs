using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>How well one state fits the data, judged by their stated errors.</summary>
internal sealed class Fit
{
    private readonly InverseProblem problem;
    private readonly RunContext run;

    public Fit(InverseProblem problem, ParameterState state, Response[] responses, RunContext run)
    {
        (this.problem, State, Responses, this.run) = (problem, state, responses, run);
        var data = problem.Data;
        int count = data.Length;
        double[] raw =
            run.Tabulate(count, i => problem.Locate(i) switch { var (term, datum) => responses[term].Residual(datum) });
        bool[] isPredicted = IsPredicted = Array.ConvertAll(raw, residual => !double.IsNaN(residual));
        RawResiduals = Array.ConvertAll(raw, residual => double.IsNaN(residual) ? 0 : residual);
        double[] stated = run.Tabulate(count, i => isPredicted[i] ? data[i].Weight / data[i].Error : 0);
        Residuals = ResidualsFor(stated);

        double[] scores = run.Tabulate(count, i => Math.Abs(Residuals[i]) / data[i].Error);
        double[] deviations = problem.Outliers.Deviations(scores, isPredicted, problem.Classes, run);
        RobustWeights = run.Tabulate(count, i => OutlierRule.HuberWeight(deviations[i]));
        Weights = run.Tabulate(count, i => stated[i] * RobustWeights[i]);
        Predicted = isPredicted.AsSpan().Count(true);
        Rms = Math.Sqrt(MeanSquare(Residuals, i => isPredicted[i]));
        Chi2 = MeanSquare(scores, i => isPredicted[i]);
        TrustedChi2 = MeanSquare(scores, i => isPredicted[i] && deviations[i] <= OutlierRule.Gross);
    }

    public ParameterState State { get; }

    /// <summary>One for each term.</summary>
    public Response[] Responses { get; }

    /// <summary>Whether it still has its Jacobian.</summary>
    public bool HasRows { get; private set; } = true;

    public bool[] IsPredicted { get; }

    /// <summary>How many data are predicted.</summary>
    public int Predicted { get; }

    /// <summary>Observed minus predicted; 0 where there is no prediction.</summary>
    public double[] RawResiduals { get; }

    /// <summary>The same less each group's weighted mean.</summary>
    public double[] Residuals { get; }

    /// <summary>The factor by which each outlier is down-weighted; 1 for the other data.</summary>
    public double[] RobustWeights { get; }

    /// <summary>Each datum's weight in the next step: one over its error, times its factors.</summary>
    public double[] Weights { get; }

    public double Rms { get; }

    /// <summary>The mean of (residual / error)².</summary>
    public double Chi2 { get; }

    /// <summary>The same without blunders. This is what is brought to a target.</summary>
    public double TrustedChi2 { get; }

    /// <summary>A datum's row of the Jacobian.</summary>
    public (ReadOnlyMemory<SparseEntry> Entries, int Part) Row(int datum) =>
        problem.Locate(datum) switch { var (term, own) => Responses[term].Row(own) };

    /// <summary>The Jacobian with some weights on its rows.</summary>
    public DataOperator Linearise(double[] weights) => new(
        weights.Length,
        i => Row(i) switch { var (entries, part) => new(entries, (float)weights[i], part, problem.Data[i].Group) },
        problem.Parameters.Count,
        run);

    /// <summary>Each residual times its weight, with the groups' means taken under these same weights.</summary>
    public double[] Weighted(double[] weights)
    {
        double[] residuals = ResidualsFor(weights);
        return run.Tabulate(weights.Length, i => residuals[i] * weights[i]);
    }

    /// <summary>
    /// The sum of squared weighted residuals. A datum that has lost its prediction counts as the mean of the rest.
    /// </summary>
    public double Misfit(double[] weights) =>
        MeanSquare(Weighted(weights), i => weights[i] > 0 && IsPredicted[i]) * weights.Count(weight => weight > 0);

    /// <summary>Lets go of the Jacobian, which is most of the memory, once a step has been made from it.</summary>
    public void DropRows()
    {
        // A step also leaves behind the solver's vectors, which for each unknown are as large as some 40 entries.
        const long ManyEntries = 4_000_000, EntriesPerUnknown = 40;
        HasRows = false;

        // Left to itself, the collector would let several old matrices pile up beside the next one.
        if (Responses.Sum(response => response.DropRows()) + EntriesPerUnknown * State.Values.Length > ManyEntries)
            GC.Collect();
    }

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
        double[] residuals = problem.Groups.Length == 0 ? RawResiduals : [.. RawResiduals];
        foreach (int[] members in problem.Groups.Select(all => Array.FindAll(all, i => IsPredicted[i])))
        {
            double total = members.Sum(i => weights[i] * weights[i]);
            double mean = total > 0 ? members.Sum(i => weights[i] * weights[i] * residuals[i]) / total : 0;
            foreach (int i in members)
                residuals[i] -= mean;
        }

        return residuals;
    }
}
