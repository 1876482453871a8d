namespace Terrane.Reflection;

/// <summary>The least-squares line through some picks of a horizon.</summary>
/// <param name="Centre">Their mean trace.</param>
/// <param name="Mean">Their mean sample.</param>
/// <param name="Slope">Samples to a trace.</param>
/// <param name="Scatter">Their RMS distance from the line, in samples.</param>
internal readonly record struct Trend(double Centre, double Mean, double Slope, double Scatter)
{
    /// <param name="traces">At least one. Fewer than five give a level line, since their slope would be mostly noise.</param>
    /// <param name="picks">The sample on every trace.</param>
    public static Trend Through(ReadOnlySpan<int> traces, double[] picks)
    {
        double centre = 0, mean = 0, xx = 0, xy = 0, yy = 0;
        foreach (int k in traces)
            (centre, mean) = (centre + (double)k / traces.Length, mean + picks[k] / traces.Length);
        foreach (int k in traces)
            (xx, xy, yy) = (xx + (k - centre) * (k - centre), xy + (k - centre) * (picks[k] - mean), yy
                + (picks[k] - mean) * (picks[k] - mean));
        double slope = traces.Length < 5 ? 0 : xy / xx;
        return new(centre, mean, slope, Math.Sqrt(Math.Max(0, yy - slope * xy) / traces.Length));
    }

    public double At(double index) => Mean + Slope * (index - Centre);
}
