namespace Terrane.Reports;

/// <summary>One thing in a section.</summary>
internal abstract record ReportBlock;

internal sealed record ParagraphBlock(string Text) : ReportBlock;

internal sealed record LinkBlock(string Path) : ReportBlock;

internal sealed record FigureBlock(string Name, string Caption, Func<Figure> Make) : ReportBlock;

internal sealed record TableBlock(
    string? Caption, IReadOnlyList<string> Headings, IReadOnlyList<IReadOnlyList<string>> Rows) : ReportBlock;

/// <summary>A titled part of a report: text, figures and tables in the order they are added.</summary>
internal sealed class ReportSection(string title)
{
    private readonly List<ReportBlock> blocks = [];

    public string Title => title;

    public IReadOnlyList<ReportBlock> Blocks => blocks;

    public ReportSection Paragraph(string text) => Add(new ParagraphBlock(text));

    /// <summary>A link to a file, by its path from the report.</summary>
    public ReportSection Link(string path) => Add(new LinkBlock(path));

    /// <param name="name">Its file name under figures/, without the extension.</param>
    /// <param name="caption">What it shows, and how to read it.</param>
    /// <param name="make">Builds it later, on any thread, and only if a report is wanted.</param>
    public ReportSection Figure(string name, string caption, Func<Figure> make) => Add(new FigureBlock(name, caption, make));

    /// <summary>A table, unless it has no rows. Columns of numbers are set to the right, and a long table scrolls.</summary>
    public ReportSection Table(string? caption, IReadOnlyList<string> headings, IEnumerable<IReadOnlyList<string>> rows) =>
        rows.ToList() is { Count: > 0 } all ? Add(new TableBlock(caption, headings, all)) : this;

    private ReportSection Add(ReportBlock block)
    {
        blocks.Add(block);
        return this;
    }
}
