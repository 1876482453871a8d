namespace Terrane.Formats;

/// <summary>How a sample is stored, numbered as in SEG-Y revision 2.</summary>
internal enum SampleFormat
{
    Ibm = 1,
    Int32 = 2,
    Int16 = 3,

    /// <summary>A 16-bit value with an 8-bit gain exponent, obsolete since 2002.</summary>
    FixedPoint = 4,
    Ieee = 5,
    Double = 6,
    Int24 = 7,
    Int8 = 8,
    Int64 = 9,
    UInt32 = 10,
    UInt16 = 11,
    UInt64 = 12,
    UInt24 = 15,
    UInt8 = 16,
}
