using System.Globalization;

namespace Terrane.Earth;

/// <summary>
/// ak135 with its continental crust: Kennett, Engdahl and Buland (1995, Geophys. J. Int. 122, 108–124). Shear Q is that of
/// Montagner and Kennett (1996, Geophys. J. Int. 125, 229–248), to within 1%, and bulk loss is left out. Traveltimes do not
/// constrain density, so it is approximate.
/// </summary>
internal static class Ak135Table
{
    public static IEnumerable<RadialNode> Nodes()
    {
        using var table = new StreamReader(typeof(Ak135Table).Assembly.GetManifestResourceStream("ak135.txt")!);
        while (table.ReadLine() is { } line)
        {
            if (line.StartsWith('#'))
                continue;

            double[] row = Array.ConvertAll(
                line.Split(' ', StringSplitOptions.RemoveEmptyEntries), text => double.Parse(text, CultureInfo.InvariantCulture));
            yield return new(
                Math.Round(1000 * row[0]), 1000 * row[1], 1000 * row[2], 1000 * row[3],
                row[2] == 0 ? double.PositiveInfinity : row[4]);
        }
    }
}
