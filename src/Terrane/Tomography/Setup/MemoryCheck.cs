using System.Runtime.CompilerServices;
using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Traveltimes;

namespace Terrane.Tomography;

/// <summary>Refuses grids and matrices that cannot fit in memory, before any is made.</summary>
internal static class MemoryCheck
{
    /// <summary>LSQR's vectors, the penalty's rows and the models, for each unknown.</summary>
    private const int BytesPerUnknown = 600;

    /// <summary>The posterior's vectors, which hold sixteen problems at once.</summary>
    private const int PosteriorBytesPerUnknown = 600;

    /// <summary>An observation, its predictions and weights, its share of those vectors, and its path.</summary>
    private const int BytesPerPick = 1500;

    /// <summary>Their mean length is then known to about a tenth.</summary>
    private const int SampledRays = 40;

    /// <summary>A time field is one array, and so holds at most this many values.</summary>
    private const double MostValues = 2e9;

    private static double Available => 0.8 * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>Checks a design, from a low estimate of its matrix.</summary>
    public static void Require(GridDesign design, Survey survey, TomographySettings settings, bool inverts, RunContext run) =>
        Require(design, survey, settings, inverts ? MatrixBytes(design, survey) : null, run);

    /// <summary>Checks a problem whose matrix could be a large part of the memory, from a sample of its own rays.</summary>
    public static void Require(Problem problem, RunContext run)
    {
        // A generous bound: a ray that crosses the whole model each way, and touches twelve nodes in every cell.
        var (design, size) = (problem.Design, problem.Design.High - problem.Design.Low);
        double cells = (size.X + size.Y) / design.Spacing + 2 * size.Z / design.DepthSpacing;
        if (12 * cells * Unsafe.SizeOf<SparseEntry>() * problem.Observations.Length / run.Ranks.Count > Available / 4)
            Require(design, problem.Survey, problem.Settings, MeasuredMatrixBytes(problem, run), run);
    }

    /// <summary>The size of the matrix, from the rows of a few picks in the starting model.</summary>
    public static double MeasuredMatrixBytes(Problem problem, RunContext run)
    {
        var few = problem.Survey with { Observations = [.. Statistics.Selection(problem.Observations, SampledRays)] };
        var sample = new TravelTimeInversion(problem with { Survey = few }, run.Inner);
        var rows = TravelTimes.PredictionsOf(sample.Inverse.Evaluate(sample.Unknowns.Of(problem.Start), run.Inner));
        return rows.Average(one => one.Row.Length) * Unsafe.SizeOf<SparseEntry>() * problem.Observations.Length;
    }

    /// <summary>A low estimate of the rows: a ray touches three nodes for each cell of offset, or six in a volume.</summary>
    public static double MatrixBytes(GridDesign design, Survey survey) =>
        survey.Local.Sum(one => one.Offset) / design.Spacing * (design.IsFlat ? 3 : 6) * Unsafe.SizeOf<SparseEntry>();

    private static void Require(GridDesign design, Survey survey, TomographySettings settings, double? rows, RunContext run)
    {
        var (available, inverts) = (Available, rows is not null);
        bool restarts = survey.Phases.Any(phase => phase.Kind != PhaseKind.First);
        int perNode = RayEngine.BytesPerNode(settings.Solver, restarts), lanes = IEikonalSolver.Create(settings.Solver).Lanes;
        int busy = Math.Clamp(survey.Gathers.Length * survey.Phases.Length / lanes + 1, 1, run.Work.Workers);
        var modelSpacing = new Point3(design.Spacing, design.Spacing, Math.Sqrt(design.DepthSpacing * design.DeepSpacing));
        double Nodes(Point3 spacing)
        {
            var counts = PropagationGrid.Counts(design.High - design.Low, spacing);
            return counts.X * counts.Y * (counts.Z + 2);
        }

        double matrix = (rows ?? 0) / run.Ranks.Count, picks = inverts ? (double)BytesPerPick * survey.Observations.Length : 0;
        bool hasPosterior = settings.EstimatesNoise || (settings.Range && settings.MaxIterations != 0);
        int waves = survey.Phases.DistinctBy(phase => phase.Wave).Count();
        int perUnknown = waves * (BytesPerUnknown + (hasPosterior ? PosteriorBytesPerUnknown : 0));
        double Bytes(double coarser)
        {
            double nodes = Nodes(coarser * design.Propagation);
            double unknowns = inverts ? Nodes(coarser * modelSpacing) : 0;
            return nodes * lanes > MostValues
                ? Math.Max(2 * available, nodes * perNode)
                : nodes * perNode * busy + unknowns * perUnknown + matrix / coarser + picks;
        }

        if (Bytes(1) <= available)
            return;

        if (picks > 0.9 * available)
        {
            throw new InputException(
                $"The picks alone would need {picks / 1e9:G3} GB of memory, and {available / 1e9:G3} GB is available.",
                "Keep fewer of them with --thin, or use a machine with more memory.");
        }

        double factor = 1;
        while (Bytes(factor) > available)
            factor *= 1.05;
        var unit = survey.Picks.LengthUnit;
        double fitting = Nice.Digits(unit.FromSi((inverts ? design.Spacing : design.Propagation.X) * factor * 1.06), 2);
        throw new InputException(
            $"The grid would need {Bytes(1) / 1e9:G3} GB of memory, and {available / 1e9:G3} GB is available.",
            $"Use --spacing {fitting}{unit.Symbol} or coarser, "
            + $"and make any other spacing that you set {factor:G2} times as coarse."
            + (matrix > Bytes(1) / 2 ? " Most of it is for the rays, which the ranks of a cluster would divide." : ""));
    }
}
