using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>How well data are predicted with some factor on the weight of smoothness.</summary>
/// <param name="Smoothing">The factor; 1 is what the inversion used.</param>
/// <param name="HeldOutRms">The RMS residual of data that were left out.</param>
/// <param name="FittedRms">That of the data that were used.</param>
internal sealed record SmoothingTrial(double Smoothing, double HeldOutRms, double FittedRms);

/// <summary>
/// The misfit of data that a model did not see, by eightfold cross-validation (Stone, 1974) of the last linearisation.
/// </summary>
/// <param name="Residuals">Each datum's residual in the model that was made without it; NaN if it has none.</param>
/// <param name="UniformResiduals">The same for models with no lateral structure.</param>
/// <param name="Trials">The misfit against smoothing.</param>
internal sealed record HeldOut(double[] Residuals, double[] UniformResiduals, SmoothingTrial[] Trials)
{
    public const int Folds = 8;

    /// <summary>The curve against smoothing is drawn from this many of the folds.</summary>
    private const int CurveFolds = LaneArray.Lanes / 8;

    private static readonly double[] Factors = [1 / 30.0, 0.1, 1 / 3.0, 1, 3, 10, 30, 100];

    public double Rms => RmsOf(Residuals);

    public double UniformRms => RmsOf(UniformResiduals);

    /// <summary>Whether lateral structure lowers the mean size of the residuals by more than two standard errors.</summary>
    public bool NeedsLateralStructure
    {
        get
        {
            double[] gains = [.. UniformResiduals.Zip(Residuals, (a, b) => Math.Abs(a) - Math.Abs(b)).Where(double.IsFinite)];
            double mean = gains.Sum() / gains.Length;
            return mean > 2 * Statistics.Rms(gains.Select(gain => gain - mean)) / Math.Sqrt(gains.Length);
        }
    }

    /// <summary>Deals data out to the folds at random, and evenly.</summary>
    public static int[] Deal(int count, long seed = 0)
    {
        var random = new RandomStream(seed);
        int[] folds = [.. Enumerable.Range(0, count).Select(i => i % Folds)];
        for (int i = count - 1; i > 0; i--)
        {
            int other = random.Below(i + 1);
            (folds[i], folds[other]) = (folds[other], folds[i]);
        }

        return folds;
    }

    /// <param name="posterior">The problem.</param>
    /// <param name="withCurve">Whether to try other smoothing too.</param>
    /// <param name="foldsOf">The fold that a datum is predicted in, and another that it is left out of; by default dealt at
    /// random.</param>
    /// <param name="nuisance">Unknowns that predictions do without.</param>
    public static HeldOut Of(
        LinearPosterior posterior, bool withCurve, Func<int, (int Own, int Other)>? foldsOf = null, Range nuisance = default)
    {
        int[] folds = foldsOf is null ? Deal(posterior.Data.Length) : [.. posterior.Data.Select((_, i) => foldsOf(i).Own)];
        var data = LaneArray.Repeat(posterior.TrendData);
        LaneArray Without(Func<int, int> foldOf, Func<int, double> smoothing)
        {
            var masks = Enumerable.Range(0, Folds).Select(fold => LaneArray.ByLane(lane => foldOf(lane) == fold ? 0 : 1))
                .ToList();
            var keep = new LaneArray(folds.Length);
            for (int i = 0; i < folds.Length; i++)
                keep[i] = masks[folds[i]] * masks[foldsOf?.Invoke(i).Other ?? folds[i]];
            var noise = posterior.Noise.Keeping(keep);
            var departures = posterior.Departures(posterior.Solve(data, noise, LaneArray.ByLane(smoothing)));
            departures.Span[nuisance].Clear();
            var residuals = posterior.Residuals(data, departures);
            noise.RemoveMeans(residuals);
            return residuals;
        }

        double[] Pick(LaneArray residuals, Func<int, int> laneOf) => [.. folds.Select((fold, i) =>
            posterior.Noise.Weights[i] > 0 && laneOf(fold) is >= 0 and var lane ? residuals[i, lane] : double.NaN)];

        var all = Without(lane => lane % Folds, lane => lane < Folds ? 1 : double.PositiveInfinity);
        double[] own = Pick(all, fold => fold), uniform = Pick(all, fold => Folds + fold);
        if (!withCurve)
            return new(own, uniform, []);

        var curve = Without(lane => lane % CurveFolds, lane => Factors[lane / CurveFolds]);
        double CurveRms(int trial, bool isHeldOut) => RmsOf(Pick(curve, fold =>
            isHeldOut ? (fold < CurveFolds ? CurveFolds * trial + fold : -1) : CurveFolds * trial + (fold == 0 ? 1 : 0)));

        // The curve's few folds give its shape, and all the folds its level.
        double level = RmsOf(own) / CurveRms(Array.IndexOf(Factors, 1), isHeldOut: true);
        return new(
            own,
            uniform,
            [.. Factors.Select((factor, k) => new SmoothingTrial(factor, level * CurveRms(k, true), CurveRms(k, false)))]);
    }

    private static double RmsOf(double[] residuals) => Statistics.Rms(residuals.Where(double.IsFinite));
}
