using Terrane.Earth;
using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>What came back of a known pattern.</summary>
/// <param name="Size">The pattern's horizontal size, m; for a layer cake, its thickness; 0 for pure noise.</param>
/// <param name="Model">The run's model, with the fields <see cref="Field.Pattern"/> and <see cref="Field.Recovered"/>.</param>
/// <param name="Correlation">The correlation of the two, over velocity nodes with rays.</param>
/// <param name="Gain">The recovered amplitude over the true one there, by least squares.</param>
/// <param name="RecoveredRms">The RMS of what came back there, as a fraction of velocity.</param>
/// <param name="Chi2">The fit to the synthetic times.</param>
/// <param name="Smoothing">The λ that was used.</param>
internal sealed record PatternResult(
    double Size, VelocityModel Model, double Correlation, double Gain, double RecoveredRms, double Chi2, double Smoothing);

/// <summary>
/// Recovery tests: lay a pattern on the run's model, compute its times with noise as large as the run's, and invert them as
/// the run did. Sizes are in metres and amplitudes are fractions of velocity, and of a surface's depth.
/// </summary>
internal sealed class PatternTest(FinishedRun finished, long seed, RunContext run)
{
    /// <summary>A pattern counts as recovered where its semblance is over this (Zelt, 1998).</summary>
    private const double Recognisable = 0.7;

    private readonly GridDesign design = finished.Problem.Design;
    private readonly Unknowns unknowns = new(finished.Problem);

    /// <summary>
    /// Enough to stand above the noise: near-surface velocities vary, and are timed, more roughly than the crust's.
    /// </summary>
    public double UsualAmplitude => design.Depth < 1e3 ? 0.1 : 0.05;

    /// <summary>Cells of a quarter, an eighth and a sixteenth of the model, as far as its nodes can show them.</summary>
    public double[] UsualSizes =>
        [.. Enumerable.Range(2, 3).Select(power => Nice.Step(Math.Max(Width / (1 << power), 3 * design.Spacing))).Distinct()];

    private double Width => Math.Max((design.High.X - design.Low.X) * design.Narrowing, design.High.Y - design.Low.Y);

    /// <summary>
    /// Checkerboards, and the run's model with <see cref="Field.ResolvedSize"/>: the smallest cell that is recovered, as all
    /// larger ones are.
    /// </summary>
    public (PatternResult[] Boards, VelocityModel Resolved) Checkerboards(IReadOnlyList<double> sizes, double amplitude)
    {
        double[] ordered = [.. sizes.OrderDescending()];
        var truths = Array.ConvertAll(ordered, size =>
        {
            double Across(Point3 at) => double.SinPi(at.X / size) * (design.IsFlat ? 1 : double.SinPi(at.Y / size));
            return Lay(size, at => Across(at) * double.SinPi(at.Z / Height(size)), Across, amplitude);
        });
        var found = finished.Each(ordered.Length, "boards", "Checkerboards", run, (i, inner) => Invert(truths[i], i, inner));
        var boards = found.Select((outcome, i) => Compare(ordered[i], truths[i], outcome)).ToArray();

        double[] resolved = [.. boards[0].Put.Select(_ => double.NaN)];
        for (int i = 0; i < boards.Length; i++)
        {
            double[] semblance = Semblance(boards[i].Put, boards[i].Got, ordered[i]);
            for (int j = 0; j < resolved.Length; j++)
                resolved[j] = semblance[j] > Recognisable && (i == 0 || resolved[j] == ordered[i - 1]) ? ordered[i] : resolved[j];
        }

        return ([.. boards.Select(board => board.Result)], finished.Mark(finished.Model, Field.ResolvedSize, resolved));
    }

    /// <summary>Gaussian spikes of alternating sign, whose smearing shows the directions that are poorly resolved.</summary>
    /// <param name="places">Where, in the picks' coordinates; if there are none, on a wide lattice.</param>
    /// <param name="size">Their full width at 1/e; null for a twentieth of the model.</param>
    /// <param name="amplitude">Their peak.</param>
    public PatternResult Spikes(IReadOnlyList<Position> places, double? size, double amplitude)
    {
        double width = size ?? Nice.Step(Math.Max(Width / 20, 3 * design.Spacing));
        var radius = 0.5 * new Point3(width, width, Height(width));
        Point3[] centres = [.. places.Select(place => finished.Measure(finished.Model.Frame.ToLocal(place)))];
        double Spike(Point3 apart) => Math.Exp(-Math.Pow((design.IsFlat ? apart with { Y = 0 } : apart).Over(radius).Length, 2));
        double Pattern(Point3 at)
        {
            if (centres.Length > 0)
                return centres.Sum(centre => Spike(at - centre));

            var (pitch, cell) = (7 * radius, at.Over(7 * radius));
            cell = new(Math.Floor(cell.X), Math.Floor(cell.Y), Math.Floor(cell.Z));
            return double.CosPi(cell.X + cell.Y + cell.Z) * Spike(at - (cell + new Point3(0.5, 0.5, 0.3)).Times(pitch));
        }

        return Recover(width, Pattern, amplitude);
    }

