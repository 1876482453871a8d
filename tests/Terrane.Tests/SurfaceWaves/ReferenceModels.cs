using System.Globalization;
using Terrane.Formats;
using Terrane.SurfaceWaves;
using Terrane.Tests.Support;

namespace Terrane.Tests.SurfaceWaves;

/// <summary>Models that the dispersion tests share.</summary>
internal static class ReferenceModels
{
    /// <summary>Ice on water on sediment, over an anisotropic, attenuating mantle with a low-velocity zone.</summary>
    public static readonly ElasticLayer[] IceShelf =
    [
        new(400, 3870, 1950, 917), new(900, 1450, 0, 1030), new(1500, 2600, 1100, 2100) { QMu = 60 }, new(24e3, 6300, 3600, 2800),
        new(70e3, 8000, 4450, 3350) { Vph = 8200, Vsh = 4620, Eta = 0.92, QMu = 300, QKappa = 5000 },
        new(130e3, 7800, 4250, 3380) { Vsh = 4350, QMu = 80 }, new(0, 8900, 4850, 3550) { QMu = 140 },
    ];

    public static readonly ElasticLayer[] Crust =
        [new(2e3, 4000, 2300, 2300), new(15e3, 6000, 3500, 2700), new(18e3, 6800, 3850, 2950), new(0, 8100, 4550, 3330)];

    public static ElasticLayer[] Read(string name) =>
        LayerFile.Read(Checkout.Shared($"reference/dispersion/{name}.model.csv")).Layers;

    public static Dictionary<(WaveMode Mode, double Period), (double Phase, double Group)> Expected(string name) =>
        File.ReadLines(Checkout.Shared($"reference/dispersion/{name}.expected.csv")).Skip(1).Select(line => line.Split(','))
            .ToDictionary(
                row => (new WaveMode(Enum.Parse<WaveType>(row[0], ignoreCase: true), (int)Number(row[1])), Number(row[2])),
                row => (Number(row[3]) * 1e3, Number(row[4]) * 1e3));

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
