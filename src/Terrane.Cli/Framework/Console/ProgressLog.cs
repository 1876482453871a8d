using System.Diagnostics;

namespace Terrane.Cli;

/// <summary>Progress for a log file: a line when a stage begins, and one every few seconds after that.</summary>
internal sealed class ProgressLog(Action<string> write) : IProgress<ProgressUpdate>
{
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(5);

    private readonly HashSet<string> begun = [];
    private long lastLine;

    public void Report(ProgressUpdate value)
    {
        lock (begun)
        {
            bool isNew = begun.Add(value.Stage);
            if (!isNew && Stopwatch.GetElapsedTime(lastLine) < Pause)
                return;
            lastLine = Stopwatch.GetTimestamp();
            write(value.Stage + (isNew ? "" : $" {100 * value.Fraction:0}%") + (value.Detail is null ? "" : $": {value.Detail}"));
        }
    }
}
