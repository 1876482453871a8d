using System.Text.RegularExpressions;
using Terrane.Formats;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Terrane.Cli;

/// <summary>Parses TOML as editors and web pages leave it, within limits, and explains the usual slips.</summary>
internal static partial class TomlSyntax
{
    public const int MaxBytes = 64_000_000, MaxValues = 500_000, DeepestNesting = 32;

    /// <summary>A string of any of the four kinds, or a comment: text in which no character has a meaning.</summary>
    private const string Inert = @"""""""[\s\S]*?(?:""""""|\z)|'''[\s\S]*?(?:'''|\z)|""(?>[^""\\\n]+|\\.)*""?|'[^'\n]*'?|#.*";

    /// <exception cref="InputException">The text is not TOML.</exception>
    public static DocumentSyntax Parse(TextFile file)
    {
        string text = InertOrPasted().Replace(file.Text, Plain);
        CheckSize(text, file.Path);
        try
        {
            var document = SyntaxParser.Parse(text, file.Path, true);
            return document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } fault
                ? throw Explain(file, fault.Span.Start.Line + 1, fault.Message)
                : document;
        }
        catch (Tomlyn.TomlException error)
        {
            throw Explain(file, error.Line, error.Message);
        }
    }

    /// <summary>Undoes what a word processor does to quotes and blanks, and the capitals of Python's True and False.</summary>
    private static string Plain(Match match) => match.Value switch
    {
        ['“' or '„', .. var inner, _] => $"\"{inner}\"",
        ['‘', .. var inner, _] => $"'{inner}'",
        ['T' or 'F', ..] => match.Value.ToLowerInvariant(),
        ['"' or '\'' or '#', ..] => match.Value,
        _ => NumberText.Plain(match.Value) is [<= '~'] plain ? plain : " ",
    };

    private static void CheckSize(string text, string path)
    {
        int values = 0, depth = 0, dots = 0;
        foreach (var mark in InertOrMark().EnumerateMatches(text))
        {
            char letter = text[mark.Index];
            depth = letter is '[' or '{' ? depth + 1 : letter is ']' or '}' ? Math.Max(0, depth - 1) : depth;
            dots = letter == '.' ? dots + 1 : letter is '"' or '\'' ? dots : 0;
            values += letter is ',' or '=' or '[' or '{' or '#' ? 1 : 0;
            if (depth + dots > DeepestNesting || values > MaxValues)
            {
                string cause = values > MaxValues ? "has more than 500,000 values" : $"is nested more than {DeepestNesting} deep";
                throw new InputException(
                    $"The file {cause}, which is the limit.", "Check its brackets, and keep data in files of their own.", path,
                    text.AsSpan(0, mark.Index).Count('\n') + 1);
            }
        }
    }

    private static InputException Explain(TextFile file, int? line, string message)
    {
        string text = file.Text.Split('\n', (line ?? 0) + 1).ElementAtOrDefault((line ?? 0) - 1)?.Trim() ?? "";
        string said = message.Split('\n')[0].TrimEnd('.', ' ');
        var (cause, remedy) = text switch
        {
            _ when DecimalComma().IsMatch(text) =>
                ("it has a comma in a number", "Write a decimal point, or put a list in [brackets]."),
            _ when WindowsPath().IsMatch(text) =>
                ("a backslash in double quotes starts an escape", "Put a Windows path in single quotes."),
            [not ('[' or '"' or '\''), ..] when char.IsLetter(text[0]) && !text.Contains('=') =>
                ("it has no equals sign", "Write key = value, or begin a remark with #."),
            _ => (said[..Math.Min(said.Length, 160)], "Write key = value, with text and units in quotes (\"500m\")."),
        };
        return new($"{(text.Length > 0 ? NumberText.Quote(text) : "This")} is not valid TOML: {cause}.", remedy, file.Path, line);
    }

    [GeneratedRegex(Inert + @"|[“„][^“”""\n]{0,4096}[”“""]|‘[^‘’'\n]{0,4096}’|[\u00A0\u2000-\u200B\u202F\u3000\u2212]"
        + @"|(?<== {0,40})(?:True|TRUE|False|FALSE)\b")]
    private static partial Regex InertOrPasted();

    [GeneratedRegex(Inert + @"|[][{}=,.\n]")]
    private static partial Regex InertOrMark();

    [GeneratedRegex(@"^[^=]*=\s*-?[0-9]+, ?[0-9]")]
    private static partial Regex DecimalComma();

    [GeneratedRegex(@"^[^""]*""[^""]*\\")]
    private static partial Regex WindowsPath();
}
