namespace Terrane.Formats;

/// <summary>Reads NetCDF of every version, and writes the classic form that every program opens.</summary>
internal static class NetCdfFile
{
    private const int MaxValues = 100_000_000;

    public static bool Recognises(string path) => Recognises(InputFile.Head(path, 4));

    public static bool Recognises(ReadOnlySpan<byte> head) => IsClassic(head) || IsHdf5(head);

    public static NetCdfDataset Read(string path)
    {
        byte[] bytes = InputFile.ReadBytes(path);
        var dataset = IsClassic(bytes) ? new ClassicReader(path, bytes).Read()
            : IsHdf5(bytes) ? NetCdf4Reader.Read(path, bytes)
            : throw new InputException("The file is not NetCDF.", "Check that it is the file you meant.", path);
        OwnNetCdf.CheckVersion(dataset, path);
        return dataset;
    }

    /// <summary>Refuses a variable from its header alone, before its values are unpacked.</summary>
    public static void CheckSize(double values, string path)
    {
        if (values > MaxValues)
            throw TooLarge("A variable has more than 100 million values", path);
    }

    public static InputException TooLarge(string what, string path) =>
        new($"{what}, the limit for NetCDF.", "Cut out the region and the variables that are needed.", path);

    /// <summary>Writes the 64-bit offset format (CDF-2), whole or not at all.</summary>
    public static void Write(string path, NetCdfDataset dataset) =>
        OutputFile.Write(path, stream => new ClassicWriter(stream).Write(dataset));

    public static InputException Damaged(string path, string detail, Exception? inner = null) =>
        new($"The NetCDF file is damaged or cut short: {detail}.", "Copy or write it again.", path, inner: inner);

    private static bool IsClassic(ReadOnlySpan<byte> head) => head is [(byte)'C', (byte)'D', (byte)'F', 1 or 2 or 5, ..];

    private static bool IsHdf5(ReadOnlySpan<byte> head) => head is [0x89, (byte)'H', (byte)'D', (byte)'F', ..];
}
