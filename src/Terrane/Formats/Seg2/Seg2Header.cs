using System.Globalization;
using System.Text;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>The free-form strings of a SEG-2 file or trace, each a keyword and its value.</summary>
internal sealed class Seg2Header : INativeHeader
{
    private readonly OrderedDictionary<string, string> values = new(StringComparer.OrdinalIgnoreCase);
    private readonly Seg2Header? file;

    /// <param name="block">Strings that each begin with the distance to the next.</param>
    /// <param name="order">The byte order.</param>
    /// <param name="terminator">What ends a string, besides a zero.</param>
    /// <param name="file">For a trace, the file's strings, which stand where it has none of its own.</param>
    public Seg2Header(ReadOnlySpan<byte> block, Endian order, byte terminator, Seg2Header? file = null)
    {
        this.file = file;
        while (block.Length > 2 && order.Read<ushort>(block, 0) is >= 2 and var size)
        {
            var bytes = block[2..Math.Min(size, block.Length)];
            int end = bytes.IndexOfAny((byte)0, terminator);
            string text = Encoding.Latin1.GetString(end < 0 ? bytes : bytes[..end]);
            string[] words = string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c))
                .Split(' ', StringSplitOptions.RemoveEmptyEntries);
            if (words.Length > 1)
                values.TryAdd(words[0], string.Join(' ', words[1..]));
            block = block[Math.Min(size, block.Length)..];
        }
    }

    public IEnumerable<KeyValuePair<string, string>> Entries => values;

    public string? this[string keyword] => values.GetValueOrDefault(keyword) ?? file?[keyword];

    public double? Number(string keyword) => Numbers(keyword) is [var first, ..] ? first : null;

    /// <summary>The numbers that a value begins with. A recorder set to a European locale writes decimal commas.</summary>
    public double[] Numbers(string keyword)
    {
        string text = this[keyword] ?? "";
        return
        [
            .. text.Replace(',', text.Contains('.', StringComparison.Ordinal) ? ' ' : '.')
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(word => double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                    ? value
                    : double.NaN)
                .TakeWhile(double.IsFinite),
        ];
    }
}
