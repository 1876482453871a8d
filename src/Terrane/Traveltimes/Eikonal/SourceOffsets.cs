using System.Runtime.CompilerServices;
using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>
/// The straight line from each lane's source to the top of each column, and the column's spacings, in units of the grid's
/// finest. A column is swept many times, and on the sphere these cost more than a sweep, so they are worked out once.
/// </summary>
internal sealed class SourceOffsets
{
    private float[] table = [];
    private bool[] isKnown = [];
    private TimeField? field;

    public void Reset(TimeField solved)
    {
        field = solved;
        int columns = solved.Grid.CountX * solved.Grid.CountY;
        if (table.Length != columns * Width(solved))
            (table, isKnown) = (GC.AllocateUninitializedArray<float>(columns * Width(solved)), new bool[columns]);
        Array.Clear(isKnown);
    }

    /// <summary>Every lane's x, then y, then z, and last the three spacings.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<float> Of(int ix, int iy)
    {
        int column = ix * field!.Grid.CountY + iy;
        var own = table.AsSpan(column * Width(field), Width(field));
        if (!isKnown[column])
            Fill(own, field, field.Grid.Node(ix, iy, 0));
        isKnown[column] = true;
        return own;
    }

    private static int Width(TimeField field) => 3 * field.Lanes + 3;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Fill(Span<float> own, TimeField field, Point3 top)
    {
        var (grid, lanes, unit) = (field.Grid, field.Lanes, 1 / field.Grid.Finest);
        var spacing = unit * grid.Spacing.Times(grid.Metric.ScaleAt(top with { Z = 0 }));
        (own[^3], own[^2], own[^1]) = ((float)spacing.X, (float)spacing.Y, (float)spacing.Z);
        Point3 chord = default;
        for (int lane = 0; lane < lanes; lane++)
        {
            if (lane < field.Sources.Length)
                chord = unit * grid.Metric.Chord(field.Sources[lane], top);
            (own[lane], own[lanes + lane], own[2 * lanes + lane]) = ((float)chord.X, (float)chord.Y, (float)chord.Z);
        }
    }
}
