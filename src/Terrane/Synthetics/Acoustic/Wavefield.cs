using System.Runtime.CompilerServices;
using Terrane.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;
using static Terrane.Numerics.LaneWindow;

namespace Terrane.Synthetics;

/// <summary>
/// Pressure and particle velocity in a window of the grid, stepped a column at a time: ρ ∂v/∂t = −∇p and ∂p/∂t = −K ∇·v
/// (Virieux, 1986). Edges absorb by convolutional perfectly matched layers (Komatitsch and Martin, 2007), and a free surface is
/// a mirror. One worker owns it, and uses it for one shot after another.
/// </summary>
internal sealed unsafe class Wavefield
{
    /// <summary>Columns by which the horizontal velocity is stepped ahead of the pressure that needs it.</summary>
    public const int Lead = 3;

    /// <summary>Columns of zeros on each side, as far as the stencil reaches.</summary>
    private const int Halo = Lead + 4;

    /// <summary>What would come back from an absorbing edge at normal incidence, were it not on a grid.</summary>
    private const double Echo = 1e-8;

    /// <summary>Noise far below any signal. Without it, values ahead of the wave pass through the slow subnormal range.</summary>
    private const float Hush = 1e-18f;

    private const int Border = AcousticGrid.Border;

    private readonly AcousticGrid grid;
    private readonly AlignedFloats storage;
    private readonly int stride, rows, size;
    private readonly float w0, w1, w2, w3;
    private readonly double damping;
    private readonly Column[] columns;

    /// <summary>The pressure. Two velocities and the four memories of the edges follow it, <see cref="size"/> apart.</summary>
    private readonly float* pressure;

    private readonly float* fadeOnRows, fadeBetweenRows;

    /// <param name="grid">The model.</param>
    /// <param name="stencil">The derivative.</param>
    /// <param name="step">In seconds.</param>
    /// <param name="widest">The most columns in any window.</param>
    public Wavefield(AcousticGrid grid, Stencil stencil, double step, int widest)
    {
        (this.grid, rows, columns) = (grid, grid.Rows, new Column[widest]);

        // An odd number of cache lines to a column keeps neighbouring columns out of each other's cache sets.
        stride = (rows / 16 + 1 | 1) * 16;
        size = (widest + 2 * Halo + 1) * stride;
        storage = new(7 * size + 2 * stride);
        pressure = storage.Start + Halo * stride + 16;
        fadeOnRows = storage.Start + 7 * size;
        fadeBetweenRows = fadeOnRows + stride;

        float Weight(int m) => (float)(-stencil.Weights[m] * step / grid.Spacing);
        (w0, w1, w2, w3) = (Weight(0), Weight(1), Weight(2), Weight(3));
        damping = -1.5 * Math.Log(Echo) * grid.Fastest.Max() * step / (Border * grid.Spacing);
    }

    /// <summary>Starts again at rest, on some columns of the grid.</summary>
    public void Reset(int first, int count)
    {
        storage.Clear();
        var random = new RandomStream(0);
        for (int row = 0; row < rows; row++)
        {
            fadeOnRows[row] = Fade(row, rows, !grid.HasFreeSurface);
            fadeBetweenRows[row] = Fade(row + 0.5, rows, !grid.HasFreeSurface);
        }

        for (int column = 0; column < count; column++)
        {
            columns[column] = new(
                grid.FirstAlike[first + column] * rows, grid.FirstAlike[first + Math.Min(column + Lead, count - 1)] * rows,
                Fade(column, count, true), Fade(column + Lead + 0.5, count, true));
            for (int row = 1; row < rows; row++)
                pressure[column * stride + row] = Hush * (float)(random.Uniform() - 0.5);
        }
    }

    public Span<float> Pressure(int column) => new(pressure + column * stride, rows);

