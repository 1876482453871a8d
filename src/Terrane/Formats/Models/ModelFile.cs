using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>A model with the unit of length of its file, which results and figures use too.</summary>
internal sealed record StoredModel(VelocityModel Model, Unit LengthUnit)
{
    /// <summary>The coordinate system that the file states.</summary>
    public CoordinateSystem? System { get; init; }
}

/// <summary>Reads and writes velocity models: NetCDF, tables, rayinvr, tomo2d, FMTOMO and CPS, and VTK for viewers.</summary>
public static class ModelFile
{
    /// <summary>Tried in this order. A table is whatever no other format claims.</summary>
    private static readonly ModelFormat[] Formats =
    [
        new("NetCDF", NetCdfFile.Recognises, NetCdfModelReader.Read),
        new(Model96File.Name, Model96File.Recognises, ModelTable.Read),
        new("rayinvr model", RayinvrModel.Recognises, (path, warn) => new(RayinvrModel.Read(path, warn), Unit.Kilometre)),
        new("tomo2d mesh", Tomo2dMesh.Recognises, (path, _) => new(Tomo2dMesh.Read(path), Unit.Kilometre)),
        new("FMTOMO grids", FmtomoModel.Recognises, (path, _) => new(FmtomoModel.Read(path), Unit.Kilometre)),
    ];

    private static readonly ModelFormat TableFormat = new("model table", ModelTable.Recognises, ModelTable.Read);

    /// <summary>
    /// Reads a file of any known format, found by its content, or the starting model of an FMTOMO run's folder.
    /// </summary>
    /// <exception cref="InputException">It cannot be read as a model.</exception>
    public static VelocityModel Read(string path) => Load(path).Model;

    /// <summary>
    /// Writes a model by the file's extension: .nc, .csv, .tsv, .vtk, or tomo2d's .smesh and .refl. Only NetCDF keeps all of it.
    /// Lengths are in kilometres if the model is more than 10 km across, and otherwise in metres.
    /// </summary>
    /// <exception cref="InputException">The format cannot hold this model, or the file cannot be written.</exception>
    public static void Write(string path, VelocityModel model)
    {
        var extent = ModelExtent.Of(model);
        Write(path, model, (extent.High - extent.Low).Length > 10_000 ? Unit.Kilometre : Unit.Metre);
    }

    internal static StoredModel Load(string path, Action<string>? warn = null)
    {
        string file = Directory.Exists(path) ? FmtomoModel.Find(path, "vgrids") ?? path : path;
        return InputFile.Within(
            file, () => (Formats.FirstOrDefault(format => format.Recognises(file)) ?? TableFormat).Read(file, warn));
    }

    internal static void Write(string path, VelocityModel model, Unit length, CoordinateSystem? system = null)
    {
        Action write = Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".nc" or ".grd" => () => NetCdfFile.Write(path, NetCdfModelWriter.ToDataset(model, length).With(system)),
            ".csv" or ".tsv" => () => ModelTableWriter.Of(model, length).Write(path),
            ".vtk" => () => OutputFile.Write(path, stream => VtkFile.Write(stream, model, length)),
            ".smesh" => () => OutputFile.WriteText(path, writer => Tomo2dMesh.Write(writer, model)),
            ".refl" => () => OutputFile.WriteText(path, writer => Tomo2dMesh.WriteReflector(writer, model)),
            _ => throw new InputException(
                "The extension names no format for models.",
                "Use .nc, .csv, .tsv, .vtk, .tif or .geojson; .smesh or .refl for tomo2d; or .mod for CPS."),
        };
        write();
    }

    /// <summary>The name of the format that a file is in; null if it is no model.</summary>
    internal static string? FormatOf(string path)
    {
        var format = Directory.Exists(path) ? null : Formats.Append(TableFormat)
            .FirstOrDefault(format => format.Recognises(path));
        return format == Formats[0] && !NetCdfModelReader.HoldsModel(path) ? null : format?.Name;
    }

    private sealed record ModelFormat(
        string Name, Func<string, bool> Recognises, Func<string, Action<string>?, StoredModel> Read);
}