    /// <summary>Level layers, fast and slow by turns, which show vertical smearing.</summary>
    /// <param name="thickness">Of each layer; null for a sixth of the model.</param>
    /// <param name="amplitude">Their peak.</param>
    public PatternResult LayerCake(double? thickness, double amplitude)
    {
        double each = thickness ?? Nice.Step(design.Depth / 6);
        return Recover(each, at => double.SinPi(at.Z / each), amplitude);
    }

    /// <summary>No pattern at all: whatever comes back is what noise alone can make.</summary>
    public PatternResult Noise() => Recover(0, _ => 0, 0);

    /// <summary>A cell is as flat as the smoothing makes features, but fits in the model and spans a few nodes.</summary>
    private double Height(double size)
    {
        double wanted = size * Math.Sqrt(finished.Problem.Settings.VerticalWeight!.Value) * 0.7;
        return Math.Min(Math.Max(wanted, design.DepthSpacing + design.DeepSpacing), design.Depth / 2);
    }

    private PatternResult Recover(double size, Func<Point3, double> inVelocity, double amplitude)
    {
        var truth = Lay(size, inVelocity, _ => 0, amplitude);
        return Compare(size, truth, Invert(truth, 0, run)).Result;
    }

    /// <summary>The run's model with a pattern on it.</summary>
    private State Lay(double size, Func<Point3, double> inVelocity, Func<Point3, double> inDepth, double amplitude)
    {
        if (!(size >= 0 && amplitude is >= 0 and < 0.6))
        {
            throw new InputException(
                "The pattern's size or amplitude is out of range.", "Give a positive size, and an amplitude under 60%.");
        }

        double[] wanted = finished.Fill(
            (_, at) => amplitude * inVelocity(finished.Measure(at)),
            (_, at) => amplitude * finished.Measure(at).Z * inDepth(finished.Measure(at)));
        return unknowns.Realise([.. unknowns.Of(finished.Model).Zip(wanted, (a, b) => a + b)]);
    }

    private TestOutcome Invert(State truth, int item, RunContext workers)
    {
        if (finished.UsesEstimate)
        {
            // Were the pattern really there, the picks would have chosen a prior that is strong enough for it.
            var estimate = finished.Estimate;
            double[] centre = estimate.Inversion.Unknowns.Of(finished.Model);
            var nodes = unknowns.Velocities.OfType<GridBlock>().SelectMany(block => Enumerable.Range(block.Offset, block.Count));
            double size = Statistics.Rms(nodes.Select(j => truth.Values[j] - centre[j]));
            var (model, chi2) = estimate.Repeat(
                finished.TimesThrough(truth.Model, workers)
                    .Zip(estimate.Weighing.Covariance.Draw((seed << 16) + item).Lane(0), (a, b) => a + b),
                estimate.PriorWith(field => field.AtLeast(size)) with { Mean = centre },
                centre,
                workers);
            return new(unknowns.Of(model), chi2, double.NaN);
        }

        double[] times = finished.WithNoise(finished.TimesThrough(truth.Model, workers), new(seed, item));
        return TestOutcome.Of(new TravelTimeInversion(finished.From(finished.Model, times), workers).Run(), unknowns);
    }

    private (PatternResult Result, double[] Put, double[] Got) Compare(double size, State truth, TestOutcome outcome)
    {
        double[] smooth = unknowns.Of(finished.Model);
        double[] put = [.. truth.Values.Zip(smooth, (a, b) => a - b)];
        double[] got = [.. outcome.Values.Zip(smooth, (a, b) => a - b)];
        bool[] covered = finished.Covered();
        var velocities = unknowns.Velocities.OfType<GridBlock>().SelectMany(block => Enumerable.Range(block.Offset, block.Count));
        int[] nodes = [.. velocities.Where(j => covered[j])];
        var result = new PatternResult(
            size,
            finished.Mark(finished.Mark(finished.Model, Field.Pattern, put, 100), Field.Recovered, got, 100),
            Statistics.Correlation(Array.ConvertAll(nodes, j => put[j]), Array.ConvertAll(nodes, j => got[j])),
            nodes.Sum(j => put[j] * got[j]) / nodes.Sum(j => put[j] * put[j]),
            Statistics.Rms(nodes.Select(j => got[j])),
            outcome.Chi2,
            outcome.Smoothing);
        return (result, put, got);
    }

    /// <summary>Σ (a + b)² / 2 Σ (a² + b²) over a window one cell wide: 1 for perfect recovery and ½ for none.</summary>
    private double[] Semblance(double[] put, double[] got, double size)
    {
        double[] together = [.. put.Zip(got, (a, b) => (a + b) * (a + b))];
        double[] apart = [.. put.Zip(got, (a, b) => 2 * (a * a + b * b))];
        foreach (var block in unknowns.Velocities.Concat(unknowns.Surfaces).OfType<GridBlock>())
        {
            var reach = 0.5 * new Point3(size / design.Narrowing, size, Height(size) / unknowns.VerticalScale(block));
            MovingAverage.Apply(Unknowns.Part(together, block), block.Grid, reach);
            MovingAverage.Apply(Unknowns.Part(apart, block), block.Grid, reach);
        }

        return [.. together.Zip(apart, (a, b) => a / b)];
    }
}
