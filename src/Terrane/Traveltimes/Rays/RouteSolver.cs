using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>
/// A solver with its time fields, which are too large to make anew for each bundle. One instance serves one thread.
/// </summary>
internal sealed class RouteSolver(PropagationGrid grid, IEikonalSolver solver)
{
    private readonly TimeField down = new(grid, solver.Lanes);
    private TimeField? up;

    /// <summary>Solves a route. The result lasts until the next call.</summary>
    public SolvedRoute Solve(
        Route route, Point3[] sources, ColumnRange columns, Medium medium, Func<Region, SlownessGrid> slowness)
    {
        down.StartFrom(sources, slowness(route.Down), columns);
        solver.Solve(down, slowness(route.Down));
        if (route.Restart < 0)
            return new(route, medium, down, null);

        up ??= new(grid, solver.Lanes);
        BoundaryRestart.Seed(up, down, medium.Model.SurfaceAt(route.Restart), route.Down.Reflector >= 0, slowness(route.Up));
        solver.Solve(up, slowness(route.Up));
        return new(route, medium, down, up);
    }
}
