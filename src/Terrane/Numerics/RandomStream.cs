namespace Terrane.Numerics;

/// <summary>
/// Seeded random numbers that are the same on every machine and .NET version: SplitMix64 (Steele, Lea and Flood, 2014).
/// Each work item takes its own stream, so that results do not depend on which thread ran it.
/// </summary>
internal sealed class RandomStream(long seed, long item = 0)
{
    private const ulong GoldenGamma = 0x9E3779B97F4A7C15;

    private ulong state = Mix(Mix((ulong)seed + GoldenGamma) + (ulong)item);

    public ulong NextBits() => Mix(state += GoldenGamma);

    /// <summary>Uniform in [0, 1).</summary>
    public double Uniform() => (NextBits() >> 11) * (1.0 / (1UL << 53));

    /// <summary>Uniform in [low, high).</summary>
    public double Uniform(double low, double high) => low + (high - low) * Uniform();

    /// <summary>A whole number from 0 to <paramref name="count"/> − 1.</summary>
    public int Below(int count) => (int)(Uniform() * count);

    /// <summary>Standard normal, as √(−2 ln u) cos 2πv (Box and Muller, 1958).</summary>
    public double Normal() => Math.Sqrt(-2 * Math.Log(1 - Uniform())) * double.CosPi(2 * Uniform());

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
