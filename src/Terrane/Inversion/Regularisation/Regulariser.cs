using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>Where a model stands: x, whose roughness is penalised, and y, whose size is damped.</summary>
internal sealed record Departure(double[] FromBackground, double[] FromStart);

/// <summary>The penalty λ |L x|² + |D y|²: roughness, whose weight is searched for, and damping, whose weight is fixed.</summary>
/// <param name="Differences">The rows of L.</param>
/// <param name="Damping">The diagonal of D: one over each unknown's prior deviation, or 0.</param>
internal sealed record Regulariser(IReadOnlyList<Difference> Differences, float[] Damping)
{
    /// <summary>Unknowns that may not change.</summary>
    public IReadOnlyList<int> Held { get; init; } = [];

    /// <summary>|L x|².</summary>
    public double Roughness(double[] x)
    {
        var repeated = Quads.Repeat(x);
        var rows = new Vector128<float>[x.Length];
        return Differences.GroupBy(term => term.Block.Count).Sum(terms =>
        {
            var scratch = rows.Length == terms.Key ? rows : new Vector128<float>[terms.Key];
            return terms.Sum(term => term.Sweep(repeated, Vector128<float>.One, default, scratch, null, ..)[0]);
        });
    }

    /// <summary>|D y|².</summary>
    public double Size(double[] y) => y.Select((value, i) => value * value * Damping[i] * Damping[i]).Sum();

    /// <summary>The diagonal of LᵀL.</summary>
    public float[] Diagonal()
    {
        float[] total = new float[Damping.Length];
        foreach (var term in Differences)
        {
            float[] diagonal = term.Diagonal();
            for (int i = 0; i < diagonal.Length; i++)
                total[term.Block.Offset + i] += diagonal[i];
        }

        return total;
    }

    public void ClearHeld(Vector128<float>[] vector)
    {
        foreach (int unknown in Held)
            vector[unknown] = default;
    }

    /// <summary>What the penalty's rows would like a step to make of them: −√λ L x for each difference, and last −D y.</summary>
    public Vector128<float>[][] RightSide(Departure? departure, Vector128<float> rootSmoothing)
    {
        Vector128<float>[][] rows =
            [.. Differences.Select(term => new Vector128<float>[term.Block.Count]), new Vector128<float>[Damping.Length]];
        if (departure is null)
            return rows;

        var x = Quads.Repeat(departure.FromBackground);
        for (int term = 0; term < Differences.Count; term++)
            Differences[term].Sweep(x, -rootSmoothing, default, rows[term], null, ..);
        for (int i = 0; i < Damping.Length; i++)
            rows[^1][i] = Vector128.Create((float)(-Damping[i] * departure.FromStart[i]));
        return rows;
    }

    /// <summary>For the stacked matrix K = [√λ L; D]: u ← K x + keep × u, and sum += Kᵀu. Returns |u|².</summary>
    public Vector256<double> Sweep(
        Vector128<float>[] x, Vector128<float> rootSmoothing, Vector128<float> keep, Vector128<float>[][] u,
        Vector128<float>[] sum, RunContext run)
    {
        Vector256<double> Within(Slab slab)
        {
            var squares = Damp(x, keep, u[^1], sum, slab.From, slab.To);
            foreach (int term in slab.Terms)
            {
                var nodes = (slab.From - Differences[term].Block.Offset)..(slab.To - Differences[term].Block.Offset);
                squares += Differences[term].Sweep(x, rootSmoothing, keep, u[term], sum, nodes);
            }

            return squares;
        }

        // A slab's rows reach into the next, so the even slabs go first and then the odd ones.
        var (slabs, workers) = (Slabs, run.ForLength(x.Length));
        return Enumerable.Range(0, 2)
            .SelectMany(parity => workers.Map((slabs.Length + 1 - parity) / 2, k => Within(slabs[2 * k + parity])))
            .Aggregate((a, b) => a + b);
    }

    private Slab[] Slabs => field ??= [.. Cut()];

    /// <summary>Covers the unknowns with slabs that fit in the cache, each at least as thick as a row is long.</summary>
    private IEnumerable<Slab> Cut()
    {
        int done = 0;
        foreach (var terms in Differences.Index().GroupBy(term => term.Item.Block).OrderBy(terms => terms.Key.Offset))
        {
            var (block, plane) = (terms.Key, terms.Key.StrideOf(0));
            yield return new(done, block.Offset, []);
            int[] numbers = [.. terms.Select(term => term.Index)];
            done = block.Offset + block.Count;
            for (int from = block.Offset, length = plane * Math.Max(2, Stripes.Length / plane); from < done; from += length)
                yield return new(from, Math.Min(from + length, done), numbers);
        }

        yield return new(done, Damping.Length, []);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector256<double> Damp(
        Vector128<float>[] x, Vector128<float> keep, Vector128<float>[] damped, Vector128<float>[] sum, int from, int to)
    {
        Vector256<double> squares = default;
        float[] damping = Damping;
        for (int i = from; i < to; i++)
        {
            if (damping[i] == 0)
                continue;

            damped[i] = damping[i] * x[i] + keep * damped[i];
            sum[i] += damping[i] * damped[i];
            squares += Quads.Widen(damped[i] * damped[i]);
        }

        return squares;
    }

    /// <summary>A run of unknowns, and the differences that act on them.</summary>
    private sealed record Slab(int From, int To, int[] Terms);
}
