using System.Collections.Concurrent;

namespace Terrane.Waveforms;

/// <summary>
/// Computes a stream's items on several threads and gives the results in order. The caller's thread does all the reading and
/// writing while the others compute, and computes too when it would otherwise wait.
/// </summary>
internal static class Conveyor
{
    /// <summary>Enough to even out the loads. More would outlive a collection, and be copied by it.</summary>
    private const int InHandForEachWorker = 3;

    public static IEnumerable<TResult> Map<TItem, TResult>(
        IEnumerable<TItem> items, Func<TItem, TResult> compute, int workers, CancellationToken cancellation)
    {
        using var waiting = new BlockingCollection<Task<TResult>>();
        Queue<Task<TResult>> inHand = [];
        List<Task> helpers = [];
        try
        {
            foreach (var item in items)
            {
                cancellation.ThrowIfCancellationRequested();
                var task = new Task<TResult>(() => compute(item));
                inHand.Enqueue(task);
                waiting.Add(task, CancellationToken.None);
                if (helpers.Count < Math.Min(workers, inHand.Count) - 1)
                    helpers.Add(Task.Factory.StartNew(Help, default, TaskCreationOptions.LongRunning, TaskScheduler.Default));
                while (inHand.TryPeek(out var first) && (first.IsCompleted || inHand.Count > InHandForEachWorker * (workers - 1)))
                    yield return Next();
            }

            while (inHand.Count > 0)
                yield return Next();
        }
        finally
        {
            waiting.CompleteAdding();
            while (waiting.Count > 0)
                waiting.TryTake(out _);
            Task.WaitAll(helpers, CancellationToken.None);
        }

        void Help()
        {
            foreach (var task in waiting.GetConsumingEnumerable(CancellationToken.None))
                task.RunSynchronously(TaskScheduler.Default);
        }

        TResult Next()
        {
            var first = inHand.Dequeue();
            while (!first.IsCompleted && waiting.TryTake(out var task))
                task.RunSynchronously(TaskScheduler.Default);
            return first.GetAwaiter().GetResult();
        }
    }
}
