using System.Globalization;

namespace Terrane.Formats;

/// <summary>
/// The factor that turns a trace's samples into a physical unit. SEG-Y from revision 1 keeps it in bytes 205 to 210 as
/// mantissa × 10^exponent, followed by a code for the unit. SU keeps it as the float <c>unscale</c> of bytes 201 to 204.
/// </summary>
internal static class SegyTransduction
{
    private const int MantissaAt = 204, ExponentAt = 208, UnitAt = 210, SuAt = 200;
    private const short UnknownUnit = 0, Millivolts = 3;

    /// <summary>The factor, unless the bytes are blank or hold something private.</summary>
    public static double? Read(SegyTraceHeader header)
    {
        var (bytes, order) = (header.Bytes, header.Dialect.Order);
        if (header.Dialect.File is not { } file)
            return order.Read<float>(bytes, SuAt) is > 1e-12f and < 1e12f and var factor ? (double)(decimal)factor : null;

        int mantissa = order.Read<int>(bytes, MantissaAt), exponent = order.Read<short>(bytes, ExponentAt);
        int unit = order.Read<short>(bytes, UnitAt);
        return file.Revision > 0 && mantissa != 0 && Math.Abs(exponent) <= 50 && unit is >= -1 and <= 9 && (exponent | unit) != 0
            ? double.Parse(FormattableString.Invariant($"{mantissa}e{exponent}"), CultureInfo.InvariantCulture)
            : null;
    }

    /// <summary>Keeps eight digits in SEG-Y and seven in SU. A factor of one leaves the bytes blank.</summary>
    public static void Write(SegyTraceHeader header, double factor, bool inMillivolts)
    {
        var (bytes, order) = (header.Bytes, header.Dialect.Order);
        bool isSet = factor != 1 && double.IsNormal(factor);
        if (header.Dialect.IsSu)
        {
            order.Write(bytes, SuAt, isSet ? (float)factor : 0);
            return;
        }

        int exponent = isSet ? (int)Math.Floor(Math.Log10(Math.Abs(factor))) - 8 : 0;
        int mantissa = isSet ? (int)Math.Round(factor / Math.Pow(10, exponent)) : 0;

        // A bare mantissa, with no exponent and no unit, is what a private count in these bytes looks like.
        for (; mantissa != 0 && (exponent == 0 || (mantissa % 10 == 0 && exponent != -1)); exponent++)
            mantissa = (int)Math.Round(mantissa / 10.0);
        order.Write(bytes, MantissaAt, mantissa);
        order.Write(bytes, ExponentAt, (short)exponent);
        order.Write(bytes, UnitAt, isSet && inMillivolts ? Millivolts : UnknownUnit);
    }
}
