using System.Xml;
using System.Xml.Linq;

namespace Terrane.Formats;

/// <summary>Opens XML. It is decoded as any text is, since a shell or an editor changes the encoding but not its name.</summary>
internal static class XmlFile
{
    public const int DeepestNesting = 64;

    /// <summary>No DTD is read, so a file can neither fetch anything nor expand without limit.</summary>
    private static readonly XmlReaderSettings Settings = new() { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null };

    /// <summary>The name of the outermost element; null if the file is not XML.</summary>
    public static string? RootName(string path)
    {
        string head = TextFile.Head(path).Text;
        if (head.AsSpan().TrimStart() is not ['<', ..])
            return null;
        try
        {
            using var reader = XmlReader.Create(Undeclared(head), Settings);
            return reader.MoveToContent() == XmlNodeType.Element ? reader.LocalName : null;
        }
        catch (XmlException)
        {
            return null;
        }
    }

    /// <summary>What <paramref name="read"/> makes of the outermost element, with any fault placed in the file.</summary>
    public static T Read<T>(string path, Func<XElement, T> read)
    {
        try
        {
            var root = Parse(TextFile.Read(path));
            return InputFile.Within(path, () => read(root));
        }
        catch (XmlException error)
        {
            string cause = error.Message.Length > 200 ? $"{error.Message[..200]}..." : error.Message;
            throw new InputException(
                $"The XML is broken: {cause}", "Download or export it again.", path, error.LineNumber, error);
        }
    }

    /// <summary>The outermost element of text that is already in memory.</summary>
    /// <exception cref="XmlException">The text is not XML.</exception>
    public static XElement Parse(TextFile file)
    {
        CheckNesting(Undeclared(file.Text), file.Path);
        using var reader = XmlReader.Create(Undeclared(file.Text), Settings);
        return XElement.Load(reader, LoadOptions.SetLineInfo);
    }

    /// <summary>Reads to the end without building a tree, whose depth would cost time and stack.</summary>
    /// <exception cref="XmlException">The text is not XML.</exception>
    public static void CheckNesting(TextReader text, string path)
    {
        using var reader = XmlReader.Create(text, Settings);
        while (reader.Read())
        {
            if (reader.Depth > DeepestNesting)
                throw new InputException(
                    $"The XML is nested more than {DeepestNesting} deep, which is the limit.", "Export it again.", path);
        }
    }

    /// <summary>The text from after its declaration, which must otherwise come before even a blank line.</summary>
    private static StringReader Undeclared(string text)
    {
        int start = text.Length - text.AsSpan().TrimStart().Length;
        int end = start > 0 && text.AsSpan(start).StartsWith("<?xml ") ? text.IndexOf("?>", StringComparison.Ordinal) : -1;
        return new(end < start ? text : text.Remove(start, end + 2 - start));
    }
}
