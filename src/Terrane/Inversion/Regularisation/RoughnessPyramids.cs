using System.Numerics.Tensors;

namespace Terrane.Inversion;

/// <summary>A grid with half the nodes of the one before it along one axis.</summary>
/// <param name="Halving">How it comes from that one.</param>
/// <param name="Penalty">The diagonal of LᵀL on it; 0 if it is only a step toward halving other axes too.</param>
/// <param name="Coherence">The factor on the restricted diagonal of the data's normal matrix; 0 likewise.</param>
internal sealed record CoarseGrid(AxisHalving Halving, float[] Penalty, float Coherence);

/// <summary>The ever coarser grids of each block that a <see cref="MultilevelPreconditioner"/> works on.</summary>
internal sealed class RoughnessPyramids
{
    public RoughnessPyramids(IEnumerable<Difference> differences, int unknowns)
    {
        Diagonal = new float[unknowns];
        Blocks = [.. differences.GroupBy(term => term.Block).Select(terms =>
        {
            float[][] diagonals = [.. terms.Select(term => term.Diagonal())];
            var total = Diagonal.AsSpan(terms.Key.Offset, terms.Key.Count);
            foreach (float[] diagonal in diagonals)
                TensorPrimitives.Add(total, diagonal, total);
            return (terms.Key, Coarsen(terms.Key, [.. terms], diagonals));
        })];
    }

    /// <summary>The diagonal of LᵀL on the grids themselves.</summary>
    public float[] Diagonal { get; }

    public IReadOnlyList<(GridBlock Block, List<CoarseGrid> Grids)> Blocks { get; }

    /// <summary>
    /// Halves the axes along which smoothing binds most tightly, round after round. The diagonals on each coarse grid are
    /// estimated by restricting the fine ones and scaling by the shape of the coarse basis function.
    /// </summary>
    private static List<CoarseGrid> Coarsen(GridBlock block, Difference[] terms, float[][] diagonals)
    {
        var grids = new List<CoarseGrid>();
        int[] counts = [.. block.Counts], halvings = [0, 0, 0];
        double[] strengths = [.. diagonals.Select(diagonal => diagonal.Sum(value => (double)value))];
        double Share(Difference term) => Enumerable.Range(0, 3).Aggregate(
            1.0, (share, axis) => share * AxisHalving.Energy(halvings[axis], axis == term.Axis ? term.Order : 0));

        while (counts.Any(count => count > 3))
        {
            double[] binding = [.. Enumerable.Range(0, 3).Select(axis =>
                counts[axis] <= 3 ? -1 : terms.Select((term, t) => term.Axis == axis ? strengths[t] * Share(term) : 0).Sum())];
            int[] axes = [.. Enumerable.Range(0, 3).Where(axis => binding[axis] >= binding.Max() / 4)];
            foreach (int axis in axes)
            {
                var halving = new AxisHalving(counts, axis);
                diagonals = [.. diagonals.Select(halving.Restrict)];
                (counts[axis], halvings[axis]) = (halving.CoarseCount, halvings[axis] + 1);
                float[] penalty = new float[diagonals[0].Length];
                for (int t = 0; t < terms.Length && axis == axes[^1]; t++)
                    TensorPrimitives.MultiplyAdd(diagonals[t], (float)Share(terms[t]), penalty, penalty);

                // A ray adds up coherently along the whole width of a coarse basis function.
                double energy = halvings.Aggregate(1.0, (share, times) => share * AxisHalving.Energy(times, 0));
                grids.Add(new(halving, penalty, axis == axes[^1] ? (float)((2 << halvings.Max()) * energy) : 0));
            }
        }

        return grids;
    }
}
