using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.Traveltimes;

/// <summary>
/// Fast sweeping (Zhao, 2005) of the factored eikonal equation, with one source in each SIMD lane.
/// </summary>
/// <remarks>
/// Each column is swept down and up before the next, so one pass settles every ray that keeps its horizontal direction,
/// however often it turns, and the column stays in cache. A node is visited only when a neighbour upwind of it has changed.
/// Each update waits on the one before it, so in a volume two rows of columns are swept at once, the second just behind the
/// first. The processor overlaps them, and the result is that of sweeping them in turn.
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

    private byte[] flags = [];
    private bool[] staleColumns = [];
    private float[] levels = [];
    private readonly SourceOffsets offsets = new();

    public int Lanes => T.Count;

    public void Solve(TimeField field, SlownessGrid slowness)
    {
        Prepare(field);
        bool isFlat = field.Grid.IsFlat;
        int passes = isFlat ? 2 : 4;
        fixed (float* values = field.Values, slow = slowness.Values, shrink = levels)
        fixed (byte* flag = flags)
        {
            for (int pass = 0; pass < MostRounds * passes; pass++)
            {
                // The directions follow a Gray code, so that each pass starts on a side where the last one ended.
                bool backX = ((pass + (isFlat ? 0 : 1)) & (isFlat ? 1 : 2)) != 0, backY = (pass & 2) != 0;
                var sweep = new Pass(this, field, backX, backY, onlyFall: pass >= FreeRounds * passes)
                {
                    Values = values,
                    Slowness = slow,
                    Shrink = shrink,
                    Flags = flag,
                };
                if (!sweep.Run())
                    return;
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

    /// <summary>A place in one row of columns. Rows and columns are counted in the order of the pass.</summary>
    private struct Cursor
    {
        public SweepStencil<T> Stencil;
        public int Row, Column, Here, Top, Iz, Woken;

        /// <summary>1 on the way down a column, −1 on the way up, and 0 between columns.</summary>
        public int Step;
    }

    /// <summary>One pass over the grid.</summary>
    private struct Pass(FastSweeping<T> solver, TimeField field, bool backX, bool backY, bool onlyFall)
    {
        public float* Values, Slowness, Shrink;
        public byte* Flags;

        private readonly int count = field.Grid.CountZ, strideX = field.Grid.StrideX;
        private readonly int strideY = field.Grid.IsFlat ? 0 : field.Grid.StrideY;
        private bool hasWorked;

        /// <summary>Updates the stale nodes, and says whether there were any.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public bool Run()
        {
            var range = field.Columns;
            int rows = range.LastX - range.FirstX + 1, columns = range.LastY - range.FirstY + 1;
            Cursor even = default, odd = default;
            for (int row = 0; row < rows; row++)
            {
                ref Cursor first = ref row % 2 == 0 ? ref even : ref odd, second = ref row % 2 == 0 ? ref odd : ref even;
                (second.Row, second.Column) = (row + 1, 0);
                while (Advance(ref first, columns))
                {
                    bool isPair = row + 1 < rows && Advance(ref second, first.Column);
                    Update(ref first);
                    if (isPair)
                        Update(ref second);
                }
            }

            return hasWorked;
        }

        /// <summary>Moves to the row's next stale node, if there is one short of some column.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private bool Advance(ref Cursor at, int limit)
        {
            while (at.Step != 0 || (at.Column < limit && Open(ref at, limit)))
            {
                for (int iz = at.Iz, step = at.Step; (uint)iz < (uint)count; iz += step)
                {
                    byte* flag = Flags + at.Top + iz;
                    if ((*flag & Stale) == 0)
                        continue;

                    *flag &= Seeded;
                    if (Slowness[at.Top + iz] != 0)
                    {
                        at.Iz = iz;
                        return true;
                    }
                }

                if (at.Step > 0)
                    (at.Step, at.Iz) = (-1, count - 1);
                else
                    Close(ref at);
            }

            return false;
        }

        /// <summary>Updates a node, and wakes those downwind of any change.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private readonly void Update(ref Cursor at)
        {
            int iz = at.Iz, node = at.Top + iz;
            byte* flag = Flags + node;
            var seed = *flag == 0 ? default : field.Seeds.At(node);
            int wake = at.Stencil.Update(Values + (nint)node * T.Count, Slowness[node], iz, Shrink[iz], seed);
            flag[-1] |= (byte)(wake & 1);
            flag[1] |= (byte)((wake >> 1) & 1);
            flag[-strideX] |= (byte)((wake >> 2) & 1);
            flag[strideX] |= (byte)((wake >> 3) & 1);
            flag[-strideY] |= (byte)((wake >> 4) & 1);
            flag[strideY] |= (byte)((wake >> 5) & 1);

            // A node woken behind the upward sweep has to wait for the next pass.
            at.Woken |= wake & (at.Step > 0 ? ~3 : ~1);
            at.Iz = iz + at.Step;
        }

        /// <summary>Starts down the row's next stale column, if there is one short of a limit.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
        [SkipLocalsInit]
        private bool Open(ref Cursor at, int limit)
        {
            var (grid, range) = (field.Grid, field.Columns);
            for (int ix = backX ? range.LastX - at.Row : range.FirstX + at.Row; at.Column < limit; at.Column++)
            {
                int iy = backY ? range.LastY - at.Column : range.FirstY + at.Column;
                if (!solver.staleColumns[at.Here = ColumnOf(grid, ix, iy)])
                    continue;

                at.Stencil = new(field, solver.offsets.Of(ix, iy), onlyFall, Tolerance);
                (at.Top, at.Iz, at.Step, at.Woken) = (grid.Index(ix, iy, 0), 0, 1, 0);
                return hasWorked = true;
            }

            return false;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private readonly void Close(ref Cursor at)
        {
            var (stale, here, across, woken) = (solver.staleColumns, at.Here, field.Grid.CountY + 2, at.Woken);
            stale[here] = (woken & 2) != 0;
            stale[here - across] |= (woken & 4) != 0;
            stale[here + across] |= (woken & 8) != 0;
            stale[here - 1] |= (woken & 16) != 0;
            stale[here + 1] |= (woken & 32) != 0;
            (at.Step, at.Column) = (0, at.Column + 1);
        }
    }
}
