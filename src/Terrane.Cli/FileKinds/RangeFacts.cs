using System.Text.Json.Nodes;
using Terrane.Earth;
using Terrane.Reports;

namespace Terrane.Cli;

/// <summary>Facts that give the least and the greatest of something.</summary>
internal static class RangeFacts
{
    private const int Digits = 7;

    /// <summary>Adds <c>{name}_range_{unit}</c> from values in SI, unless none is known.</summary>
    public static FileFacts AddRange(this FileFacts facts, string name, Unit? unit, IEnumerable<double> values)
    {
        double[] known = [.. values.Where(double.IsFinite).Select(value => unit?.FromSi(value) ?? value)];
        if (known.Length == 0)
            return facts;
        double low = known.Min() + 0, high = known.Max() + 0;
        string text = low == high ? Numbers.Short(low, Digits) : $"{Numbers.Short(low, Digits)} to {Numbers.Short(high, Digits)}";
        return facts.Add(unit is null ? $"{name}_range" : $"{name}_range_{unit.Suffix}", new JsonArray(low, high), text);
    }

    /// <summary>Adds the range of each coordinate that the positions use.</summary>
    public static FileFacts AddExtent(this FileFacts facts, IReadOnlyList<Position> positions, PositionsIn style)
    {
        if (style.Coordinates == Coordinates.Geographic)
            facts.AddRange("lat", null, positions.Select(at => at.Y)).AddRange("lon", null, positions.Select(at => at.X));
        else
            facts.AddRange("x", style.Length, positions.Select(at => at.X));
        if (style.Coordinates == Coordinates.Cartesian && positions.Any(at => at.Y != 0))
            facts.AddRange("y", style.Length, positions.Select(at => at.Y));
        int sign = style.Vertical == "elevation" ? -1 : 1;
        return facts.AddRange(style.Vertical, style.Length, positions.Select(at => sign * at.Depth));
    }
}

/// <summary>How positions are told: their coordinates, their unit, and "depth", "elevation" or "z".</summary>
internal sealed record PositionsIn(Coordinates Coordinates, Unit Length, string Vertical = "depth");
