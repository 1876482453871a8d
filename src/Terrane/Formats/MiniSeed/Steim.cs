using System.Runtime.CompilerServices;

namespace Terrane.Formats;

/// <summary>
/// Steim compression (SEED manual, appendix B). A frame is sixteen words: the first holds a two-bit code for each, and the
/// rest hold differences between samples. The first frame also holds the first and the last sample.
/// </summary>
internal static class Steim
{
    public const int FrameSize = 64;

    /// <summary>The packings of Steim 2, densest first.</summary>
    private static readonly (int Count, int Bits, uint Code, uint Subcode)[] Packings =
        [(7, 4, 3, 2), (6, 5, 3, 1), (5, 6, 3, 0), (4, 8, 1, 0), (3, 10, 2, 3), (2, 15, 2, 2), (1, 30, 2, 1)];

    /// <summary>The most samples that this many bytes can hold.</summary>
    public static long Capacity(long bytes) => bytes / FrameSize * 15 * 7;

    /// <summary>Whether every difference fits the 30 bits of Steim 2.</summary>
    public static bool CanPack(ReadOnlySpan<int> samples)
    {
        for (int i = 1; i < samples.Length; i++)
        {
            if (!Fits((long)samples[i] - samples[i - 1], 30))
                return false;
        }

        return true;
    }

    /// <summary>
    /// Fills <paramref name="values"/>, and says whether they were all there and end on the stated last sample.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool Decode(ReadOnlySpan<byte> frames, Endian order, bool second, Span<double> values)
    {
        int filled = 0, sample = order.Read<int>(frames, 4);
        for (int frame = 0; frame + FrameSize <= frames.Length; frame += FrameSize)
        {
            uint codes = order.Read<uint>(frames, frame);
            for (int index = frame == 0 ? 3 : 1; index < 16; index++)
            {
                var (word, count, bits) = Unpack(frames[(frame + 4 * index)..], order, codes >> (30 - 2 * index) & 3, second);
                for (int k = count; k > 0 && filled < values.Length; k--)
                {
                    // The first difference reaches back into the previous record.
                    sample += filled == 0 ? 0 : word << (32 - k * bits) >> (32 - bits);
                    values[filled++] = sample;
                }
            }
        }

        return filled == values.Length && sample == order.Read<int>(frames, 8);
    }

    /// <summary>
    /// Packs samples from <paramref name="first"/> on as Steim 2 into zeroed frames, and returns how many went in.
    /// </summary>
    public static int Encode(ReadOnlySpan<int> samples, int first, Endian order, Span<byte> frames)
    {
        int next = first;
        for (int frame = 0; frame + FrameSize <= frames.Length && next < samples.Length; frame += FrameSize)
        {
            uint codes = 0;
            for (int index = frame == 0 ? 3 : 1; index < 16 && next < samples.Length; index++)
            {
                var (count, bits, code, word) = Densest(samples, next);
                word <<= 30;
                for (int k = count - 1; k >= 0; k--)
                    word |= ((uint)Difference(samples, next++) & ((1u << bits) - 1)) << (k * bits);
                (bits == 8 ? Endian.Big : order).Write(frames, frame + 4 * index, word);
                codes |= code << (30 - 2 * index);
            }

            order.Write(frames, frame, codes);
        }

        order.Write(frames, 4, samples[first]);
        order.Write(frames, 8, samples[next - 1]);
        return next - first;
    }

    /// <summary>
    /// A word with its first difference highest. Whole bytes and half-words lie in sequence in either byte order.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int Word, int Count, int Bits) Unpack(ReadOnlySpan<byte> bytes, Endian order, uint code, bool second)
    {
        int word = order.Read<int>(bytes, 0);
        return (code, second, word >>> 30) switch
        {
            (1, _, _) => (Endian.Big.Read<int>(bytes, 0), 4, 8),
            (2, false, _) => (order.IsBig ? word : int.RotateLeft(word, 16), 2, 16),
            (3, false, _) => (word, 1, 32),
            (2, true, > 0 and var count) => (word, count, 30 / count),
            (3, true, < 3 and var extra) => (word, 5 + extra, 6 - extra),
            _ => (0, 0, 0),
        };
    }

    private static (int Count, int Bits, uint Code, uint Subcode) Densest(ReadOnlySpan<int> samples, int from)
    {
        foreach (var packing in Packings)
        {
            int fitting = 0;
            while (fitting < packing.Count && from + fitting < samples.Length
                && Fits(Difference(samples, from + fitting), packing.Bits))
                fitting++;
            if (fitting == packing.Count)
                return packing;
        }

        throw new ArgumentException("A difference needs more than 30 bits.", nameof(samples));
    }

    private static int Difference(ReadOnlySpan<int> samples, int index) => index == 0 ? 0 : samples[index] - samples[index - 1];

    private static bool Fits(long value, int bits) => value >= -(1L << (bits - 1)) && value < 1L << (bits - 1);
}
