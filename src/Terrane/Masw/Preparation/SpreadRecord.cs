using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Masw;

/// <summary>An off-end record: live traces on one side of a source, in order of distance from it.</summary>
/// <param name="Name">Unique among the records of a line.</param>
/// <param name="Traces">They share one sample interval.</param>
internal sealed record SpreadRecord(string Name, IReadOnlyList<Trace> Traces)
{
    /// <summary>The distance of each trace from the source, in m.</summary>
    public double[] Offsets { get; } = [.. Traces.Select(DistanceOf)];

    /// <summary>The frequency in Hz that halves the ground roll's energy; NaN until the record is conditioned.</summary>
    public double DominantFrequency { get; init; } = double.NaN;

    /// <summary>How much later the strongest waves come with offset, in s/m; NaN if they follow no line, or until then.</summary>
    public double Moveout { get; init; } = double.NaN;

    /// <summary>From the first receiver to the last, in m. It is also the longest wavelength that is picked.</summary>
    public double Length => Offsets[^1] - Offsets[0];

    /// <summary>The usual distance between receivers, in m.</summary>
    public double Spacing => SpacingOf(Offsets);

    /// <summary>The middle of the spread, where its profile belongs.</summary>
    public SurveyPoint Middle
    {
        get
        {
            SurveyPoint first = Traces[0].Receiver!.Value, last = Traces[^1].Receiver!.Value;
            double middle = (Offsets[0] + Offsets[^1]) / 2;
            var nearest = Traces.OrderBy(trace => Math.Abs(DistanceOf(trace) - middle)).Take(2);
            return new((first.X + last.X) / 2, (first.Y + last.Y) / 2, nearest.Average(trace => trace.Receiver!.Value.Elevation));
        }
    }

    /// <summary>Surface waves follow the ground, so the distance includes any difference in height.</summary>
    public static double DistanceOf(Trace trace)
    {
        SurveyPoint source = trace.Source!.Value, receiver = trace.Receiver!.Value;

        // An elevation of zero means that it is unknown, and must not be set against one that is known.
        bool hasHeights = source.Elevation != 0 && receiver.Elevation != 0;
        return double.Hypot(source.DistanceTo(receiver), hasHeights ? receiver.Elevation - source.Elevation : 0);
    }

    /// <summary>The median gap between distinct sorted distances.</summary>
    public static double SpacingOf(IReadOnlyList<double> offsets) =>
        Statistics.Median(offsets.Zip(offsets.Skip(1), (near, far) => far - near).Where(gap => gap > 1e-3));
}
