using Terrane.Numerics;
using static System.FormattableString;

namespace Terrane.Waveforms;

/// <summary>Signs that a survey's positions or times are in the wrong unit, judged from some traces at its start.</summary>
internal static class GeometryCheck
{
    /// <summary>Enough traces to span a spread.</summary>
    public const int Traces = 256;

    /// <summary>Coordinates that are a steady multiple of the stated offsets, as a wrong scalar or feet make them.</summary>
    public static InputException? Mismatch(IReadOnlyList<Trace> traces)
    {
        const double LeastOffset = 5, LeastFactor = 3;
        double[] ratios =
        [
            .. from trace in traces
               where trace is { Source: not null, Receiver: not null } && Math.Abs(trace.Offset ?? 0) >= LeastOffset
               select Math.Abs(trace.Offset!.Value) / trace.Source!.Value.DistanceTo(trace.Receiver!.Value),
        ];
        double ratio = Statistics.Median(ratios);
        if (ratios.Length < 3 || ratio is > 1 / LeastFactor and < LeastFactor
            || ratios.Count(other => Math.Abs(other / ratio - 1) < 0.25) < 0.7 * ratios.Length)
            return null;

        double[] usual = [0.3048, 3.281, Math.Pow(10, Math.Round(Math.Log10(ratio)))];
        double factor = usual.FirstOrDefault(round => Math.Abs(ratio / round - 1) < 0.05, ratio);
        return new(
            Invariant($"The offsets in the headers are {factor:0.####} times the distances between their coordinates, ")
                + "so the coordinate scalar or a unit is wrong.",
            Invariant($"If the offsets are right, give --coordinate-scale {factor:0.####}; if the coordinates are, give 1."));
    }

    /// <summary>A spread that no wave could cross during the record, or that is far too short for it.</summary>
    public static InputException? OutOfScale(IReadOnlyList<Trace> traces)
    {
        const double Fastest = 15_000, Slowest = 3;
        double[] offsets = [.. traces.Select(trace => Math.Abs(trace.Offset ?? 0)).Where(offset => offset > 0).Distinct()];
        double end = traces[0].End;
        if (offsets.Length < 6 || !(end > 0) || traces[0].Id is not null || traces[0].Site is not null)
            return null;

        string facts = Invariant($"Offsets are {offsets.Min():0.###} to {offsets.Max():0.###} m, and records end at {end:G3} s");
        const string Remedy = "Check the units of the positions (--coordinate-scale) and of the times (--sample-interval).";
        return Statistics.Median(offsets) > Fastest * end ? new($"{facts}: no wave would reach most receivers.", Remedy)
            : offsets.Max() < Slowest * end ? new($"{facts}: that looks like kilometres for metres, or seconds for ms.", Remedy)
            : null;
    }
}
