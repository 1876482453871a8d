namespace Terrane.Numerics;

/// <summary>What a method needs from its caller besides data: workers, somewhere to report, and a way to be stopped.</summary>
internal sealed record RunContext(
    IWorkDistributor Work, IProgress<ProgressUpdate>? Progress = null, CancellationToken Cancellation = default)
{
    /// <summary>All cores, with no progress and no cancellation.</summary>
    public static RunContext Default { get; } = new(new ThreadDistributor());

    /// <summary>The processes that run the method together.</summary>
    public IRanks Ranks { get; init; } = SingleRank.Instance;

    /// <summary>Where state is saved; null if it is not, as on every rank but the leader.</summary>
    public Checkpoint? Checkpoint { get; init; }

    /// <summary>The threads of all the ranks. Each rank has as many as the others.</summary>
    public int AllWorkers => Ranks.Count * Work.Workers;

    /// <summary>The context for work that is quick, or that one rank does alone: its own threads, with nothing saved.</summary>
    public RunContext Local => new(Work, Progress, Cancellation);

    /// <summary>The context for work inside one item: a single thread, and silent.</summary>
    public RunContext Inner => new(new ThreadDistributor(1), null, Cancellation);

    /// <summary>The context of a call from a library user, whose settings may limit the threads.</summary>
    public static RunContext Of(int? threads, IProgress<ProgressUpdate>? progress, CancellationToken cancellation) =>
        new(new ThreadDistributor(threads ?? 0), progress, cancellation);

    public void Report(string stage, double fraction, string? detail = null) =>
        Progress?.Report(new ProgressUpdate(stage, Math.Clamp(fraction, 0, 1), detail));

    /// <summary>Items to spread over the ranks and to save. Every rank must come to this call, outside any item.</summary>
    /// <param name="key">Their name in checkpoints.</param>
    /// <param name="stage">Their name in reports of progress; null for none.</param>
    /// <param name="count">How many there are.</param>
    /// <param name="packing">How a result travels.</param>
    public SharedItems<T> Share<T>(string key, string? stage, int count, Packing<T> packing) =>
        new(this, Checkpoint?.Next(key), stage, count, packing);

    /// <summary>What the leader finds saved at a place, on every rank; null if nothing is.</summary>
    public byte[]? Recall(Checkpoint? place) => Ranks.Broadcast(place?.Load() ?? []) is { Length: > 0 } saved ? saved : null;

    /// <summary>Computes items on this rank's threads, as <see cref="IWorkDistributor.Map"/> does.</summary>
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
