using System.Runtime.CompilerServices;
using Terrane.Earth;

namespace Terrane.Inversion;

/// <summary>
/// The modes of a grid, gathered into narrow bands of horizontal and vertical wavenumber that share a variance.
/// </summary>
internal sealed class GridSpectrum
{
    private const double BandsPerOctave = 4;

    private readonly int[] bandOfColumn, bandOfLevel;
    private readonly int verticalBands;

    /// <param name="grid">The nodes, in the unit of the correlation lengths.</param>
    public GridSpectrum(Grid grid)
    {
        Axes = [AxisModes.Cosines(grid.X), AxisModes.Cosines(grid.Y), AxisModes.Sloping(grid.Z)];
        double[] across = [.. Axes[0].Wavenumbers.SelectMany(x => Axes[1].Wavenumbers.Select(y => double.Hypot(x, y)))];
        (bandOfColumn, var horizontal) = Gather(across);
        (bandOfLevel, var vertical) = Gather(Axes[2].Wavenumbers);
        verticalBands = vertical.Length;
        Bands = [.. horizontal.SelectMany(h => vertical.Select(v => (h.Square, v.Square, h.Count * v.Count)))];
    }

    public AxisModes[] Axes { get; }

    /// <summary>Each band's mean squared wavenumbers, and how many modes it has.</summary>
    public (double Horizontal, double Vertical, int Count)[] Bands { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int BandOf(int mode) =>
        bandOfColumn[mode / bandOfLevel.Length] * verticalBands + bandOfLevel[mode % bandOfLevel.Length];

    /// <summary>The band of each wavenumber; and each band's mean square and size, longest first.</summary>
    public static (int[] BandOf, (double Square, int Count)[] Bands) Gather(double[] wavenumbers)
    {
        double least = wavenumbers.Where(k => k > 0).DefaultIfEmpty(1).Min();

        // The odd offset keeps whole octaves off the edges of the bands.
        int Step(double k) => k > 0 ? (int)(BandsPerOctave * Math.Log2(k / least) + 0.4321) : -1;
        var bands = wavenumbers.GroupBy(Step).OrderBy(band => band.Key).ToList();
        var numbers = bands.Index().ToDictionary(band => band.Item.Key, band => band.Index);
        return (
            Array.ConvertAll(wavenumbers, k => numbers[Step(k)]),
            [.. bands.Select(band => (band.Average(k => k * k), band.Count()))]);
    }
}
