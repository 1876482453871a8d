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

    /// <summary>A time field is one array, and so holds at most this many values.</summary>
    private const double MostValues = 2e9;

    public static void Require(GridDesign design, Survey survey, TomographySettings settings, bool inverts, RunContext run)
    {
        double available = 0.8 * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        bool restarts = survey.Phases.Any(phase => phase.Kind != PhaseKind.First);
        int perNode = RayEngine.BytesPerNode(settings.Solver, restarts), lanes = IEikonalSolver.Create(settings.Solver).Lanes;
        int busy = Math.Clamp(survey.Gathers.Length * survey.Phases.Length / lanes + 1, 1, run.Work.Workers);
        var modelSpacing = new Point3(design.Spacing, design.Spacing, Math.Sqrt(design.DepthSpacing * design.DeepSpacing));
        double Nodes(Point3 spacing)
        {
            var counts = PropagationGrid.Counts(design.High - design.Low, spacing);
            return counts.X * counts.Y * (counts.Z + 2);
        }

        double matrix = inverts ? MatrixBytes(design, survey) / run.Ranks.Count : 0;
        double Bytes(double coarser)
        {
            double nodes = Nodes(coarser * design.Propagation);
            double unknowns = inverts ? Nodes(coarser * modelSpacing) : 0;
            return nodes * lanes > MostValues
                ? Math.Max(2 * available, nodes * perNode)
                : nodes * perNode * busy + unknowns * BytesPerUnknown + matrix / coarser;
        }

        if (Bytes(1) <= available)
            return;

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

    /// <summary>A low estimate of the rows: a ray touches three nodes for each cell of offset, or six in a volume.</summary>
    public static double MatrixBytes(GridDesign design, Survey survey) =>
        survey.Local.Sum(one => one.Offset) / design.Spacing * (design.IsFlat ? 3 : 6) * Unsafe.SizeOf<SparseEntry>();
}
