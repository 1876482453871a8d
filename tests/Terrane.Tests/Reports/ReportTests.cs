using System.Text;
using System.Text.RegularExpressions;
using Terrane.Numerics;
using Terrane.Reports;

namespace Terrane.Tests.Reports;

public sealed class ReportTests
{
    [Fact]
    public void UsersTextStaysTextAndThePageNeedsNothingElse()
    {
        const string Text = "<i>\"A&B\" {0}</i>";
        var report = new Report(Text) { Subtitle = Text, Footer = Text, Files = [Text] }.KeyFigure(Text, Text, Text)
            .Chose(Text, Text, Text);
        report.Warn(Text);
        report.Section(Text).Paragraph(Text).Link(Text).Table(Text, [Text], [[Text]])
            .Figure(Text, Text, () => new Figure(width: 100));

        string page = Page(report);
        Assert.DoesNotContain("<i>", page);
        Assert.Equal(22, Regex.Count(page, Regex.Escape("&lt;i&gt;&quot;A&amp;B&quot; {0}&lt;/i&gt;")));
        Assert.All(Regex.Matches(page, "(?:src|href)=\"(.{5})"), link => Assert.Matches(@"^(data:|#|\./)", link.Groups[1].Value));
    }

    [Fact]
    public void AFigureThatFailsCostsOnlyItself()
    {
        var report = new Report("Title");
        report.Section("Model")
            .Figure("bad", "Never drawn.", () => throw new InvalidOperationException("No rays."))
            .Figure("good", "Drawn.", () => new Figure(width: 100));

        string page = Page(report);
        Assert.Contains("No rays.", Assert.Single(report.Warnings));
        Assert.Contains("<b>Figure 1.</b> Drawn.", page);
        Assert.DoesNotContain("Never drawn.", page);
    }

    private static string Page(Report report)
    {
        using var stream = new MemoryStream();
        ReportPage.Write(report, report.Draw(RunContext.Default, warning => report.Warn(warning)), stream);
        return Encoding.UTF8.GetString(stream.ToArray());
    }
}
