using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.Synthetics;

/// <summary>
/// One shot through a wavefield. Several time steps cross the grid together, each a few columns behind the one before, so that
/// the cache serves them all. Cells that the wave has not reached, or that can no longer be heard, are passed over.
/// </summary>
internal sealed class ShotRun
{
    /// <summary>Columns by which a step follows the one before: as far as the stencil reads ahead.</summary>
    private const int StepLag = Wavefield.Lead + 4;

    private const int BlockColumns = 24, CacheBytes = 600_000;

    /// <summary>Cells allowed for the stencil's own reach, beyond where a ray could be.</summary>
    private const int Spare = 12;

    private readonly AcousticGrid grid;
    private readonly TimeSteps clock;
    private readonly int first, columns;
    private readonly List<Tap>?[] sources, receivers;
    private readonly float[] rates;
    private readonly float[][] records;
    private readonly (int From, int To, int Depth)[] active;

    public ShotRun(AcousticGrid grid, TimeSteps clock, Survey survey, Shot shot, Material atSource, (int First, int Count) window)
    {
        (this.grid, this.clock, first, columns) = (grid, clock, window.First, window.Count);
        (sources, receivers) = (Taps([shot.Source], survey.SourceDepth), Taps(shot.Receivers, survey.ReceiverDepth));
        float perCell = (float)(clock.Step / (grid.Spacing * grid.Spacing));
        rates = Array.ConvertAll(clock.Source(atSource), rate => rate * perCell);
        records = [.. shot.Receivers.Select(_ => new float[clock.Recorded])];

        var (outward, inward) = (Reach(survey.SourceDepth), Reach(survey.ReceiverDepth));
        double source = ColumnOf(shot.Source), left = ColumnOf(shot.Receivers.Min()), right = ColumnOf(shot.Receivers.Max());
        active = [.. outward.Zip(inward.Reverse(), (reached, heard) => (
            (int)Math.Max(0, Math.Max(source - reached.Columns, left - heard.Columns) - Wavefield.Lead),
            (int)Math.Min(columns, Math.Min(source + reached.Columns, right + heard.Columns)),
            Math.Min(reached.Rows, heard.Rows)))];
    }

    /// <summary>How many cells are updated in all.</summary>
    public long Updates => active.Sum(step => (long)Math.Max(0, step.To - step.From) * step.Depth);

    /// <summary>The pressure at each receiver, on the survey's own samples.</summary>
    public float[][] Record(Wavefield field, int bits, CancellationToken cancellation)
    {
        field.Reset(first, columns);
        int together = Math.Clamp((CacheBytes / (4 * sizeof(float) * grid.Rows) - BlockColumns) / StepLag, 6, 16);
        for (int step = 0; step < clock.Count; step += together)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = Math.Min(together, clock.Count - step);
            if (bits == 512)
                Sweep<Lanes512<float>>(field, step, count);
            else if (bits == 256)
                Sweep<Lanes256<float>>(field, step, count);
            else
                Sweep<Lanes128<float>>(field, step, count);
        }

        return clock.Traces(records);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sweep<TV>(Wavefield field, int firstStep, int count)
        where TV : unmanaged, ILanes<TV, float>
    {
        for (int front = 0; front < columns + count * StepLag; front += BlockColumns)
        {
            for (int step = firstStep, start = front; step < firstStep + count; step++, start -= StepLag)
            {
                var (from, to, depth) = active[step];
                (from, to) = (Math.Max(start, from), Math.Min(start + BlockColumns, to));
                if (from >= to)
                    continue;
                field.Step<TV>(from, to, depth);
                bool listening = (step + 1) % clock.Stride == 0;
                for (int column = from; column < to; column++)
                {
                    if (sources[column] is { } source)
                        Inject(field.Pressure(column), column, source[0], rates[step]);
                    if (listening && receivers[column] is { } taps)
                        Listen(field.Pressure(column), taps, (step + 1) / clock.Stride);
                }
            }
        }
    }

    private void Inject(Span<float> pressure, int column, Tap tap, float rate)
    {
        for (int k = 0, row = tap.Row; k < tap.Weights.Length; k++, row++)
            pressure[row] += rate * tap.Weights[k] * grid.Modulus[(first + column) * grid.Rows + row];
    }

    private void Listen(ReadOnlySpan<float> pressure, List<Tap> taps, int sample)
    {
        foreach (var tap in taps)
        {
            float sum = 0;
            for (int k = 0; k < tap.Weights.Length; k++)
                sum += tap.Weights[k] * pressure[tap.Row + k];
            records[tap.Point][sample] += sum;
        }
    }

    private double ColumnOf(double x) => (x - grid.Left) / grid.Spacing - first;

    /// <summary>Spreads points over the nodes by windowed sincs, folded back at a free surface (Hicks, 2002).</summary>
    private List<Tap>?[] Taps(double[] points, double depth)
    {
        double row = (depth - grid.Top) / grid.Spacing;
        int top = Math.Max(0, (int)row - 3);
        double[] down = [.. Enumerable.Range(top, 8).Select(node =>
            LaneSampler.SincWeight(node - row) - (grid.HasFreeSurface ? LaneSampler.SincWeight(node + row) : 0))];
        var taps = new List<Tap>?[columns];
        for (int point = 0; point < points.Length; point++)
        {
            double place = ColumnOf(points[point]);
            for (int column = (int)place - 3; column <= (int)place + 4; column++)
            {
                double share = LaneSampler.SincWeight(column - place);
                (taps[column] ??= []).Add(new(point, top, Array.ConvertAll(down, weight => (float)(weight * share))));
            }
        }

        return taps;
    }

    /// <summary>For each number of steps, how far sideways and down a wave from a depth could have gone.</summary>
    private (double Columns, int Rows)[] Reach(double depth)
    {
        var reach = new (double, int)[clock.Count];
        double row = (depth - grid.Top) / grid.Spacing + Spare, sideways = Spare, fastest = 0, cells = clock.Step / grid.Spacing;
        for (int step = 0, seen = 0; step < reach.Length; step++)
        {
            for (; seen < Math.Min(grid.Rows, row + 1); seen++)
                fastest = Math.Max(fastest, grid.Fastest[seen]);
            (sideways, row) = (sideways + fastest * cells, row + fastest * cells);
            reach[step] = (sideways, (int)Math.Min(grid.Rows, Math.Ceiling(row / 16) * 16));
        }

        return reach;
    }

    /// <summary>The part of a source or receiver that lies in one column.</summary>
    private sealed record Tap(int Point, int Row, float[] Weights);
}
