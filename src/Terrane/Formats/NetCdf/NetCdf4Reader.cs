using System.Text.RegularExpressions;
using PureHDF;
using PureHDF.VOL.Native;

namespace Terrane.Formats;

/// <summary>Reads the numeric variables in the root group of a NetCDF-4 file, which is HDF5 with dimension scales.</summary>
internal static partial class NetCdf4Reader
{
    /// <summary>A chunk that was never written takes no room in the file, but takes time to read all the same.</summary>
    private const int UnwrittenChunks = 20_000;

    private const string BareDimension = "This is a netCDF dimension but not a netCDF variable";

    private static readonly string[] Bookkeeping =
        ["CLASS", "NAME", "DIMENSION_LIST", "REFERENCE_LIST", "_NCProperties", "_nc3_strict"];

    public static NetCdfDataset Read(string path, byte[] bytes)
    {
        try
        {
            using var file = H5File.Open(new WatchedStream(bytes));
            var arrays = file.Children().OfType<IH5Dataset>().ToList();
            var stored = arrays.Where(array => NumberType(array.Type) is not null && !IsBareDimension(array)).ToList();
            stored.ForEach(array => NetCdfFile.CheckSize(Count(array), path));
            if (stored.Sum(array => Count(array) * array.Type.Size) > InputFile.MaxBytes)
                throw NetCdfFile.TooLarge("The file unpacks to more than 1000 MB", path);

            if (stored.Sum(Chunks) > UnwrittenChunks + bytes.Length / 8)
                throw new InvalidDataException("its variables have far more chunks than it could hold");

            var dataset = new NetCdfDataset();
            ReadAttributes(file, dataset.Attributes);
            foreach (var array in stored)
            {
                var variable = new NetCdfVariable(array.Name, DimensionsOf(array, file, dataset), ReadData(array));
                ReadAttributes(array, variable.Attributes);
                dataset.Variables[variable.Name] = variable;
            }
            return dataset;
        }
        catch (Exception error) when (error is not InputException)
        {
            // The library reports damage through many kinds of exception, and its own limits only in words.
            throw Unsupported(error.Message) is { } feature
                ? new InputException(
                    $"This NetCDF-4 file uses {feature}, which Terrane does not read.",
                    "Make a plain copy with 'nccopy -k cdf5 IN.nc OUT.nc'.", path, inner: error)
                : NetCdfFile.Damaged(path, error.Message.TrimEnd('.'), error);
        }
    }

    /// <summary>What a sound file has that the library lacks, from its message. Filters have the HDF Group's numbers.</summary>
    private static string? Unsupported(string message) =>
        message.Contains("Byte order conversion", StringComparison.Ordinal) ? "big-endian numbers"
        : MissingFilter().Match(message).Groups[1].Value switch
        {
            "4" => "szip compression",
            "307" => "bzip2 compression",
            "32000" => "LZF compression",
            "32001" => "Blosc compression",
            "32004" => "LZ4 compression",
            "32015" => "Zstandard compression",
            "" => null,
            var number => $"the HDF5 filter {number}",
        };

    [GeneratedRegex("Could not find filter .* with ID '([0-9]+)'")]
    private static partial Regex MissingFilter();

    private static double Count(IH5Dataset array) => array.Space.Dimensions.Aggregate(1.0, (count, next) => count * next);

    private static double Chunks(IH5Dataset array) => array.Layout.Class != H5DataLayoutClass.Chunked ? 0
        : array.Space.Dimensions.Zip(array.Layout.Chunks, (length, chunk) => Math.Ceiling((double)length / chunk))
            .Aggregate(1.0, (count, next) => count * next);

    private static bool IsBareDimension(IH5Dataset array) =>
        array.AttributeExists("NAME") && Value(array.Attribute("NAME")) is string name
            && name.StartsWith(BareDimension, StringComparison.Ordinal);

    private static string[] DimensionsOf(IH5Dataset array, NativeFile file, NetCdfDataset dataset)
    {
        ulong[] lengths = array.Space.Dimensions;
        string[] names = array.AttributeExists("DIMENSION_LIST")
            ? [.. array.Attribute("DIMENSION_LIST").Read<NativeObjectReference1[][]>()
                .Select(scales => file.Get(scales[0]).Name.TrimStart('/'))]
            : lengths.Length == 1 ? [array.Name] : [.. lengths.Select(length => FormattableString.Invariant($"length_{length}"))];
        for (int axis = 0; axis < lengths.Length; axis++)
        {
            if (!dataset.Dimensions.TryAdd(names[axis], (int)lengths[axis])
                && dataset.Dimensions[names[axis]] != (int)lengths[axis])
                throw new InvalidDataException($"its variables disagree on the length of {names[axis]}");
        }
        return names[..lengths.Length];
    }

    private static void ReadAttributes(IH5Object owner, NetCdfAttributes attributes)
    {
        foreach (var attribute in owner.Attributes())
        {
            bool isOwn = Bookkeeping.Contains(attribute.Name) || attribute.Name.StartsWith("_Netcdf4", StringComparison.Ordinal);
            if (!isOwn && Value(attribute) is { } value)
                attributes[attribute.Name] = value;
        }
    }

    private static object? Value(IH5Attribute attribute)
    {
        if (attribute.Space.Type == H5DataspaceType.Null)
            return null;
        if (attribute.Type.Class is H5DataTypeClass.String or H5DataTypeClass.VariableLength)
            return string.Join('\n', attribute.Read<string[]>());
        return NumberType(attribute.Type) switch
        {
            TypeCode.Single => attribute.Read<float[]>(),
            TypeCode.Double => attribute.Read<double[]>(),
            TypeCode.SByte => attribute.Read<sbyte[]>(),
            TypeCode.Byte => attribute.Read<byte[]>(),
            TypeCode.Int16 => attribute.Read<short[]>(),
            TypeCode.UInt16 => attribute.Read<ushort[]>(),
            TypeCode.Int32 => attribute.Read<int[]>(),
            TypeCode.UInt32 => attribute.Read<uint[]>(),
            TypeCode.Int64 => attribute.Read<long[]>(),
            _ => null,
        };
    }

    private static Array ReadData(IH5Dataset array) => NumberType(array.Type) switch
    {
        TypeCode.Single => array.Read<float[]>(),
        TypeCode.Double => array.Read<double[]>(),
        TypeCode.SByte => array.Read<sbyte[]>(),
        TypeCode.Byte => array.Read<byte[]>(),
        TypeCode.Int16 => array.Read<short[]>(),
        TypeCode.UInt16 => array.Read<ushort[]>(),
        TypeCode.Int32 => array.Read<int[]>(),
        TypeCode.UInt32 => array.Read<uint[]>(),
        _ => array.Read<long[]>(),
    };

    private static TypeCode? NumberType(IH5DataType type) => (type.Class, type.Size) switch
    {
        (H5DataTypeClass.FloatingPoint, 4) => TypeCode.Single,
        (H5DataTypeClass.FloatingPoint, 8) => TypeCode.Double,
        (H5DataTypeClass.FixedPoint, 1) => type.FixedPoint.IsSigned ? TypeCode.SByte : TypeCode.Byte,
        (H5DataTypeClass.FixedPoint, 2) => type.FixedPoint.IsSigned ? TypeCode.Int16 : TypeCode.UInt16,
        (H5DataTypeClass.FixedPoint, 4) => type.FixedPoint.IsSigned ? TypeCode.Int32 : TypeCode.UInt32,
        (H5DataTypeClass.FixedPoint, 8) => TypeCode.Int64,
        _ => null,
    };
}
