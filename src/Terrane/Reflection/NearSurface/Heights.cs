using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>
/// The elevations of a line's stations, with those that the headers lack or garble taken from their neighbours.
/// </summary>
/// <param name="Sources">Of the ground at each shot, m.</param>
/// <param name="Depths">Of each charge beneath it, m.</param>
/// <param name="Receivers">Of each receiver, m.</param>
/// <param name="Mended">How many were not believed.</param>
internal sealed record Heights(double[] Sources, double[] Depths, double[] Receivers, int Mended)
{
    private const double DeepestCharge = 100;

    public bool HasRelief => Receivers.Max() > Receivers.Min();

    /// <summary>The mean of the receivers, to a decimetre.</summary>
    public double Mean => Math.Round(Receivers.Average(), 1);

    public static Heights Of(StationIndex stations)
    {
        // A blank reads as zero, which shows where no slope could lead to it from the nearest station that has a height.
        var stated = stations.Receivers.FindAll(point => point.Elevation != 0);
        SurveyPoint[] receivers = [.. stations.Receivers.Select(point =>
            point.Elevation == 0 && stated.Count > 0 ? Believed(point, stated.MinBy(point.DistanceTo)) : point)];
        SurveyPoint[] sources = [.. stations.Sources.Select(source =>
            Believed(source.Point, receivers.MinBy(source.Point.DistanceTo)))];
        return new(
            Array.ConvertAll(sources, point => point.Elevation), Array.ConvertAll(sources, point => point.Depth),
            Array.ConvertAll(receivers, point => point.Elevation - point.Depth),
            receivers.Where((point, r) => point != stations.Receivers[r]).Count()
                + sources.Where((point, s) => point != stations.Sources[s].Point).Count());
    }

    private static SurveyPoint Believed(SurveyPoint point, SurveyPoint near) => point with
    {
        Elevation = Math.Abs(point.Elevation - near.Elevation) < 5 + (point.Elevation == 0 ? 0 : 0.3 * point.DistanceTo(near))
            ? point.Elevation
            : near.Elevation,
        Depth = point.Depth is >= 0 and < DeepestCharge ? point.Depth : 0,
    };
}
