using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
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
    private readonly Profile atSource, atReceivers;
    private readonly float[] rates;
    private readonly int receiverCount;

    /// <summary>One value for each receiver, a time after another.</summary>
    private readonly float[] recorded;

    private readonly (int From, int To, int Depth)[] active;

    public ShotRun(AcousticGrid grid, TimeSteps clock, Survey survey, Shot shot, Material material, (int First, int Count) window)
    {
        (this.grid, this.clock, first, columns) = (grid, clock, window.First, window.Count);
        (sources, receivers) = (Taps([shot.Source]), Taps(shot.Receivers));
        (atSource, atReceivers) = (ProfileAt(survey.SourceDepth), ProfileAt(survey.ReceiverDepth));
        float perCell = (float)(clock.Step / (grid.Spacing * grid.Spacing));
        rates = Array.ConvertAll(clock.Source(material), rate => rate * perCell);
        (receiverCount, recorded) = (shot.Receivers.Length, new float[checked(shot.Receivers.Length * clock.Recorded)]);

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

        return clock.Traces(Enumerable.Range(0, receiverCount).Select(RecordOf));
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
                        Inject(field.Pressure(column), column, source[0].Share * rates[step]);
                    if (listening && receivers[column] is { } taps)
                        Listen(field.Pressure(column), taps, (step + 1) / clock.Stride);
                }
            }
        }
    }

    private void Inject(Span<float> pressure, int column, float rate)
    {
        for (int k = 0, row = atSource.Row; k < atSource.Weights.Length; k++, row++)
            pressure[row] += rate * atSource.Weights[k] * grid.Modulus[(first + column) * grid.Rows + row];
    }

    /// <summary>All receivers are at one depth, so a column is read once for those that share it.</summary>
    private void Listen(ReadOnlySpan<float> pressure, List<Tap> taps, int sample)
    {
        float value = 0;
        for (int k = 0; k < atReceivers.Weights.Length; k++)
            value += atReceivers.Weights[k] * pressure[atReceivers.Row + k];
        var row = recorded.AsSpan(sample * receiverCount, receiverCount);
        foreach (var (point, share) in CollectionsMarshal.AsSpan(taps))
            row[point] += share * value;
    }

    private float[] RecordOf(int receiver)
    {
        var record = new float[clock.Recorded];
        for (int sample = 0; sample < record.Length; sample++)
            record[sample] = recorded[sample * receiverCount + receiver];
        return record;
    }

    private double ColumnOf(double x) => (x - grid.Left) / grid.Spacing - first;

    /// <summary>Spreads a depth over the rows by a windowed sinc, folded back at a free surface (Hicks, 2002).</summary>
    private Profile ProfileAt(double depth)
    {
        double row = (depth - grid.Top) / grid.Spacing;
        int top = Math.Max(0, (int)row - 3);
        return new(top, [.. Enumerable.Range(top, 8).Select(node =>
            (float)(LaneSampler.SincWeight(node - row) - (grid.HasFreeSurface ? LaneSampler.SincWeight(node + row) : 0)))]);
    }

    /// <summary>Spreads points over the columns in the same way.</summary>
    private List<Tap>?[] Taps(double[] points)
    {
        var taps = new List<Tap>?[columns];
        for (int point = 0; point < points.Length; point++)
        {
            double place = ColumnOf(points[point]);
            for (int column = (int)place - 3; column <= (int)place + 4; column++)
                (taps[column] ??= []).Add(new(point, (float)LaneSampler.SincWeight(column - place)));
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
    private readonly record struct Tap(int Point, float Share);

    /// <summary>Weights down a column, from a row on.</summary>
    private sealed record Profile(int Row, float[] Weights);
}
