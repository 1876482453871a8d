using SkiaSharp;

namespace Terrane.Reports;

/// <summary>Colours for lines and symbols. The hues are Okabe and Ito's, which stay distinct under colour blindness.</summary>
internal static class Ink
{
    public static readonly SKColor Black = new(0x1F, 0x23, 0x28);
    public static readonly SKColor Grey = new(0x76, 0x7C, 0x85);
    public static readonly SKColor Pale = new(0xC4, 0xC8, 0xCE);
    public static readonly SKColor Faint = new(0xEA, 0xEC, 0xEF);
    public static readonly SKColor White = new(0xFF, 0xFF, 0xFF);
    public static readonly SKColor Water = new(0xDA, 0xEB, 0xF7);
    public static readonly SKColor Blue = new(0x00, 0x72, 0xB2);
    public static readonly SKColor Red = new(0xD5, 0x5E, 0x00);
    public static readonly SKColor Green = new(0x00, 0x9E, 0x73);
    public static readonly SKColor Orange = new(0xE6, 0x9F, 0x00);
    public static readonly SKColor Purple = new(0xCC, 0x79, 0xA7);
    public static readonly SKColor Sky = new(0x56, 0xB4, 0xE9);
    public static readonly SKColor Yellow = new(0xF0, 0xE4, 0x42);

    private static readonly SKColor[] Cycle = [Blue, Red, Green, Orange, Purple, Sky, Black];

    /// <summary>The colour of one of several series, counted from 0.</summary>
    public static SKColor Series(int index) => Cycle[index % Cycle.Length];

    /// <summary>The same colour, partly transparent.</summary>
    public static SKColor Faded(this SKColor colour, double opacity) =>
        colour.WithAlpha((byte)Math.Round(255 * Math.Clamp(opacity, 0, 1)));
}
