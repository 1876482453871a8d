namespace Terrane.Reflection;

/// <summary>A point of a mute.</summary>
/// <param name="Cdp">The midpoint bin at which it was picked.</param>
/// <param name="Offset">In metres.</param>
/// <param name="Time">In seconds.</param>
internal readonly record struct MutePick(int Cdp, double Offset, double Time);

/// <summary>
/// A mute that changes along a line: straight between its points and between its midpoints, and level beyond them.
/// </summary>
/// <param name="picks">At least one. If no offset is negative, both sides are alike.</param>
internal sealed class MuteField(IReadOnlyList<MutePick> picks)
{
    private readonly MutePick[][] lines =
        [.. picks.GroupBy(pick => pick.Cdp).OrderBy(line => line.Key)
            .Select(line => line.OrderBy(pick => pick.Offset).ToArray())];

    private readonly bool signed = picks.Any(pick => pick.Offset < 0);

    public bool Varies => lines.Length > 1;

    public double TimeAt(int cdp, double offset) => Between(
        lines, line => line[0].Cdp, cdp,
        line => Between(line, pick => pick.Offset, signed ? offset : Math.Abs(offset), pick => pick.Time));

    private static double Between<T>(T[] items, Func<T, double> place, double at, Func<T, double> value)
    {
        int next = Array.FindIndex(items, item => place(item) > at);
        return next <= 0 ? value(items[next == 0 ? 0 : ^1]) : double.Lerp(
            value(items[next - 1]), value(items[next]),
                (at - place(items[next - 1])) / (place(items[next]) - place(items[next - 1])));
    }
}
