using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Terrane.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Terrane.Inversion;

/// <summary>Solves a <see cref="PenalisedSystem"/> in each lane, by conjugate gradients with a diagonal preconditioner.</summary>
internal readonly ref struct ConjugateGradients<TV>
    where TV : unmanaged, ILanes<TV, float>
{
    private const int MostIterations = 600, Vectors = 5;

    /// <summary>Inner products are summed in blocks this long, so that single precision suffices for a million nodes.</summary>
    private const int Block = 256;

    private readonly PenalisedEquations equations;
    private readonly Span<TV> x, residual, direction, product, scale, squaredWeights;
    private readonly TV alpha2, beta2;

    /// <param name="equations">The matrices.</param>
    /// <param name="systems">No more than there are lanes.</param>
    /// <param name="memory">As long as <see cref="Registers"/> says.</param>
    public ConjugateGradients(PenalisedEquations equations, PenalisedSystem[] systems, Span<TV> memory)
    {
        int n = equations.Damping.Length;
        memory.Clear();
        this.equations = equations;
        x = memory[..n];
        residual = memory.Slice(n, n);
        direction = memory.Slice(2 * n, n);
        product = memory.Slice(3 * n, n);
        scale = memory.Slice(4 * n, n);
        squaredWeights = memory[(Vectors * n)..];
        foreach (var (lane, system) in systems.Index())
        {
            Lane(ref alpha2, lane) = (float)(system.Alpha * system.Alpha);
            Lane(ref beta2, lane) = (float)(system.Beta * system.Beta);
            foreach (var (column, value) in system.Spikes)
                Lane(ref residual[column], lane) = value;
        }

        LoadData(systems);
        Precondition();
    }

    public static int Registers(PenalisedEquations equations) => Vectors * equations.Damping.Length + equations.Rows.Length;

    [MethodImpl(AggressiveOptimization)]
    public void Iterate(double tolerance, CancellationToken cancellation)
    {
        TV size = ScaledResidual(), goal = TV.Broadcast((float)(tolerance * tolerance)) * size, carry = default;
        for (int iteration = 0; iteration < MostIterations && TV.Any(size > goal); iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int i = 0; i < x.Length; i++)
            {
                direction[i] = TV.MultiplyAdd(carry, direction[i], scale[i] * residual[i]);
                product[i] = beta2 * TV.Broadcast(equations.Damping[i] * equations.Damping[i]) * direction[i];
            }

            AddNormal(equations.Roughness, [alpha2], direction, product);
            AddNormal(equations.Rows, squaredWeights, direction, product);

            // A lane that has converged stands still, so that its answer does not depend on the others.
            TV active = size > goal, stride = active & (size / Dot(direction, product));
            for (int i = 0; i < x.Length; i++)
            {
                x[i] = TV.MultiplyAdd(stride, direction[i], x[i]);
                residual[i] -= stride * product[i];
            }

            var next = ScaledResidual();
            (carry, size) = (active & (next / size), next);
        }
    }

    /// <summary>x or GᵀW²G x, in the first so many lanes.</summary>
    [MethodImpl(AggressiveOptimization)]
    public double[][] Results(int count, bool isResolved)
    {
        product.Clear();
        if (isResolved)
            AddNormal(equations.Rows, squaredWeights, x, product);

        var results = new double[count][];
        for (int lane = 0; lane < count; lane++)
        {
            results[lane] = new double[x.Length];
            for (int i = 0; i < x.Length; i++)
                results[lane][i] = Lane(ref isResolved ? ref product[i] : ref x[i], lane);
        }

        return results;
    }

    [MethodImpl(AggressiveInlining)]
    private static ref float Lane(ref TV lanes, int lane) => ref Unsafe.Add(ref Unsafe.As<TV, float>(ref lanes), lane);

    /// <summary>sum += Aᵀ diag(weights) A v, in one pass over the rows. A single weight serves them all.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static void AddNormal(ReadOnlyMemory<SparseEntry>[] rows, scoped ReadOnlySpan<TV> weights, Span<TV> v, Span<TV> sum)
    {
        ref TV from = ref MemoryMarshal.GetReference(v), to = ref MemoryMarshal.GetReference(sum);
        for (int index = 0; index < rows.Length; index++)
        {
            TV a = default, b = default, c = default, d = default;
            ReadOnlySpan<SparseEntry> row = rows[index].Span, rest = row;
            for (; rest.Length >= 4; rest = rest[4..])
            {
                a = TV.MultiplyAdd(Unsafe.Add(ref from, (uint)rest[0].Column), TV.Broadcast(rest[0].Value), a);
                b = TV.MultiplyAdd(Unsafe.Add(ref from, (uint)rest[1].Column), TV.Broadcast(rest[1].Value), b);
                c = TV.MultiplyAdd(Unsafe.Add(ref from, (uint)rest[2].Column), TV.Broadcast(rest[2].Value), c);
                d = TV.MultiplyAdd(Unsafe.Add(ref from, (uint)rest[3].Column), TV.Broadcast(rest[3].Value), d);
            }

            foreach (ref readonly var entry in rest)
                a = TV.MultiplyAdd(Unsafe.Add(ref from, (uint)entry.Column), TV.Broadcast(entry.Value), a);

            var weighted = (a + b + (c + d)) * weights[Math.Min(index, weights.Length - 1)];
            foreach (ref readonly var entry in row)
            {
                ref var target = ref Unsafe.Add(ref to, (uint)entry.Column);
                target = TV.MultiplyAdd(weighted, TV.Broadcast(entry.Value), target);
            }
        }
    }

    /// <summary>Σ a b, times c if that is given.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static TV Dot(Span<TV> a, Span<TV> b, Span<TV> c = default)
    {
        TV total = default;
        for (int first = 0; first < a.Length; first += Block)
        {
            TV sum = default;
            for (int i = first, end = Math.Min(first + Block, a.Length); i < end; i++)
                sum = TV.MultiplyAdd(c.IsEmpty ? a[i] : a[i] * c[i], b[i], sum);
            total += sum;
        }

        return total;
    }

    private TV ScaledResidual() => Dot(residual, residual, scale);

    /// <summary>Sets the weights, adds GᵀW²d to the residual, and leaves the diagonal of GᵀW²G in the scale.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void LoadData(PenalisedSystem[] systems)
    {
        for (int datum = 0; datum < squaredWeights.Length; datum++)
        {
            TV data = default;
            for (int lane = 0; lane < systems.Length; lane++)
            {
                var system = systems[lane];
                Lane(ref squaredWeights[datum], lane) = (float)(system.Weights[datum] * system.Weights[datum]);
                Lane(ref data, lane) = system.Data.Length > 0 ? (float)system.Data[datum] : 0;
            }

            TV weight = squaredWeights[datum], pull = weight * data;
            foreach (var (column, value) in equations.Rows[datum].Span)
            {
                residual[column] = TV.MultiplyAdd(pull, TV.Broadcast(value), residual[column]);
                scale[column] = TV.MultiplyAdd(weight, TV.Broadcast(value * value), scale[column]);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void Precondition()
    {
        foreach (var row in equations.Roughness)
        {
            foreach (var (column, value) in row.Span)
                scale[column] = TV.MultiplyAdd(alpha2, TV.Broadcast(value * value), scale[column]);
        }

        for (int i = 0; i < scale.Length; i++)
        {
            var diagonal = TV.MultiplyAdd(beta2, TV.Broadcast(equations.Damping[i] * equations.Damping[i]), scale[i]);
            scale[i] = (diagonal > default(TV)) & (TV.Broadcast(1) / diagonal);
        }
    }
}
