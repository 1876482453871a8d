using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>A part of a .sgt file: a count, a comment that names the columns, and that many lines.</summary>
internal sealed class SgtBlock
{
    private readonly (string Name, string Unit)[] columns;
    private readonly TextLine heading;

    private SgtBlock((string Name, string Unit)[] columns, TextLine heading, TextLine[] lines) =>
        (this.columns, this.heading, Lines, Names) = (columns, heading, lines, [.. columns.Select(column => column.Name)]);

    public string[] Names { get; }

    public TextLine[] Lines { get; }

    /// <summary>Whether anything but comments is left.</summary>
    public static bool IsNext(LineReader lines)
    {
        while (lines.Peek() is { } line && IsComment(line))
            lines.NextOrBlank();
        return !lines.AtEnd;
    }

    /// <summary>Reads a block. <paramref name="usual"/> are the columns of one that does not name them.</summary>
    public static SgtBlock Read(LineReader lines, string what, string[] usual)
    {
        var heading = NextData(lines, $"the number of {what}");
        if (heading.Count > 1)
            throw heading.Error(
                $"The number of {what} should stand alone on this line.", "Check that the count above matches its list.");
        int count = lines.Plausible(heading.Integer(0, $"the number of {what}"), $"the {what}");

        (string Name, string Unit)[]? columns = null;
        while (lines.Peek() is { } line && IsComment(line))
        {
            if (columns is null && NamesIn(line).Any(column => usual.Contains(column.Name)))
                (columns, heading) = (NamesIn(line), line);
            lines.NextOrBlank();
        }
        TextLine[] body = [.. Enumerable.Range(0, count).Select(_ => NextData(lines, $"the last of its {what}"))];
        return new(
            columns ?? [.. usual.Take(body.FirstOrDefault()?.Count ?? usual.Length).Select(name => (name, ""))],
            heading,
            body);
    }

    /// <summary>The words of a comment line, each split from the unit after its slash.</summary>
    public static (string Name, string Unit)[] NamesIn(TextLine line) => !IsComment(line) ? [] : [.. line.Tokens
        .Select(token => token.TrimStart('#').ToLowerInvariant().Split('/', 2)).Where(parts => parts[0].Length > 0)
        .Select(parts => (parts[0] is "std" or "error" ? "err" : parts[0], parts.ElementAtOrDefault(1) ?? ""))];

    public Unit? UnitOf(string name)
    {
        if (columns.FirstOrDefault(column => column.Name == name).Unit is not { Length: > 0 } spelling)
            return null;
        var dimension = name is "t" or "err" ? Dimension.Time : Dimension.Length;
        return ColumnHeader.FindUnit(spelling) is { } unit
            && (unit.Dimension == dimension || (name == "err" && unit == Unit.Percent))
            ? unit
            : throw heading.Error(
                $"{NumberText.Quote(spelling)} is no unit for column {name}.", $"Use one of {Unit.Symbols(dimension)}.");
    }

    public int Require(string name) => Array.IndexOf(Names, name) is >= 0 and var column
        ? column
        : throw heading.Error(
            $"The picks have no column {name}.", "Name the columns on the line after the count, as in '#s g t'.");

    /// <summary>A number; NaN if the column is absent, or the line says nan or inf, or ends early and need not have it.</summary>
    public double Value(TextLine line, string name, bool required = false) => Array.IndexOf(Names, name) is >= 0 and var column
        && (column < line.Count || required) && line.Token(column, $"the value of {name}").TrimStart('-')
            .ToUpperInvariant() is not ("NAN" or "INF")
        ? line.Number(column, $"the value of {name}")
        : double.NaN;

    private static bool IsComment(TextLine line) => line.Text.AsSpan().TrimStart() is ['#', ..];

    private static TextLine NextData(LineReader lines, string what)
    {
        IsNext(lines);
        var line = lines.Next(what);
        return line.Text.IndexOf('#', StringComparison.Ordinal) is >= 0 and var start ? line.With(line.Text[..start]) : line;
    }
}
