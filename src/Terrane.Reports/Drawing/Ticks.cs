using System.Globalization;
using ScottPlot;

namespace Terrane.Reports;

/// <summary>Round values to mark along an axis or a colour bar.</summary>
internal static class Ticks
{
    /// <summary>The smallest of 1, 2 and 5 times a power of ten that is at least <paramref name="rough"/>.</summary>
    public static double RoundStep(double rough)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        return power * (rough / power) switch { <= 1.000001 => 1, <= 2.000001 => 2, <= 5.000001 => 5, _ => 10 };
    }

    /// <summary>The multiples of a step from min to max.</summary>
    public static double[] Multiples(double min, double max, double step)
    {
        double first = Math.Ceiling(min / step - 1e-6), count = Math.Floor(max / step + 1e-6) - first + 1;
        return count is > 0 and < 10_000
            ? [.. Enumerable.Range(0, (int)count).Select(index => (first + index) * step + 0.0)]
            : [];
    }

    /// <summary>Labelled and minor ticks, with at most about <paramref name="room"/> labels. Positions are values.</summary>
    public static Tick[] Between(double min, double max, double room, bool isLog = false)
    {
        room = Math.Max(room, 2.5);
        if (!(max > min))
            return [];
        if (isLog && max / min >= 4)
            return Logarithmic(min, max, room);

        double step = RoundStep((max - min) / room);
        while (Multiples(min, max, step).Length == 1)
            step = RoundStep(0.35 * step);
        double leading = Math.Round(step / Math.Pow(10, Math.Floor(Math.Log10(step) + 1e-9)));
        int decimals = Math.Max(0, -(int)Math.Floor(Math.Log10(step) + 1e-9));
        bool isPlain = decimals <= 6 && Math.Max(Math.Abs(min), Math.Abs(max)) < 1e8;
        string Label(double value) => isPlain
            ? value.ToString($"F{decimals}", CultureInfo.InvariantCulture)
            : value == 0 ? "0" : value.ToString("0.######e0", CultureInfo.InvariantCulture);
        return
        [
            .. Multiples(min, max, step).Select(value => Tick.Major(value, Label(value).Replace('-', '−'))),
            .. Multiples(min, max, step / (leading == 2 ? 4 : 5)).Select(Tick.Minor),
        ];
    }

    private static Tick[] Logarithmic(double min, double max, double room)
    {
        double decades = Math.Log10(max / min);
        int[] labelled = 3 * decades <= room + 1 || decades < 1.5 ? [1, 2, 5] : [1];
        int stride = (int)Math.Ceiling(decades / room);
        bool asPowers = min < 1e-4 || max > 1e6;
        List<Tick> ticks = [];
        for (int exponent = (int)Math.Floor(Math.Log10(min)); exponent <= Math.Log10(max) + 1e-9; exponent++)
        {
            for (int digit = 1; digit <= (stride > 1 ? 1 : 9); digit++)
            {
                double value = digit * Math.Pow(10, exponent);
                if (value < min * (1 - 1e-9) || value > max * (1 + 1e-9))
                    continue;
                string label = asPowers ? $"{(digit > 1 ? $"{digit}×" : "")}10{Superscript(exponent)}" : Numbers.Short(value);
                ticks.Add(labelled.Contains(digit) && exponent % stride == 0 ? Tick.Major(value, label) : Tick.Minor(value));
            }
        }

        return [.. ticks];
    }

    private static string Superscript(int exponent) =>
        (exponent < 0 ? "⁻" : "") + string.Concat($"{Math.Abs(exponent)}".Select(digit => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit - '0']));
}
