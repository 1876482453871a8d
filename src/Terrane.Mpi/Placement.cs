using System.Runtime.InteropServices;
using Terrane.Numerics;

namespace Terrane.Mpi;

/// <summary>Where the launcher has put one rank.</summary>
/// <param name="Host">The machine's name.</param>
/// <param name="Binding">The cores that the rank may use, as the system lists them.</param>
/// <param name="Cores">How many those are.</param>
/// <param name="HostCores">How many the machine has.</param>
/// <param name="Arithmetic">The kind of processor, which decides how sums are rounded.</param>
internal sealed record Seat(string Host, string Binding, int Cores, int HostCores, string Arithmetic)
{
    public static Packing<Seat> Packing { get; } = new(
        (writer, seat) =>
        {
            writer.WriteMany([seat.Host, seat.Binding, seat.Arithmetic], writer.Write);
            writer.WriteValues([seat.Cores, seat.HostCores]);
        },
        reader => (reader.ReadMany(one => one.ReadString()), reader.ReadValues<int>()) switch
        {
            var (texts, cores) => new(texts[0], texts[1], cores[0], cores[1], texts[2]),
        });

    public static Seat Own()
    {
        static IEnumerable<string> Lines(string path, string start) =>
            File.Exists(path) ? File.ReadLines(path).Where(line => line.StartsWith(start, StringComparison.Ordinal)) : [];

        return new(
            Environment.MachineName,
            string.Concat(Lines("/proc/self/status", "Cpus_allowed_list")),
            Environment.ProcessorCount,
            Math.Max(Environment.ProcessorCount, Lines("/proc/stat", "cpu").Count() - 1),
            $"{RuntimeInformation.ProcessArchitecture} with {Simd.WidestBits}-bit vectors");
    }
}

/// <summary>Where the launcher has put all the ranks, and so how many threads each should have.</summary>
internal sealed record Placement(IReadOnlyList<Seat> Seats)
{
    /// <summary>Ranks that may use the same cores divide them. All take the same number, so that they batch work alike.</summary>
    public int Threads =>
        Math.Max(1, Seats.GroupBy(seat => (seat.Host, seat.Binding)).Min(all => all.First().Cores / all.Count()));

    public static Placement Of(IRanks ranks)
    {
        Seat[] seats = Array.ConvertAll(ranks.Exchange(Seat.Packing.Pack(Seat.Own())), Seat.Packing.Unpack);

        // Each rank takes the method's decisions for itself, so they must all round alike.
        return seats.FirstOrDefault(seat => seat.Arithmetic != seats[0].Arithmetic) is { } odd
            ? throw new InputException(
                $"The processors differ: {seats[0].Host} is {seats[0].Arithmetic}, and {odd.Host} is {odd.Arithmetic}.",
                "Ask for nodes of one kind, or set DOTNET_EnableAVX512=0 on all of them.")
            : new(seats);
    }

    /// <summary>The ranks and threads in use, in words.</summary>
    public string Describe(int threads)
    {
        static string Counted(int count, string thing) => $"{count} {thing}{(count == 1 ? "" : "s")}";
        int hosts = Seats.DistinctBy(seat => seat.Host).Count();
        return $"{Seats.Count} ranks of {Counted(threads, "thread")}, on {Counted(hosts, "host")}";
    }

    /// <summary>What to do if binding has left cores idle; null if it has not.</summary>
    public string? Advice()
    {
        var (first, neighbours) = (Seats[0], Seats.Count(seat => seat.Host == Seats[0].Host));
        return first.Cores < first.HostCores && 2 * neighbours * Threads <= first.HostCores
            ? $"The ranks are bound to {neighbours * Threads} of the {first.HostCores} cores of {first.Host}. If the rest are "
                + "yours, start more ranks, or give mpirun --bind-to none, or srun --cpus-per-task."
            : null;
    }
}
