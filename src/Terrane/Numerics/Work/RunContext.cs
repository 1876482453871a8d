namespace Terrane.Numerics;

/// <summary>What a method needs from its caller besides data: workers, somewhere to report, and a way to be stopped.</summary>
internal sealed record RunContext(
    IWorkDistributor Work, IProgress<ProgressUpdate>? Progress = null, CancellationToken Cancellation = default)
{
    /// <summary>All cores, with no progress and no cancellation.</summary>
    public static RunContext Default { get; } = new(new ThreadDistributor());

    /// <summary>The context for work inside one item: a single thread, and silent.</summary>
    public RunContext Inner => new(new ThreadDistributor(1), null, Cancellation);

    /// <summary>The context of a call from a library user, whose settings may limit the threads.</summary>
    public static RunContext Of(int? threads, IProgress<ProgressUpdate>? progress, CancellationToken cancellation) =>
        new(new ThreadDistributor(threads ?? 0), progress, cancellation);

    public void Report(string stage, double fraction, string? detail = null) =>
        Progress?.Report(new ProgressUpdate(stage, Math.Clamp(fraction, 0, 1), detail));

    /// <inheritdoc cref="IWorkDistributor.Map"/>
    public TResult[] Map<TWorkspace, TResult>(int count, Func<TWorkspace> workspace, Func<int, TWorkspace, TResult> compute) =>
        Work.Map(count, workspace, compute, Cancellation);

    /// <summary>Computes items that need no workspace.</summary>
    public TResult[] Map<TResult>(int count, Func<int, TResult> compute) => Map(count, () => 0, (item, _) => compute(item));

    /// <summary>Runs items that each write their own part of memory that they share.</summary>
    public void For(int count, Action<int> body) => Map(count, item =>
    {
        body(item);
        return true;
    });
}
