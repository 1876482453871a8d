using System.Globalization;
using Terrane.Formats;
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
    /// <summary>The table in which any such file may give its format version, and a finished run records itself.</summary>
    public const string Own = "terrane";

    public const int Version = 1;

    private readonly OrderedDictionary<string, TomlEntry> entries = [];

    public string File => file;

    /// <summary>The line of the table's heading; null for the top of the file.</summary>
    public int? Line => line;

    /// <summary>The user's keys, which leave out <see cref="Own"/>.</summary>
    public IEnumerable<TomlEntry> Entries => entries.Values.Where(entry => line is not null || entry.Name != Own);

    public TomlEntry? this[string name] => entries.Values.FirstOrDefault(entry => entry.Name == name);

    /// <exception cref="InputException">The file is not TOML, or is of a later format version.</exception>
    public static TomlTable Read(string path) => Parse(TextFile.Read(path, TomlSyntax.MaxBytes).Text, path);

    /// <summary>Reads TOML text that messages will place in <paramref name="file"/>.</summary>
    public static TomlTable Parse(string text, string file)
    {
        var document = TomlSyntax.Parse(new(file, text.Replace("\r\n", "\n")));
        var root = new TomlTable(file, null);
        foreach (var pair in document.KeyValues)
            root.Add(pair);
        foreach (var section in document.Tables)
        {
            var entry = root.Reach(section.Name!, isHeading: true);
            if (section is TableArraySyntax || entry.Tables.Count == 0)
                entry.Tables.Add(new(file, section.Name!.Span.Start.Line + 1));
            foreach (var pair in section.Items)
                entry.Tables[^1].Add(pair);
        }

        if (root.Tables(Own) is [var own, ..] && own.Text("format-version") is { } version)
        {
            double number = NumberText.TryParse(version, out double value) ? value : double.NaN;
            FormatVersion.Require(number, Version, file, own["format-version"]!.Line);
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

    /// <summary>
    /// The entry that a dotted key leads to, made if need be. Headings that differ only in letter case add to one list.
    /// </summary>
    private TomlEntry Reach(KeySyntax key, bool isHeading = false)
    {
        int at = key.Span.Start.Line + 1;
        string Name(BareKeyOrStringValueSyntax? part) => isHeading ? NameOf(part).ToLowerInvariant() : NameOf(part);
        var entry = Entry(Name(key.Key), at);
        foreach (var part in key.DotKeys)
        {
            if (entry.Tables.Count == 0)
                entry.Tables.Add(new(file, at));
            entry = entry.Tables[^1].Entry(Name(part.Key), at);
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
