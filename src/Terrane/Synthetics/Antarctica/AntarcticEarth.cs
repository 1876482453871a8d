using Terrane.Earth;
using Terrane.SurfaceWaves;

namespace Terrane.Synthetics;

/// <summary>
/// One place in a made-up Antarctica: a 40 km crust on a fast craton in the east, a 27 km crust over slow mantle in the west, an
/// ice sheet, and oceans all round. Its gradients are in no form that the inversion's parameters can take exactly.
/// </summary>
internal sealed class AntarcticEarth
{
    public const double NorthernLimit = -60, Sediment = 500;

    private const double GreatestAnisotropy = 0.04, SlowestDepth = 120e3, MantleBase = 410e3;

    /// <summary>The shore, where ice gives way to water, is at this value of <see cref="Land"/>.</summary>
    private const double Shore = 0.75;

    public AntarcticEarth(GeoPoint place)
    {
        // The Transantarctic Mountains pass just west of the pole, from the Weddell Sea to Victoria Land.
        double fromPole = 90 + place.Latitude, eastward = double.SinPi((place.Longitude + 20) / 180);
        East = Rise((fromPole * eastward + 2) / 7);
        Land = Rise((23 + 3 * eastward - fromPole) / 7);
    }

    /// <summary>From 0 in the deep ocean to 1 inland.</summary>
    public double Land { get; }

    /// <summary>From 0 in the west to 1 on the craton.</summary>
    public double East { get; }

    public double Water => 4000 * Math.Max(0, 1 - Land / Shore);

    public double Ice => double.Lerp(1800, 2800, East) * Math.Max(0, (Land - Shore) / (1 - Shore));

    public double Elevation => 0.9 * Ice;

    /// <summary>With the sediment.</summary>
    public double Crust => double.Lerp(7e3, double.Lerp(27e3, 40e3, East), Land);

    /// <summary>
    /// The sort of crustal model that one would start from: too thin in the east and too thick in the west, by 4 km.
    /// </summary>
    public double GuessedCrust => Crust + 4e3 * Math.Clamp(4 - 8 * East, -1, 1) * Math.Min(1, Crust / 15e3);

    /// <summary>Below sea level.</summary>
    public double Moho => Water + Ice - Elevation + Crust;

    /// <summary>(Vsh − Vsv) / Vsv: 4% from the Moho to 100 km, and gone at 220 km.</summary>
    public double AnisotropyAt(double depth) => depth < Moho ? 0 : GreatestAnisotropy * Math.Clamp((220e3 - depth) / 120e3, 0, 1);

    /// <summary>The isotropic Vs at a depth below sea level.</summary>
    public double VsAt(double depth) => MaterialAt(depth) is { IsFluid: false } rock ? ProfileSpace.Isotropic(rock.Vs, rock.Vsh)
        : double.NaN;

    /// <summary>Layers far finer than those of the inversion.</summary>
    public ElasticLayer[] Layers()
    {
        double floor = Water + Ice - Elevation;
        double[] tops =
        [
            -Elevation, floor, .. Axis.Even(floor + Sediment, Moho, 7).Nodes, .. Axis.Even(Moho, MantleBase, 41).Nodes.Skip(1),
            .. Axis.Even(MantleBase, 660e3, 7).Nodes.Skip(1), .. Axis.Even(660e3, 1600e3, 12).Nodes.Skip(1),
        ];
        return [.. tops.Zip(tops.Skip(1), (top, bottom) => MaterialAt((top + bottom) / 2) with { Thickness = bottom - top })
            .Where(layer => layer.Thickness > 0)];
    }

    /// <summary>A smooth step from 0 at −1 to 1 at 1.</summary>
    private static double Rise(double x) => (1 + double.SinPi(Math.Clamp(x, -1, 1) / 2)) / 2;

    private ElasticLayer MaterialAt(double depth)
    {
        double buried = depth - (Moho - Crust);
        if (buried < 0)
            return Water > 0 ? EarthColumn.Water(0) : EarthColumn.Ice(0);
        if (depth < Moho)
            return EarthColumn.Rock(
                0, buried < Sediment ? 1400 : double.Lerp(3300 + 100 * East * Land, 4020, buried / Crust)) with
            { QMu = 600 };

        double Bell(double centre, double width) => Math.Exp(-0.5 * Math.Pow((depth - centre) / width, 2));
        double continent = double.Lerp(-0.06 * Bell(SlowestDepth, 60e3), 0.05 * Rise((240e3 - depth) / 110e3), East);
        double change = 1 + double.Lerp(-0.035 * Bell(140e3, 70e3), continent, Land), ratio = 1 + AnisotropyAt(depth);
        var usual = RadialModel.Ak135.At(Math.Max(depth, 36e3));
        double vsv = change * usual.Vs / ProfileSpace.Isotropic(1, ratio);
        return new(0, usual.Vp * Math.Sqrt(change), vsv, usual.Density * Math.Pow(change, 0.4))
        {
            Vsh = ratio * vsv,
            QMu = RadialModel.Prem.At(Math.Max(depth, 25e3)).QMu,
        };
    }
}
