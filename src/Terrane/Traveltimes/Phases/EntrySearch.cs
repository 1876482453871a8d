using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>
/// Finds where a distant wave enters the model on its way to a station. By Fermat's principle that is the point of the
/// bottom or the sides with the least sum of the time outside and the time inside, and the time inside is the same for
/// every event: one solution from the station serves them all.
/// </summary>
internal static class EntrySearch
{
    private const int GuessSteps = 12;

    /// <summary>The entry point; null if the wave does not come to the model.</summary>
    public static Point3? Find(TimeField field, int lane, IDistantWave wave)
    {
        var (grid, station) = (field.Grid, field.Sources[lane]);
        double Total(Point3 aim)
        {
            var entry = Exit(grid, station, aim);
            return field.TimeAt(lane, entry) + wave.TimeAt(entry, out _);
        }

        // Points of the bottom and sides are named by where the line to them from the station meets the bottom's plane.
        var best = Guess(grid, station, wave);
        double least = double.IsFinite(best.Range) ? Total(best) : double.NaN;
        if (!double.IsFinite(least))
            return null;

        for (double step = 4; step >= 1;)
        {
            var centre = best;
            foreach (var move in (ReadOnlySpan<Point3>)[new(step, 0, 0), new(-step, 0, 0), new(0, step, 0), new(0, -step, 0)])
            {
                var aim = centre + move.Times(grid.Spacing);
                if (Total(aim) is var total && total < least)
                    (best, least) = (aim, total);
            }

            step = best == centre ? step / 2 : step;
        }

        return Exit(grid, station, best);
    }

    /// <summary>Follows the wave back from the station as if the model were the 1-D Earth.</summary>
    private static Point3 Guess(PropagationGrid grid, Point3 station, IDistantWave wave)
    {
        double drop = (grid.High.Z - station.Z) / GuessSteps;
        var point = station;
        for (int step = 0; step < GuessSteps && Exit(grid, station, point + new Point3(0, 0, drop)).Z >= point.Z; step++)
        {
            wave.TimeAt(point with { Z = point.Z + drop / 2 }, out var gradient);
            double steepness = Math.Max(-gradient.Z, 0.1 * gradient.Range);
            point += drop * new Point3(-gradient.X / steepness, -gradient.Y / steepness, 1).Over(grid.Metric.ScaleAt(point));
        }

        return Point3.Lerp(station, point, (grid.High.Z - station.Z) / (point.Z - station.Z));
    }

    /// <summary>Where the line from the station toward a point leaves the grid's sides, or that point if it does not.</summary>
    private static Point3 Exit(PropagationGrid grid, Point3 station, Point3 aim)
    {
        static double Reach(double from, double to, double low, double high) =>
            to == from ? 1 : (Math.Clamp(to, low, high) - from) / (to - from);

        double alongX = Reach(station.X, aim.X, grid.Low.X, grid.High.X);
        double alongY = Reach(station.Y, aim.Y, grid.Low.Y, grid.High.Y);
        return Point3.Lerp(station, aim, Math.Min(alongX, alongY));
    }
}
