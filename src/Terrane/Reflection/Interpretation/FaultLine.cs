namespace Terrane.Reflection;

/// <summary>A fault drawn on a section, as fractional traces against samples.</summary>
internal sealed class FaultLine(string name, IEnumerable<(double Index, double Sample)> points)
{
    private readonly (double Index, double Sample)[] points = [.. points.OrderBy(point => point.Sample)];

    public string Name => name;

    /// <summary>
    /// The trace at which it passes a sample; null if it ends more than <paramref name="slack"/> samples short of it.
    /// </summary>
    public double? IndexAt(double sample, double slack)
    {
        if (sample < points[0].Sample - slack || sample > points[^1].Sample + slack)
            return null;
        int next = Array.FindIndex(points, point => point.Sample > sample);
        if (next <= 0)
            return points[next == 0 ? 0 : ^1].Index;
        var (above, below) = (points[next - 1], points[next]);
        return double.Lerp(above.Index, below.Index, (sample - above.Sample) / (below.Sample - above.Sample));
    }

    /// <summary>Whether it passes between two traces near a sample.</summary>
    public bool Separates(int one, int other, double sample, double slack) =>
        IndexAt(sample, slack) is { } index && one < index != other < index;
}
