using System.Runtime.CompilerServices;

namespace Terrane.Earth;

/// <summary>Where a value falls on an <see cref="Axis"/>.</summary>
/// <param name="Index">The node at or before it.</param>
/// <param name="Fraction">How far it is toward the next node, from 0 to 1.</param>
/// <param name="Rate">The change of the fraction with the value: 1 / spacing, or 0 beyond the ends.</param>
internal readonly record struct AxisCell(int Index, double Fraction, double Rate);

/// <summary>Strictly increasing node positions, evenly spaced or not. An axis of one node means no variation along it.</summary>
internal sealed class Axis
{
    private const int BinsPerCell = 4;

    private readonly double[] nodes;
    private readonly double[] rates;

    // The first cell under each of a row of equal bins, so that finding a cell needs no search.
    private readonly int[] cellOfBin;
    private readonly double binsPerUnit;

    // One over the spacing if that is even, which spares the look-up; otherwise 0.
    private readonly double evenRate;

    public Axis(IEnumerable<double> positions)
    {
        nodes = [.. positions];
        rates = [.. nodes.Zip(nodes.Skip(1), (a, b) => 1 / (b - a))];
        if (nodes.Length == 0 || !nodes.All(double.IsFinite) || rates.Any(rate => !(rate > 0 && double.IsFinite(rate))))
            throw new InputException("The nodes of a grid axis do not increase.", "Sort them, and remove any that repeat.");

        First = nodes[0];
        Last = nodes[^1];
        evenRate = rates.Length > 0 && rates.Max() - rates.Min() < 1e-9 * rates[0] ? rates.Length / Span : 0;
        cellOfBin = new int[BinsPerCell * rates.Length + 1];
        binsPerUnit = (cellOfBin.Length - 1) / Span;
        for (int bin = 0, cell = 0; bin < cellOfBin.Length; bin++)
        {
            while (cell + 1 < rates.Length && nodes[cell + 1] <= First + bin / binsPerUnit)
                cell++;
            cellOfBin[bin] = cell;
        }
    }

    /// <summary>The axis along which nothing varies.</summary>
    public static Axis Constant { get; } = new([0]);

    public IReadOnlyList<double> Nodes => nodes;

    public int Count => nodes.Length;

    public double First { get; }

    public double Last { get; }

    public double Span => Last - First;

    /// <summary>The mean spacing; infinite for a single node.</summary>
    public double MeanSpacing => Count > 1 ? Span / (Count - 1) : double.PositiveInfinity;

    public double this[int index] => nodes[index];

    /// <summary>Evenly spaced nodes, both ends included.</summary>
    public static Axis Even(double first, double last, int count) =>
        new(Enumerable.Range(0, count).Select(i => count == 1 ? first : double.Lerp(first, last, i / (count - 1.0))));

    /// <summary>Evenly spaced nodes from end to end, no further apart than <paramref name="spacing"/>.</summary>
    public static Axis Covering(double first, double last, double spacing) =>
        Even(first, last, last > first ? Math.Max(1, (int)Math.Ceiling((last - first) / spacing - 1e-6)) + 1 : 1);

    /// <summary>Nodes from end to end whose spacing grows linearly with distance, from one value to about another.</summary>
    public static Axis Growing(double first, double last, double firstSpacing, double lastSpacing)
    {
        double span = last - first;
        var offsets = new List<double> { 0 };
        while (offsets.Count < 2 || offsets[^1] < span - lastSpacing / 2)
            offsets.Add(offsets[^1] + double.Lerp(firstSpacing, lastSpacing, offsets[^1] / span));
        return new(offsets.Select(offset => first + offset * span / offsets[^1]));
    }

    /// <summary>The cell that holds a value. Values beyond the ends are held at the ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public AxisCell Locate(double value)
    {
        if (!(value >= First) || rates.Length == 0)
            return default;
        if (value > Last)
            return new(rates.Length - 1, 1, 0);

        if (evenRate > 0)
        {
            double place = (value - First) * evenRate;
            int before = Math.Min(double.ConvertToIntegerNative<int>(place), rates.Length - 1);
            return new(before, place - before, evenRate);
        }

        return LocateUneven(value);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private AxisCell LocateUneven(double value)
    {
        int cell = cellOfBin[double.ConvertToIntegerNative<int>((value - First) * binsPerUnit)];
        while (value > nodes[cell + 1])
            cell++;
        return new(cell, (value - nodes[cell]) * rates[cell], rates[cell]);
    }

    /// <summary>The length that a node stands for: half of each cell beside it; 1 for a single node.</summary>
    public double Width(int index) =>
        Count == 1 ? 1 : (nodes[Math.Min(index + 1, Count - 1)] - nodes[Math.Max(index - 1, 0)]) / 2;

    /// <summary>The value of a function given at the nodes, linear between them and level beyond the ends.</summary>
    public double Interpolate(IReadOnlyList<double> values, double at)
    {
        var cell = Locate(at);
        return Count == 1 ? values[0] : double.Lerp(values[cell.Index], values[cell.Index + 1], cell.Fraction);
    }
}
