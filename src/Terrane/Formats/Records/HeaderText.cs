using System.Text;

namespace Terrane.Formats;

/// <summary>Strings in header fields of a fixed width.</summary>
internal static class HeaderText
{
    /// <summary>Up to the first zero, without padding, and with a question mark for anything but printable ASCII.</summary>
    public static string Read(ReadOnlySpan<byte> field)
    {
        int end = field.IndexOf((byte)0);
        string text = Encoding.ASCII.GetString(end < 0 ? field : field[..end]).Trim();
        return text.Any(char.IsControl) ? string.Concat(text.Select(c => char.IsControl(c) ? '?' : c)) : text;
    }

    /// <summary>Pads with blanks, and says whether all of the text fitted.</summary>
    public static bool Write(Span<byte> field, string text)
    {
        field.Fill((byte)' ');
        Encoding.ASCII.GetBytes(text.AsSpan(0, Math.Min(text.Length, field.Length)), field);
        return text.Length <= field.Length;
    }
}
