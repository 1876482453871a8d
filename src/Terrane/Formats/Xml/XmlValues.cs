using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>Reading XML by local names, since schema versions differ in their namespaces and little else.</summary>
internal static class XmlValues
{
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
        : throw Fault(element, $"{element.Name.LocalName} holds {NumberText.Quote(element.Value.Trim())}, not a number.");

    /// <summary>The time that this element or one of its attributes spells; null if the text is empty.</summary>
    public static Instant? Time(this XElement element, string? text) =>
        string.IsNullOrEmpty(text) ? null
        : Instant.Parse(text) ?? throw Fault(element, $"{NumberText.Quote(text)} is not an ISO 8601 time.");

    private static InputException Fault(XElement element, string cause) =>
        new(cause, "Correct it.", line: ((IXmlLineInfo)element).LineNumber);
}
