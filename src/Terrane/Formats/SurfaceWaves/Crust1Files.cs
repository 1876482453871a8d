using Terrane.SurfaceWaves;

namespace Terrane.Formats;

/// <summary>
/// Grids in the form of CRUST1.0 (Laske and others, 2013): files .bnds, .vp, .vs and .rho, with a line for each cell from the
/// north-west corner of the globe, eastward first. A line has nine values: water, ice, three sediments, three layers of crust,
/// and the mantle. The .bnds file gives the elevation of each layer's top in km. The number of lines sets the cells' size.
/// </summary>
internal static class Crust1Files
{
    private const int Layers = 9;

    private static readonly string[] Endings = [".bnds", ".vp", ".vs", ".rho"];

    /// <summary>The files' path without its ending, given one of them or their folder; null if there are none.</summary>
    public static string? Find(string path)
    {
        string? file = !Directory.Exists(path) ? path : Directory.EnumerateFiles(path).Order(StringComparer.Ordinal)
            .FirstOrDefault(other => InputFile.Extension(other) == Endings[0]);
        return file is not null && Endings.Contains(InputFile.Extension(file))
            && Path.ChangeExtension(file, null) is var stem && File.Exists(FileOf(stem, Endings[0])) ? stem : null;
    }

    public static StartingEarth Read(string stem)
    {
        double[][] files = [.. Endings.Select(ending => Numbers(FileOf(stem, ending)))];
        int rows = (int)Math.Round(Math.Sqrt(files[0].Length / (2.0 * Layers)));
        int bad = Array.FindIndex(files, file => rows == 0 || file.Length != 2 * rows * rows * Layers);
        if (bad >= 0)
            throw new InputException(
                "The lines do not make the globe in square cells.", "Check that the file is whole.", stem + Endings[bad]);

        return place =>
        {
            var (latitude, longitude) = place ?? throw StartingEarthFile.NeedsPlace();
            int row = Math.Clamp((int)((90 - latitude) * rows / 180), 0, rows - 1);
            int cell = row * 2 * rows + (int)((longitude + 540) % 360 * rows / 180) % (2 * rows), first = cell * Layers;
            ElasticLayer[] layers = [.. Enumerable.Range(first, Layers)
                .Select(i => new ElasticLayer(
                    i == first + Layers - 1 ? 0 : files[0][i] - files[0][i + 1], files[1][i], files[2][i], files[3][i]))
                .Where((layer, k) => layer.Thickness != 0 || k == Layers - 1)];
            return layers.Select(layer => layer.Fault()).FirstOrDefault(fault => fault is not null) is { } fault
                ? throw new InputException(
                    $"A layer of this cell {fault}.", "Check the same line of all four files.", stem + Endings[0], cell + 1)
                : new(-files[0][first], layers);
        };
    }

    private static string FileOf(string stem, string ending) =>
        InputFile.Find(Path.GetDirectoryName(stem), Path.GetFileName(stem) + ending) ?? stem + ending;

    /// <summary>Kilometres, km/s and g/cm³ are each a thousand of their SI units.</summary>
    private static double[] Numbers(string path) =>
    [
        .. TextFile.Read(path).Records().Remaining().SelectMany(line => line.Count == Layers
            ? Enumerable.Range(0, Layers).Select(i => 1000 * line.Number(i, "value"))
            : throw line.Error("A line of CRUST1.0 has nine values.", "Check the file.")),
    ];
}
