using System.Diagnostics;

namespace Terrane.Traveltimes;

/// <summary>Consecutive rays of a bundle, which are never split between ranks.</summary>
internal readonly record struct Parcel(int Bundle, int Start, int Count);

/// <summary>
/// The requests sorted into bundles and parcels, which depend on the survey alone, and the time that each took when it was last
/// traced, by which the parcels are shared among ranks.
/// </summary>
internal sealed class RayPlan
{
    /// <summary>A survey makes about this many parcels, within the bounds on their size.</summary>
    private const int UsualParcels = 32, FewestRays = 64, MostRays = 8192;

    /// <summary>Rough costs until there are measured ones, s: of a ray, and of a bundle's solution at one node.</summary>
    private const double RaySeconds = 50e-6, NodeSeconds = 300e-9;

    /// <param name="requests">The rays that are wanted.</param>
    /// <param name="routes">Their routes; null for those that have none.</param>
    /// <param name="lanes">How many origins a bundle may have.</param>
    /// <param name="nodes">The size of the grid.</param>
    /// <param name="before">The plan for nearly the same rays, if there was one.</param>
    public RayPlan(RayRequest[] requests, Route?[] routes, int lanes, int nodes, RayPlan? before)
    {
        (Requests, Routes, Bundles) = (requests, routes, Bundle.Plan(requests, routes, lanes));
        int size = Math.Clamp(requests.Length / UsualParcels, FewestRays, MostRays);
        Parcels = [.. Bundles.SelectMany((bundle, index) =>
        {
            long rays = bundle.Rays.Length, count = (rays + size - 1) / size;
            int Start(int k) => (int)(rays * k / count);
            return Enumerable.Range(0, (int)count).Select(k => new Parcel(index, Start(k), Start(k + 1) - Start(k)));
        })];

        ParcelOf = new int[requests.Length];
        ParcelOf.AsSpan().Fill(-1);
        foreach (var (number, parcel) in Parcels.Index())
        {
            foreach (var ray in RaysOf(parcel))
                ParcelOf[ray.Request] = number;
        }

        bool isAlike = before?.Parcels.Length == Parcels.Length && before.Bundles.Count == Bundles.Count;
        ParcelTicks = isAlike ? before!.ParcelTicks : [.. Parcels.Select(parcel => Ticks(RaySeconds * parcel.Count))];
        SolveTicks = isAlike ? before!.SolveTicks : [.. Bundles.Select(_ => Ticks(NodeSeconds * nodes))];
    }

    public RayRequest[] Requests { get; }

    public Route?[] Routes { get; }

    public List<Bundle> Bundles { get; }

    /// <summary>In the order of their bundles.</summary>
    public Parcel[] Parcels { get; }

    /// <summary>Each request's parcel; −1 if it has no route.</summary>
    public int[] ParcelOf { get; }

    /// <summary>The cost of each parcel's rays. Every rank has the same figures.</summary>
    public long[] ParcelTicks { get; }

    /// <summary>The cost of each bundle's solution, which is paid by every rank that has a parcel of it.</summary>
    public long[] SolveTicks { get; }

    public ReadOnlySpan<BundledRay> RaysOf(Parcel parcel) => Bundles[parcel.Bundle].Rays.AsSpan(parcel.Start, parcel.Count);

    /// <summary>A run of parcels for each rank, such that the slowest finishes soonest.</summary>
    public Range[] Divide(int ranks)
    {
        long low = 0, high = ParcelTicks.Sum() + SolveTicks.Sum();
        while (ranks > 1 && low < high)
        {
            long middle = (low + high) / 2;
            (low, high) = Fill(ranks, middle)[^1].End.Value == Parcels.Length ? (low, middle) : (middle + 1, high);
        }

        return Fill(ranks, high);
    }

    private static long Ticks(double seconds) => (long)(seconds * Stopwatch.Frequency);

    /// <summary>Gives each rank in turn as many parcels as it can finish in some time.</summary>
    private Range[] Fill(int ranks, long ticks)
    {
        var shares = new Range[ranks];
        for (int rank = 0, next = 0; rank < ranks; rank++)
        {
            int first = next;
            long CostOf(int k) =>
                ParcelTicks[k] + (k == first || Parcels[k].Bundle != Parcels[k - 1].Bundle ? SolveTicks[Parcels[k].Bundle] : 0);
            for (long left = ticks; next < Parcels.Length && (left -= CostOf(next)) >= 0;)
                next++;
            shares[rank] = first..next;
        }

        return shares;
    }
}
