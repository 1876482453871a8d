using Spectre.Console;

namespace Terrane.Cli;

/// <summary>One moving bar for each stage in hand.</summary>
internal sealed class ProgressBars(ProgressContext context) : IProgress<ProgressUpdate>
{
    private const int LongestCaption = 56;

    private readonly Dictionary<string, ProgressTask> bars = [];

    public static T Run<T>(IAnsiConsole screen, Func<IProgress<ProgressUpdate>?, T> work) => screen.Progress()
        .AutoClear(true)
        .HideCompleted(true)
        .Columns(
            new ProgressBarColumn { Width = 20 }, new PercentageColumn(), new TaskDescriptionColumn { Alignment = Justify.Left })
        .Start(context => work(new ProgressBars(context)));

    public void Report(ProgressUpdate value)
    {
        string caption = value.Detail is null ? value.Stage : $"{value.Stage}: {value.Detail}";
        caption = Markup.Escape(caption.Length > LongestCaption ? caption[..(LongestCaption - 1)] + "…" : caption);
        lock (bars)
        {
            if (!bars.TryGetValue(value.Stage, out var bar))
            {
                // A stage that stops early never reports its end, so the start of another one ends it.
                foreach (var earlier in bars.Values)
                    earlier.Value = earlier.MaxValue;
                bars[value.Stage] = bar = context.AddTask(caption, maxValue: 1);
            }

            bar.Description = caption;
            bar.Value = value.Fraction;
        }
    }
}
