using System.Runtime.CompilerServices;
using Terrane.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Terrane.Synthetics;

/// <summary>
/// Pressure and particle velocity in a window of the grid, stepped a column at a time: ρ ∂v/∂t = −∇p and ∂p/∂t = −K ∇·v
/// (Virieux, 1986). Edges absorb by convolutional perfectly matched layers (Komatitsch and Martin, 2007), and a free surface is
/// a mirror. One worker owns it, and uses it for one shot after another.
/// </summary>
internal sealed unsafe class Wavefield
{
    /// <summary>Columns of zeros on each side, as far as the stencil reaches.</summary>
    private const int Halo = 4;

    /// <summary>What would come back from an absorbing edge at normal incidence, were it not on a grid.</summary>
    private const double Echo = 1e-8;

    /// <summary>Noise far below any signal. Without it, values ahead of the wave pass through the slow subnormal range.</summary>
    private const float Hush = 1e-18f;

    private const int Border = AcousticGrid.Border;

    private readonly AcousticGrid grid;
    private readonly AlignedFloats storage;
    private readonly int stride, rows;
    private readonly float w0, w1, w2, w3;
    private readonly double damping;
    private readonly float* pressure, across, down, memoryPx, memoryPz, memoryVx, memoryVz, fadeOnRows, fadeBetweenRows;
    private int first, columns;

    /// <param name="grid">The model.</param>
    /// <param name="stencil">The derivative.</param>
    /// <param name="step">In seconds.</param>
    /// <param name="widest">The most columns in any window.</param>
    public Wavefield(AcousticGrid grid, Stencil stencil, double step, int widest)
    {
        (this.grid, rows) = (grid, grid.Rows);

        // An odd number of cache lines to a column keeps neighbouring columns out of each other's cache sets.
        stride = (rows / 16 + 1 | 1) * 16;
        int size = (widest + 2 * Halo + 1) * stride;
        storage = new(7 * size + 2 * rows);
        pressure = storage.Start + Halo * stride + 16;
        across = pressure + size;
        down = across + size;
        memoryPx = down + size;
        memoryPz = memoryPx + size;
        memoryVx = memoryPz + size;
        memoryVz = memoryVx + size;
        fadeOnRows = storage.Start + 7 * size;
        fadeBetweenRows = fadeOnRows + rows;

        float Weight(int m) => (float)(-stencil.Weights[m] * step / grid.Spacing);
        (w0, w1, w2, w3) = (Weight(0), Weight(1), Weight(2), Weight(3));
        damping = -1.5 * Math.Log(Echo) * grid.Fastest.Max() * step / (Border * grid.Spacing);
    }

    /// <summary>Starts again at rest, on some columns of the grid.</summary>
    public void Reset(int firstColumn, int columnCount)
    {
        (first, columns) = (firstColumn, columnCount);
        storage.Clear();
        var random = new RandomStream(0);
        for (int row = 0; row < rows; row++)
        {
            fadeOnRows[row] = Fade(row, rows, !grid.HasFreeSurface);
            fadeBetweenRows[row] = Fade(row + 0.5, rows, !grid.HasFreeSurface);
        }

        for (int column = 0; column < columns; column++)
        {
            for (int row = 1; row < rows; row++)
                pressure[column * stride + row] = Hush * (float)(random.Uniform() - 0.5);
        }
    }

    public Span<float> Pressure(int column) => new(pressure + column * stride, rows);

    /// <summary>Advances the velocities of the upper rows of a column, from pressures three columns back to four ahead.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void StepVelocity<TV>(int column, int depth)
        where TV : unmanaged, ILanes<TV, float>
    {
        nint at = column * stride, next = stride;
        float* p = pressure + at, vx = across + at, vz = down + at;
        float* lightX = grid.Across.Start + (first + column) * rows, lightZ = grid.Down.Start + (first + column) * rows;
        if (grid.HasFreeSurface)
            (p[-1], p[-2], p[-3]) = (-p[1], -p[2], -p[3]);

        float side = Fade(column + 0.5, columns, true);
        int top = grid.HasFreeSurface ? 0 : Border, bottom = rows - Border;
        TV c0 = TV.Broadcast(w0), c1 = TV.Broadcast(w1), c2 = TV.Broadcast(w2), c3 = TV.Broadcast(w3);
        for (nint row = 0; row < depth; row += TV.Count)
        {
            TV dx = Slope(p + row, next, c0, c1, c2, c3), dz = Slope(p + row, 1, c0, c1, c2, c3);
            if (side < 1)
                dx = Absorb(dx, memoryPx + at + row, TV.Broadcast(side));
            if (row < top || row >= bottom)
                dz = Absorb(dz, memoryPz + at + row, TV.Load(in fadeBetweenRows[row]));
            TV.Store(TV.MultiplyAdd(TV.Load(in lightX[row]), dx, TV.Load(in vx[row])), ref vx[row]);
            TV.Store(TV.MultiplyAdd(TV.Load(in lightZ[row]), dz, TV.Load(in vz[row])), ref vz[row]);
        }

        if (grid.HasFreeSurface)
            (vz[-1], vz[-2], vz[-3], vz[-4]) = (vz[0], vz[1], vz[2], vz[3]);
    }

    /// <summary>Advances the pressure of the upper rows of a column, from velocities four columns back to three ahead.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void StepPressure<TV>(int column, int depth)
        where TV : unmanaged, ILanes<TV, float>
    {
        nint at = column * stride, next = stride;
        float* p = pressure + at, vx = across + at - next, vz = down + at - 1, modulus = grid.Modulus.Start
            + (first + column) * rows;
        float side = Fade(column, columns, true);
        int top = grid.HasFreeSurface ? 0 : Border, bottom = rows - Border;
        TV c0 = TV.Broadcast(w0), c1 = TV.Broadcast(w1), c2 = TV.Broadcast(w2), c3 = TV.Broadcast(w3);
        for (nint row = 0; row < depth; row += TV.Count)
        {
            TV dx = Slope(vx + row, next, c0, c1, c2, c3), dz = Slope(vz + row, 1, c0, c1, c2, c3);
            if (side < 1)
                dx = Absorb(dx, memoryVx + at + row, TV.Broadcast(side));
            if (row < top || row >= bottom)
                dz = Absorb(dz, memoryVz + at + row, TV.Load(in fadeOnRows[row]));
            TV.Store(TV.MultiplyAdd(TV.Load(in modulus[row]), dx + dz, TV.Load(in p[row])), ref p[row]);
        }
    }

    /// <summary>The derivative half-way from a value to the next, times −Δt.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TV Slope<TV>(float* f, nint next, TV c0, TV c1, TV c2, TV c3)
        where TV : unmanaged, ILanes<TV, float>
    {
        var sum = c3 * (TV.Load(in f[4 * next]) - TV.Load(in f[-3 * next]));
        sum = TV.MultiplyAdd(c2, TV.Load(in f[3 * next]) - TV.Load(in f[-2 * next]), sum);
        sum = TV.MultiplyAdd(c1, TV.Load(in f[2 * next]) - TV.Load(in f[-next]), sum);
        return TV.MultiplyAdd(c0, TV.Load(in f[next]) - TV.Load(in f[0]), sum);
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
    [MethodImpl(AggressiveInlining)]
    private float Fade(double place, int count, bool bothEnds)
    {
        double inside = Math.Max(bothEnds ? Border - 0.5 - place : 0, place - (count - Border));
        return inside <= 0 ? 1 : (float)(1 / (1 + damping * inside * inside / (Border * Border)));
    }
}
