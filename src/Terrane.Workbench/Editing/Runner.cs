namespace Terrane.Workbench;

/// <summary>A way to repeat the study.</summary>
/// <param name="Command">The command line that does the same.</param>
/// <param name="Run">Does it, and says whether it succeeded and what it printed.</param>
internal sealed record Repeat(
    string Command, Func<IProgress<ProgressUpdate>, CancellationToken, (bool Succeeded, string Text)> Run);

/// <summary>How the latest run stands. Its state is idle, running, done, failed or cancelled.</summary>
internal sealed record RunStatus(string State, string Text = "", double Fraction = 0)
{
    public bool IsRunning => State == "running";
}

/// <summary>Runs the study in the background, once at a time.</summary>
internal sealed class Runner(Repeat? repeat) : IProgress<ProgressUpdate>, IDisposable
{
    private CancellationTokenSource stop = new();
    private Task running = Task.CompletedTask;
    private volatile RunStatus status = new("idle");

    public RunStatus Status => status;

    /// <param name="succeeded">Called before the status says that the run is done.</param>
    public RunStatus Start(Action succeeded)
    {
        if (repeat is null || status.IsRunning)
            return status;

        stop = new();
        status = new("running", "Starting");
        running = Task.Factory.StartNew(() =>
        {
            var (isDone, text) = repeat.Run(this, stop.Token);
            if (isDone)
                succeeded();
            status = new(isDone ? "done" : stop.IsCancellationRequested ? "cancelled" : "failed", text);
        }, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        return status;
    }

    public RunStatus Cancel()
    {
        stop.Cancel();
        return status;
    }

    public void Report(ProgressUpdate value) =>
        status = new("running", value.Detail is null ? value.Stage : $"{value.Stage}: {value.Detail}", value.Fraction);

    public void Dispose()
    {
        stop.Cancel();
        running.Wait();
        stop.Dispose();
    }
}
