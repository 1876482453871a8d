using System.Runtime.Intrinsics;
using Terrane.Earth;
using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>
/// Iterative back-projection (Hole, 1992). Each residual is spread evenly along its ray as slowness, δs = δt / L; the rays in
/// a moving block are averaged, and the result is smoothed. Three nested loops work from the top down and from coarse to
/// fine: a growing maximum offset, a shrinking block, and repeats.
/// </summary>
internal sealed class BackProjectionRule : IUpdateRule
{
    /// <summary>Each block is this part of the one before.</summary>
    private const double Shrinkage = 0.6;

    /// <summary>A repeat that gains less than this part of the misfit moves on to the next block.</summary>
    private const double LeastGain = 0.06;

    private readonly TravelTimeInversion inversion;
    private readonly Problem problem;
    private readonly RunContext run;
    private readonly BackProjectionSchedule schedule;
    private Queue<double> offsets;
    private double block, lastBlock;
    private int repeat;
    private double[] weights = [];

    public BackProjectionRule(TravelTimeInversion inversion, RunContext run)
    {
        (this.inversion, problem, this.run) = (inversion, inversion.Problem, run);
        var local = problem.Survey.Local.Select(observation => observation.Offset).ToList();
        schedule = problem.Settings.Schedule;
        double longest = problem.Survey.HasTeleseisms ? double.MaxValue : local.Max();
        double[] early = schedule.Offsets.Count > 0 ? [.. schedule.Offsets.Where(offset => offset < longest).Distinct().Order()]
            : local.Count < 100 ? []
            : [Statistics.Quantile(local, 0.35), Statistics.Quantile(local, 0.7)];
        offsets = new([.. early, double.PositiveInfinity]);
        StartOffset();
    }

    public double[] Memory
    {
        get => [block, lastBlock, repeat, .. offsets];
        set => (block, lastBlock, repeat, offsets) = (value[0], value[1], (int)value[2], new(value[3..]));
    }

    public Update? Propose(Fit fit)
    {
        for (; offsets.TryPeek(out double longest); NextOffset())
        {
            bool IsNear(Observation one) => (one.IsLocal ? one.Offset : double.MaxValue) <= longest;
            bool IsUsed(int i) => fit.Weights[i] > 0 && IsNear(problem.Observations[i]);
            int[] used = [.. Enumerable.Range(0, fit.Weights.Length).Where(IsUsed)];
            double[] chosen = weights = new double[fit.Weights.Length];
            foreach (int i in used)
                weights[i] = fit.Weights[i];

            double[] residuals = fit.Weighted(weights);
            double misfit = residuals.Sum(residual => residual * residual);
            double goal = used.Length * problem.Settings.TargetChi2!.Value;
            if (offsets.Count == 1)
                goal = misfit * problem.Settings.TargetChi2!.Value / fit.TrustedChi2;
            if (misfit > goal * (offsets.Count == 1 ? 1.005 : 1.1))
            {
                var data = fit.Linearise(weights);
                return new(Scaled(Project(data, fit, residuals), data, residuals, 0.99 * goal), (trial, _) =>
                    trial.Misfit(chosen));
            }
        }

        return null;
    }

    public bool Review(Fit before, Fit? after, double stepLength)
    {
        if (after is not null && ++repeat < (schedule.Repeats ?? BackProjectionSchedule.UsualRepeats)
            && (schedule.Repeats is not null || after.Misfit(weights) < (1 - LeastGain) * before.Misfit(weights)))
            return true;

        block = schedule.Smoothers.Count > 0
            ? schedule.Smoothers.Where(width => width < block).DefaultIfEmpty().Max()
            : block * Shrinkage;
        repeat = 0;
        if (block < lastBlock)
            NextOffset();
        return offsets.Count > 0;
    }

    private void NextOffset()
    {
        offsets.Dequeue();
        StartOffset();
    }

    /// <summary>
    /// Blocks start at a third of the model. Early offsets stop at coarser ones, leaving detail until all rays are in.
    /// </summary>
    private void StartOffset()
    {
        var size = problem.Design.High - problem.Design.Low;
        (block, repeat) = (Math.Max(size.X, size.Y) / 3, 0);
        lastBlock = Math.Max(1.5 * problem.Design.Spacing, offsets.Count > 1 ? block / 8 : 0);
        if (schedule.Smoothers.Count > 0)
            (block, lastBlock) = (schedule.Smoothers.Max(), schedule.Smoothers.Min());
    }

