using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Unicode;
using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>A point, or a line through several, with what is known about it.</summary>
internal sealed record GeoFeature(IReadOnlyList<Position> Points, JsonObject Properties);

/// <summary>
/// Writes GeoJSON. RFC 7946 allows only longitude and latitude on WGS 84, into which UTM is turned. Any other system is named
/// in the <c>crs</c> member of the specification of 2008, which GDAL and QGIS still honour.
/// </summary>
internal static class GeoJsonFile
{
    public static bool IsExtension(string path) => InputFile.Extension(path) == ".geojson";

    /// <summary>A point for each row of a table, with the row's cells as its properties.</summary>
    public static IEnumerable<GeoFeature> Rows(PlainTable table, IReadOnlyList<Position> positions)
    {
        // The name of a station or an event stays text, even if it looks like a number.
        var columns = table.Columns.Where(column => column.Header.Length > 0).DistinctBy(column => column.Header)
            .Select(column => StationTable.Name.Spellings.Concat(EventTable.Name.Spellings).Concat(["network", "record"])
                .Any(name => PlainTable.IsNamed(column.Header, name)) ? column with { Numbers = null } : column).ToList();
        return positions.Select((position, row) => new GeoFeature([position], new(columns.Select(column => KeyValuePair.Create(
            column.Header,
            column.Numbers is { } numbers ? double.IsFinite(numbers[row]) ? (JsonNode?)numbers[row] : null
            : column.Texts[row].Length > 0 ? column.Texts[row] : null)))));
    }

    public static void Write(string path, IEnumerable<GeoFeature> features, MapReference reference)
    {
        var zone = reference.Coordinates == Coordinates.Cartesian ? reference.System?.Zone : null;
        JsonArray Place(Position at)
        {
            var place = reference.Coordinates == Coordinates.Geographic ? new(at.Y, at.X) : zone?.Unproject(at.X, at.Y);
            JsonArray numbers = place is { } point
                ? [Math.Round(GeoPoint.WrapLongitude(point.Longitude), 8), Math.Round(point.Latitude, 8)]
                : [Math.Round(reference.FromSi(at.X), 4), Math.Round(reference.FromSi(at.Y), 4)];
            if (double.IsFinite(at.Depth))
                numbers.Add(Math.Round(reference.Length.FromSi(0 - at.Depth), 3));
            return numbers;
        }

        JsonObject collection = new() { ["type"] = "FeatureCollection" };
        if (zone is null && reference.System is { } system && system != CoordinateSystem.Wgs84)
        {
            string name = FormattableString.Invariant($"urn:ogc:def:crs:EPSG::{system.Code}");
            collection["crs"] = new JsonObject { ["type"] = "name", ["properties"] = new JsonObject { ["name"] = name } };
        }

        collection["features"] = new JsonArray([.. features.Select(feature => new JsonObject
        {
            ["type"] = "Feature",
            ["geometry"] = new JsonObject
            {
                ["type"] = feature.Points.Count == 1 ? "Point" : "LineString",
                ["coordinates"] = feature.Points is [var only] ? Place(only) : new JsonArray([.. feature.Points.Select(Place)]),
            },
            ["properties"] = feature.Properties,
        })]);
        OutputFile.Write(path, file =>
        {
            using var writer = new Utf8JsonWriter(file, new() { Encoder = JavaScriptEncoder.Create(UnicodeRanges.All) });
            collection.WriteTo(writer);
        });
    }
}
