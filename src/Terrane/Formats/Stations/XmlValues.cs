using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>Reading XML by local names, since schema versions differ in their namespaces and little else.</summary>
internal static class XmlValues
{
    /// <summary>No DTD is read, so a file can neither fetch anything nor expand without limit.</summary>
    private static readonly XmlReaderSettings Settings = new() { DtdProcessing = DtdProcessing.Ignore, CloseInput = true };

    /// <summary>The name of the outermost element; null if the file is not XML.</summary>
    public static string? RootName(string path)
    {
        try
        {
            using var reader = XmlReader.Create(new MemoryStream(InputFile.Head(path)), Settings);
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
            using var reader = XmlReader.Create(InputFile.Open(path), Settings);
            return read(XElement.Load(reader, LoadOptions.SetLineInfo));
        }
        catch (XmlException error)
        {
            throw new InputException(
                $"The XML is broken: {error.Message}", "Download or export it again.", path, error.LineNumber, error);
        }
        catch (InputException error)
        {
            throw error.In(path, error.Line);
        }
    }

    public static IEnumerable<XElement> All(this XElement? parent, string name) =>
        parent?.Elements().Where(child => child.Name.LocalName == name) ?? [];

    public static XElement? Child(this XElement? parent, string name) => parent.All(name).FirstOrDefault();

    public static string? Text(this XElement? parent, string name) => parent.Child(name)?.Value.Trim();

    /// <summary>An attribute's value; empty if it is absent.</summary>
    public static string Code(this XElement element, string name) =>
        element.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == name)?.Value.Trim() ?? "";

    public static double? Number(this XElement? parent, string name) => parent.Child(name).Number();

    public static double? Number(this XElement? element) =>
        string.IsNullOrWhiteSpace(element?.Value) ? null
        : double.TryParse(element.Value, NumberStyles.Float, CultureInfo.InvariantCulture,
            out double value) ? (double.IsFinite(value) ? value : null)
        : throw Fault(element, $"{element.Name.LocalName} holds '{element.Value.Trim()}', which is not a number.");

    /// <summary>The time that this element or one of its attributes spells; null if the text is empty.</summary>
    public static Instant? Time(this XElement element, string? text) =>
        string.IsNullOrEmpty(text) ? null : Instant.Parse(text) ?? throw Fault(element, $"'{text}' is not an ISO 8601 time.");

    private static InputException Fault(XElement element, string cause) =>
        new(cause, "Correct it.", line: ((IXmlLineInfo)element).LineNumber);
}
