using System.Runtime.CompilerServices;
using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>Makes a surface the source of a new wave, which leaves each point when the incident wave gets there.</summary>
internal static class BoundaryRestart
{
    /// <summary>
    /// Seeds the nodes just above and below the surface. Snell's law keeps the slowness p along it, so the new wave's time
    /// a height h above it is T + h √(s² − p²).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Seed(TimeField restarted, TimeField incident, Surface surface, bool hasEnds, SlownessGrid above)
    {
        var (grid, range) = (incident.Grid, incident.Columns);
        restarted.Clear(range);
        for (int ix = range.FirstX; ix <= range.LastX; ix++)
        {
            for (int iy = range.FirstY; iy <= range.LastY; iy++)
            {
                var at = grid.Node(ix, iy, 0);
                if (hasEnds && (surface.Nearest(at) - at).Range > Math.Max(grid.Spacing.X, grid.Spacing.Y) / 2)
                    continue;

                at = at with { Z = Math.Min(surface.DepthAt(at.X, at.Y, out double slopeX, out double slopeY), grid.High.Z) };
                int iz = grid.CellOf(at).Z, node = grid.Index(ix, iy, iz);
                double slowness = above.Values[node], height = at.Z - grid.Node(ix, iy, iz).Z;
                for (int lane = 0; lane < incident.Sources.Length && slowness > 0; lane++)
                {
                    double time = incident.TimeAt(lane, at, out var gradient);
                    if (double.IsInfinity(time))
                        continue;

                    double alongX = gradient.X + slopeX * gradient.Z, alongY = gradient.Y + slopeY * gradient.Z;
                    double vertical = Math.Sqrt(Math.Max(slowness * slowness - alongX * alongX - alongY * alongY, 0));
                    restarted.Seeds.Add(node, lane, (time + vertical * height) / restarted.TimeUnit);
                    if (above.Values[node + 1] > 0)
                        restarted.Seeds.Add(node + 1, lane, (time + vertical * (height - grid.Spacing.Z)) / restarted.TimeUnit);
                }
            }
        }
    }
}
