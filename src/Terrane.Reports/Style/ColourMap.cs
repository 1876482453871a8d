using ScottPlot;
using SkiaSharp;

namespace Terrane.Reports;

/// <summary>A run of colours whose lightness changes evenly, so that it shows no edges that the data do not have.</summary>
internal sealed class ColourMap
{
    private const int Steps = 256;

    private readonly SKColor[] colours;

    private ColourMap(Func<double, SKColor> at) =>
        colours = [.. Enumerable.Range(0, Steps).Select(step => at(step / (Steps - 1.0)))];

    /// <summary>Dark blue to yellow (viridis), for any amount.</summary>
    public static ColourMap Sequential { get; } = From(new ScottPlot.Colormaps.Viridis());

    /// <summary>Cream to black (magma, reversed), for an amount that is mostly nothing, such as coverage.</summary>
    public static ColourMap Heat { get; } = From(new ScottPlot.Colormaps.Magma()).Reversed();

    /// <summary>Slow red through pale green to fast blue, as seismologists read velocity; after Crameri's roma.</summary>
    public static ColourMap Velocity { get; } =
        Through(0x8A2A0A, 0xA85F1E, 0xC29536, 0xD8CF78, 0xC6EBC6, 0x7AD3D7, 0x3C9FC7, 0x256BB1, 0x123A9A);

    /// <summary>
    /// Red below the middle and blue above it, so that slow anomalies are red. The hues are ColorBrewer's RdBu.
    /// </summary>
    public static ColourMap Diverging { get; } =
        Through(0x8E0C25, 0xC43C3C, 0xEC9374, 0xFBD8C3, 0xF9F9F9, 0xCFE4EF, 0x7FB9D7, 0x347FB9, 0x134B87);

    /// <summary>White to black.</summary>
    public static ColourMap Grey { get; } = Through(0xFFFFFF, 0x000000);

    /// <summary>The colour at a fraction of the way along; the end colours hold beyond 0 and 1.</summary>
    public SKColor this[double fraction] => colours[Math.Clamp((int)(fraction * Steps), 0, Steps - 1)];

    public static ColourMap From(IColormap map) => new(fraction => map.GetColor(fraction).ToSKColor());

    public ColourMap Reversed() => new(fraction => this[1 - fraction]);

    private static ColourMap Through(params uint[] anchors) => new(fraction =>
    {
        double place = fraction * (anchors.Length - 1);
        int below = Math.Min((int)place, anchors.Length - 2);
        byte Channel(int shift) =>
            (byte)Math.Round(double.Lerp((anchors[below] >> shift) & 0xFF, (anchors[below + 1] >> shift) & 0xFF, place - below));
        return new(Channel(16), Channel(8), Channel(0));
    });
}
