using System.Buffers.Binary;
using System.Text;

namespace Terrane.Formats;

/// <summary>Writes CDF-2 with fixed dimensions, to a seekable stream.</summary>
internal sealed class ClassicWriter(Stream stream)
{
    private const int LastClassicType = 6;

    public void Write(NetCdfDataset dataset)
    {
        stream.Write("CDF\x02"u8);
        WriteInteger(0);
        WriteList(ClassicLayout.DimensionList, dataset.Dimensions, length =>
        {
            // A length of 0 would declare the record dimension.
            ArgumentOutOfRangeException.ThrowIfZero(length);
            WriteInteger(length);
        });
        WriteAttributes(dataset.Attributes);

        Queue<long> offsetPlaces = [];
        WriteList(ClassicLayout.VariableList, dataset.Variables, variable =>
        {
            WriteInteger(variable.Dimensions.Length);
            foreach (string dimension in variable.Dimensions)
                WriteInteger(dataset.Dimensions.IndexOf(dimension));
            WriteAttributes(variable.Attributes);
            WriteInteger(TypeCode(variable.Data));
            WriteInteger(checked((int)ClassicLayout.Padded(variable.Data.LongLength * SizeOf(variable.Data))));
            offsetPlaces.Enqueue(stream.Position);
            stream.Write(new byte[sizeof(long)]);
        });

        Span<byte> offset = stackalloc byte[sizeof(long)];
        foreach (var variable in dataset.Variables.Values)
        {
            long begin = stream.Position;
            BinaryPrimitives.WriteInt64BigEndian(offset, begin);
            stream.Position = offsetPlaces.Dequeue();
            stream.Write(offset);
            stream.Position = begin;
            WriteValues(variable.Data);
        }
    }

    private static int TypeCode(Array values) =>
        Array.FindIndex(ClassicLayout.Types, 0, LastClassicType, type =>
            type.Element == values.GetType().GetElementType()) is >= 0 and var index
            ? index + 1
            : throw new ArgumentException($"Classic NetCDF cannot hold {values.GetType().Name}.", nameof(values));

    private static int SizeOf(Array values) => ClassicLayout.Types[TypeCode(values) - 1].Size;

    private static char[] Utf8Units(string text) => Encoding.Latin1.GetChars(Encoding.UTF8.GetBytes(text));

    private void WriteAttributes(NetCdfAttributes attributes) => WriteList(ClassicLayout.AttributeList, attributes, value =>
    {
        var values = value switch
        {
            string text => Utf8Units(text),
            double number => new[] { number },
            int number => new[] { number },
            _ => (Array)value,
        };
        WriteInteger(TypeCode(values));
        WriteCounted(values);
    });

    private void WriteList<T>(int tag, OrderedDictionary<string, T> items, Action<T> write)
    {
        WriteInteger(items.Count == 0 ? 0 : tag);
        WriteInteger(items.Count);
        foreach (var (name, item) in items)
        {
            WriteCounted(Utf8Units(name));
            write(item);
        }
    }

    private void WriteCounted(Array values)
    {
        WriteInteger(values.Length);
        WriteValues(values);
    }

    private void WriteInteger(int value) => WriteValues(new[] { value });

    private void WriteValues(Array values)
    {
        int size = SizeOf(values), length = values.Length * size;
        var content = new byte[ClassicLayout.Padded(length)];
        Buffer.BlockCopy(values is char[] text ? Encoding.Latin1.GetBytes(text) : values, 0, content, 0, length);
        ClassicLayout.SwapOrder(content, size);
        stream.Write(content);
    }
}
