using Terrane.Numerics;

namespace Terrane.Mpi;

/// <summary>Stops the ranks that were doing well when another has failed.</summary>
internal sealed class OtherRankFailedException() : Exception("Another rank has failed.");

/// <summary>The ranks of an MPI job.</summary>
/// <remarks>
/// Each collective call begins with a roll call, and a rank that has failed comes to the next one to say so. All then stop
/// at the same point, and none is left waiting for a message that will not come.
/// </remarks>
internal sealed class MpiRanks(MpiLibrary mpi) : IRanks
{
    private bool hasFailed;

    private enum Purpose
    {
        Sum = 1,
        Broadcast,
        Exchange,
        End,
    }

    public int Rank => mpi.Rank;

    public int Count => mpi.Count;

    public void Sum(Span<double> values)
    {
        Meet(Purpose.Sum, values.Length);
        if (!values.IsEmpty)
            mpi.Sum(values);
    }

    public byte[] Broadcast(byte[] leaders)
    {
        int length = Meet(Purpose.Broadcast, 0, Rank == 0 ? leaders.Length : 0);
        return From(0, leaders, length);
    }

    public byte[][] Exchange(byte[] own)
    {
        Meet(Purpose.Exchange, 0);
        return FromEach(own);
    }

    public void Send(int rank, byte[] message) => mpi.Send(message, rank);

    public (int From, byte[] Message) Receive() => mpi.Receive();

    /// <summary>Every rank comes here, wherever it stopped. Returns each one's complaint, empty if it has none.</summary>
    public byte[][] End(byte[] complaint)
    {
        if (!hasFailed)
            RollCall(Purpose.End, 0, 0);
        return FromEach(complaint);
    }

    /// <summary>Leaves MPI once the leader has had its say, since a launcher kills all when one exits with an error.</summary>
    public void Leave()
    {
        RollCall(Purpose.End, 0, 0);
        mpi.Finish();
    }

    /// <summary>Waits for all the ranks, and returns the greatest of their offers.</summary>
    private int Meet(Purpose purpose, int size, int offer = 0)
    {
        var (someEnd, agree, greatest) = RollCall(purpose, size, offer);
        hasFailed = !agree;
        return agree ? greatest
            : someEnd ? throw new OtherRankFailedException()
            : throw new InvalidOperationException("The ranks have come to different steps. Do they all see the same files?");
    }

    private (bool SomeEnd, bool Agree, int Greatest) RollCall(Purpose purpose, int size, int offer)
    {
        Span<double> answers = [(int)purpose, -(int)purpose, size, -size, offer];
        mpi.Greatest(answers);
        return (answers[0] == (int)Purpose.End, answers[0] == -answers[1] && answers[2] == -answers[3], (int)answers[4]);
    }

    private byte[][] FromEach(byte[] own)
    {
        double[] lengths = new double[Count];
        lengths[Rank] = own.Length;
        mpi.Sum(lengths);
        return [.. lengths.Select((length, rank) => From(rank, own, (int)length))];
    }

    private byte[] From(int rank, byte[] own, int length)
    {
        byte[] bytes = rank == Rank ? own : new byte[length];
        if (length > 0)
            mpi.Broadcast(bytes, rank);
        return bytes;
    }
}
