using System.Runtime.CompilerServices;
using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>How far apart a ray's points should be in one layer, so that with the midpoints they sample every cell.</summary>
/// <param name="Top">The layer's top, if the step grows below it.</param>
/// <param name="First">The step along each axis at the top, m.</param>
/// <param name="Growth">How much the vertical step grows for each metre of depth.</param>
/// <param name="Longest">The longest vertical step, m.</param>
internal readonly record struct RayStep(Surface? Top, Point3 First, double Growth, double Longest)
{
    /// <summary>The step in cells of the model.</summary>
    private const double Cells = 1.6;

    /// <summary>
    /// The longest step in cells of the propagation grid, which is how a user asks for finer rays in a coarse model.
    /// </summary>
    private const double MostCells = 3;

    public static RayStep In(VelocityModel model, int layer, PropagationGrid grid)
    {
        var (own, most) = (model.Layers[layer].Grid, MostCells * grid.Spacing);
        if (own.Count == 1)
            return new(null, most with { Z = 4 * most.Z }, 0, 0);

        var first = new Point3(Math.Min(Cells * own.X.MeanSpacing, most.X), Math.Min(Cells * own.Y.MeanSpacing, most.Y), most.Z);
        if (own.Z.Count == 1)
            return new(null, first, 0, 0);

        double scale = model.Layers[layer].Vertical == VerticalAxis.Fraction
            ? model.Boundaries[layer + 1].Depths.Average() - model.Boundaries[layer].Depths.Average()
            : 1;
        double upper = own.Z[1] - own.Z[0], lower = own.Z.Last - own.Z[^2];
        first = first with { Z = Math.Clamp(Cells * scale * Math.Min(upper, own.Z.MeanSpacing), grid.Spacing.Z / 2, most.Z) };
        return new(lower > 1.1 * upper ? model.Boundaries[layer] : null, first, Cells * (lower - upper) / own.Z.Span, 2 * most.Z);
    }

    /// <summary>How many steps there are between two nearby points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Between(Point3 from, Point3 to)
    {
        double vertical = Top is null
            ? First.Z
            : double.ClampNative(First.Z + Growth * (from.Z - Top.DepthAt(from.X, from.Y)), First.Z, Longest);
        return (to - from).Over(First with { Z = vertical }).Length;
    }
}
