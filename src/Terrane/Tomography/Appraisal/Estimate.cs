using Terrane.Earth;
using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>The noise that was found in one phase.</summary>
/// <param name="Name">The phase.</param>
/// <param name="Picks">How many picks it has.</param>
/// <param name="Error">The median standard error of its picks, s.</param>
/// <param name="Factor">That over the median of the errors that they came with or were first given.</param>
/// <param name="Drift">The part of the error that neighbours share, s; NaN if its picks are not in lines.</param>
/// <param name="Growth">The power of the travel time that the error goes as.</param>
internal sealed record PhaseNoise(string Name, int Picks, double Error, double Factor, double Drift, double Growth);

/// <summary>A finished inversion in which the picks chose their noise and the prior.</summary>
internal sealed class Estimate
{
    /// <summary>One that only appraises the model of another rule starts near its end, and takes at most so many steps.</summary>
    private const int AppraisalIterations = 8;

    private readonly RunContext run;

    public Estimate(TravelTimeInversion inversion, RunContext run, double[]? from = null, bool isPlanned = false)
    {
        (Inversion, this.run) = (inversion, run);
        (Outcome, var rule) = inversion.Estimate(from, isPlanned);
        (Prior, Noise, Weighing) = (rule.Prior, rule.Noise, rule.Noise.Weigh(Outcome.Final, run));
    }

    public TravelTimeInversion Inversion { get; }

    public Outcome Outcome { get; }

    public GaussianPrior Prior { get; }

    public NoiseModel Noise { get; }

    public Weighing Weighing { get; }

    /// <summary>The estimate for the picks of a problem, from a model that any rule has made of them.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="layout">The layout of the values.</param>
    /// <param name="values">The model, with any moves and delays.</param>
    /// <param name="run">The workers.</param>
    /// <param name="isPlanned">Whether the times are made up, and so have nothing to say.</param>
    public static Estimate From(Problem problem, Unknowns layout, double[] values, RunContext run, bool isPlanned = false)
    {
        var settings = problem.Settings with
        {
            EstimatesNoise = true,
            WithoutDelays = problem.Settings.WithoutDelays || isPlanned,
            MaxIterations = isPlanned ? 0 : AppraisalIterations,
        };
        var inversion = new TravelTimeInversion(problem with { Settings = settings }, run);
        return new(inversion, run, inversion.Unknowns.From(layout, values), isPlanned);
    }

    /// <summary>
    /// The problem linearised about the final model, with its own prior or another. The rays are traced again if need be.
    /// </summary>
    public LinearPosterior Linearise(GaussianPrior? prior = null) => new(
        Outcome.Final.HasRows ? Outcome.Final : Inversion.Evaluate(Outcome.Final.State.Wanted), prior ?? Prior,
            Weighing.Covariance, run);

    /// <summary>
    /// The problem with the errors that were found taken as stated, and without the delays that only this solved for.
    /// </summary>
    public Problem AsStated()
    {
        var (problem, unknowns, values) = (Inversion.Problem, Inversion.Unknowns, Outcome.Final.State.Values);
        double Delay(int unknown, bool isKept) => isKept || unknown < 0 ? 0 : values[unknown];
        var times = problem.Observations.Select(one => one.Time
            - Delay(unknowns.SourceDelayOf(one), problem.Settings.SourceTerms || problem.Settings.Relocate)
            - Delay(unknowns.StationDelayOf(one), problem.Settings.StationTerms));
        var settings = problem.Settings with { EstimatesNoise = false };
        return problem.WithTimes(times).WithErrors(Noise.Errors()) with { Settings = settings };
    }

    /// <summary>Inverts other times of the same survey, with this noise and a given prior.</summary>
    /// <param name="times">One for each observation.</param>
    /// <param name="prior">The prior.</param>
    /// <param name="from">Where to start, which must be near the answer.</param>
    /// <param name="workers">The workers.</param>
    /// <returns>The model, and the χ² of its fit.</returns>
    public (VelocityModel Model, double Chi2) Repeat(
        IEnumerable<double> times, GaussianPrior prior, double[] from, RunContext workers)
    {
        const int Iterations = 3;
        var problem = Inversion.Problem.WithTimes(times);
        var inversion =
            new TravelTimeInversion(problem with { Settings = problem.Settings with { MaxIterations = Iterations } }, workers);
        var fit = inversion.Run(new EvidenceRule(prior, Noise, 0, workers) { IsFixed = true }, inversion.Evaluate(from)).Final;
        var scores = fit.Residuals.Zip(Noise.Errors(), (residual, error) => residual / error).Where((_, i) => fit.IsPredicted[i]);
        return (((State)fit.State).Model, Math.Pow(Statistics.Rms(scores), 2));
    }

    /// <summary>The prior with each velocity field changed.</summary>
    public GaussianPrior PriorWith(Func<FieldPrior, FieldPrior> change) => Prior with
    {
        Blocks = Array.ConvertAll(Prior.Blocks, block =>
            block is FieldPrior field && Inversion.Unknowns.Velocities.Any(layer => layer?.Offset == block.Offset) ? change(field)
                : block),
    };

    /// <summary>How the times change with a change of the final unknowns, along new rays; NaN where one is lost.</summary>
    public double[] ChangeFor(double[] change)
    {
        var (final, unknowns) = (Outcome.Final, Inversion.Unknowns);
        var moved = Inversion.Predictor.Times(
            unknowns.Realise([.. final.State.Values.Zip(change, (a, b) => a + b)]), unknowns, run);
        return [.. moved.Zip(TravelTimes.PredictionsOf(final), (after, before) => after.Time - before.Time)];
    }

    public PhaseNoise[] Phases()
    {
        var (survey, inverse) = (Inversion.Problem.Survey, Inversion.Inverse);
        double[] errors = Noise.Errors();
        var drifting =
            inverse.Runs.Where(one => one.Gaps is not null).Select(one => inverse.Data[one.Members[0]].Class).ToHashSet();
        return [.. inverse.Classes.Select((members, number) =>
        {
            double error = Statistics.Median(members.Select(i => errors[i]));
            return new PhaseNoise(
                PhaseMisfit.NameOf(survey.Picks.Picks[survey.Observations[members[0]].Pick]),
                members.Length,
                error,
                error / Statistics.Median(members.Select(i => inverse.Data[i].Error)),
                drifting.Contains(number) ? Noise.Classes[number].Drift : double.NaN,
                Noise.Classes[number].Growth);
        })];
    }

    /// <summary>
    /// The factor on the weight of each pick that is an outlier; 1 for the others, whose weights vary but little.
    /// </summary>
    public double[] OutlierWeights()
    {
        const double FewestDeviations = 3.7;
        return [.. Inversion.Inverse.Data.Select((one, i) =>
            Weighing.Deviations[i] > FewestDeviations * Noise.Classes[one.Class].NormalScale ? Weighing.RobustWeights[i] : 1)];
    }
}
