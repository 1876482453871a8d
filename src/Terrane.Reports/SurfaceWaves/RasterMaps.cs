using Terrane.Earth;
using Terrane.SurfaceWaves;

namespace Terrane.Reports;

/// <summary>Draws the rasters of dispersion maps and shear models.</summary>
internal static class RasterMaps
{
    public static GridField ToField(this GeoRaster raster, double scale = 1) =>
        GridField.Of(raster.Longitudes.Nodes, raster.Latitudes.Nodes, (i, j) => scale * raster[j, i]);

    /// <summary>The view that holds the raster's values, in the projection that suits them.</summary>
    public static MapView ViewOf(GeoRaster raster)
    {
        GeoPoint[] known = [.. raster.Values.Index().Where(node => float.IsFinite(node.Item))
            .Select(node => new GeoPoint(
            raster.Latitudes[node.Index / raster.Longitudes.Count], raster.Longitudes[node.Index % raster.Longitudes.Count]))];
        return known.Length > 1
            ? MapView.Around(known, 0.03) : MapView.Of(raster.Box);
    }

    /// <summary>A map of a raster times <paramref name="factor"/>, blank wherever <paramref name="mask"/> has holes.</summary>
    public static MapPanel AddRaster(
        this Figure figure, MapView view, GeoRaster raster, ColourScale scale, string? title = null, double factor = 1,
        GeoRaster? mask = null)
    {
        var shown = mask is null ? raster : raster.Masked(mask);
        return figure.AddMap(view, title).Raster(point => (factor * shown.Within(point), 1), scale);
    }
}
