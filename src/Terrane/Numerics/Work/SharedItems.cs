using System.Globalization;

namespace Terrane.Numerics;

/// <summary>
/// Costly work items. They are spread over ranks as well as threads, each result is saved as it arrives, and those saved by an
/// earlier run are not computed again. Every rank gets every result, in item order.
/// </summary>
/// <remarks>An item may run on any rank or not at all, so its only effect must be its result.</remarks>
internal sealed class SharedItems<T>(RunContext run, Checkpoint? checkpoint, string? stage, int count, Packing<T> packing)
{
    /// <summary>Results are handed round in messages of about this many bytes.</summary>
    private const int MessageBytes = 1 << 26;

    private int done;

    /// <summary>Computes all the items. Each worker makes one workspace, and reuses it.</summary>
    public T[] Map<TWorkspace>(Func<TWorkspace> workspace, Func<int, TWorkspace, T> compute) => Map(0, count, workspace, compute);

    /// <summary>Computes items that need no workspace.</summary>
    public T[] Map(Func<int, T> compute) => Map(() => 0, (item, _) => compute(item));

    /// <summary>Computes some items for each worker at a time, so that the results are never all in memory.</summary>
    public IEnumerable<T> Stream<TWorkspace>(int perWorker, Func<TWorkspace> workspace, Func<int, TWorkspace, T> compute)
    {
        int batch = perWorker * run.AllWorkers;
        for (int first = 0; first < count; first += batch)
        {
            foreach (var result in Map(first, Math.Min(batch, count - first), workspace, compute))
                yield return result;
        }
    }

    /// <summary>Computes items that are few or large one after another, each with all the ranks and threads.</summary>
    public T[] InTurn(Func<int, RunContext, T> compute)
    {
        var results = new T[count];
        for (int item = 0; item < count; item++)
        {
            var own = checkpoint?.Item(item);
            results[item] = run.Recall(own) is { } saved
                ? packing.Unpack(saved)
                : Saved(own, compute(item, run with { Progress = null, Checkpoint = own }));
            Count();
        }

        return results;
    }

    private T[] Map<TWorkspace>(int first, int length, Func<TWorkspace> workspace, Func<int, TWorkspace, T> compute)
    {
        if (first == 0 && stage is not null)
            run.Report(stage, 0);
        if (run.Ranks.Count > 1)
            return MapOverRanks(first, length, workspace, compute);

        return run.Map(length, () => new Lazy<TWorkspace>(workspace), (i, space) =>
        {
            var own = checkpoint?.Item(first + i);
            var result = own?.Load() is { } saved ? packing.Unpack(saved) : Saved(own, compute(first + i, space.Value));
            Count();
            return result;
        });
    }

    private T[] MapOverRanks<TWorkspace>(int first, int length, Func<TWorkspace> workspace, Func<int, TWorkspace, T> compute)
    {
        var packed = new byte[length][];
        var wanted = new Queue<int>();
        for (int i = 0; i < length && run.Ranks.IsLeader; i++)
        {
            if (checkpoint?.Item(first + i).Load() is { } saved)
                (packed[i], done) = (saved, done + 1);
            else
                wanted.Enqueue(i);
        }

        var dealer = new ItemDealer(run, wanted, (i, result) =>
        {
            checkpoint?.Item(first + i).Save(result);
            packed[i] = result;
            Count();
        });
        dealer.Work(workspace, (i, space) => packing.Pack(compute(first + i, space)));
        return HandRound(packed);
    }

    private T[] HandRound(byte[][] packed)
    {
        var results = new List<T>(packed.Length);
        while (results.Count < packed.Length)
        {
            using var message = Packing.Reader(run.Ranks.Broadcast(Packing.Bytes(writer =>
            {
                int end = run.Ranks.IsLeader ? packed.Length : 0;
                for (int i = results.Count; i < end && writer.BaseStream.Length < MessageBytes; i++)
                    writer.WriteValues<byte>(packed[i]);
            })));
            while (message.BaseStream.Position < message.BaseStream.Length)
                results.Add(packing.Unpack(message.ReadValues<byte>()));
        }

        return [.. results];
    }

    private T Saved(Checkpoint? place, T result)
    {
        place?.Save(packing.Pack(result));
        return result;
    }

    private void Count()
    {
        int now = Interlocked.Increment(ref done);
        if (stage is not null)
            run.Report(stage, (double)now / count, string.Create(CultureInfo.InvariantCulture, $"{now} of {count}"));
    }
}
