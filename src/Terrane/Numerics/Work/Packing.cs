using System.Runtime.InteropServices;

namespace Terrane.Numerics;

/// <summary>Turns a result into bytes and back, to the last bit, for other ranks and for checkpoints.</summary>
internal sealed record Packing<T>(Action<BinaryWriter, T> Write, Func<BinaryReader, T> Read)
{
    public byte[] Pack(T value) => Packing.Bytes(writer => Write(writer, value));

    public T Unpack(byte[] bytes) => Read(Packing.Reader(bytes));
}

/// <summary>The parts that packings are made of.</summary>
internal static class Packing
{
    /// <summary>For an array of numbers, or of structures of numbers.</summary>
    public static Packing<T[]> Values<T>()
        where T : unmanaged => new((writer, values) => writer.WriteValues<T>(values), ReadValues<T>);

    /// <summary>For an array of whatever another packing takes.</summary>
    public static Packing<T[]> Many<T>(this Packing<T> one) =>
        new((writer, items) => writer.WriteMany(items, item => one.Write(writer, item)), reader => reader.ReadMany(one.Read));

    public static byte[] Bytes(Action<BinaryWriter> write)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        write(writer);
        return stream.ToArray();
    }

    public static BinaryReader Reader(byte[] bytes) => new(new MemoryStream(bytes, writable: false));

    public static void WriteValues<T>(this BinaryWriter writer, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        writer.Write(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values));
    }

    public static T[] ReadValues<T>(this BinaryReader reader)
        where T : unmanaged
    {
        var values = new T[Length(reader)];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    public static void WriteMany<T>(this BinaryWriter writer, IReadOnlyCollection<T> items, Action<T> write)
    {
        writer.Write(items.Count);
        foreach (var item in items)
            write(item);
    }

    public static T[] ReadMany<T>(this BinaryReader reader, Func<BinaryReader, T> read)
    {
        var items = new T[Length(reader)];
        for (int i = 0; i < items.Length; i++)
            items[i] = read(reader);
        return items;
    }

    /// <summary>Writes something that may be absent.</summary>
    public static void WriteOptional<T>(this BinaryWriter writer, T? item, Action<T> write)
        where T : class
    {
        writer.Write(item is not null);
        if (item is not null)
            write(item);
    }

    public static T? ReadOptional<T>(this BinaryReader reader, Func<BinaryReader, T> read)
        where T : class => reader.ReadBoolean() ? read(reader) : null;

    private static int Length(BinaryReader reader) =>
        reader.ReadInt32() is >= 0 and var length && length <= reader.BaseStream.Length - reader.BaseStream.Position
            ? length
            : throw new EndOfStreamException("A packed list is longer than its bytes.");
}
