using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>What an ensemble is to be.</summary>
/// <param name="Models">How many are wanted.</param>
/// <param name="Threshold">The greatest misfit of an acceptable model; null for a Metropolis posterior.</param>
/// <param name="Reliance">How far the expansion is relied on at first.</param>
internal sealed record EnsembleGoal(int Models, double? Threshold, Reliance Reliance = Reliance.Trusted);

/// <summary>How far a sampler relies on its expansion.</summary>
internal enum Reliance
{
    /// <summary>It stands in for the forward problem, with checks.</summary>
    Trusted,

    /// <summary>It steers the walks, but every model that is kept is solved exactly (Liu, 2001, surrogate transitions).</summary>
    Screen,

    /// <summary>Every trial is solved exactly.</summary>
    None,
}

/// <summary>
/// Samples the models that fit: uniformly among those under a threshold of misfit (Shapiro and Ritzwoller, 2002), or from the
/// posterior exp(−√2 Σ |r|) of Laplace errors (Metropolis and others, 1953). The walks run on an expansion, whose error is
/// checked as they go. When it is too large, what was drawn since the last check is discarded and the expansion is centred on
/// the walks; if that does not help, it is relied on less.
/// </summary>
internal sealed class EnsembleSampler(IForwardModel exact, QuadraticExpansion expansion, EnsembleGoal goal, RandomStream random)
{
    /// <summary>The expansion may err in the mean residual by this part of the misfit that is sampled.</summary>
    private const double Tolerance = 0.1;

    /// <summary>A model is kept from each walk after a leg of this many trials.</summary>
    private const int TrialsInLeg = 15;

    private const int WarmUpLegs = 24, LegsBetweenChecks = 12, MostCentrings = 2;

    /// <summary>The sampling gives up after this many times the legs that it should need.</summary>
    private const int Patience = 8;

    /// <summary>A screen that leads this part of recent legs astray is checked more often, and then given up.</summary>
    private const double MostStrays = 0.8;

    /// <summary>A screen that errs by this part of the threshold may hide whole regions of acceptable models.</summary>
    private const double WorstScreen = 0.3;

    private readonly List<double[]> kept = [];

    // Where each walk last stood on a model that was solved exactly and accepted, with its true residuals.
    private (double[] Model, float[] Residuals)[] verified = [];
    private double errorSum, screenError, strays;
    private int trusted, checks;

    // The trials between exact solutions under a screen.
    private int screened = TrialsInLeg;

    public long Tried { get; private set; }

    public int Centrings { get; private set; }

    public Reliance Reliance { get; private set; } = goal.Reliance;

    /// <summary>The mean error of the expansion, in standard errors of the data, over the checks that it passed.</summary>
    public double ExpansionError => checks > 0 ? errorSum / checks : 0;

    /// <summary>
    /// A corridor's screen starts each leg from the true residuals (after Christen and Fox, 2005), so that it errs only by what
    /// changes within one leg. A posterior's does not, since its legs must be reversible.
    /// </summary>
    private bool IsAnchored => Reliance == Reliance.Screen && goal.Threshold is not null;

    /// <summary>The ensemble, which has fewer models than wanted if they are very hard to find.</summary>
    public List<double[]> Sample(double[] best, double misfit, CancellationToken cancellation)
    {
        var walks = new RandomWalks(expansion, best, misfit, random);
        verified = [.. Enumerable.Repeat((best, exact.Residuals([best])[0]), RandomWalks.Count)];
        int mostLegs = WarmUpLegs + Patience * (goal.Models / RandomWalks.Count + LegsBetweenChecks);
        for (int leg = 1; leg <= mostLegs && trusted < goal.Models; leg++)
        {
            cancellation.ThrowIfCancellationRequested();
            double[][] before = Array.ConvertAll(walks.Models, model => model.ToArray());
            Advance(walks, tune: leg <= WarmUpLegs);
            if (leg > WarmUpLegs)
                Keep(walks, before);

            if (Reliance != Reliance.Trusted)
                trusted = kept.Count;
            else if (leg % LegsBetweenChecks == 0 || kept.Count >= goal.Models)
                Check(walks);
        }

        Tried = walks.Tried;
        return trusted > 0 ? kept[..Math.Min(trusted, goal.Models)] : [best];
    }

    private void Advance(RandomWalks walks, bool tune)
    {
        if (Reliance == Reliance.None)
            walks.Walk(exact, TrialsInLeg, Accepts, tune);
        else if (Reliance == Reliance.Trusted)
            walks.Walk(TrialsInLeg, Accepts, tune);

        for (int done = 0; done < TrialsInLeg && Reliance == Reliance.Screen; done += screened)
        {
            walks.Walk(screened, Accepts, tune, IsAnchored ? [.. verified.Select(place => place.Residuals)] : null);
            Screen(walks);
        }
    }

