namespace Terrane.Traveltimes;

/// <summary>One rank's rays of one bundle. One thread solves for their time fields, and any thread may then trace some.</summary>
/// <param name="parcels">The rank's parcels of the bundle.</param>
internal sealed class BundleWork(Parcel[] parcels)
{
    private const int RaysInHand = 32;

    private readonly TaskCompletionSource<SolvedRoute> solved = new();
    private readonly Parcel[] handfuls = [.. parcels.SelectMany(parcel =>
        Enumerable.Range(0, (parcel.Count + RaysInHand - 1) / RaysInHand).Select(k =>
            new Parcel(parcel.Bundle, parcel.Start + k * RaysInHand, Math.Min(RaysInHand, parcel.Count - k * RaysInHand))))];

    private int taken = -1;

    public int Bundle { get; } = parcels[0].Bundle;

    /// <summary>How many threads could trace its rays at once.</summary>
    public int Handfuls => handfuls.Length;

    /// <summary>The time fields, once they are solved.</summary>
    public SolvedRoute Fields => solved.Task.GetAwaiter().GetResult();

    /// <summary>Solves the bundle. A failure reaches every thread that asks for the fields.</summary>
    public void SolveBy(Func<int, SolvedRoute> solve)
    {
        try
        {
            solved.SetResult(solve(Bundle));
        }
        catch (Exception error)
        {
            solved.SetException(error);
        }
    }

    /// <summary>A few rays that no thread has taken yet; null if there are none.</summary>
    public Parcel? TakeRays() => Interlocked.Increment(ref taken) is var next && next < handfuls.Length ? handfuls[next] : null;
}
