using System.Runtime.ExceptionServices;

namespace Terrane.Numerics;

/// <summary>
/// Balances uneven items over ranks: whichever worker is free hands its result to the leader, and is dealt the next item.
/// The leader's own threads work too.
/// </summary>
/// <param name="run">The ranks and their threads.</param>
/// <param name="wanted">On the leader, the items to compute.</param>
/// <param name="take">On the leader, receives each result.</param>
internal sealed class ItemDealer(RunContext run, Queue<int> wanted, Action<int, byte[]> take)
{
    // What a message may hold in place of an item's number.
    private const int None = -1, Finished = -2, Failed = -3;

    private readonly Lock turn = new();
    private ExceptionDispatchInfo? failure;

    /// <summary>Works until no item is left. After a failure none is dealt, and the rank that failed throws.</summary>
    public void Work<TWorkspace>(Func<TWorkspace> workspace, Func<int, TWorkspace, byte[]> compute)
    {
        // Meeting first makes sure that no rank has failed, and will never ask or answer.
        run.Ranks.Meet();
        var server = run.Ranks.IsLeader
            ? Task.Factory.StartNew(Serve, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)
            : null;
        run.Work.Map(run.Work.Workers, () => new Lazy<TWorkspace>(workspace), (_, space) => Guarded(() =>
        {
            int item = Swap(None, []);
            for (; item != None; item = Swap(item, compute(item, space.Value)))
                run.Cancellation.ThrowIfCancellationRequested();
        }), CancellationToken.None);

        if (server is null)
            run.Ranks.Send(0, BitConverter.GetBytes(failure is null ? Finished : Failed));
        server?.GetAwaiter().GetResult();
        failure?.Throw();

        // If another rank has failed, results are missing, and this is where the rest learn of it.
        run.Ranks.Meet();
    }

    /// <summary>Hands in a result, and returns the next item.</summary>
    private int Swap(int item, byte[] result)
    {
        if (run.Ranks.IsLeader)
            return Deal(item, result);

        lock (turn)
        {
            if (failure is not null)
                return None;
            run.Ranks.Send(0, [.. BitConverter.GetBytes(item), .. result]);
            return BitConverter.ToInt32(run.Ranks.Receive().Message);
        }
    }

    private int Deal(int item, byte[] result)
    {
        if (item >= 0)
            Guarded(() => take(item, result));
        lock (turn)
        {
            if (item == Failed || failure is not null)
                wanted.Clear();
            return item is not (Finished or Failed) && wanted.TryDequeue(out int next) ? next : None;
        }
    }

    private void Serve()
    {
        for (int working = run.Ranks.Count - 1; working > 0;)
        {
            var (from, message) = run.Ranks.Receive();
            int item = BitConverter.ToInt32(message), next = Deal(item, message[sizeof(int)..]);
            if (item is Finished or Failed)
                working--;
            else
                run.Ranks.Send(from, BitConverter.GetBytes(next));
        }
    }

    private bool Guarded(Action work)
    {
        try
        {
            work();
            return true;
        }
        catch (Exception error)
        {
            Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
            return false;
        }
    }
}
