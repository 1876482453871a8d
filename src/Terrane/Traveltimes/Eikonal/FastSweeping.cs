using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.Traveltimes;

/// <summary>
/// Fast sweeping (Zhao, 2005) of the factored eikonal equation, with one source in each SIMD lane.
/// </summary>
/// <remarks>
/// Each column is swept down and up before the next, so one pass settles every ray that keeps its horizontal direction,
/// however often it turns, and the column stays in cache. A node is visited only when a neighbour upwind of it has changed.
/// </remarks>
internal sealed unsafe class FastSweeping<T> : IEikonalSolver
    where T : unmanaged, ILanes<T, float>
{
    /// <summary>A change smaller than this part of the time across a cell does not wake the neighbours.</summary>
    private const float Tolerance = 1e-3f;

    /// <summary>
    /// Second-order stencils can undershoot and flicker. After this many rounds times may only fall, so sweeps end.
    /// </summary>
    private const int FreeRounds = 3;

    private const int MostRounds = 200;
    private const byte Stale = 1, Seeded = 2;

    private readonly SourceOffsets offsets = new();
    private byte[] flags = [];
    private bool[] staleColumns = [];
    private float[] levels = [];

    public int Lanes => T.Count;

    public void Solve(TimeField field, SlownessGrid slowness)
    {
        Prepare(field);
        var (grid, range) = (field.Grid, field.Columns);
        int passes = grid.IsFlat ? 2 : 4;
        for (int pass = 0, quiet = 0; quiet == 0 && pass < MostRounds * passes; pass++)
        {
            // The directions follow a Gray code, so that each pass starts on a side where the last one ended.
            bool backX = ((pass + (grid.IsFlat ? 0 : 1)) & (grid.IsFlat ? 1 : 2)) != 0, backY = (pass & 2) != 0;
            quiet = 1;
            for (int i = range.FirstX; i <= range.LastX; i++)
            {
                for (int j = range.FirstY; j <= range.LastY; j++)
                {
                    int ix = backX ? range.FirstX + range.LastX - i : i, iy = backY ? range.FirstY + range.LastY - j : j;
                    if (!staleColumns[ColumnOf(grid, ix, iy)])
                        continue;

                    quiet = 0;
                    SweepColumn(field, slowness.Values, ix, iy, onlyFall: pass >= FreeRounds * passes);
                }
            }
        }
    }

    private static int ColumnOf(PropagationGrid grid, int ix, int iy) => (ix + 1) * (grid.CountY + 2) + iy + 1;

    private void Prepare(TimeField field)
    {
        var grid = field.Grid;
        if (flags.Length != grid.Length || levels.Length != grid.CountZ)
            (flags, levels) = (new byte[grid.Length], new float[grid.CountZ]);
        Array.Clear(flags);
        offsets.Reset(field);
        staleColumns = new bool[ColumnOf(grid, grid.CountX + 1, 0)];
        for (int iz = 0; iz < grid.CountZ; iz++)
            levels[iz] = (float)grid.Metric.Shrink(grid.Node(0, 0, iz).Z);

        foreach (int node in field.Seeds.Nodes)
        {
            var (ix, iy, _) = grid.Split(node);
            flags[node] = Stale | Seeded;
            staleColumns[ColumnOf(grid, ix, iy)] = true;
        }
    }

    /// <summary>
    /// Updates the stale nodes of one column, downward and then upward, and wakes those downwind of any change.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    private void SweepColumn(TimeField field, float[] slowness, int ix, int iy, bool onlyFall)
    {
        var grid = field.Grid;
        var column = new SweepStencil<T>(field, offsets.Of(ix, iy), onlyFall, Tolerance);
        int top = grid.Index(ix, iy, 0), count = grid.CountZ, strideX = grid.StrideX, strideY = grid.IsFlat ? 0 : grid.StrideY;
        int woken = 0;
        fixed (float* values = &field.Values[top * T.Count], slow = &slowness[top], shrink = levels)
        fixed (byte* flag = &flags[top])
        {
            for (int sweep = 0, step = 1, iz = 0; sweep < 2; sweep++, step = -step, iz += step)
            {
                for (; (uint)iz < (uint)count; iz += step)
                {
                    if ((flag[iz] & Stale) == 0)
                        continue;

                    flag[iz] &= Seeded;
                    if (slow[iz] == 0)
                        continue;

                    var seed = flag[iz] == 0 ? default : field.Seeds.At(top + iz);
                    int wake = column.Update(values + iz * T.Count, slow[iz], iz, shrink[iz], seed);
                    flag[iz - 1] |= (byte)(wake & 1);
                    flag[iz + 1] |= (byte)((wake >> 1) & 1);
                    flag[iz - strideX] |= (byte)((wake >> 2) & 1);
                    flag[iz + strideX] |= (byte)((wake >> 3) & 1);
                    flag[iz - strideY] |= (byte)((wake >> 4) & 1);
                    flag[iz + strideY] |= (byte)((wake >> 5) & 1);

                    // A node woken behind the upward sweep has to wait for the next pass.
                    woken |= wake & (sweep == 0 ? ~3 : ~1);
                }
            }
        }

        int here = ColumnOf(grid, ix, iy), across = grid.CountY + 2;
        staleColumns[here] = (woken & 2) != 0;
        staleColumns[here - across] |= (woken & 4) != 0;
        staleColumns[here + across] |= (woken & 8) != 0;
        staleColumns[here - 1] |= (woken & 16) != 0;
        staleColumns[here + 1] |= (woken & 32) != 0;
    }
}
