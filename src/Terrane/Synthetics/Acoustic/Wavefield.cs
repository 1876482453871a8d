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

    /// <summary>The most rows stepped at a time, so that the sixteen columns in use stay in the first cache.</summary>
    private const int BandRows = 400;

    private const int Border = AcousticGrid.Border;

    private readonly AcousticGrid grid;
    private readonly AlignedFloats storage;
    private readonly int stride, rows, size;
    private readonly float w0, w1, w2, w3;
    private readonly double damping;
    private readonly Column[] columns;
    private readonly float[] noise;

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
        storage = new(7 * size + 2 * rows);
        pressure = storage.Start + Halo * stride + 16;
        fadeOnRows = storage.Start + 7 * size;
        fadeBetweenRows = fadeOnRows + rows;

        // The velocities are held in units of the first weight, which saves a product in each derivative.
        float Weight(int m) => (float)(stencil.Weights[m] / stencil.Weights[0]);
        (w0, w1, w2, w3) = ((float)(stencil.Weights[0] * step / grid.Spacing), Weight(1), Weight(2), Weight(3));
        var random = new RandomStream(0);
        noise = [.. Enumerable.Range(0, 2 * rows).Select(_ => Hush * (float)(random.Uniform() - 0.5))];
        damping = -1.5 * Math.Log(Echo) * grid.Fastest.Max() * step / (Border * grid.Spacing);
    }

    /// <summary>Starts again at rest, on some columns of the grid.</summary>
    public void Reset(int first, int count)
    {
        storage.Clear();
        for (int row = 0; row < rows; row++)
        {
            fadeOnRows[row] = Fade(row, rows, !grid.HasFreeSurface);
            fadeBetweenRows[row] = Fade(row + 0.5, rows, !grid.HasFreeSurface);
        }

        for (int column = 0; column < count; column++)
        {
            // The first horizontal velocity to be stepped is the lead's width in, so the left edge begins there.
            columns[column] = new(
                grid.FirstAlike[first + column] * rows, grid.FirstAlike[first + Math.Min(column + Lead, count - 1)] * rows,
                Fade(column - Lead, count - Lead, true), Fade(column + 0.5, count - Lead, true));
            noise.AsSpan(column * 37 % rows, rows - 1).CopyTo(Pressure(column)[1..]);
        }
    }

    public Span<float> Pressure(int column) => new(pressure + column * stride, rows);

    /// <summary>
    /// Advances the upper rows of some columns: in each the vertical velocity, the horizontal one <see cref="Lead"/> columns
    /// ahead, and then the pressure. Columns must come from left to right.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void Step<TV>(int from, int to, int depth)
        where TV : unmanaged, ILanes<TV, float>
    {
        int bands = (depth + BandRows - 1) / BandRows, height = (depth / 16 + bands - 1) / bands * 16;
        for (int top = 0; top < depth; top += height)
        {
            // The vertical velocity keeps ahead of the band, since the pressure needs it from below.
            int bottom = Math.Min(depth, top + height);
            for (int column = from; column < to; column++)
            {
                StepDown<TV>(column, top == 0 ? 0 : top + 16, Math.Min(depth, bottom + 16));
                StepAcross<TV>(column, top, bottom);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void StepDown<TV>(int column, nint from, nint to)
        where TV : unmanaged, ILanes<TV, float>
    {
        float* p = pressure + column * stride, vz = p + 2 * (nint)size, light = grid.Down.Start + columns[column].Material;
        nint top = grid.HasFreeSurface ? 0 : Border;
        nuint inner = (nuint)(rows - Border - top);
        TV c1 = TV.Broadcast(w1), c2 = TV.Broadcast(w2), c3 = TV.Broadcast(w3);
        if (top + from == 0)
            (p[-1], p[-2], p[-3]) = (-p[1], -p[2], -p[3]);

        TV above = TV.Load(in p[from - TV.Count]), here = TV.Load(in p[from]);
        for (nint row = from; row < to; row += TV.Count)
        {
            var below = TV.Load(in p[row + TV.Count]);
            var dz = Later(here, below, 1) - here;
            dz = TV.MultiplyAdd(c1, Later(here, below, 2) - Earlier(above, here, 1), dz);
            dz = TV.MultiplyAdd(c2, Later(here, below, 3) - Earlier(above, here, 2), dz);
            dz = TV.MultiplyAdd(c3, Later(here, below, 4) - Earlier(above, here, 3), dz);
            if ((nuint)(row - top) >= inner)
                dz = Absorb(dz, vz + size + row, TV.Load(in fadeBetweenRows[row]));
            Advance(vz + row, light + row, dz);
            (above, here) = (here, below);
        }

        if (top + from == 0)
            (vz[-1], vz[-2], vz[-3], vz[-4]) = (vz[0], vz[1], vz[2], vz[3]);
    }

    [MethodImpl(AggressiveOptimization)]
    private void StepAcross<TV>(int column, nint from, nint to)
        where TV : unmanaged, ILanes<TV, float>
    {
        var (material, materialAhead, side, sideAhead) = columns[column];
        float* p = pressure + column * stride + from;
        float* light = grid.Across.Start + materialAhead, modulus = grid.Modulus.Start + material;
        nint next = stride * sizeof(float), field = size, top = grid.HasFreeSurface ? 0 : Border;
        nuint inner = (nuint)(rows - Border - top);
        bool atSide = side < 1 || sideAhead < 1;
        TV scale = TV.Broadcast(w0 * w0), c1 = TV.Broadcast(w1), c2 = TV.Broadcast(w2), c3 = TV.Broadcast(w3);
        TV above = TV.Load(in p[2 * field - TV.Count]), vz = TV.Load(in p[2 * field]);
        for (nint row = from; row < to; row += TV.Count, p += TV.Count)
        {
            var here = TV.Load(in *p);
            byte* ahead = (byte*)p + 4 * next, behind = (byte*)(p + field) - 4 * next;
            var dx = TV.MultiplyAdd(c3, At<TV>(ahead + next + 2 * next) - here, Inner((byte*)p + next, next, c1, c2));
            if (atSide)
                dx = Absorb(dx, p + 4 * field, TV.Broadcast(sideAhead));
            var vx = Advance((float*)(ahead - next) + field, light + row, dx);

            var below = TV.Load(in p[2 * field + TV.Count]);
            var dz = vz - Earlier(above, vz, 1);
            dz = TV.MultiplyAdd(c1, Later(vz, below, 1) - Earlier(above, vz, 2), dz);
            dz = TV.MultiplyAdd(c2, Later(vz, below, 2) - Earlier(above, vz, 3), dz);
            dz = TV.MultiplyAdd(c3, Later(vz, below, 3) - Earlier(above, vz, 4), dz);
            if ((nuint)(row - top) >= inner)
                dz = Absorb(dz, p + 6 * field, TV.Load(in fadeOnRows[row]));
            dx = TV.MultiplyAdd(c3, vx - At<TV>(behind), Inner(behind + next, next, c1, c2));
            if (atSide)
                dx = Absorb(dx, p + 5 * field, TV.Broadcast(side));
            TV.Store(TV.MultiplyAdd(TV.Load(in modulus[row]) * scale, dx + dz, here), ref *p);
            (above, vz) = (vz, below);
        }
    }

    /// <summary>Adds a slope over the density to a velocity, and gives the sum.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TV Advance<TV>(float* velocity, float* light, TV slope)
        where TV : unmanaged, ILanes<TV, float>
    {
        var sum = TV.MultiplyAdd(TV.Load(in *light), slope, TV.Load(in *velocity));
        TV.Store(sum, ref *velocity);
        return sum;
    }

    /// <summary>The part of a derivative across columns that comes from the middle six, which start at an address.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TV Inner<TV>(byte* first, nint next, TV c1, TV c2)
        where TV : unmanaged, ILanes<TV, float>
    {
        byte* second = first + next;
        var sum = At<TV>(second + 2 * next) - At<TV>(first + 2 * next);
        sum = TV.MultiplyAdd(c1, At<TV>(first + 4 * next) - At<TV>(second), sum);
        return TV.MultiplyAdd(c2, At<TV>(second + 4 * next) - At<TV>(first), sum);
    }

    [MethodImpl(AggressiveInlining)]
    private static TV At<TV>(byte* address)
        where TV : unmanaged, ILanes<TV, float> => TV.Load(in *(float*)address);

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
