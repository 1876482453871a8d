using Terrane.Earth;
using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>Finds which picks are neighbours: those of one gather and phase whose other ends follow each other.</summary>
internal static class PickRuns
{
    /// <summary>A run ends at a gap of this many typical ones.</summary>
    private const double LongestGap = 12;

    /// <summary>Picks that are closer than this part of a typical gap still have errors of their own.</summary>
    private const double ShortestGap = 0.2;

    /// <summary>
    /// Where the ends lie in lines, as geophones and air guns do, a picker follows them and may drift. Scattered ends, such as
    /// earthquakes, are picked one by one, and are neighbours only in that their rays are alike.
    /// </summary>
    public static List<DataRun> Of(Survey survey)
    {
        var numbers = new int[survey.Picks.Picks.Count];
        foreach (var (number, observation) in survey.Observations.Index())
            numbers[observation.Pick] = number;

        List<DataRun> runs = [];
        var branches = survey.Gathers.SelectMany(gather => gather.Members.GroupBy(one => one.Label).Select(branch => (
            Label: branch.Key,
            Origin: gather.Origin,
            Ends: branch.Select(one => new End(numbers[one.Pick], one.Source == gather.Origin ? one.Receiver : one.Source))
                .ToArray())));
        foreach (var phase in branches.GroupBy(branch => branch.Label))
        {
            var lines = phase.Select(branch => (branch.Origin, Ends: AlongLines(branch.Ends, survey.Site.Frame))).ToList();
            var steps = lines.SelectMany(line => line.Ends.Zip(line.Ends.Skip(1), (a, b) => (b.At - a.At).Length));
            double typical = Statistics.Median(steps.Where(step => step > 0));
            bool areLines = typical > 0 && lines.Sum(line => Straight(line.Ends)) > 0.6 * lines.Sum(line => line.Ends.Length - 2);
            runs.AddRange(areLines
                ? lines.SelectMany(line => Cut(line.Origin, line.Ends, typical))
                : lines.Select(line => new DataRun([.. Gathered(line.Ends).Select(end => end.Number)], null)));
        }

        return runs;
    }

    /// <summary>In the order of the file or of position, whichever makes the shorter walk.</summary>
    private static End[] AlongLines(End[] ends, ModelFrame frame)
    {
        static double Walk(End[] order) => order.Zip(order.Skip(1), (a, b) => (b.At - a.At).Length).Sum();
        End[] sorted = [.. ends.OrderBy(end => end.At.X).ThenBy(end => end.At.Y).ThenBy(end => end.At.Z)];
        End[][] orders = frame is ProfileFrame ? [sorted, [.. ends.OrderBy(end => end.At.Z)], ends] : [sorted, ends];
        return orders.MinBy(Walk)!;
    }

    /// <summary>How many ends lie nearly on the straight line between their two neighbours.</summary>
    private static int Straight(End[] ends) => Enumerable.Range(1, Math.Max(ends.Length - 2, 0)).Count(i =>
        (ends[i + 1].At - ends[i - 1].At).Length
        >= 0.97 * ((ends[i + 1].At - ends[i].At).Length + (ends[i].At - ends[i - 1].At).Length));

    /// <summary>Cuts a line at its long gaps, and where it passes over its own origin.</summary>
    private static IEnumerable<DataRun> Cut(Point3 origin, End[] ends, double typical)
    {
        double[] gaps =
            [.. ends.Select((end, i) => i == 0 ? 0 : Math.Max((end.At - ends[i - 1].At).Length / typical, ShortestGap))];
        for (int first = 0, next = 1; first < ends.Length; next++)
        {
            if (next < ends.Length && gaps[next] < LongestGap && (ends[next].At - origin).Dot(ends[next - 1].At - origin) > 0)
                continue;

            yield return new([.. ends[first..next].Select(end => end.Number)], [0, .. gaps[(first + 1)..next]]);
            first = next;
        }
    }

    /// <summary>In an order that keeps near points together: halved again and again along the longest side.</summary>
    private static End[] Gathered(End[] ends)
    {
        End[] order = [.. ends];
        void Halve(int from, int count)
        {
            if (count < 3)
                return;

            var (low, high) = Point3.Bounds([.. order.AsSpan(from, count).ToArray().Select(end => end.At)]);
            var size = high - low;
            Point3 along = size.X >= Math.Max(size.Y, size.Z) ? new(1, 0, 0) : size.Y >= size.Z ? new(0, 1, 0) : new(0, 0, 1);
            order.AsSpan(from, count).Sort((a, b) => (a.At.Dot(along), a.Number).CompareTo((b.At.Dot(along), b.Number)));
            Halve(from, count / 2);
            Halve(from + count / 2, count - count / 2);
        }

        Halve(0, order.Length);
        return order;
    }

    /// <summary>An observation's number, and its end that is not its gather's origin.</summary>
    private readonly record struct End(int Number, Point3 At);
}
