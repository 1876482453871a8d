namespace Terrane.Numerics;

/// <summary>
/// The processes of one run, which share no memory. Each runs the same method on the same data, and they meet at the
/// same calls in the same order. Rank 0 is the leader, which alone reports and saves.
/// </summary>
internal interface IRanks
{
    int Rank { get; }

    int Count { get; }

    bool IsLeader => Rank == 0;

    /// <summary>Waits for all the ranks. Like every call that they make together, it throws if one has failed.</summary>
    void Meet() => Sum([]);

    /// <summary>Replaces each value by its sum over the ranks.</summary>
    void Sum(Span<double> values);

    /// <summary>The leader's bytes, on every rank.</summary>
    byte[] Broadcast(byte[] leaders);

    /// <summary>Every rank's bytes in order of rank, on every rank.</summary>
    byte[][] Exchange(byte[] own);

    /// <summary>Sends to one rank, which must be receiving. Any thread may call it, but only one at a time.</summary>
    void Send(int rank, byte[] message);

    /// <summary>Waits for the next message that is sent to this rank.</summary>
    (int From, byte[] Message) Receive();
}

/// <summary>A run in one process.</summary>
internal sealed class SingleRank : IRanks
{
    public static IRanks Instance { get; } = new SingleRank();

    public int Rank => 0;

    public int Count => 1;

    public void Sum(Span<double> values)
    {
    }

    public byte[] Broadcast(byte[] leaders) => leaders;

    public byte[][] Exchange(byte[] own) => [own];

    public void Send(int rank, byte[] message) => throw new InvalidOperationException("There is no other rank.");

    public (int From, byte[] Message) Receive() => throw new InvalidOperationException("There is no other rank.");
}
