using Terrane.Numerics;
using Terrane.Waveforms;
using static System.FormattableString;

namespace Terrane.Teleseismic;

/// <summary>Which events are used.</summary>
internal static class EventSelection
{
    /// <summary>The deepest earthquakes are at about 700 km.</summary>
    private const double DeepestEvent = 800e3;

    /// <summary>Why an event is left out, or null if it is not.</summary>
    /// <param name="settings">The ranges to select by.</param>
    /// <param name="origin">The event.</param>
    /// <param name="distances">To its stations, in degrees, as far as they are known.</param>
    public static string? Objection(this StackSettings settings, EventOrigin origin, IEnumerable<double> distances)
    {
        double distance = Statistics.Median(distances), depth = origin.Depth ?? 0;
        if (!(Math.Abs(origin.Latitude) <= 90 && Math.Abs(origin.Longitude) <= 360 && depth is >= -10e3 and <= DeepestEvent))
            return Invariant($"no earthquake lies at {origin.Latitude}°, {origin.Longitude}° and {depth / 1000} km deep");
        return Outside("magnitude", origin.Magnitude, settings.MinMagnitude, settings.MaxMagnitude, "")
            ?? Outside("depth", depth / 1000, settings.MinDepth / 1000, settings.MaxDepth / 1000, " km")
            ?? Outside("distance", distance, settings.MinDistance, settings.MaxDistance, "°");
    }

    private static string? Outside(string name, double? value, double? least, double? greatest, string unit) =>
        value < least ? Invariant($"its {name}, {value:0.0#}{unit}, is below --min-{name}")
        : value > greatest ? Invariant($"its {name}, {value:0.0#}{unit}, is above --max-{name}") : null;
}
