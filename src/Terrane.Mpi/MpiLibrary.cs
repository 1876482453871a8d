using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Terrane.Mpi;

/// <summary>The few calls of the system's MPI library that Terrane makes, all among the whole world of ranks.</summary>
internal sealed unsafe class MpiLibrary
{
    private const int ThreadsTakeTurns = 2, Tag = 1;

    /// <summary>How long a rank keeps its core while it waits for others to arrive.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(3);

    private readonly nint library;
    private readonly Handles handles;
    private readonly Dictionary<string, nint> functions = [];

    private MpiLibrary(nint library)
    {
        (this.library, handles) = (library, Handles.Of(library));
        int provided, rank, count;
        Check(((delegate* unmanaged<nint, nint, int, int*, int>)Function("MPI_Init_thread"))(0, 0, ThreadsTakeTurns, &provided));
        Check(((delegate* unmanaged<nint, int*, int>)Function("MPI_Comm_rank"))(handles.World, &rank));
        Check(((delegate* unmanaged<nint, int*, int>)Function("MPI_Comm_size"))(handles.World, &count));
        (Rank, Count) = (rank, count);
        if (provided < ThreadsTakeTurns)
            throw new InputException("This MPI library was built without threads.", "Use one that has MPI_THREAD_SERIALIZED.");
    }

    public int Rank { get; }

    public int Count { get; }

    /// <summary>Loads the first of a launcher's libraries that is installed, and joins the other ranks.</summary>
    public static MpiLibrary Start(Launch launch)
    {
        foreach (string name in launch.Libraries)
        {
            if (!NativeLibrary.TryLoad(name, out nint library) || !NativeLibrary.TryGetExport(library, "MPI_Init_thread", out _))
                continue;

            var mpi = new MpiLibrary(library);
            return mpi.Count == (launch.Count ?? mpi.Count) ? mpi : throw new InputException(
                $"The launcher started {launch.Count} ranks, but {name} sees {mpi.Count}, so they do not belong together.",
                $"Set {Launch.Variable} to the launcher's own MPI library. With srun, give --mpi=pmix or --mpi=pmi2. "
                + $"To run alone, as in an interactive shell, set {Launch.Variable}=off.");
        }

        throw new InputException(
            $"Terrane was started as one of several ranks, but finds no MPI library ({string.Join(", ", launch.Libraries)}).",
            $"Load your MPI module, or set {Launch.Variable} to the library's path. For ranks that each run a job of their own, "
            + $"set {Launch.Variable}=off.");
    }

    public void Finish() => Check(((delegate* unmanaged<int>)Function("MPI_Finalize"))());

    /// <summary>Replaces each value by its greatest over the ranks. A long wait for them costs no core.</summary>
    public void Greatest(Span<double> values)
    {
        fixed (double* first = values)
        {
            nint request = 0;
            Check(((delegate* unmanaged<nint, double*, int, nint, nint, nint, nint*, int>)Function("MPI_Iallreduce"))(
                handles.InPlace, first, values.Length, handles.Double, handles.Max, handles.World, &request));
            Await(&request, Patience);
        }
    }

    /// <summary>Replaces each value by its sum over the ranks, which must all be at hand.</summary>
    public void Sum(Span<double> values)
    {
        fixed (double* first = values)
        {
            nint request = 0;
            Check(((delegate* unmanaged<nint, double*, int, nint, nint, nint, nint*, int>)Function("MPI_Iallreduce"))(
                handles.InPlace, first, values.Length, handles.Double, handles.Sum, handles.World, &request));
            Await(&request, TimeSpan.MaxValue);
        }
    }

    /// <summary>Fills the bytes with those of one rank.</summary>
    public void Broadcast(Span<byte> bytes, int from)
    {
        fixed (byte* first = bytes)
        {
            nint request = 0;
            Check(((delegate* unmanaged<byte*, int, nint, int, nint, nint*, int>)Function("MPI_Ibcast"))(
                first, bytes.Length, handles.Byte, from, handles.World, &request));
            Await(&request, TimeSpan.MaxValue);
        }
    }

    public void Send(ReadOnlySpan<byte> bytes, int to)
    {
        fixed (byte* first = bytes)
        {
            Check(((delegate* unmanaged<byte*, int, nint, int, int, nint, int>)Function("MPI_Send"))(
                first, bytes.Length, handles.Byte, to, Tag, handles.World));
        }
    }

    public (int From, byte[] Message) Receive()
    {
        int* status = stackalloc int[8];
        var probe = (delegate* unmanaged<int, int, nint, int*, int*, int>)Function("MPI_Iprobe");
        int found, length;

        // The leader listens all the time that its own threads work; the others wait only for its answer.
        var patience = Rank == 0 ? TimeSpan.Zero : Patience;
        for (long start = Stopwatch.GetTimestamp(); ; Pause(start, patience))
        {
            Check(probe(handles.AnySource, Tag, handles.World, &found, status));
            if (found != 0)
                break;
        }

        Check(((delegate* unmanaged<int*, nint, int*, int>)Function("MPI_Get_count"))(status, handles.Byte, &length));
        var (from, message) = (status[handles.SourceField], new byte[length]);
        fixed (byte* first = message)
        {
            Check(((delegate* unmanaged<byte*, int, nint, int, int, nint, int*, int>)Function("MPI_Recv"))(
                first, length, handles.Byte, from, Tag, handles.World, status));
        }

        return (from, message);
    }

    /// <summary>MPI's own waits spin, which would take a core from the threads and ranks that are still working.</summary>
    private static void Pause(long start, TimeSpan patience)
    {
        if (Stopwatch.GetElapsedTime(start) < patience)
            Thread.Yield();
        else
            Thread.Sleep(1);
    }

    private static void Check(int code)
    {
        if (code != 0)
            throw new InvalidOperationException($"An MPI call failed with code {code}.");
    }

    private void Await(nint* request, TimeSpan patience)
    {
        int* status = stackalloc int[8];
        var test = (delegate* unmanaged<nint*, int*, int*, int>)Function("MPI_Test");
        for (long start = Stopwatch.GetTimestamp(); ; Pause(start, patience))
        {
            int isDone;
            Check(test(request, &isDone, status));
            if (isDone != 0)
                return;
        }
    }

    private nint Function(string name) =>
        functions.TryGetValue(name, out nint address) ? address : functions[name] = NativeLibrary.GetExport(library, name);
}
