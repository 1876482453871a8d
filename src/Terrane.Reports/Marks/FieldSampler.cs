using System.Runtime.CompilerServices;

namespace Terrane.Reports;

/// <summary>Interpolates a field at the pixels of an image, one row at a time.</summary>
/// <param name="field">What to sample.</param>
/// <param name="columns">The x of each pixel in a row.</param>
/// <param name="isSmooth">Bilinear if true, and otherwise the nearest node.</param>
/// <param name="leastWeight">The share of a pixel's weight that must fall on known nodes for it not to be a hole.</param>
internal sealed class FieldSampler(GridField field, double[] columns, bool isSmooth, float leastWeight)
{
    private readonly Cell[] cells = [.. columns.Select(x => Locate(field.X, x, isSmooth))];
    private readonly float[] atNodes = new float[field.X.Length];

    /// <summary>The reach of a grid along one axis. Blocks, and a lone node, extend half a step beyond the nodes.</summary>
    public static (double First, double Last) Extent(double[] nodes, bool isSmooth) =>
        nodes.Length == 1 ? (nodes[0] - 0.5, nodes[0] + 0.5)
        : isSmooth ? (nodes[0], nodes[^1])
        : (1.5 * nodes[0] - 0.5 * nodes[1], 1.5 * nodes[^1] - 0.5 * nodes[^2]);

    /// <summary>Fills a row with the field's values at this y: NaN outside the grid and in its holes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sample(double y, Span<float> row)
    {
        var (above, below, down) = Locate(field.Y, y, isSmooth);
        if (above < 0)
        {
            row.Fill(float.NaN);
            return;
        }

        // There are several pixels to a node, so the nodes are brought to this height first.
        var (values, level, places, height) = (field.Values, atNodes, cells, field.Y.Length);
        for (int node = 0; node < level.Length; node++)
            level[node] = values[node * height + above] + (values[node * height + below] - values[node * height + above]) * down;
        for (int pixel = 0; pixel < row.Length; pixel++)
        {
            var (left, right, across) = places[pixel];
            float value = left < 0 ? float.NaN : level[left] + (level[right] - level[left]) * across;
            row[pixel] = left < 0 || float.IsFinite(value)
                ? value
                : AmongHoles(left * height, right * height, above, below, across, down);
        }
    }

    private static Cell Locate(double[] nodes, double position, bool isSmooth)
    {
        var (first, last) = Extent(nodes, isSmooth);
        if (!(position >= Math.Min(first, last) && position <= Math.Max(first, last)))
            return new(-1, -1, 0);

        int low = 0, high = nodes.Length - 1;
        while (high - low > 1)
        {
            int middle = (low + high) / 2;
            (low, high) = (nodes[middle] <= position) == (first <= last) ? (middle, high) : (low, middle);
        }

        double fraction = nodes[high] == nodes[low] ? 0 : (position - nodes[low]) / (nodes[high] - nodes[low]);
        int nearest = fraction < 0.5 ? low : high;
        return isSmooth ? new(low, high, (float)fraction) : new(nearest, nearest, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float AmongHoles(int left, int right, int above, int below, float across, float down)
    {
        float[] values = field.Values;
        ReadOnlySpan<float> corners = [values[left + above], values[left + below], values[right + above], values[right + below]];
        float sum = 0, total = 0;
        for (int corner = 0; corner < 4; corner++)
        {
            float weight = (corner < 2 ? 1 - across : across) * (corner % 2 == 0 ? 1 - down : down);
            if (float.IsFinite(corners[corner]))
                (sum, total) = (sum + weight * corners[corner], total + weight);
        }

        return total >= leastWeight ? sum / total : float.NaN;
    }

    private readonly record struct Cell(int Low, int High, float Fraction);
}
