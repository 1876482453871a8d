using System.Runtime.InteropServices;
using Terrane.Reports;

namespace Terrane.Workbench;

/// <summary>Values on an even grid, for the page to colour.</summary>
/// <param name="Columns">From <paramref name="Left"/> to <paramref name="Right"/>.</param>
/// <param name="Rows">From <paramref name="First"/> to <paramref name="Last"/>.</param>
/// <param name="Left">The x of the first column.</param>
/// <param name="Right">The x of the last.</param>
/// <param name="First">The y of the first row.</param>
/// <param name="Last">The y of the last.</param>
internal sealed record Raster(int Columns, int Rows, double Left, double Right, double First, double Last)
{
    /// <summary>Single-precision numbers, row by row. The layer named <c>value</c> is the one that is coloured.</summary>
    public Dictionary<string, byte[]> Layers { get; } = [];

    /// <summary>The red, green and blue of 256 steps.</summary>
    public static byte[] Colours(ColourMap map) =>
        [.. Enumerable.Range(0, 256).Select(step => map[step / 255.0]).SelectMany(ink => new[] { ink.Red, ink.Green, ink.Blue })];

    public double XOf(int column) => double.Lerp(Left, Right, column / Math.Max(1.0, Columns - 1));

    public double YOf(int row) => double.Lerp(First, Last, row / Math.Max(1.0, Rows - 1));

    public Raster With(string layer, Func<int, int, double> valueAt)
    {
        var values = new float[Columns * Rows];
        for (int i = 0; i < values.Length; i++)
            values[i] = (float)valueAt(i % Columns, i / Columns);
        Layers[layer] = MemoryMarshal.AsBytes(values.AsSpan()).ToArray();
        return this;
    }
}
