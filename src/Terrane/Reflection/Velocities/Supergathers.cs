using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>Neighbouring midpoint gathers that are analysed as one.</summary>
/// <param name="Cdp">The middle one.</param>
/// <param name="First">The place in the sorted line of its first trace.</param>
/// <param name="Count">Its traces.</param>
internal sealed record Supergather(int Cdp, int First, int Count);

/// <summary>What a line that is sorted by midpoint holds, noted as it passes, and where along it to analyse velocities.</summary>
internal sealed class Supergathers
{
    /// <summary>Traces enough to tell signal from chance.</summary>
    private const int WantedTraces = 48;

    private const int UsualAnalyses = 24;

    private readonly List<(int Cdp, int First, int Fold)> gathers = [];
    private readonly HashSet<int> seen = [], records = [];
    private int count;

    public double LeastOffset { get; private set; } = double.PositiveInfinity;

    public double GreatestOffset { get; private set; }

    /// <summary>Midpoints to a supergather. Where the fold is very low, only a whole spread has offsets enough.</summary>
    public int NaturalWidth =>
        Fold >= 4 ? (int)Math.Ceiling(WantedTraces / Fold) | 1 : Math.Max(WantedTraces, count / records.Count) | 1;

    public (int First, int Last) Cdps => (seen.Min(), seen.Max());

    private double Fold => Statistics.Median(gathers.Select(gather => (double)gather.Fold));

    public static InputException Unsorted() =>
        new("The traces are not in order of midpoint.", "Put a sort step, or a bin step with sort = true, before this one.");

    /// <exception cref="InputException">Its midpoint has come before.</exception>
    public Trace Note(Trace trace)
    {
        if (gathers.Count > 0 && gathers[^1].Cdp == trace.Cdp)
            gathers[^1] = gathers[^1] with { Fold = gathers[^1].Fold + 1 };
        else
            gathers.Add(seen.Add(trace.Cdp) ? (trace.Cdp, count, 1) : throw Unsorted());
        count++;
        records.Add(trace.Record);
        double offset = Math.Abs(trace.Offset ?? 0);
        (LeastOffset, GreatestOffset) = (Math.Min(LeastOffset, offset), Math.Max(GreatestOffset, offset));
        return trace;
    }

    public int NaturalSpacing(int width) => Math.Max(width, gathers.Count / UsualAnalyses);

    /// <summary>Supergathers evenly along the line.</summary>
    /// <param name="width">Midpoints in each.</param>
    /// <param name="spacing">Midpoints from one to the next.</param>
    /// <param name="fullOnly">Whether to pass over the ends of the line, where the fold is under a third of the greatest.</param>
    public IReadOnlyList<Supergather> Choose(int width, int spacing, bool fullOnly)
    {
        List<Supergather> all = [];
        for (long middle = (gathers.Count - 1) % spacing / 2; middle < gathers.Count; middle += spacing)
        {
            var (from, to) = (gathers[(int)Math.Max(0, middle - width / 2)],
                gathers[(int)Math.Min(gathers.Count - 1, middle + (width - 1) / 2)]);
            all.Add(new(gathers[(int)middle].Cdp, from.First, to.First + to.Fold - from.First));
        }

        int fullest = all.Max(gather => gather.Count);
        return fullOnly ? all.FindAll(gather => 3 * gather.Count >= fullest) : all;
    }

    /// <summary>
    /// A spread is laid out to be about as long as the target is deep, so nothing reflected is slower than the far offset over
    /// the length of the record.
    /// </summary>
    public (double Slowest, double Fastest) NaturalRange(double duration)
    {
        double slowest = Math.Clamp(1.3 * GreatestOffset / duration, 100, 1300);
        return (slowest, Math.Min(7000, 12 * slowest));
    }
}
