using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>Common-midpoint bins of equal length along a line, numbered from 1.</summary>
/// <param name="Line">Straight or crooked.</param>
/// <param name="Size">The length of a bin, m.</param>
/// <param name="Origin">The distance along the line of the centre of bin 1.</param>
internal sealed record CmpBinning(LineGeometry Line, double Size, double Origin)
{
    private const int MostBins = 10_000_000;

    /// <summary>Bins that are centred on the midpoints, where those are regular.</summary>
    /// <param name="pairs">The source and receiver of every trace, in the order of recording.</param>
    /// <param name="size">By default half the receiver spacing, or the shot spacing if each shot has one trace.</param>
    /// <param name="line">By default a smooth line through the midpoints.</param>
    /// <param name="smoothing">The length over which that line is smoothed; by default forty bins.</param>
    public static CmpBinning Fit(
        IReadOnlyList<(SurveyPoint Source, SurveyPoint Receiver)> pairs, double? size, LineGeometry? line, double? smoothing)
    {
        SurveyPoint[] midpoints = [.. pairs.Select(pair => LineGeometry.Midpoint(pair.Source, pair.Receiver)).Distinct()];
        double bin = size ?? NaturalSize(pairs);
        if (!(bin > 0))
            throw new InputException("All traces have the same midpoint.", "Check the coordinates in the headers.");
        line ??= LineGeometry.Through(midpoints, smoothing ?? 40 * bin);
        double[] along = [.. midpoints.Select(point => line.Project(point).Along / bin)];
        double first = along.Min();
        if (along.Max() - first > MostBins)
            throw new InputException("The line would have over ten million bins.", "Check the bin size and the coordinates.");
        double phase =
            double.Atan2Pi(along.Sum(s => double.SinPi(2 * (s - first))), along.Sum(s => double.CosPi(2 * (s - first)))) / 2;
        return new(line, bin, (first + phase) * bin);
    }

    /// <summary>The bin of a midpoint, and how far that lies from the line.</summary>
    public (int Cdp, double Across) Locate(SurveyPoint midpoint)
    {
        var (along, across) = Line.Project(midpoint);
        return (1 + (int)Math.Max(0, Math.Floor((along - Origin) / Size + 0.5 + 1e-6)), across);
    }

    /// <summary>The trace with the number and the centre of a bin.</summary>
    public Trace Place(Trace trace, int cdp)
    {
        var centre = Line.PointAt(Origin + (cdp - 1) * Size);
        return trace with { Cdp = cdp, CdpPoint = new(Math.Round(centre.X, 3), Math.Round(centre.Y, 3)) };
    }

    /// <summary>The usual step from one midpoint to the next, m; zero if there is none.</summary>
    public static double NaturalSize(IReadOnlyList<(SurveyPoint Source, SurveyPoint Receiver)> pairs)
    {
        var steps = pairs.Zip(pairs.Skip(1))
            .Select(two => (Source: two.First.Source.DistanceTo(two.Second.Source),
                Receiver: two.First.Receiver.DistanceTo(two.Second.Receiver)))
            .Where(step => step.Source + step.Receiver > 0)
            .ToLookup(step => step.Source == 0 || step.Receiver == 0, step => (step.Source + step.Receiver) / 2);
        double size = Statistics.Median(steps[true].Count() >= steps[false].Count() ? steps[true] : steps[false]);
        return size > 0 ? Nice.Digits(size, 4) : 0;
    }
}
