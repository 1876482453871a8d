using System.Buffers.Binary;
using System.Net;
using System.Text;

namespace Terrane.Reports;

/// <summary>Writes a report as one HTML page that needs no other file, no network and no script.</summary>
internal sealed class ReportPage
{
    private const int MostRows = 1000, WarningsShown = 6;

    private readonly TextWriter page;
    private readonly IReadOnlyList<DrawnFigure> figures;
    private int figureNumber;

    private ReportPage(TextWriter page, IReadOnlyList<DrawnFigure> figures) => (this.page, this.figures) = (page, figures);

    public static void Write(Report report, IReadOnlyList<DrawnFigure> figures, Stream stream)
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true);
        new ReportPage(writer, figures).Write(report);
    }

    private static string Link(string path) =>
        $"<a href=\"./{string.Join('/', path.Split('/').Select(Uri.EscapeDataString))}\">{WebUtility.HtmlEncode(path)}</a>";

    /// <summary>Writes markup, escaping every value that is put into it.</summary>
    private void Html(FormattableString markup) =>
        page.Write(string.Format(
            null, markup.Format, [.. markup.GetArguments().Select(value => WebUtility.HtmlEncode($"{value}"))]) + "\n");

    private void Write(Report report)
    {
        List<ReportSection> sections = [.. report.Sections];
        if (report.Choices.Count > 0)
        {
            sections.Add(new ReportSection("What was chosen").Table(
                null, ["Setting", "Value", "Why"],
                report.Choices.Select(choice => new[] { choice.Setting, choice.Value, choice.Reason })));
        }

        Head(report);
        Html($"<header><p class=\"brand\">Terrane</p><h1>{report.Title}</h1>");
        Html($"<p class=\"subtitle\">{report.Subtitle}</p></header><nav>");
        foreach (var (index, section) in sections.Index())
            Html($"<a href=\"#section-{index + 1}\">{section.Title}</a>");
        Html($"</nav><main><dl class=\"key\">");
        foreach (var key in report.KeyFigures)
            Html($"<div><dt>{key.Label}</dt><dd>{key.Value}</dd><dd class=\"note\">{key.Note}</dd></div>");
        Html($"</dl>");
        Warnings(report.Warnings);
        foreach (var (index, section) in sections.Index())
            Section(index + 1, section);

        page.Write($"</main><footer><p class=\"files\">{string.Join(' ', report.Files.Select(Link))}</p>");
        Html($"<p>{report.Footer}</p></footer></body></html>");
    }

    private void Head(Report report)
    {
        Html($"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
            <title>{report.Title}{(string.IsNullOrEmpty(report.Subtitle) ? "" : ": " + report.Subtitle)}</title><style>
            """);
        using var style = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream("report.css")!);
        page.Write(style.ReadToEnd());
        Html($"</style></head><body>");
    }

    private void Warnings(IReadOnlyList<string> warnings)
    {
        if (warnings.Count == 0)
            return;
        Html($"<details class=\"warnings\" {(warnings.Count <= WarningsShown ? "open" : "")}>");
        Html($"<summary>{warnings.Count} {(warnings.Count == 1 ? "warning" : "warnings")}</summary><ul>");
        foreach (string warning in warnings)
            Html($"<li>{warning}</li>");
        Html($"</ul></details>");
    }

    private void Section(int number, ReportSection section)
    {
        Html($"<section id=\"section-{number}\"><h2>{section.Title}</h2>");
        foreach (var block in section.Blocks)
        {
            switch (block)
            {
                case ParagraphBlock paragraph:
                    Html($"<p>{paragraph.Text}</p>");
                    break;
                case LinkBlock link:
                    page.Write($"<p>{Link(link.Path)}</p>\n");
                    break;
                case TableBlock table:
                    Table(table);
                    break;
                case FigureBlock when figures.FirstOrDefault(figure => ReferenceEquals(figure.Block, block)) is { } drawn:
                    Figure(drawn);
                    break;
            }
        }

        Html($"</section>");
    }

    private void Figure(DrawnFigure figure)
    {
        // A PNG file gives its width and height at bytes 16 and 20.
        int Points(int offset) => BinaryPrimitives.ReadInt32BigEndian(figure.Png.AsSpan(offset)) / Reports.Figure.PixelsPerPoint;
        Html($"<figure class=\"{(Points(16) <= Reports.Figure.HalfWidth + 5 ? "half" : "full")}\">");
        Html($"<img alt=\"{figure.Name}\" width=\"{Points(16)}\" height=\"{Points(20)}\"");
        page.Write("src=\"data:image/png;base64,");
        page.Write(Convert.ToBase64String(figure.Png));
        Html($"\"><figcaption><b>Figure {++figureNumber}.</b> {figure.Block.Caption}</figcaption></figure>");
    }

    private void Table(TableBlock table)
    {
        var rows = table.Rows.Take(MostRows).ToList();
        static bool IsNumber(string cell) =>
            cell is "" or "n/a" || (cell.TrimStart('-', '−', '+', '±') is [>= '0' and <= '9', ..] && cell.Length < 20);
        string Class(int column) => rows.All(row => column >= row.Count || IsNumber(row[column])) ? "number" : "text";
        string[] classes = [.. Enumerable.Range(0, Math.Max(table.Headings.Count, rows.Max(row => row.Count))).Select(Class)];

        if (table.Caption is not null)
            Html($"<p class=\"caption\">{table.Caption}</p>");
        Html($"<div class=\"table\"><table><thead><tr>");
        foreach (var (column, heading) in table.Headings.Index())
            Html($"<th class=\"{classes[column]}\">{heading}</th>");
        Html($"</tr></thead><tbody>");
        foreach (var row in rows)
        {
            Html($"<tr>");
            foreach (var (column, cell) in row.Index())
                Html($"<td class=\"{classes[column]}\">{cell}</td>");
            Html($"</tr>");
        }

        Html($"</tbody></table></div>");
        if (table.Rows.Count > MostRows)
            Html($"<p class=\"caption\">The first {Numbers.Count(MostRows)} rows of {Numbers.Count(table.Rows.Count)}.</p>");
    }
}