    private bool Accepts(double present, double next) =>
        next <= present || (goal.Threshold is { } threshold ? next <= threshold : HasLuck(present - next));

    private bool HasLuck(double gain) => random.Uniform() < Math.Exp(Math.Sqrt(2) * exact.Data * gain);

    /// <summary>A posterior counts a model again where a walk stood still. A corridor wants distinct ones.</summary>
    private void Keep(RandomWalks walks, double[][] before)
    {
        foreach (var (walk, model) in walks.Models.Index())
        {
            bool fits = Reliance != Reliance.Trusted || walks.Misfits[walk] <= goal.Threshold;
            if (goal.Threshold is null || (fits && !model.SequenceEqual(before[walk])))
                kept.Add([.. model]);
        }
    }

    private void Check(RandomWalks walks)
    {
        double[] middle = [.. Enumerable.Range(0, exact.Parameters).Select(i => walks.Models.Average(model => model[i]))];
        double limit = Tolerance * (goal.Threshold ?? Math.Max(0.5, walks.Misfits.Average()));
        double error = Verify(walks, (_, misfit) => !(misfit > goal.Threshold));
        if (error <= limit)
        {
            (trusted, errorSum, checks) = (kept.Count, errorSum + error, checks + 1);
        }
        else
        {
            kept.RemoveRange(trusted, kept.Count - trusted);

            if (Centrings == MostCentrings)
                Reliance = Reliance.Screen;
            else
                Centre(walks, middle);
        }

        Return(walks);
    }

    /// <summary>
    /// If a new centre has not been enough, the error comes from the ensemble's size, and the expansion is fitted across it.
    /// </summary>
    private void Centre(RandomWalks walks, double[] middle)
    {
        if (Centrings == 0)
        {
            walks.Expansion = expansion = new(exact, middle);
        }
        else
        {
            // About three models for each coefficient, far enough apart to be independent.
            List<double[]> spread = [];
            while (spread.Count < Math.Max(40, 1.6 * exact.Parameters * exact.Parameters))
            {
                walks.Walk(4 * TrialsInLeg, Accepts, tune: false);
                spread.AddRange(walks.Models.Select(model => model.ToArray()));
            }

            expansion.Refit(spread);
        }

        Centrings++;
    }

    /// <summary>
    /// A leg is reversible under the expansion, so accepting it by what the expansion got wrong leaves the exact distribution.
    /// </summary>
    private void Screen(RandomWalks walks)
    {
        double error = Verify(walks, (walk, misfit) =>
        {
            bool isAccepted = goal.Threshold is { } threshold ? misfit <= threshold : HasLuck(walks.Misfits[walk] - misfit
                - (expansion.Misfit(verified[walk].Model) - ForwardModels.Misfit(verified[walk].Residuals)));
            strays = double.Lerp(strays, isAccepted ? 0 : 1, 0.01);
            return isAccepted;
        });
        screenError = double.Lerp(screenError, error, 0.05);
        bool isAstray = strays > (goal.Threshold is null ? MostStrays / 2 : MostStrays);
        if (isAstray && screened == TrialsInLeg)
            (screened, strays) = (TrialsInLeg / 3, 0);
        else if (isAstray || screenError > WorstScreen * goal.Threshold)
            Reliance = Reliance.None;
        Return(walks);
    }

    /// <summary>Solves the walks' models exactly, notes those that pass a test, and returns the expansion's mean error.</summary>
    private double Verify(RandomWalks walks, Func<int, double, bool> passes)
    {
        float[][] truth = exact.Residuals(walks.Models);
        double error = 0;
        for (int walk = 0; walk < RandomWalks.Count; walk++)
        {
            error += ForwardModels.Misfit([.. truth[walk].Zip(walks.Expected[walk], (a, b) => a - b)]) / RandomWalks.Count;
            if (passes(walk, ForwardModels.Misfit(truth[walk])))
                verified[walk] = ([.. walks.Models[walk]], truth[walk]);
        }

        return error;
    }

    private void Return(RandomWalks walks)
    {
        foreach (var (walk, (model, residuals)) in verified.Index())
        {
            model.CopyTo(walks.Models[walk], 0);
            walks.Misfits[walk] =
                IsAnchored || Reliance == Reliance.None ? ForwardModels.Misfit(residuals) : expansion.Misfit(model);
        }
    }
}
