using Terrane.Numerics;

namespace Terrane.Waveforms;

/// <summary>An onset on one trace of a gather, in samples.</summary>
internal readonly record struct TimedOnset(int Trace, double Position, double Error, double SignalToNoise, double Shoulder)
{
    public double Lead => Shoulder - Position;
}

/// <summary>Turns a rough path into times with errors, in samples, and drops the traces that show no arrival.</summary>
/// <param name="series">The traces, in order along the spread.</param>
/// <param name="offsets">Their signed distances from the source.</param>
/// <param name="period">Of the first arrival.</param>
/// <param name="polarity">The usual sign of first motion.</param>
internal sealed class OnsetTimer(OnsetSeries[] series, double[] offsets, double period, int polarity)
{
    /// <summary>A first lobe so many times the noise needs no support from its neighbours.</summary>
    private const double Clear = 6;

    /// <summary>Under this, a lobe is no more than the noise would give.</summary>
    private const double Faint = 1.5;

    /// <summary>Traces on each side that count as neighbours.</summary>
    private const int Reach = 3;

    public List<TimedOnset> Time(int[] path)
    {
        TimedOnset[] own = [.. path.Select(Own)];
        List<TimedOnset> usable = [.. own.Where(onset => onset.SignalToNoise >= Faint && HasSignal(onset))];
        usable = usable.FindAll(onset => onset.SignalToNoise >= Clear || IsSupported(onset, usable));
        usable = usable.FindAll(onset => !Overtakes(onset, usable));
        double usualLead = Statistics.Median(usable.Select(onset => onset.Lead));
        usable = [.. usable.Select((_, i) => WithSharedShape(usable, i, usualLead))];
        usable = [.. usable.Select((_, i) => WithNeighbours(usable, i)).OfType<TimedOnset>()];

        // The best path through mere noise also finds a few weak lobes in a row.
        int clear = usable.Count(onset => onset.SignalToNoise >= Clear);
        return clear >= Math.Min(2, series.Length) || 2 * usable.Count > series.Length ? usable : [];
    }

    /// <summary>Noise n moves the tangent of a lobe of height h and rise time τ by about τn/h.</summary>
    private TimedOnset Own(int near, int index)
    {
        var trace = series[index];
        bool reversed = -polarity * trace.Swing(near) > Clear * trace.Noise(near);
        var (position, shoulder, height, rise) = trace.LobeAt(near, reversed ? -polarity : polarity);
        double ratio = Math.Min(height / trace.Noise((int)Math.Min(position, near)), 1000);
        double error = double.Hypot(1.5 * Math.Max(rise, period / 6) / Math.Max(ratio, 0.1), Math.Max(period / 60, 0.3));
        return new(index, position, error, ratio, shoulder);
    }

    /// <summary>
    /// A shoulder is timed far better than an onset, and the wavelet changes slowly along the spread. So the onset is put
    /// before the trace's own shoulder by a blend of its own lead, its neighbours' and the whole gather's. Next to the
    /// source, where the wavelet changes fast, the trace stands alone.
    /// </summary>
    private TimedOnset WithSharedShape(List<TimedOnset> onsets, int index, double usualLead)
    {
        const double Borrowed = 0.7;
        var own = onsets[index];
        int reach = Math.Min(Reach, onsets.Count(other => offsets[other.Trace] / offsets[own.Trace] is > 0 and < 1));
        double[] leads = [.. onsets.Skip(index - reach).Take(Math.Min(index, reach) + 1 + reach).Select(other => other.Lead)];
        double shared = double.Lerp(Statistics.Median(leads), usualLead, Borrowed * reach / Reach);
        return own with
        {
            Position = own.Shoulder - double.Lerp(own.Lead, shared, Borrowed),
            Error = double.Hypot(own.Error, Statistics.RobustDeviation(leads) / 2),
        };
    }

