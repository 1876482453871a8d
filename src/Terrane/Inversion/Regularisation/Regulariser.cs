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
    private Vector128<float>[][]? spareRows;

    /// <summary>Unknowns that may not change.</summary>
    public IReadOnlyList<int> Held { get; init; } = [];

    /// <summary>|L x|².</summary>
    public double Roughness(double[] x, RunContext run) => run.ForLength(x.Length)
        .Map(Slabs.Length, k => Slabs[k].Terms.Sum(term => Differences[term].Energy(x, Slabs[k].Nodes))).Sum();

    /// <summary>|D y|².</summary>
    public double Size(double[] y)
    {
        double sum = 0;
        for (int i = 0; i < y.Length; i++)
            sum += y[i] * y[i] * Damping[i] * Damping[i];
        return sum;
    }

    /// <summary>The diagonal of LᵀL.</summary>
    public float[] Diagonal() => Pyramids.Diagonal;

    /// <summary>The coarse grids of each block, which are costly to weigh and the same at every step.</summary>
    public RoughnessPyramids Pyramids => field ??= new(Differences, Damping.Length);

    public void ClearHeld(Vector128<float>[] vector)
    {
        foreach (int unknown in Held)
            vector[unknown] = default;
    }

    /// <summary>What the penalty's rows would like a step to make of them: −√λ L x for each difference, and last −D y.</summary>
    public Vector128<float>[][] RightSide(Departure? departure, Vector128<float> rootSmoothing, RunContext run)
    {
        Vector128<float>[][] rows =
            [.. Differences.Select(term => new Vector128<float>[term.Block.Count]), new Vector128<float>[Damping.Length]];
        if (departure is null)
            return rows;

        var x = Quads.Repeat(departure.FromBackground);
        InSlabs(run, slab =>
        {
            for (int i = slab.From; i < slab.To; i++)
                rows[^1][i] = Vector128.Create((float)(-Damping[i] * departure.FromStart[i]));
            return Rough(slab, x, -rootSmoothing, default, rows, null);
        });
        return rows;
    }

    /// <summary>For the stacked matrix K = [√λ L; D]: u ← K x + keep × u, and sum += Kᵀu. Returns |u|².</summary>
    public Vector256<double> Sweep(
        Vector128<float>[] x, Vector128<float> rootSmoothing, Vector128<float> keep, Vector128<float>[][] u,
        Vector128<float>[] sum, RunContext run) =>
        InSlabs(run, slab => Damp(x, keep, u[^1], sum, slab.From, slab.To) + Rough(slab, x, rootSmoothing, keep, u, sum));

    /// <summary>sum += LᵀL x.</summary>
    public void AddRoughNormal(Vector128<float>[] x, Vector128<float>[] sum, RunContext run)
    {
        var rows = Interlocked.Exchange(ref spareRows, null) ?? RightSide(null, default, run);
        InSlabs(run, slab => Rough(slab, x, Vector128<float>.One, default, rows, sum));
        spareRows = rows;
    }

    /// <summary>A slab's rows reach into the next, so the even slabs go first and then the odd ones.</summary>
    private Vector256<double> InSlabs(RunContext run, Func<Slab, Vector256<double>> work)
    {
        var (slabs, workers) = (Slabs, run.ForLength(Damping.Length));
        return Enumerable.Range(0, 2)
            .SelectMany(parity => workers.Map((slabs.Length + 1 - parity) / 2, k => work(slabs[2 * k + parity])))
            .Aggregate((a, b) => a + b);
    }

    private Vector256<double> Rough(
        Slab slab, Vector128<float>[] x, Vector128<float> scale, Vector128<float> keep, Vector128<float>[][] u,
        Vector128<float>[]? sum)
    {
        Vector256<double> squares = default;
        foreach (int term in slab.Terms)
            squares += Differences[term].Sweep(x, scale, keep, u[term], sum, slab.Nodes);
        return squares;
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
                yield return new(from, Math.Min(from + length, done), numbers, block.Offset);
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

    /// <summary>A run of unknowns, the differences that act on them, and where their block starts.</summary>
    private sealed record Slab(int From, int To, int[] Terms, int Offset = 0)
    {
        public Range Nodes => (From - Offset)..(To - Offset);
    }
}
