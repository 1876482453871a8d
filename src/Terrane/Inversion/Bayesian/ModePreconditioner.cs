using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>
/// An approximate inverse of the Hessian I + H over a prior's modes, by partial Cholesky factorisation. The leading modes, which
/// the data see best, are eliminated exactly from the next strongest. What remains is taken as diagonal, but for each cluster.
/// </summary>
internal sealed class ModePreconditioner
{
    private const int MostLeading = 512, MostCoupled = 16_384;

    /// <summary>A mode with a lower ratio of signal to noise than this is left to its prior.</summary>
    private const double Weakest = 0.3;

    /// <summary>
    /// The leading modes take over most of what the data say of another field mode, and leave it about this part.
    /// </summary>
    private const double Remaining = 0.5;

    private readonly float[] diagonal;
    private readonly DenseBlock leading;
    private readonly DenseBlock[] clusters = [];
    private readonly int[] coupled;

    // H between each coupled mode and the leading ones.
    private readonly float[][] couplings;
    private readonly LaneArray room, reduced, lead;

    /// <param name="signalToNoise">The diagonal of H, roughly.</param>
    /// <param name="isLateral">Whether each mode is lateral structure of a field.</param>
    /// <param name="sets">Clusters: small sets of modes, between which H is 0.</param>
    /// <param name="multiply">Sets its second argument to H times its first.</param>
    public ModePreconditioner(double[] signalToNoise, bool[] isLateral, int[][] sets, Action<LaneArray, LaneArray> multiply)
    {
        diagonal = [.. signalToNoise.Select((ratio, k) => (float)(isLateral[k] ? Remaining * ratio : ratio))];
        LaneArray probe = new(signalToNoise.Length), product = reduced = new(signalToNoise.Length);
        void Probe(IEnumerable<(int Lane, int Mode)> ones)
        {
            probe.Span.Clear();
            foreach (var (lane, mode) in ones)
                probe[mode, lane] = 1;
            multiply(probe, product);
        }

        double[] Column(int[] modes, int lane) => Array.ConvertAll(modes, mode => (double)product[mode, lane]);
        if (sets.Length > 0)
        {
            Probe(sets.SelectMany(set => set.Index()));
            clusters = Array.ConvertAll(sets, modes =>
                new DenseBlock(modes, [.. modes.Select((_, lane) => Column(modes, lane))]));
        }

        int[] strongest = [.. Enumerable.Range(0, signalToNoise.Length).Where(k => signalToNoise[k] > Weakest)];
        Array.Sort(Array.ConvertAll(strongest, k => (-signalToNoise[k], k)), strongest);
        int[] first = Leading([.. strongest.Except(sets.SelectMany(set => set))], signalToNoise);
        coupled = [.. strongest.Except(first).Take(MostCoupled).Order()];
        couplings = Array.ConvertAll(coupled, _ => new float[first.Length]);
        List<double[]> rows = [];
        foreach (int[] batch in first.Chunk(LaneArray.Lanes))
        {
            Probe(batch.Index());
            for (int k = 0; k < coupled.Length; k++)
                product[coupled[k]].CopyTo(couplings[k], rows.Count);
            int[] sofar = first[..(rows.Count + batch.Length)];
            rows.AddRange(batch.Select((_, lane) => Column(sofar, lane)));
        }

        (leading, room, lead) = (new(first, [.. rows]), new(Math.Max(first.Length, LaneArray.Lanes)), new(first.Length));
    }

    /// <summary>result ← M⁻¹ vector, where lateral modes have a precision other than 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(LaneArray vector, LaneArray result, bool[] isLateral, Vector512<float> lateralPrecision)
    {
        var work = lead.Span;
        int[] first = leading.Modes;
        vector.Span.CopyTo(reduced.Span);
        leading.Solve(vector, result, room);
        for (int a = 0; a < work.Length; a++)
            work[a] = result[first[a]];
        for (int k = 0; k < coupled.Length; k++)
            reduced[coupled[k]] -= DenseBlock.Dot(work, couplings[k]);

        for (int k = 0; k < diagonal.Length; k++)
            result[k] = reduced[k] / (Vector512.Create(diagonal[k]) + (isLateral[k] ? lateralPrecision : Vector512<float>.One));
        foreach (var cluster in clusters)
            cluster.Solve(reduced, result, room);

        work.Clear();
        for (int k = 0; k < coupled.Length; k += 4)
        {
            var (b, c, d) =
                (Math.Min(k + 1, coupled.Length - 1), Math.Min(k + 2, coupled.Length - 1), Math.Min(k + 3, coupled.Length - 1));
            Vector512<float> va = result[coupled[k]], vb = b > k ? result[coupled[b]] : default;
            Vector512<float> vc = c > b ? result[coupled[c]] : default, vd = d > c ? result[coupled[d]] : default;
            var (ra, rb, rc, rd) = (couplings[k], couplings[b], couplings[c], couplings[d]);
            for (int a = 0; a < work.Length; a++)
                work[a] += va * ra[a] + vb * rb[a] + (vc * rc[a] + vd * rd[a]);
        }

        for (int a = 0; a < work.Length; a++)
            reduced[first[a]] -= work[a];
        leading.Solve(reduced, result, room);
    }

    /// <summary>
    /// Sixteen more leading modes cost one product with H. The iterations that remain go as the root of the greatest ratio that
    /// is left out, so the sum of the two is made least.
    /// </summary>
    private static int[] Leading(int[] strongest, double[] signalToNoise)
    {
        const int Lanes = LaneArray.Lanes;
        double Cost(int batches) =>
            batches + Math.Sqrt(signalToNoise[strongest[Math.Min(batches * Lanes, strongest.Length - 1)]]);
        return strongest.Length < Lanes ? []
            : strongest[..(Lanes * Enumerable.Range(0, Math.Min(MostLeading, strongest.Length) / Lanes + 1).MinBy(Cost))];
    }
}
