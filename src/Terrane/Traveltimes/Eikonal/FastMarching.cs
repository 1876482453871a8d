using System.Runtime.CompilerServices;

namespace Terrane.Traveltimes;

/// <summary>
/// Narrow-band fast marching (Sethian, 1996) of the factored eikonal equation, with second-order upwind differences
/// wherever two accepted nodes lie in a row (Treister and Haber, 2016). Nodes are accepted in order of time, once each.
/// </summary>
internal sealed class FastMarching : IEikonalSolver
{
    private readonly PriorityQueue<int, float> band = new();

    // The time of each accepted node, in the field's units; infinite for the others.
    private float[] accepted = [];
    private bool[] pinned = [];

    public int Lanes => 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(TimeField field, SlownessGrid slowness)
    {
        var grid = field.Grid;
        if (accepted.Length != grid.Length)
            (accepted, pinned) = (new float[grid.Length], new bool[grid.Length]);
        Array.Fill(accepted, float.PositiveInfinity);
        Array.Clear(pinned);

        var values = field.Values;
        foreach (int node in field.Seeds.Nodes)
        {
            var (ix, iy, iz) = grid.Split(node);
            (values[node], pinned[node]) = (field.Seeds.At(node)[0], field.IsFactored);
            if (field.IsFactored)
                accepted[node] = (float)(field.TimeAt(0, ix, iy, iz) / field.TimeUnit);
            band.Enqueue(node, field.IsFactored ? accepted[node] : values[node]);
        }

        while (band.TryDequeue(out int node, out float time))
        {
            // A node is queued again each time it improves; only its first exit counts.
            if (accepted[node] < float.PositiveInfinity && !pinned[node])
                continue;

            accepted[node] = time;
            var (ix, iy, iz) = grid.Split(node);
            for (int side = -1; side <= 1; side += 2)
            {
                Consider(field, slowness.Values, ix + side, iy, iz);
                Consider(field, slowness.Values, ix, iy + side, iz);
                Consider(field, slowness.Values, ix, iy, iz + side);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Consider(TimeField field, float[] slowness, int ix, int iy, int iz)
    {
        var grid = field.Grid;
        int node = grid.Index(ix, iy, iz);
        if (!field.Columns.Contains(ix, iy) || slowness[node] == 0 || accepted[node] < float.PositiveInfinity)
            return;

        var place = grid.Node(ix, iy, iz);
        var spacing = 1 / grid.Finest * grid.Spacing.Times(grid.Metric.ScaleAt(place));
        var offset = field.IsFactored ? 1 / grid.Finest * grid.Metric.Chord(field.Sources[0], place) : default;
        double distance = field.IsFactored ? Math.Max(offset.Length, 1e-3) : 1;

        var values = field.Values;
        var a = Upwind(values, node, grid.StrideX, spacing.X, offset.X, distance);
        var b = grid.IsFlat ? Term.None : Upwind(values, node, grid.StrideY, spacing.Y, offset.Y, distance);
        var c = Upwind(values, node, 1, spacing.Z, offset.Z, distance);
        float value = (float)Root(a, b, c, slowness[node] / TimeField.SlownessUnit);
        if (value < values[node] || field.IsFactored)
        {
            values[node] = value;
            band.Enqueue(node, (float)(value * distance));
        }
    }

    /// <summary>The derivative of T = r τ along one axis, away from the earlier accepted neighbour.</summary>
    private Term Upwind(Span<float> values, int node, int stride, double spacing, double offset, double distance)
    {
        int toward = accepted[node - stride] <= accepted[node + stride] ? -1 : 1;
        int first = node + toward * stride, second = first + toward * stride;
        if (float.IsPositiveInfinity(accepted[first]))
            return Math.Abs(offset) <= spacing / 2 && offset != 0 ? new(Math.Abs(offset) / distance, 0) : Term.None;

        bool secondOrder = accepted[second] <= accepted[first];
        double slope = distance / spacing * (secondOrder ? 1.5 : 1) - toward * offset / distance;
        double known = distance / spacing * (secondOrder ? 2.0 * values[first] - 0.5 * values[second] : values[first]);
        return slope > 0 ? new(slope, known / slope) : Term.None;
    }

    /// <summary>
    /// Solves Σ (slope × (τ − threshold))² = s², adding axes from the earliest while the root stays above them.
    /// </summary>
    private static double Root(Term a, Term b, Term c, double slowness)
    {
        (a, b) = a.Threshold <= b.Threshold ? (a, b) : (b, a);
        (b, c) = b.Threshold <= c.Threshold ? (b, c) : (c, b);
        (a, b) = a.Threshold <= b.Threshold ? (a, b) : (b, a);

        double root = TimeField.Unknown, square = 0, linear = 0, constant = -slowness * slowness;
        foreach (var term in (ReadOnlySpan<Term>)[a, b, c])
        {
            if (root <= term.Threshold)
                break;

            double weight = term.Slope * term.Slope, lag = term.Threshold - a.Threshold;
            (square, linear, constant) = (square + weight, linear + weight * lag, constant + weight * lag * lag);
            root = a.Threshold + (linear + Math.Sqrt(Math.Max(linear * linear - square * constant, 0))) / square;
        }

        return root;
    }

    /// <summary>One axis's derivative of time, Slope × (τ − Threshold).</summary>
    private readonly record struct Term(double Slope, double Threshold)
    {
        public static Term None => new(0, double.PositiveInfinity);
    }
}
