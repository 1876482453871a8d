using System.Runtime.InteropServices;
using System.Xml.Linq;
using BitMiracle.LibTiff.Classic;
using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>One layer of a GeoTIFF.</summary>
/// <param name="Name">What a GIS lists it as.</param>
/// <param name="Unit">The symbol of its values' unit, if they have one.</param>
/// <param name="At">Its value at a place, whose depth is to be ignored; NaN where it has none.</param>
internal sealed record GeoBand(string Name, string? Unit, Func<Position, double> At);

/// <summary>
/// Writes GeoTIFF 1.1 (OGC 19-008r4): bands of floats with north up and a pixel about each node. The bands' names and the mark
/// of missing values are in GDAL's two tags, which QGIS reads.
/// </summary>
internal static class GeoTiffFile
{
    private const TiffTag PixelScale = (TiffTag)33550, TiePoint = (TiffTag)33922, KeyDirectory = (TiffTag)34735;
    private const TiffTag Metadata = (TiffTag)42112, NoData = (TiffTag)42113;

    private static readonly TiffFieldInfo[] Tags =
    [
        new(PixelScale, -1, -1, TiffType.DOUBLE, FieldBit.Custom, true, true, nameof(PixelScale)),
        new(TiePoint, -1, -1, TiffType.DOUBLE, FieldBit.Custom, true, true, nameof(TiePoint)),
        new(KeyDirectory, -1, -1, TiffType.SHORT, FieldBit.Custom, true, true, nameof(KeyDirectory)),
        new(Metadata, -1, -1, TiffType.ASCII, FieldBit.Custom, true, false, nameof(Metadata)),
        new(NoData, -1, -1, TiffType.ASCII, FieldBit.Custom, true, false, nameof(NoData)),
    ];

    public static bool IsExtension(string path) => InputFile.Extension(path) is ".tif" or ".tiff";

    /// <param name="path">Where to write.</param>
    /// <param name="x">Evenly spaced nodes, in metres or degrees east.</param>
    /// <param name="y">Likewise, to the north.</param>
    /// <param name="bands">The layers.</param>
    /// <param name="reference">What the coordinates mean.</param>
    public static void Write(string path, Axis x, Axis y, IReadOnlyList<GeoBand> bands, MapReference reference)
    {
        if (x.Count < 2 || y.Count < 2)
            throw new InputException("A GeoTIFF needs a grid of at least two nodes each way.", "Write a table instead.");

        // A GIS shows longitudes from −180° to 180°.
        double turns = reference.Coordinates == Coordinates.Geographic ? Math.Round((x.First + x.Last) / 720) : 0;
        OutputFile.Write(path, file =>
        {
            using var tiff = Tiff.ClientOpen(path, "w", file, new KeptOpen()) ?? throw new IOException("It is no TIFF.");
            tiff.MergeFieldInfo(Tags, Tags.Length);
            DescribePixels(tiff, x.Count, y.Count, bands.Count);
            double[] step = [reference.FromSi(x.MeanSpacing), reference.FromSi(y.MeanSpacing), 0];
            double west = reference.FromSi(x.First) - 360 * turns - step[0] / 2, north = reference.FromSi(y.Last) + step[1] / 2;
            tiff.SetField(PixelScale, step.Length, step);
            tiff.SetField(TiePoint, 6, new[] { 0, 0, 0, west, north, 0 });
            if (Keys(reference) is { } keys)
                tiff.SetField(KeyDirectory, keys.Length, keys);
            tiff.SetField(Metadata, Names(bands));
            tiff.SetField(NoData, "nan");

            foreach (var (index, band) in bands.Index())
            {
                for (int row = 0; row < y.Count; row++)
                {
                    float[] values = [.. x.Nodes.Select(east => (float)band.At(new(east, y[y.Count - 1 - row], 0)))];
                    if (!tiff.WriteScanline(MemoryMarshal.AsBytes(values.AsSpan()).ToArray(), row, (short)index))
                        throw new IOException("A row of the image was not written.");
                }
            }
        });
    }

    private static void DescribePixels(Tiff tiff, int width, int height, int bands)
    {
        tiff.SetField(TiffTag.IMAGEWIDTH, width);
        tiff.SetField(TiffTag.IMAGELENGTH, height);
        tiff.SetField(TiffTag.ROWSPERSTRIP, height);
        tiff.SetField(TiffTag.SAMPLESPERPIXEL, bands);
        tiff.SetField(TiffTag.BITSPERSAMPLE, 32);
        tiff.SetField(TiffTag.SAMPLEFORMAT, BitMiracle.LibTiff.Classic.SampleFormat.IEEEFP);
        tiff.SetField(TiffTag.PHOTOMETRIC, Photometric.MINISBLACK);
        tiff.SetField(TiffTag.PLANARCONFIG, PlanarConfig.SEPARATE);
        tiff.SetField(TiffTag.COMPRESSION, Compression.ADOBE_DEFLATE);
        if (bands > 1)
            tiff.SetField(TiffTag.EXTRASAMPLES, bands - 1, new short[bands - 1]);
    }

    /// <summary>A heading of version and count, and then each key as its number, 0, 1 and its value.</summary>
    private static short[]? Keys(MapReference reference)
    {
        const short ModelType = 1024, RasterType = 1025, GeodeticCrs = 2048, ProjectedCrs = 3072, PixelIsArea = 1;
        bool isGeographic = reference.Coordinates == Coordinates.Geographic;
        return reference.System is not { } system ? null :
        [
            1, 1, 1, 3,
            ModelType, 0, 1, (short)(isGeographic ? 2 : 1),
            RasterType, 0, 1, PixelIsArea,
            isGeographic ? GeodeticCrs : ProjectedCrs, 0, 1, (short)system.Code,
        ];
    }

    private static string Names(IReadOnlyList<GeoBand> bands)
    {
        static XElement? Item(string role, int band, string? text) => text is null ? null : new(
            "Item", new XAttribute("name", role.ToUpperInvariant()), new XAttribute("sample", band), new XAttribute("role", role),
            text);
        return new XElement("GDALMetadata", bands.SelectMany((band, index) =>
            new[] { Item("description", index, band.Name), Item("unittype", index, band.Unit) })).ToString();
    }

    /// <summary>The file belongs to <see cref="OutputFile"/>, which closes it.</summary>
    private sealed class KeptOpen : TiffStream
    {
        public override void Close(object clientData)
        {
        }
    }
}
