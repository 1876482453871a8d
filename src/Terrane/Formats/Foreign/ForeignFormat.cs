using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;

namespace Terrane.Formats;

/// <summary>A well-known format that Terrane does not read, so that a sound file is not called damaged.</summary>
/// <param name="Name">Completes "This is …".</param>
/// <param name="Remedy">How to turn it into something that is read.</param>
/// <param name="Signature">A pattern for the start of the file, whose bytes are taken as Latin-1 letters.</param>
internal sealed record ForeignFormat(string Name, string Remedy, string Signature)
{
    private const string ToSeed = "Convert it to miniSEED or SAC, for instance with ObsPy.";
    private const string ToQuakeMl = "Convert it to QuakeML, for instance with ObsPy, or save the events as a table.";
    private const string ToGrid = "Convert it with 'gdal_translate -of netCDF', or save its points as a table.";
    private const string ToTable = "Save its values as a table, with a name for each column.";
    private const string Unpack = "Unpack it first.";

    private static readonly ForeignFormat[] Known =
    [
        new("dataless SEED", "Convert it to StationXML or RESP.", @"^[0-9]{6}V[ *]0(05|08|10)"),
        new("a GSE2 or IMS waveform file", ToSeed, @"(?m)^WID[12] [ 0-9]"),
        new("a SEISAN waveform file", ToSeed, @"(?s)^(P\0\0\0(\0{4})?|\0\0\0P|KP) .{29}[ 0-9]{6} [ 0-9]{3} [ 0-9]{2} "),
        new("a REF TEK 130 file", ToSeed, @"(?s)^(EH|DT|SH|SC|OM|DS|AD).{1022}(DT|EH|ET|SH|SC|OM|DS|AD|CD|FD)"),
        new("a Kinemetrics EVT file", ToSeed, @"^K\x01\x01"),
        new("a K-NET or KiK-net record", ToSeed, @"^Origin Time +[0-9]{4}/"),
        new("an SLIST or TSPAIR time series", ToSeed, @"^TIMESERIES \S+, [0-9]+ samples"),
        new("a Seismic Handler Q header", ToSeed, @"^43981 +[0-9]"),
        new("a TDMS file", "Convert it to SEG-Y or miniSEED.", "^TDSm"),
        new("a WAV sound file", ToSeed, "(?s)^RIFF.{4}WAVE"),
        new("an ASDF volume", "Export its waveforms as miniSEED, and its stations as StationXML.", @"(?s)^\x89HDF.*ASDF"),
        new("a Madagascar RSF header", "Convert it with sfsegywrite.", @"(?s)^[^\0]*\sdata_format=""?(native|xdr)_"),
        new("a bulletin in ISF or IMS1.0", ToQuakeMl, @"(?m)^DATA_TYPE (BULLETIN|EVENT|ARRIVAL)"),
        new("a Nordic file of SEISAN", ToQuakeMl, @"^ [12][0-9]{3} [ 0-9]{4}.[ 0-9]{4} [ 0-9]{2}\.[0-9].[LRD].{57}1\r?\n"),
        new("a NonLinLoc hypocentre file", ToQuakeMl, @"^NLLOC """),
        new("a CMTSOLUTION or NDK moment tensor", ToQuakeMl,
            @"^ ?(PDE|MLI|SWE|ISC)[A-Z ] ?[12][0-9]{3}[/ ].*\n(event name:|[A-Z][0-9]{6})"),
        new("a LAS well log", "Save depth and velocity as a table.", @"(?m)^~V.*\n(#.*\n)* *VERS *\."),
        new("a LAS point cloud", "Make a grid or a table of elevations from it.", "^LASF"),
        new("a TIFF or GeoTIFF image", ToGrid, @"^(II[*+]\0|MM\0[*+])"),
        new("a Surfer grid", ToGrid, "^(DSAA|DSBB|DSRB)"),
        new("an Esri ASCII grid", ToGrid, @"(?i)^ncols +[0-9]+\s+nrows "),
        new("a shapefile", "Convert it with 'ogr2ogr -f CSV -lco GEOMETRY=AS_XY'.", @"^\0\0'\n\0{8}"),
        new("GeoJSON", "Convert it with 'ogr2ogr -f CSV -lco GEOMETRY=AS_XY'.", @"(?s)^\s*\{.{0,200}""FeatureCollection"""),
        new("an SQLite database or a GeoPackage", ToTable, "^SQLite format 3"),
        new("a VTK file", "Save the model as NetCDF, or as a table of nodes.", "^# vtk DataFile"),
        new("a Gmsh mesh", "Sample the model on a rectangular grid, and save that as a table.", @"^\$MeshFormat"),
        new("a MATLAB file", ToTable, @"^MATLAB [57]\.[0-9] MAT-file"),
        new("a NumPy array", ToTable, @"^\x93NUMPY"),
        new("a Parquet table", "Save it as CSV.", "^PAR1"),
        new("a PDF document", ToTable, "^%PDF-"),
        new("a picture", "Give the data from which it was drawn.", @"^(\x89PNG\r\n|\xFF\xD8\xFF[\xDB\xE0\xE1])"),
        new("a tar archive", Unpack, "(?s)^.{257}ustar"),
        new("a bzip2, xz, zstd, 7z or RAR archive", Unpack, @"^(BZh[1-9]1AY|\xFD7zXZ|\(\xB5/\xFD|7z\xBC\xAF|Rar!\x1A)"),
        new("an OpenDocument spreadsheet", "Save it as .xlsx or CSV.", @"(?s)^PK\x03\x04.{26}mimetypeapplication/vnd\.oasis"),
    ];

    private static readonly ForeignFormat Zip = new("a ZIP archive", Unpack, "");

    /// <summary>The format of a file; null if it is none of these.</summary>
    public static ForeignFormat? Of(string path)
    {
        if (!File.Exists(path) || Attempt.To(() => InputFile.Head(path)) is not { } head)
            return null;
        string start = Encoding.Latin1.GetString(head, 0, Math.Min(head.Length, 4096));
        var found = Array.Find(Known, format => Regex.IsMatch(start, format.Signature));

        // A SEED volume that has data records is read.
        return found == Known[0] && Attempt.To(() => WaveformFile.TryOpen(path)) is not null ? null
            : found ?? (head is [(byte)'P', (byte)'K', 3, 4, ..] && IsPlainArchive(path) ? Zip : null);
    }

    public InputException Refusal(string path) => new($"This is {Name}, which Terrane does not read.", Remedy, path);

    /// <summary>A workbook is an archive too, and so may be one that is damaged.</summary>
    private static bool IsPlainArchive(string path)
    {
        try
        {
            using var archive = ZipFile.OpenRead(path);
            return !archive.Entries.Any(entry => entry.FullName.StartsWith("xl", StringComparison.OrdinalIgnoreCase));
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }
}
