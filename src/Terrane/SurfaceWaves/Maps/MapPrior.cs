using Terrane.Earth;
using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>What is believed of any map on a grid before its paths choose among these beliefs. Lengths are in degrees.</summary>
/// <param name="grid">The nodes.</param>
/// <param name="run">The workers.</param>
internal sealed class MapPrior(GeoGrid grid, RunContext run)
{
    /// <summary>The whole globe at 0.7° is about the most whose modes are found in seconds.</summary>
    private const double MostWork = 1e10;

    private readonly Lazy<SphereModes> sphere = new(() => new(grid.Latitudes, grid.Longitudes.Count, run.Local));

    /// <summary>Whether the grid is coarse enough for its modes to be found.</summary>
    public bool IsFeasible => !grid.Wraps || SphereModes.Cost(grid.Latitudes.Count, grid.Longitudes.Count) < MostWork;

    /// <summary>The unknowns of one field: every crossing of a parallel and a meridian, though the grid may skip some.</summary>
    public int Count => grid.Latitudes.Count * grid.Longitudes.Count;

    /// <summary>The unknown of each of the grid's nodes.</summary>
    public int[] Columns { get; } = Array.ConvertAll(grid.Nodes, node =>
    {
        int row = (int)Math.Round((node.Latitude - grid.Latitudes.First) / grid.Spacing);
        int meridian = (int)Math.Round((node.Longitude - grid.Longitudes.First) / grid.Longitudes.MeanSpacing);
        return meridian * grid.Latitudes.Count + row;
    });

    /// <summary>The prior of one field, whose deviation is first thought to be some part of the slowness.</summary>
    public BlockPrior Field(string name, int offset, double deviation, double meanDeviation)
    {
        double narrowing = double.CosPi((grid.Latitudes.First + grid.Latitudes.Last) / 360);
        double width = Math.Max(Math.Min(Math.Max(grid.Latitudes.Span, narrowing * grid.Longitudes.Span), 90), 12 * grid.Spacing);
        Hyperparameter unused = new(0, 0);
        FieldBeliefs beliefs = new(
            Hyperparameter.Log(deviation, 3, most: 0.7), Hyperparameter.Log(width / 4, 2.5, 2 * grid.Spacing, 2 * width), unused,
            FieldBeliefs.Rock, Hyperparameter.Log(meanDeviation, 2), unused, unused);
        if (grid.Wraps)
            return new SpherePrior(name, offset, sphere.Value, beliefs);

        var flat = new Grid(new(grid.Longitudes.Nodes.Select(longitude => narrowing * longitude)), grid.Latitudes, Axis.Constant);
        return new FieldPrior(name, offset, new(flat), beliefs);
    }
}
