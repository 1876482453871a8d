using Terrane.Earth;

namespace Terrane.Cli;

/// <summary>The two ways to give a range: limits are <c>--min-X</c> and <c>--max-X</c>; a band or a window is a pair.</summary>
internal static class Ranges
{
    /// <summary>A pair such as <c>--band 5,50</c> in SI, or null. In <c>5,50ms</c> the unit belongs to both.</summary>
    public static (double, double)? Pair(this SettingValues values, Setting<Quantity> setting, Unit bare) =>
        values.All(setting) switch
        {
            [] => null,
            [var from, var to] when from.ToSi(to.Unit ?? bare) < to.ToSi(bare) => (from.ToSi(to.Unit ?? bare), to.ToSi(bare)),
            _ => throw values.Error(setting, "This takes two values, the lesser first.", "Separate them with a comma."),
        };

    /// <summary>Two limits in SI, of which either may be absent.</summary>
    public static (double? Least, double? Greatest) Limits(
        this SettingValues values, Setting<Quantity> min, Setting<Quantity> max, Unit bare)
    {
        double? least = values.Find(min)?.ToSi(bare), greatest = values.Find(max)?.ToSi(bare);
        return least >= greatest
            ? throw values.Error(max, $"It is not above {min.Label}.", "Swap the two, or check their units.")
            : (least, greatest);
    }
}
