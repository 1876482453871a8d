using System.Globalization;
using System.Text;
using Terrane.Earth;

namespace Terrane.Cli;

/// <summary>Whether a setting names files, and which way they go.</summary>
internal enum PathRole
{
    None,
    Input,

    /// <summary>An input if there is such a file, and otherwise a word such as the name of a built-in model.</summary>
    InputOrText,
    Output,
}

/// <summary>An option, declared once: it is <c>--name</c> on the command line and <c>name</c> in a study file.</summary>
/// <param name="Name">Lower case, with hyphens.</param>
/// <param name="Description">
/// A sentence for <c>--help</c>, which says how the value is chosen when there is no fixed default.
/// </param>
/// <param name="Placeholder">What stands for the value in <c>--help</c>.</param>
internal abstract record Setting(string Name, string Description, string Placeholder)
{
    public string? Alias { get; init; }

    public string? Default { get; init; }

    public bool IsRequired { get; init; }

    /// <summary>Given by its position on the command line.</summary>
    public bool IsArgument { get; init; }

    public bool IsRepeatable { get; init; }

    public bool SplitsAtCommas { get; init; }

    public PathRole Path { get; init; }

    public IReadOnlyList<string> Choices { get; init; } = [];

    public bool IsFlag => this is Setting<bool>;

    /// <summary>As the command line spells it.</summary>
    public string Label => IsArgument ? Placeholder : "--" + Name;

    /// <summary>A switch, off unless given.</summary>
    public static Setting<bool> Flag(string name, string description) =>
        new(name, description, "", text => text.Trim().ToUpperInvariant() switch
        {
            "TRUE" or "YES" => true,
            "FALSE" or "NO" => false,
            _ => throw new InputException($"'{text}' is neither true nor false.", "Write true or false."),
        })
        { Default = "false", Format = value => value ? "true" : "false" };

    public static Setting<string> Text(string name, string description, string placeholder = "TEXT") =>
        new(name, description, placeholder, text => text);

    public static Setting<double> Number(string name, string description) =>
        new(name, description, "NUMBER", text => Earth.Quantity.Parse(text).Number);

    public static Setting<int> Integer(string name, string description) => new(name, description, "N", text =>
        int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int value)
            ? value
            : throw new InputException(
                $"'{text}' is not a whole number.", "Write it in digits alone, as in 20, up to two billion."));

    /// <summary>A number with a unit of one of these dimensions, or bare.</summary>
    public static Setting<Quantity> Quantity(string name, string description, params Dimension[] dimensions) =>
        new(name, description, dimensions[0] == Dimension.Fraction ? "PERCENT" : dimensions[0].ToString().ToUpperInvariant(),
            text => Earth.Quantity.Parse(text, dimensions));

    /// <summary>One of these words, in any letter case.</summary>
    public static Setting<string> Choice(string name, string description, params string[] words) =>
        new(name, description, string.Join('|', words), text => words[IndexOf(text, words)]) { Choices = words };

    /// <summary>
    /// A member of an enum: <c>PhaseShift</c> is spelt <c>phase-shift</c>, and read with or without the hyphen.
    /// </summary>
    public static Setting<T> Choice<T>(string name, string description)
        where T : struct, Enum
    {
        string[] words = [.. Enum.GetNames<T>().Select(Hyphenated)];
        return new(name, description, string.Join('|', words), text => Enum.GetValues<T>()[IndexOf(text, words)])
        {
            Choices = words,
            Format = value => Hyphenated(value.ToString()),
        };
    }

    /// <summary>A file or folder that must exist. Its value is a path that can be opened, and its hash is recorded.</summary>
    public static Setting<string> File(string name, string description) =>
        new(name, description, "FILE", text => text) { Path = PathRole.Input };

    /// <summary>A file if there is one of that name, and otherwise text, as in <c>--model ak135</c>.</summary>
    public static Setting<string> FileOrText(string name, string description, string placeholder) =>
        new(name, description, placeholder, text => text) { Path = PathRole.InputOrText };

    /// <summary>The main argument: one or more files, folders or patterns such as <c>*.sac</c>.</summary>
    public static Setting<string> Inputs(string name, string description) => File(name, description).Repeatable().Argument();

    /// <summary>A value with a syntax of its own. <paramref name="parse"/> must read back what its ToString gives.</summary>
    public static Setting<T> Custom<T>(string name, string description, string placeholder, Func<string, T> parse)
        where T : notnull => new(name, description, placeholder, parse);

    /// <summary>An array of tables, <c>[[name]]</c>, that only a study file can give.</summary>
    public static TableSetting Tables(string name, string description, params IEnumerable<Setting> keys) =>
        new(name, description, [.. keys]);

    /// <exception cref="InputException">The text is no value of this setting.</exception>
    public abstract string Canonical(string text);

    private static int IndexOf(string text, string[] words)
    {
        static string Plain(string word) => word.Trim().Replace("-", "").Replace("_", "").ToLowerInvariant();
        int index = Array.FindIndex(words, word => Plain(word) == Plain(text));
        return index >= 0 ? index : throw new InputException(
            $"'{text}' is not one of {string.Join(", ", words)}.", Spelling.Suggest(text, words, "Choose one of them."));
    }

    private static string Hyphenated(string member)
    {
        var word = new StringBuilder();
        foreach (char letter in member)
            word.Append(char.IsUpper(letter) && word.Length > 0 ? "-" : "").Append(char.ToLowerInvariant(letter));
        return word.ToString();
    }
}

/// <summary>An array of tables in a study file, each with some of <paramref name="Keys"/>.</summary>
internal sealed record TableSetting(string Name, string Description, IReadOnlyList<Setting> Keys) : Setting(Name, Description, "")
{
    public override string Canonical(string text) =>
        throw new InputException("This is a list of tables, not a value.", $"Begin each table with a line [[{Name}]].");
}
