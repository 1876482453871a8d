using System.Text.Json.Nodes;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.SurfaceWaves;
using Terrane.Tomography;

namespace Terrane.Cli;

/// <summary>What <c>convert</c> writes for a GIS from tables and maps: points as GeoJSON, and rasters as GeoTIFF.</summary>
internal static class GisExport
{
    /// <summary>Writes a table of stations or events as it is, or as points, by the output's extension.</summary>
    public static void Sites(TableWriter table, Invocation run)
    {
        if (InputFile.Extension(run.OutputFile) is ".csv" or ".tsv")
            table.Write(run.OutputFile);
        else if (GeoJsonFile.IsExtension(run.OutputFile))
            Points(Table.Parse(new(run.FinalPath, table.ToString())), run);
        else
            throw new InputException("Stations and events are written only as tables or GeoJSON.", "Use .csv or .geojson.");
    }

    /// <summary>Writes a point for each row of a table that has positions.</summary>
    public static void Points(Table table, Invocation run)
    {
        // The x of a MASW record runs along the line, and its place on the map has other names.
        if (table.Has(new("easting", Dimension.Length)) && table.Has(new("x", Dimension.Length)))
            table.Rename(new("x", Dimension.Length), new("along", Dimension.Length));
        var columns = PositionColumns.Find(table) ?? throw table.Missing("lat and lon, or x_m and y_m");
        Points(table, columns.Read(Unit.Metre), columns.Coordinates, columns.LengthUnit ?? Unit.Metre, run);
    }

    public static void Points(Table table, Position[] positions, Coordinates coordinates, Unit length, Invocation run) =>
        Write(GeoJsonFile.Rows(PlainTable.Of(table), positions), coordinates, length, run);

    /// <summary>Writes the sources and the receivers of a survey, each with its number of picks.</summary>
    public static void Instruments(PickSet survey, Invocation run)
    {
        IEnumerable<GeoFeature> Ends(string role, Func<Pick, (Position At, string? Name)> end) => survey.Picks.CountBy(end)
            .Select(one => new GeoFeature(
                [one.Key.At], new() { ["role"] = role, ["name"] = one.Key.Name, ["picks"] = one.Value }));
        Write(
            Ends("source", pick => (pick.Source, pick.SourceName))
                .Concat(Ends("receiver", pick => (pick.Receiver, pick.ReceiverName))),
            survey.Coordinates, survey.LengthUnit, run);
    }

    /// <summary>Writes topography or reflectors as points.</summary>
    public static void Surfaces(IReadOnlyList<SurfacePoints> surfaces, Invocation run) => Write(
        surfaces.SelectMany((surface, index) => surface.Points.Select(point => new GeoFeature(
            [surface.SignIsStated ? point : point with { Depth = double.NaN }],
            new JsonObject { ["surface"] = index + 1, [surface.SignIsStated ? "depth_m" : "z_m"] = point.Depth }))),
        surfaces[0].Coordinates, surfaces[0].LengthUnit, run);

    /// <summary>Writes rasters in SI as the bands of one image, on the grid of the first.</summary>
    public static void Rasters(IReadOnlyList<(string Name, GeoRaster Values)> rasters, Unit? unit, Invocation run)
    {
        var (x, y) = EvenAxes(rasters[0].Values);
        GeoTiffFile.Write(
            run.OutputFile, x, y,
            [.. rasters.Select(raster => new GeoBand(
                raster.Name, unit?.Symbol, at => raster.Values.Within(new(at.Y, at.X)) / (unit?.ToSi ?? 1)))],
            MapReference.Geographic);
    }

    /// <summary>A raster's own nodes if they are even. One that goes round the globe begins at 180° west.</summary>
    public static (Axis X, Axis Y) EvenAxes(GeoRaster raster)
    {
        var (x, y) = (raster.Longitudes, raster.Latitudes);
        double shift = GeoRaster.GoesRound(x) ? x.MeanSpacing * Math.Floor((x.First + 180) / x.MeanSpacing + 1e-6) : 0;
        return (Axis.Even(x.First - shift, x.Last - shift, x.Count), Axis.Even(y.First, y.Last, y.Count));
    }

    private static void Write(IEnumerable<GeoFeature> features, Coordinates coordinates, Unit length, Invocation run)
    {
        List<GeoFeature> all = [.. features];
        var reference = CrsOption.ForExport(run, coordinates, length, all.SelectMany(feature => feature.Points));
        GeoJsonFile.Write(run.OutputFile, all, reference);
        run.Summary["features"] = all.Count;
    }
}
