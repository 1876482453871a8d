using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>
/// The longest few modes along each of a grid's three axes, in every combination, times a factor for each level.
/// </summary>
internal sealed class GridBasis : IModeBasis
{
    private readonly AxisModes[] axes;
    private readonly double[] envelope;
    private readonly AxisTransform[] forward, backward;
    private readonly LaneArray[] between;

    /// <param name="axes">The modes along x, y and z.</param>
    /// <param name="kept">How many of each are used.</param>
    /// <param name="envelope">The factor at each level of z.</param>
    public GridBasis(AxisModes[] axes, int[] kept, double[] envelope)
    {
        (this.axes, this.envelope) = (axes, envelope);
        double Entry(int axis, int node, int mode) => axes[axis][node, mode] * (axis == 2 ? envelope[node] : 1);
        forward = [.. axes.Select((modes, k) => new AxisTransform(modes.Count, kept[k], (node, mode) => Entry(k, node, mode)))];
        backward = [.. axes.Select((modes, k) => new AxisTransform(kept[k], modes.Count, (mode, node) => Entry(k, node, mode)))];
        var first = new LaneArray(axes[0].Count * kept[1] * kept[2]);
        between = [first, axes[1].Count == 1 ? first : new(axes[0].Count * axes[1].Count * kept[2])];
        Modes = new int[kept[0] * kept[1] * kept[2]];
        for (int i = 0; i < Modes.Length; i++)
            Modes[i] = (i / (kept[1] * kept[2]) * axes[1].Count + i / kept[2] % kept[1]) * axes[2].Count + i % kept[2];
    }

    public int[] Modes { get; }

    public void Synthesise(LaneArray amplitudes, LaneArray values, RunContext run)
    {
        forward[0].Apply(amplitudes, between[0], 1, forward[1].Columns * forward[2].Columns, run);
        if (axes[1].Count > 1)
            forward[1].Apply(between[0], between[1], axes[0].Count, forward[2].Columns, run);
        forward[2].Apply(between[1], values, axes[0].Count * axes[1].Count, 1, run);
    }

    public void Project(LaneArray values, LaneArray amplitudes, RunContext run)
    {
        backward[2].Apply(values, between[1], axes[0].Count * axes[1].Count, 1, run);
        if (axes[1].Count > 1)
            backward[1].Apply(between[1], between[0], axes[0].Count, forward[2].Columns, run);
        backward[0].Apply(between[0], amplitudes, 1, forward[1].Columns * forward[2].Columns, run);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Dualise(LaneArray values)
    {
        int node = 0;
        foreach (double alongX in axes[0].Shares)
        {
            foreach (double alongY in axes[1].Shares)
            {
                for (int level = 0; level < envelope.Length; level++)
                    values[node++] *= (float)(alongX * alongY * axes[2].Shares[level] / (envelope[level] * envelope[level]));
            }
        }
    }
}