    /// <summary>
    /// Advances the upper rows of a column in one pass: the horizontal velocity <see cref="Lead"/> columns ahead, the vertical
    /// velocity one register below, and then the pressure. Columns must come from left to right.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void Step<TV>(int column, int depth)
        where TV : unmanaged, ILanes<TV, float>
    {
        var (material, materialAhead, side, sideAhead) = columns[column];
        float* p = pressure + column * stride;
        float* lightX = grid.Across.Start + materialAhead, lightZ = grid.Down.Start + material;
        float* modulus = grid.Modulus.Start + material;
        nint next = stride, field = size, top = grid.HasFreeSurface ? 0 : Border, bottom = rows - Border;
        TV c0 = TV.Broadcast(w0), c1 = TV.Broadcast(w1), c2 = TV.Broadcast(w2), c3 = TV.Broadcast(w3);
        if (top == 0)
            (p[-1], p[-2], p[-3]) = (-p[1], -p[2], -p[3]);

        TV here = TV.Load(in p[0]), below = TV.Load(in p[TV.Count]);
        var dz = SlopeBelow(TV.Load(in p[-TV.Count]), here, below, c0, c1, c2, c3);
        var vz = Advance(p + 2 * field, lightZ, Absorb(dz, p + 3 * field, TV.Load(in fadeBetweenRows[0])));
        if (top == 0)
            MirrorVelocity(p + 2 * field);
        var vzAbove = TV.Load(in p[2 * field - TV.Count]);

        for (nint row = 0; row < depth; row += TV.Count, p += TV.Count)
        {
            bool atEdge = row < top || row + TV.Count >= bottom;
            var deeper = TV.Load(in p[2 * TV.Count]);
            dz = SlopeBelow(here, below, deeper, c0, c1, c2, c3);
            if (atEdge)
                dz = Absorb(dz, p + 3 * field + TV.Count, TV.Load(in fadeBetweenRows[row + TV.Count]));
            var vzBelow = Advance(p + 2 * field + TV.Count, lightZ + row + TV.Count, dz);

            float* ahead = p + Lead * next;
            var dx = SlopeAcross(ahead, next, here, TV.Load(in ahead[4 * next]), c0, c1, c2, c3);
            if (sideAhead < 1)
                dx = Absorb(dx, p + 4 * field, TV.Broadcast(sideAhead));
            var vx = Advance(ahead + field, lightX + row, dx);

            float* behind = p + field - next;
            dx = SlopeAcross(behind, next, TV.Load(in behind[-3 * next]), vx, c0, c1, c2, c3);
            if (side < 1)
                dx = Absorb(dx, p + 5 * field, TV.Broadcast(side));
            dz = SlopeAbove(vzAbove, vz, vzBelow, c0, c1, c2, c3);
            if (atEdge)
                dz = Absorb(dz, p + 6 * field, TV.Load(in fadeOnRows[row]));
            TV.Store(TV.MultiplyAdd(TV.Load(in modulus[row]), dx + dz, here), ref p[0]);
            (here, below, vzAbove, vz) = (below, deeper, vz, vzBelow);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void MirrorVelocity(float* vz) => (vz[-1], vz[-2], vz[-3], vz[-4]) = (vz[0], vz[1], vz[2], vz[3]);

    /// <summary>Adds a slope over the density to a velocity, and gives the sum.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TV Advance<TV>(float* velocity, float* light, TV slope)
        where TV : unmanaged, ILanes<TV, float>
    {
        var sum = TV.MultiplyAdd(TV.Load(in *light), slope, TV.Load(in *velocity));
        TV.Store(sum, ref *velocity);
        return sum;
    }

    /// <summary>The derivative half-way from a column to the next, times −Δt, given the outermost two values.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TV SlopeAcross<TV>(float* f, nint next, TV leftmost, TV rightmost, TV c0, TV c1, TV c2, TV c3)
        where TV : unmanaged, ILanes<TV, float>
    {
        var sum = c0 * (TV.Load(in f[next]) - TV.Load(in f[0]));
        sum = TV.MultiplyAdd(c1, TV.Load(in f[2 * next]) - TV.Load(in f[-next]), sum);
        sum = TV.MultiplyAdd(c2, TV.Load(in f[3 * next]) - TV.Load(in f[-2 * next]), sum);
        return TV.MultiplyAdd(c3, rightmost - leftmost, sum);
    }

    /// <summary>The same half a cell below each row.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TV SlopeBelow<TV>(TV above, TV f, TV below, TV c0, TV c1, TV c2, TV c3)
        where TV : unmanaged, ILanes<TV, float>
    {
        var sum = c0 * (Later(f, below, 1) - f);
        sum = TV.MultiplyAdd(c1, Later(f, below, 2) - Earlier(above, f, 1), sum);
        sum = TV.MultiplyAdd(c2, Later(f, below, 3) - Earlier(above, f, 2), sum);
        return TV.MultiplyAdd(c3, Later(f, below, 4) - Earlier(above, f, 3), sum);
    }

    /// <summary>The same half a cell above each row.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TV SlopeAbove<TV>(TV above, TV f, TV below, TV c0, TV c1, TV c2, TV c3)
        where TV : unmanaged, ILanes<TV, float>
    {
        var sum = c0 * (f - Earlier(above, f, 1));
        sum = TV.MultiplyAdd(c1, Later(f, below, 1) - Earlier(above, f, 2), sum);
        sum = TV.MultiplyAdd(c2, Later(f, below, 2) - Earlier(above, f, 3), sum);
        return TV.MultiplyAdd(c3, Later(f, below, 3) - Earlier(above, f, 4), sum);
    }

    /// <summary>The derivative less its own recent average, which is what stretching the coordinate comes to.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TV Absorb<TV>(TV slope, float* memory, TV fade)
        where TV : unmanaged, ILanes<TV, float>
    {
        var stretched = fade * (TV.Load(in *memory) + slope);
        TV.Store(stretched - slope, ref *memory);
        return stretched;
    }

    /// <summary>1/(1 + dΔt) at a place on an axis, where d grows as the square of the distance into the edge.</summary>
    private float Fade(double place, int count, bool bothEnds)
    {
        double inside = Math.Max(bothEnds ? Border - 0.5 - place : 0, place - (count - Border));
        return inside <= 0 ? 1 : (float)(1 / (1 + damping * inside * inside / (Border * Border)));
    }

    /// <summary>Where in the grid a column's material starts and how much it fades, here and <see cref="Lead"/> ahead.</summary>
    private readonly record struct Column(int Material, int MaterialAhead, float Fade, float FadeAhead);
}
