using System.Globalization;
using System.Text;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Terrane.Cli;

/// <summary>One key of a TOML table: its values as text, or its tables.</summary>
internal sealed record TomlEntry(string Key, int Line)
{
    public List<string> Texts { get; } = [];

    public List<TomlTable> Tables { get; } = [];

    /// <summary>The key as options are spelt: lower case, with hyphens for underscores.</summary>
    public string Name => Key.Replace('_', '-').ToLowerInvariant();
}

/// <summary>
/// A table of a study, flow or model file, which knows the line of each key. <see cref="TomlBinding"/> types it.
/// </summary>
internal sealed class TomlTable(string file, int? line)
{
    private const int LargestFile = 64 << 20;

    private readonly OrderedDictionary<string, TomlEntry> entries = [];

    public string File => file;

    /// <summary>The line of the table's heading; null for the top of the file.</summary>
    public int? Line => line;

    public IEnumerable<TomlEntry> Entries => entries.Values;

    public TomlEntry? this[string name] => Entries.FirstOrDefault(entry => entry.Name == name);

    /// <exception cref="InputException">The file is not TOML.</exception>
    public static TomlTable Read(string path)
    {
        if (Directory.Exists(path) || new FileInfo(path).Length > LargestFile)
            throw new InputException("This is not a TOML file.", "Give a text file of at most 64 MB.", path);
        try
        {
            using var reader = new StreamReader(path, new UTF8Encoding(false, throwOnInvalidBytes: true));
            return Parse(reader.ReadToEnd(), path);
        }
        catch (DecoderFallbackException)
        {
            // An older Windows editor saved it.
            return Parse(
                CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(System.IO.File.ReadAllBytes(path)), path);
        }
    }

    /// <summary>Reads TOML text that messages will place in <paramref name="file"/>.</summary>
    public static TomlTable Parse(string text, string file)
    {
        const string Remedy = "Write key = value, with text and units in quotes (\"500m\") and Windows paths in single quotes.";
        DocumentSyntax document;
        try
        {
            document = SyntaxParser.Parse(text.Replace("\r\n", "\n").Replace('\r', '\n'), file, true);
        }
        catch (Tomlyn.TomlException error)
        {
            throw new InputException("This is not valid TOML.", Remedy, file, error.Line, error);
        }

        if (document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } fault)
        {
            string cause = fault.Message.Split('\n')[0].TrimEnd('.', ' ');
            throw new InputException(
                $"This is not valid TOML: {cause[..Math.Min(cause.Length, 160)]}.", Remedy, file, fault.Span.Start.Line + 1);
        }

        var root = new TomlTable(file, null);
        foreach (var pair in document.KeyValues)
            root.Add(pair);
        foreach (var section in document.Tables)
        {
            var entry = root.Reach(section.Name!);
            if (section is TableArraySyntax || entry.Tables.Count == 0)
                entry.Tables.Add(new(file, section.Name!.Span.Start.Line + 1));
            foreach (var pair in section.Items)
                entry.Tables[^1].Add(pair);
        }

        return root;
    }

    /// <summary>The single value of a key, or null if the key is absent.</summary>
    public string? Text(string name) => this[name] switch
    {
        null => null,
        { Texts: [var text] } => text,
        var entry => throw new InputException(
            $"'{entry.Key}' must have one value.", $"Write {name} = \"...\".", file, entry.Line),
    };

    /// <summary>The tables <c>[[name]]</c>, or the one table <c>[name]</c>.</summary>
    public IReadOnlyList<TomlTable> Tables(string name) => this[name] is { Texts.Count: > 0 } entry
        ? throw new InputException($"'{entry.Key}' must be a table.", $"Begin it with a line [[{name}]].", file, entry.Line)
        : this[name]?.Tables ?? [];

    private static string NameOf(BareKeyOrStringValueSyntax? key) =>
        (key is StringValueSyntax quoted ? quoted.Value : (key as BareKeySyntax)?.Key?.Text) ?? "";

    /// <summary>The entry that a dotted key leads to, made if need be.</summary>
    private TomlEntry Reach(KeySyntax key)
    {
        int at = key.Span.Start.Line + 1;
        var entry = Entry(NameOf(key.Key), at);
        foreach (var part in key.DotKeys)
        {
            if (entry.Tables.Count == 0)
                entry.Tables.Add(new(file, at));
            entry = entry.Tables[^1].Entry(NameOf(part.Key), at);
        }

        return entry;
    }

    private TomlEntry Entry(string key, int at) => entries.TryGetValue(key, out var entry) ? entry : entries[key] = new(key, at);

    private void Add(KeyValueSyntax pair) => Add(Reach(pair.Key!), pair.Value);

    /// <summary>Nested arrays are flattened, so that a list of points reads as x, z, x, z.</summary>
    private void Add(TomlEntry entry, ValueSyntax? value)
    {
        switch (value)
        {
            case ArraySyntax array:
                foreach (var item in array.Items)
                    Add(entry, item.Value);
                break;
            case InlineTableSyntax inline:
                entry.Tables.Add(new(file, inline.Span.Start.Line + 1));
                foreach (var item in inline.Items)
                    entry.Tables[^1].Add(item.KeyValue!);
                break;
            default:
                entry.Texts.Add(value switch
                {
                    StringValueSyntax text => text.Value ?? "",
                    BooleanValueSyntax flag => flag.Value ? "true" : "false",
                    IntegerValueSyntax integer => integer.Value.ToString(CultureInfo.InvariantCulture),
                    FloatValueSyntax number => number.Value.ToString("R", CultureInfo.InvariantCulture),
                    _ => (value as DateTimeValueSyntax)?.Token?.Text ?? "",
                });
                break;
        }
    }
}
