using System.Collections.Immutable;
using System.Runtime.CompilerServices;

namespace Terrane.Earth;

/// <summary>
/// The ground, the seafloor, a boundary or a reflector: depth in metres, bilinear between nodes, level beyond them.
/// </summary>
/// <param name="X">Nodes along local x.</param>
/// <param name="Y">Nodes along local y; a single one on a profile.</param>
/// <param name="Depths">One for each node, with Y changing fastest.</param>
internal sealed record Surface(Axis X, Axis Y, double[] Depths)
{
    /// <summary>Other values at the same nodes, under the names in <see cref="Field"/>.</summary>
    public ImmutableSortedDictionary<string, float[]> Fields { get; init; } = Field.None;

    public static Surface Level(double depth) => new(Axis.Constant, Axis.Constant, [depth]);

    /// <summary>A surface with the depth of a function of x and y at each node.</summary>
    public static Surface From(Axis x, Axis y, Func<double, double, double> depth) =>
        new(x, y, [.. x.Nodes.SelectMany(atX => y.Nodes.Select(atY => depth(atX, atY)))]);

    public Point3 Node(int index) => new(X[index / Y.Count], Y[index % Y.Count], Depths[index]);

    /// <summary>Whether a place lies within the nodes. Along an axis of one node, every place does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Spans(double x, double y) =>
        (X.Count == 1 || (x >= X.First && x <= X.Last)) && (Y.Count == 1 || (y >= Y.First && y <= Y.Last));

    /// <summary>The nearest place that the nodes span, at the same depth.</summary>
    public Point3 Nearest(Point3 point) => new(
        X.Count == 1 ? point.X : Math.Clamp(point.X, X.First, X.Last),
        Y.Count == 1 ? point.Y : Math.Clamp(point.Y, Y.First, Y.Last),
        point.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double DepthAt(double x, double y) => DepthAt(x, y, out _, out _);

    /// <summary>A field's value at a place; NaN if the surface lacks that field.</summary>
    public double ValueAt(string field, double x, double y) => Fields.TryGetValue(field, out float[]? values)
        ? new Grid(X, Y, Axis.Constant).Interpolate(values, new(x, y, 0))
        : double.NaN;

    /// <summary>The depth, and its change with x and with y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double DepthAt(double x, double y, out double slopeX, out double slopeY)
    {
        double[] depths = Depths;
        slopeX = slopeY = 0;
        if (depths.Length == 1)
            return depths[0];
        if (Y.Count > 1)
            return Bilinear(x, y, out slopeX, out slopeY);

        var cell = X.Locate(x);
        double rise = depths[cell.Index + 1] - depths[cell.Index];
        slopeX = rise * cell.Rate;
        return depths[cell.Index] + cell.Fraction * rise;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Bilinear(double x, double y, out double slopeX, out double slopeY)
    {
        AxisCell cx = X.Locate(x), cy = Y.Locate(y);
        int near = cx.Index * Y.Count + cy.Index, far = X.Count > 1 ? near + Y.Count : near;
        double riseNear = Depths[near + 1] - Depths[near], riseFar = Depths[far + 1] - Depths[far];
        double a = Depths[near] + cy.Fraction * riseNear, b = Depths[far] + cy.Fraction * riseFar;
        slopeX = (b - a) * cx.Rate;
        slopeY = (riseNear + cx.Fraction * (riseFar - riseNear)) * cy.Rate;
        return a + cx.Fraction * (b - a);
    }
}
