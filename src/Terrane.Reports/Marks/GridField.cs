namespace Terrane.Reports;

/// <summary>Values at the nodes of a rectilinear grid, which may be uneven, in a panel's data units. NaN is a hole.</summary>
/// <param name="X">The columns' positions, rising or falling.</param>
/// <param name="Y">The rows' positions, rising or falling.</param>
/// <param name="Values">One column after another, so that y runs fastest.</param>
internal sealed record GridField(double[] X, double[] Y, float[] Values)
{
    public float this[int column, int row] => Values[column * Y.Length + row];

    /// <summary>The values that are not holes, from which to make a colour scale.</summary>
    public IEnumerable<double> Known => Values.Where(float.IsFinite).Select(value => (double)value);

    /// <summary>A field from the value at each (column, row).</summary>
    public static GridField Of(IEnumerable<double> x, IEnumerable<double> y, Func<int, int, double> valueAt)
    {
        double[] columns = [.. x], rows = [.. y];
        var values = new float[columns.Length * rows.Length];
        for (int i = 0; i < columns.Length; i++)
        {
            for (int j = 0; j < rows.Length; j++)
                values[i * rows.Length + j] = (float)valueAt(i, j);
        }

        return new(columns, rows, values);
    }
}
