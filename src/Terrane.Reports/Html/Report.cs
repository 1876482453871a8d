using Terrane.Numerics;

namespace Terrane.Reports;

/// <summary>A headline result, such as the misfit.</summary>
internal sealed record KeyFigure(string Label, string Value, string? Note);

/// <summary>A setting, the value that it had, and why.</summary>
internal sealed record Choice(string Setting, string Value, string Reason);

/// <summary>A figure of a report, drawn. Its name is unique in the report.</summary>
internal sealed record DrawnFigure(FigureBlock Block, string Name, byte[] Png);

/// <summary>What a report says. All of it is plain text; <see cref="ReportPage"/> turns it into HTML.</summary>
internal sealed class Report(string title)
{
    private readonly List<KeyFigure> keyFigures = [];
    private readonly List<Choice> choices = [];
    private readonly List<string> warnings = [];
    private readonly List<ReportSection> sections = [];

    public string Title { get; set; } = title;

    /// <summary>What was studied. By default, the names of the inputs.</summary>
    public string? Subtitle { get; set; }

    public string? Footer { get; set; }

    /// <summary>Files beside the report, to link to.</summary>
    public IReadOnlyList<string> Files { get; set; } = [];

    public IReadOnlyList<KeyFigure> KeyFigures => keyFigures;

    public IReadOnlyList<Choice> Choices => choices;

    public IReadOnlyList<string> Warnings => warnings;

    public IReadOnlyList<ReportSection> Sections => sections;

    public bool HasSections => sections.Count > 0;

    /// <summary>Adds a headline result: "RMS misfit", "0.72 ms", "from 4.1 ms".</summary>
    public Report KeyFigure(string label, string value, string? note = null)
    {
        keyFigures.Add(new(label, value, note));
        return this;
    }

    /// <summary>Adds a row to the table of what was chosen, in place of any earlier one for that setting.</summary>
    public Report Chose(string setting, string value, string reason)
    {
        choices.RemoveAll(choice => choice.Setting == setting);
        choices.Add(new(setting, value, reason));
        return this;
    }

    /// <summary>Adds a warning, from any thread. Returns false if it is there already.</summary>
    public bool Warn(string warning)
    {
        lock (warnings)
        {
            if (warnings.Contains(warning))
                return false;
            warnings.Add(warning);
            return true;
        }
    }

    /// <summary>The section with this title, which is added at the end if it is new.</summary>
    public ReportSection Section(string title)
    {
        if (sections.All(section => section.Title != title))
            sections.Add(new(title));
        return sections.First(section => section.Title == title);
    }

    /// <summary>
    /// Draws all the figures, in parallel. One that fails is left out with a warning, rather than lose the run.
    /// </summary>
    /// <param name="context">The workers.</param>
    /// <param name="warn">Told of a figure that fails.</param>
    /// <param name="besides">Other work for the same workers, which they start first.</param>
    public IReadOnlyList<DrawnFigure> Draw(RunContext context, Action<string> warn, params IReadOnlyList<Action> besides)
    {
        FigureBlock[] blocks = [.. sections.SelectMany(section => section.Blocks).OfType<FigureBlock>()];
        int done = 0;
        var drawn = context.Map(besides.Count + blocks.Length, item =>
        {
            int index = item - besides.Count;
            if (index < 0)
            {
                besides[item]();
                return null;
            }

            var block = blocks[index];
            int namesakes = blocks.Take(index).Count(earlier => earlier.Name == block.Name);
            try
            {
                var figure =
                    new DrawnFigure(block, namesakes == 0 ? block.Name : $"{block.Name}-{namesakes + 1}", block.Make().ToPng());
                context.Report("Drawing figures", (double)Interlocked.Increment(ref done) / blocks.Length);
                return figure;
            }
            catch (Exception error) when (error is not OperationCanceledException)
            {
                warn($"The figure '{block.Name}' could not be drawn: {error.Message} {error.StackTrace?.Split('\n')[0].Trim()}");
                return null;
            }
        });
        return [.. drawn.OfType<DrawnFigure>()];
    }
}
