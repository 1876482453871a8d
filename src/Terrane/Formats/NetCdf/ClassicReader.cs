using System.Buffers.Binary;
using System.Text;

namespace Terrane.Formats;

/// <summary>
/// Reads classic NetCDF: CDF-1, CDF-2 (64-bit offsets) and CDF-5 (64-bit counts). No size is trusted beyond the file's own.
/// </summary>
internal sealed class ClassicReader(string path, byte[] bytes)
{
    private readonly int version = bytes[3];
    private readonly NetCdfDataset dataset = new();
    private string? recordDimension;
    private int position = 4;

    public NetCdfDataset Read()
    {
        long records = ReadInteger(wide: version == 5);
        ForEach(ClassicLayout.DimensionList, ReadDimension);
        ReadAttributes(dataset.Attributes);
        List<Entry> entries = [];
        ForEach(ClassicLayout.VariableList, () => entries.Add(ReadEntry()));

        // The slabs of all record variables are interleaved, and padded unless there is only one.
        var growing = entries.Where(entry => entry.IsRecord).ToList();
        long stride = growing.Count == 1 ? growing[0].SlabBytes : growing.Sum(entry => ClassicLayout.Padded(entry.SlabBytes));
        if (records == -1)
            records = stride == 0 ? 0 : (bytes.Length - growing[0].Begin) / stride;
        Require(records is >= 0 and <= int.MaxValue, "its record count is impossible");
        entries.ForEach(entry =>
            NetCdfFile.CheckSize((double)entry.SlabBytes / entry.Type.Size * (entry.IsRecord ? records : 1), path));
        Require(entries.Sum(entry =>
            (double)entry.SlabBytes * (entry.IsRecord ? records : 1)) <= bytes.Length, "it is shorter than its header says");
        if (recordDimension is not null)
            dataset.Dimensions[recordDimension] = (int)records;

        foreach (var entry in entries)
        {
            var variable = entry.Variable with { Data = ReadData(entry, entry.IsRecord ? records : 1, stride) };
            Require(dataset.Variables.TryAdd(variable.Name, variable), "two variables have one name");
        }
        return dataset;
    }

    private void ReadDimension()
    {
        string name = ReadName();
        int length = ReadCount();
        Require(
            dataset.Dimensions.TryAdd(name, length) && (length > 0 || recordDimension is null),
            "its dimensions contradict each other");
        if (length == 0)
            recordDimension = name;
    }

    private void ReadAttributes(NetCdfAttributes attributes) => ForEach(ClassicLayout.AttributeList, () =>
    {
        string name = ReadName();
        var type = ReadType();
        var content = Take((long)ReadCount() * type.Size);
        attributes[name] = type.Element == typeof(char) ? Encoding.UTF8.GetString(content)
            .TrimEnd('\0') : ToArray(content.ToArray(), type);
    });

    private Entry ReadEntry()
    {
        string name = ReadName();
        int rank = ReadCount();
        Require(rank <= 1024, "a variable has too many dimensions");
        string[] dimensions = [.. Enumerable.Range(0, rank).Select(_ => ReadDimensionName())];
        var variable = new NetCdfVariable(name, dimensions, Array.Empty<byte>());
        ReadAttributes(variable.Attributes);
        var type = ReadType();

        // The stored size overflows for large variables, so it is worked out instead.
        ReadInteger(wide: version == 5);
        long begin = ReadInteger(wide: version > 1);
        bool isRecord = rank > 0 && dimensions[0] == recordDimension;
        double size = dimensions.Skip(isRecord ? 1 : 0)
            .Aggregate((double)type.Size, (product, next) => product * dataset.Dimensions[next]);
        Require(
            size is > 0 and <= int.MaxValue && begin is >= 0 and <= int.MaxValue,
            "a variable has an impossible size or place");
        return new(variable, type, begin, (long)size, isRecord);
    }

    private string ReadDimensionName()
    {
        int index = ReadCount();
        Require(index < dataset.Dimensions.Count, "a variable has an unknown dimension");
        return dataset.Dimensions.GetAt(index).Key;
    }

    private Array ReadData(Entry entry, long slabs, long stride)
    {
        Require(slabs == 0 || entry.Begin + (slabs - 1.0) * stride + entry.SlabBytes <= bytes.Length,
            "it is shorter than its header says");
        var content = new byte[slabs * entry.SlabBytes];
        for (long slab = 0; slab < slabs; slab++)
            Array.Copy(bytes, entry.Begin + slab * stride, content, slab * entry.SlabBytes, entry.SlabBytes);
        return ToArray(content, entry.Type);
    }

    private static Array ToArray(byte[] content, (Type Element, int Size) type)
    {
        if (type.Element == typeof(char))
            return Encoding.Latin1.GetChars(content);
        ClassicLayout.SwapOrder(content, type.Size);
        var values = Array.CreateInstance(type.Element, content.Length / type.Size);
        Buffer.BlockCopy(content, 0, values, 0, content.Length);
        return values;
    }

    private void ForEach(int tag, Action read)
    {
        long found = ReadInteger(wide: false);
        int count = ReadCount();
        Require(found == tag || (found == 0 && count == 0), "its header is out of order");
        for (int index = 0; index < count; index++)
            read();
    }

    private (Type Element, int Size) ReadType()
    {
        long code = ReadInteger(wide: false);
        Require(code >= 1 && code <= ClassicLayout.Types.Length, "it has an unknown data type");
        return ClassicLayout.Types[code - 1];
    }

    private string ReadName() => Encoding.UTF8.GetString(Take(ReadCount()));

    private int ReadCount()
    {
        long count = ReadInteger(wide: version == 5);
        Require(count is >= 0 and <= int.MaxValue, "its header has an impossible count");
        return (int)count;
    }

    private long ReadInteger(bool wide) =>
        wide ? BinaryPrimitives.ReadInt64BigEndian(Take(8)) : BinaryPrimitives.ReadInt32BigEndian(Take(4));

    private ReadOnlySpan<byte> Take(long count)
    {
        Require(ClassicLayout.Padded(count) <= bytes.Length - position, "it ends inside its header");
        var taken = bytes.AsSpan(position, (int)count);
        position += (int)ClassicLayout.Padded(count);
        return taken;
    }

    private void Require(bool holds, string otherwise)
    {
        if (!holds)
            throw NetCdfFile.Damaged(path, otherwise);
    }

    private sealed record Entry(
        NetCdfVariable Variable, (Type Element, int Size) Type, long Begin, long SlabBytes, bool IsRecord);
}
