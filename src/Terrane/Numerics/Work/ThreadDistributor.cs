using System.Runtime.ExceptionServices;

namespace Terrane.Numerics;

/// <summary>Spreads items over threads, each taking the next item when it is free.</summary>
/// <param name="threads">The most threads to use; 0 for one on each core.</param>
internal sealed class ThreadDistributor(int threads = 0) : IWorkDistributor
{
    public int Workers { get; } = threads > 0 ? threads : Environment.ProcessorCount;

    public TResult[] Map<TWorkspace, TResult>(
        int count, Func<TWorkspace> workspace, Func<int, TWorkspace, TResult> compute, CancellationToken cancellation)
    {
        var results = new TResult[count];
        int taken = -1;
        ExceptionDispatchInfo? failure = null;

        void Work()
        {
            try
            {
                int item = Interlocked.Increment(ref taken);
                if (item >= count)
                    return;

                var mine = workspace();
                for (; item < count && Volatile.Read(ref failure) is null; item = Interlocked.Increment(ref taken))
                {
                    cancellation.ThrowIfCancellationRequested();
                    results[item] = compute(item, mine);
                }
            }
            catch (Exception error)
            {
                // Callers see the exception itself, as they would on one thread, and not an aggregate.
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
            }
        }

        int workers = Math.Min(Workers, count);
        if (workers <= 1)
            Work();
        else
            Parallel.For(0, workers, new ParallelOptions { MaxDegreeOfParallelism = workers }, _ => Work());

        failure?.Throw();
        return results;
    }
}
