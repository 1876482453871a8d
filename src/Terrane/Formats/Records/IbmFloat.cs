using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Terrane.Formats;

/// <summary>
/// The System/360 float: sign × (24-bit fraction / 2²⁴) × 16^(exponent − 64). The fraction need not be normalised.
/// </summary>
internal static class IbmFloat
{
    private const uint SignBit = 0x8000_0000;
    private const uint FractionBits = 0x00FF_FFFF;

    public static double ToDouble(uint word) =>
        Math.ScaleB(
            (word & SignBit) == 0 ? word & FractionBits : -(double)(word & FractionBits),
            4 * (int)(word >> 24 & 0x7F) - 280);

    /// <summary>
    /// The nearest IBM float. It has no NaN, which becomes zero, and no infinity, which becomes its largest value.
    /// </summary>
    public static uint FromDouble(double value)
    {
        if (value == 0 || double.IsNaN(value))
            return 0;
        uint sign = value < 0 ? SignBit : 0;
        int exponent = Math.Max((Math.ILogB(value) >> 2) + 1, -64);
        if (exponent > 63)
            return sign | ~SignBit;

        uint fraction = (uint)Math.Round(Math.ScaleB(Math.Abs(value), 24 - 4 * exponent));
        if (fraction > FractionBits)
            (fraction, exponent) = exponent < 63 ? (fraction >> 4, exponent + 1) : (FractionBits, exponent);
        return sign | (uint)(exponent + 64) << 24 | fraction;
    }

    /// <summary>
    /// Replaces each word by the bits of the nearest single. The fraction converts exactly as an integer, whether normalised
    /// or not, and the power 2^(4e − 280) is applied in two halves, since whole it would leave the range of a single.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ToSingles(Span<uint> words)
    {
        var vectors = MemoryMarshal.Cast<uint, Vector<int>>(words);
        foreach (ref var word in vectors)
        {
            var fraction = Vector.ConvertToSingle(word & new Vector<int>((int)FractionBits));
            var biased = Vector.Max(((word >>> 23) & new Vector<int>(0xFE)) - new Vector<int>(140 - 127), Vector<int>.Zero);
            var half = Vector.AsVectorSingle(biased << 23);
            word = Vector.AsVectorInt32(fraction * half * half) | (word & new Vector<int>(int.MinValue));
        }

        foreach (ref uint word in words[(vectors.Length * Vector<int>.Count)..])
            word = BitConverter.SingleToUInt32Bits((float)ToDouble(word));
    }

    /// <summary>
    /// Whether words labelled IBM are more likely IEEE. Read as IBM, an IEEE word has a leading hexadecimal digit of 0 one
    /// time in sixteen or so, and the top bit of its fraction, which is then the last bit of an exponent, is set half the
    /// time. In true IBM data leading digits follow Benford's law, which sets that bit a quarter of the time.
    /// </summary>
    public static bool LookLikeIeee(ReadOnlySpan<byte> bytes, Endian order)
    {
        int count = 0, unnormalised = 0, topBitSet = 0;
        HashSet<uint> distinct = [];
        for (int at = 0; at + 4 <= bytes.Length; at += 4)
        {
            uint word = order.Read<uint>(bytes, at);
            if ((word & FractionBits) == 0 || !distinct.Add(word))
                continue;
            count++;
            unnormalised += (word & 0x00F0_0000) == 0 ? 1 : 0;
            topBitSet += (int)(word >> 23 & 1);
        }

        return count >= 32 && unnormalised > 0.02 * count && topBitSet > 0.38 * count;
    }
}
