namespace Terrane.Numerics;

/// <summary>
/// A SIMD register in which each lane is a separate problem: a source, a period or a model. A kernel is generic over
/// this, so it is written once and compiled for 512, 256 and 128 bits. Decisions are masks and selects, not branches.
/// </summary>
/// <typeparam name="TSelf">The register.</typeparam>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
internal interface ILanes<TSelf, T>
    where TSelf : unmanaged, ILanes<TSelf, T>
    where T : unmanaged
{
    /// <summary>The number of lanes.</summary>
    static abstract int Count { get; }

    /// <summary>The value in every lane.</summary>
    static abstract TSelf Broadcast(T value);

    /// <summary>Reads consecutive values, with no bounds check.</summary>
    static abstract TSelf Load(ref readonly T source);

    /// <summary>Writes consecutive values, with no bounds check.</summary>
    static abstract void Store(TSelf value, ref T destination);

    static abstract TSelf operator +(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, TSelf b);

    static abstract TSelf operator /(TSelf a, TSelf b);

    static abstract TSelf operator &(TSelf a, TSelf b);

    static abstract TSelf operator |(TSelf a, TSelf b);

    static abstract TSelf operator ^(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a);

    static abstract TSelf operator ~(TSelf a);

    /// <summary>A mask: all bits set in the lanes where this holds.</summary>
    static abstract TSelf operator <(TSelf a, TSelf b);

    static abstract TSelf operator >(TSelf a, TSelf b);

    static abstract TSelf operator <=(TSelf a, TSelf b);

    static abstract TSelf operator >=(TSelf a, TSelf b);

    static abstract TSelf Select(TSelf mask, TSelf whereSet, TSelf whereClear);

    static abstract bool Any(TSelf mask);

    /// <summary>One bit for each lane of a mask, lane 0 lowest.</summary>
    static abstract ulong Bits(TSelf mask);

    /// <summary>One instruction; the result for NaN depends on the processor.</summary>
    static abstract TSelf Min(TSelf a, TSelf b);

    /// <summary>One instruction; the result for NaN depends on the processor.</summary>
    static abstract TSelf Max(TSelf a, TSelf b);

    static abstract TSelf Abs(TSelf a);

    static abstract TSelf Sqrt(TSelf a);

    static abstract T Sum(TSelf a);

    /// <summary>a × b + c, fused where the processor can.</summary>
    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf c);

    /// <summary>The nearest whole number, ties to even.</summary>
    static abstract TSelf Round(TSelf a);

    /// <summary>Shifts each lane's bit pattern, to build or read exponents.</summary>
    static abstract TSelf ShiftBitsLeft(TSelf a, int bits);

    /// <summary>Shifts each lane's bit pattern, filling with zeros.</summary>
    static abstract TSelf ShiftBitsRight(TSelf a, int bits);
}