    /// <summary>A weak onset must belong to a run of them, and come no earlier than the clear ones nearer the source.</summary>
    private bool IsSupported(TimedOnset weak, List<TimedOnset> all)
    {
        int possible = Math.Min(weak.Trace, Reach) + Math.Min(series.Length - 1 - weak.Trace, Reach);
        double inner = Statistics.Median(all
            .Where(other => other.SignalToNoise >= Clear && offsets[other.Trace] / offsets[weak.Trace] is >= 0 and < 1)
            .OrderBy(other => Math.Abs(other.Trace - weak.Trace)).Take(3).Select(other => other.Shoulder));
        return 2 * (all.Count(other => Math.Abs(other.Trace - weak.Trace) <= Reach) - 1) >= possible
            && !(weak.Shoulder < inner - period / 4);
    }

    /// <summary>An onset well before those of the traces nearest the source is not from the shot.</summary>
    private bool Overtakes(TimedOnset onset, List<TimedOnset> all) => onset.Shoulder < Statistics.Median(all
        .Where(other => Math.Abs(offsets[other.Trace]) < Math.Abs(offsets[onset.Trace]) / 1.1)
        .OrderBy(other => Math.Abs(offsets[other.Trace])).Take(3).Select(other => other.Shoulder)) - period / 2;

    /// <summary>A channel with no geophone has wiggles too, but is no louder after them than before.</summary>
    private bool HasSignal(TimedOnset onset)
    {
        var trace = series[onset.Trace];
        int at = (int)onset.Position;
        return Math.Max(trace.Level(at, 2), trace.Level(at, 8)) > 1.6 * trace.Noise(at);
    }

    /// <summary>
    /// The trace's own time, weighted with the line through its neighbours; null if nothing bears out a weak one.
    /// </summary>
    private TimedOnset? WithNeighbours(List<TimedOnset> onsets, int index)
    {
        var own = onsets[index];
        TimedOnset[] near =
        [
            .. onsets.Skip(index - Reach).Take(Math.Min(index, Reach) + 1 + Reach)
                .Where(other => other.Trace != own.Trace && offsets[other.Trace] * offsets[own.Trace] > 0),
        ];
        if (near.Length < 2 || Predict(near, offsets[own.Trace]) is not var (predicted, spread))
            return own.SignalToNoise >= Clear ? own : null;

        double gap = own.Position - predicted, ownWeight = 1 / (own.Error * own.Error), weight = 1 / (spread * spread);
        double support = near.Average(other => Math.Min(other.SignalToNoise, Clear));
        if (own.SignalToNoise < Clear && (Math.Abs(gap) > period / 2 || spread > period / 2 || support < 2 * Faint))
            return null;
        return own with
        {
            Position = predicted + gap * ownWeight / (ownWeight + weight),
            Error = double.Hypot(Math.Sqrt(1 / (ownWeight + weight)), gap / 3),
        };
    }

    /// <summary>A weighted line at one offset, and how far from it a true time may lie, the ground being uneven.</summary>
    private (double Position, double Spread)? Predict(TimedOnset[] near, double offset)
    {
        double uneven = period / 30;
        double[] weights = Array.ConvertAll(near, onset => 1 / (onset.Error * onset.Error + uneven * uneven));
        double total = weights.Sum(), x = Mean(onset => offsets[onset.Trace]), t = Mean(onset => onset.Position);
        double width = Mean(onset => Math.Pow(offsets[onset.Trace] - x, 2));
        if (width <= 0)
            return null;

        double slope = Mean(onset => (offsets[onset.Trace] - x) * (onset.Position - t)) / width;
        double scatter = Mean(onset => Math.Pow(onset.Position - t - slope * (offsets[onset.Trace] - x), 2));
        double leverage = 1 + (offset - x) * (offset - x) / width;
        return (t + slope * (offset - x), Math.Sqrt(uneven * uneven + (1 / total + scatter / 2) * leverage));

        double Mean(Func<TimedOnset, double> value) => near.Zip(weights, (onset, weight) => weight * value(onset)).Sum() / total;
    }
}