    private double[] Project(DataOperator data, Fit fit, double[] weighted)
    {
        var unknowns = inversion.Unknowns;
        double[] lengthPerUnit = Sensitivities(((State)fit.State).Model);
        var columns = data.ColumnSums(
            (i, row) =>
            {
                double length = 0;
                foreach (var entry in row.Weight > 0 ? row.Entries.Span : [])
                    length += Math.Abs(entry.Value) * lengthPerUnit[entry.Column];
                return length > 0 ? row.Weight * Vector128.Create((float)(weighted[i] / length), row.Weight, 0, 0) : default;
            },
            run);

        double[] sums = columns.Lane(0), totals = columns.Lane(1);
        foreach (int unknown in inversion.Penalty.Regulariser.Held)
            (sums[unknown], totals[unknown]) = (0, 0);
        var grids = unknowns.Velocities.Concat(unknowns.Ratios).Concat(unknowns.Surfaces).OfType<GridBlock>()
            .Select(grid => (grid, Reach: ReachIn(grid))).ToList();
        void Average(double[] values) =>
            grids.ForEach(one => MovingAverage.Apply(Unknowns.Part(values, one.grid), one.grid.Grid, one.Reach));
        run.For(2, k => Average(k == 0 ? sums : totals));

        // A block that one ray clips should not take that ray's whole residual.
        double[] step = new double[unknowns.Count];
        foreach (var range in unknowns.Classes)
        {
            double floor = 0.1 * Statistics.Median(Array.FindAll(totals[range], total => total > 0) is [_, ..] some ? some : [1]);
            for (int j = range.Start.Value; j < range.End.Value; j++)
                step[j] = sums[j] / (totals[j] + floor) * lengthPerUnit[j];
        }

        Average(step);
        foreach (int unknown in inversion.Penalty.Regulariser.Held)
            step[unknown] = 0;
        return step;
    }

    /// <summary>
    /// For each unknown, the ray length that a unit derivative stands for. For ln v that is v. A surface, a move or a delay
    /// takes its share of a residual as if it were some length of ray.
    /// </summary>
    private double[] Sensitivities(VelocityModel model)
    {
        var unknowns = inversion.Unknowns;
        double[] lengths = new double[unknowns.Count];
        double velocity = model.Layers[^1].Velocity(unknowns.MainWave)!.Average(), share = problem.Design.Depth * velocity;
        lengths.AsSpan().Fill(share / problem.Settings.BoundaryWeight);
        lengths.AsSpan(unknowns.SourceDelays.Start..).Fill(share / velocity);
        var blocks = unknowns.Velocities.Index().Concat(unknowns.Ratios.Index());
        foreach (var (k, block) in blocks.Where(entry => entry.Item is not null))
        {
            float[] velocities = model.Layers[k].Velocity(unknowns.MainWave)!;
            for (int node = 0; node < velocities.Length; node++)
                lengths[block!.Offset + node] = velocities[node];
        }

        return lengths;
    }

    /// <summary>Half the block's size along each of a grid's axes.</summary>
    private Point3 ReachIn(GridBlock grid)
    {
        double vertical = problem.Settings.VerticalWeight!.Value / inversion.Unknowns.VerticalScale(grid);
        return 0.5 * block * new Point3(1 / problem.Design.Narrowing, 1, vertical);
    }

    /// <summary>
    /// Averaging shrinks a step, so it is stretched to the length that fits best, or that just reaches the goal.
    /// </summary>
    private double[] Scaled(double[] step, DataOperator data, double[] residuals, double goal)
    {
        double[] image = data.Whole(data.Multiply(Quads.Repeat(step), run), run).Lane(0);
        double square = image.Sum(value => value * value), along = image.Zip(residuals, (a, b) => a * b).Sum();
        double reachable = along * along - square * (residuals.Sum(residual => residual * residual) - goal);
        double scale = square > 0 ? Math.Clamp((along - Math.Sqrt(Math.Max(reachable, 0))) / square, 0, 4) : 0;
        return run.Tabulate(step.Length, j => scale * step[j]);
    }
}
