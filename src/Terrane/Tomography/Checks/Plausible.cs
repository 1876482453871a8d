using System.Globalization;
using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Traveltimes;

namespace Terrane.Tomography;

/// <summary>What the Earth allows, and the measures and words that the checks share.</summary>
internal static class Plausible
{
    /// <summary>Seismic waves travel between these speeds, m/s: shear waves in peat, and P in the deep mantle.</summary>
    public const double Slowest = 15, Fastest = 15_000;

    /// <summary>The highest mountain and the deepest earthquake, m.</summary>
    public const double Highest = 9e3, Deepest = 800e3;

    public static bool IsSpeed(double speed) => speed is >= Slowest and <= Fastest;

    /// <summary>The observations that go straight from end to end, by no reflector, and whose times are known.</summary>
    public static Observation[] Direct(this Survey survey) =>
        Array.FindAll(survey.Local, one => one.Time > 0 && one.Phases[0].Kind is not (PhaseKind.Reflect or PhaseKind.Float));

    /// <summary>The distance between the ends, m.</summary>
    public static double Distance(this Observation one) => double.Hypot(one.Offset, one.Source.Z - one.Receiver.Z);

    /// <summary>The median of distance over time, m/s; NaN if there are no observations.</summary>
    public static double SpeedOf(IEnumerable<Observation> direct) =>
        Statistics.Median(direct.Select(one => one.Distance() / one.Time));

    /// <summary>The diagonal of the box round the sources and receivers, m.</summary>
    public static double Size(this Survey survey) => Point3.Bounds(survey.Ends) is var (low, high) ? (high - low).Length : 0;

    /// <summary>The file that an observation was read from, if any.</summary>
    public static string? FileOf(this Survey survey, Observation one) => survey.Picks.Picks[one.Pick].Origin?.File;

    /// <summary>A pick's source or receiver by its name, or else by its place.</summary>
    public static string NameOf(this Survey survey, Observation one, bool source)
    {
        var (pick, unit) = (survey.Picks.Picks[one.Pick], survey.Picks.LengthUnit);
        var (kind, name, at) = source ? ("source", pick.SourceName, pick.Source) : ("receiver", pick.ReceiverName, pick.Receiver);
        return name is not null ? $"{kind} {name}"
            : survey.Picks.Coordinates == Coordinates.Geographic ? $"the {kind} at {Number(at.Y, 8)}°, {Number(at.X, 8)}°"
            : at.Y == 0 ? $"the {kind} at {Number(unit.FromSi(at.X), 8)} {unit.Symbol}"
            : $"the {kind} at ({Number(unit.FromSi(at.X), 8)}, {Number(unit.FromSi(at.Y), 8)}) {unit.Symbol}";
    }

    public static string Few(IReadOnlyList<string> names) =>
        string.Join(", ", names.Take(4)) + (names.Count > 4 ? $" and {Number(names.Count - 4, 9)} more" : "");

    public static string Number(double value, int digits = 3) =>
        Nice.Digits(value, digits).ToString("0.############", CultureInfo.InvariantCulture);

    public static string Length(double metres) => Math.Abs(metres) < 2e3 ? $"{Number(metres)} m" : $"{Number(metres / 1e3)} km";

    public static string Time(double seconds) => Math.Abs(seconds) < 1 ? $"{Number(1e3 * seconds)} ms" : $"{Number(seconds)} s";
}
