using System.Collections.Concurrent;
using Terrane.Numerics;

namespace Terrane.Tests.Clusters;

/// <summary>Ranks played by threads, so that a method can be tried with many of them at the cost of no process.</summary>
internal sealed class ThreadRanks(int rank, ThreadRanks.World world) : IRanks
{
    public int Rank => rank;

    public int Count => world.Posts.Length;

    /// <summary>Runs a method on every rank, and returns what each got.</summary>
    public static T[] Run<T>(int count, RunContext leaders, Func<RunContext, T> method)
    {
        using var failed = new CancellationTokenSource();
        using var barrier = new Barrier(count);
        var boxes = Enumerable.Range(0, count).Select(_ => new BlockingCollection<(int, byte[])>());
        var world = new World(new byte[count][], [.. boxes], barrier, failed.Token);
        T Play(int rank)
        {
            try
            {
                return method((rank == 0 ? leaders : leaders.Local) with { Ranks = new ThreadRanks(rank, world) });
            }
            catch (Exception error) when (error is not OperationCanceledException)
            {
                failed.Cancel();
                throw;
            }
            catch (OperationCanceledException)
            {
                return default!;
            }
        }

        var players = Enumerable.Range(0, count)
            .Select(rank => Task.Factory.StartNew(() => Play(rank), TaskCreationOptions.LongRunning));
        return Task.WhenAll(players).GetAwaiter().GetResult();
    }

    public void Sum(Span<double> values)
    {
        var packing = Packing.Values<double>();
        double[][] all = Array.ConvertAll(Exchange(packing.Pack(values.ToArray())), packing.Unpack);
        for (int i = 0; i < values.Length; i++)
            values[i] = all.Sum(own => own[i]);
    }

    public byte[] Broadcast(byte[] leaders) => Exchange(leaders)[0];

    public byte[][] Exchange(byte[] own)
    {
        world.Posts[rank] = own;
        world.Barrier.SignalAndWait(world.Failed);
        byte[][] all = [.. world.Posts];
        world.Barrier.SignalAndWait(world.Failed);
        return all;
    }

    public void Send(int to, byte[] message) => world.Boxes[to].Add((rank, message));

    public (int From, byte[] Message) Receive() => world.Boxes[rank].Take();

    internal sealed record World(
        byte[][] Posts, BlockingCollection<(int, byte[])>[] Boxes, Barrier Barrier, CancellationToken Failed);
}
