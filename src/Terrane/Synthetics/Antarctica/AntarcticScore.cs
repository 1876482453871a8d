using Terrane.Numerics;
using Terrane.SurfaceWaves;

namespace Terrane.Synthetics;

/// <summary>How a shear model compares with <see cref="AntarcticEarth"/>, at the nodes that paths cover well.</summary>
internal sealed class AntarcticScore
{
    /// <summary>A node is well covered with this part of the median path density.</summary>
    private const double WellCovered = 0.5;

    private const double AnomalyDepth = 120e3, AnisotropyDepth = 200e3;

    public AntarcticScore(ShearModel model)
    {
        // The inverted nodes, and not the stored ones, which crowd toward the pole.
        var density = model.Surface(ShearField.PathDensity);
        var places = new GeoGrid(model.Latitudes, model.Longitudes).Nodes.Where(place => double.IsFinite(density.At(place)))
            .ToList();
        double least = WellCovered * Statistics.Median(places.Select(density.At));
        var nodes = places.Where(place => density.At(place) >= least)
            .Select(place => (Place: place, Truth: new AntarcticEarth(place))).ToList();
        var points = nodes.SelectMany(node => model.Depths.Nodes.Select(depth => (node.Place, node.Truth, Depth: depth)))
            .Where(point => double.IsFinite(point.Truth.VsAt(point.Depth) + model.At(ShearField.Vs, point.Place, point.Depth)))
            .ToList();

        Nodes = nodes.Count;
        CrustRms = Statistics.Rms(
            nodes.Select(node => model.Surface(ShearField.CrustalThickness).At(node.Place) - node.Truth.Crust));
        GuessedCrustRms = Statistics.Rms(nodes.Select(node => node.Truth.GuessedCrust - node.Truth.Crust));
        AnisotropyRms = Statistics.Rms(points.Where(point => point.Depth > point.Truth.Moho && point.Depth <= AnisotropyDepth)
            .Select(point => model.At(ShearField.Anisotropy, point.Place, point.Depth) - point.Truth.AnisotropyAt(point.Depth)));
        Inside = points.Average(
            point => Math.Abs(model.At(ShearField.Vs, point.Place, point.Depth) - point.Truth.VsAt(point.Depth))
            <= model.At(ShearField.VsHalfWidth, point.Place, point.Depth) ? 1.0 : 0);
        (PersistentFast, PersistentSlow) = (Persistent(1), Persistent(-1));

        double Persistent(int sign) =>
            nodes.Where(node => node.Truth.Land > 0.9 && Math.Abs(node.Truth.East - (1 + sign) / 2) < 0.1)
            .Select(node => sign * model.At(ShearField.Persistent, node.Place, AnomalyDepth) > 0.5 ? 1.0 : 0)
            .DefaultIfEmpty(double.NaN).Average();
    }

    public int Nodes { get; }

    /// <summary>The RMS error of crustal thickness, in m.</summary>
    public double CrustRms { get; }

    /// <summary>The same for the starting model.</summary>
    public double GuessedCrustRms { get; }

    /// <summary>The RMS error of anisotropy from the Moho to 200 km, as a fraction.</summary>
    public double AnisotropyRms { get; }

    /// <summary>The part of all points whose true Vs lies inside the corridor.</summary>
    public double Inside { get; }

    /// <summary>The part of the craton that is persistently fast at 120 km.</summary>
    public double PersistentFast { get; }

    /// <summary>The part of the west that is persistently slow at 120 km.</summary>
    public double PersistentSlow { get; }
}
