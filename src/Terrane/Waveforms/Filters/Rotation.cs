namespace Terrane.Waveforms;

/// <summary>Turns the two horizontal components of a sensor.</summary>
internal static class Rotation
{
    /// <summary>Components nearer to parallel than this many degrees cannot be told apart.</summary>
    private const double LeastAngle = 30;

    /// <summary>The direction of a horizontal component, from its header or else its last letter; null for any other.</summary>
    public static double? HorizontalAzimuth(this Trace trace) =>
        Math.Abs(trace.Dip ?? 0) > 45 || (trace.Dip is null && trace.Id?.Component == 'Z')
            ? null
            : trace.Azimuth ?? trace.Id?.Component switch { 'N' => 0, 'E' => 90, _ => null };

    /// <summary>
    /// Radial, positive away from the source, and transverse, 90° clockwise from it, over the time that both were recorded.
    /// Motion along azimuth θ is (a sin(β − θ) + b sin(θ − α)) / sin(β − α), for components a and b at azimuths α and β.
    /// </summary>
    /// <param name="first">One horizontal component.</param>
    /// <param name="second">The other. They need not be at right angles.</param>
    /// <param name="backAzimuth">The direction from the station to the source, in degrees clockwise from north.</param>
    public static (Trace Radial, Trace Transverse) ToRadialTransverse(Trace first, Trace second, double backAzimuth)
    {
        if (first.HorizontalAzimuth() is not { } alpha || second.HorizontalAzimuth() is not { } beta)
        {
            throw new InputException(
                $"The directions of {first.Id} and {second.Id} are not known.", "Give station metadata with their azimuths.");
        }

        double determinant = Sin(beta - alpha);
        if (Math.Abs(determinant) < Sin(LeastAngle))
            throw new InputException($"{first.Id} and {second.Id} point almost the same way.", "Check their azimuths.");

        var (a, b) = CommonSamples(first, second);
        return (Along(backAzimuth + 180, 'R'), Along(backAzimuth + 270, 'T'));

        Trace Along(double theta, char component)
        {
            double ofA = Sin(beta - theta) / determinant, ofB = Sin(theta - alpha) / determinant;
            return a with
            {
                Samples = [.. a.Samples.Zip(b.Samples, (x, y) => (float)(ofA * x + ofB * y))],
                Id = a.Id?.WithComponent(component),
                Azimuth = (theta % 360 + 360) % 360,
                Dip = 0,
            };
        }
    }

    private static (Trace First, Trace Second) CommonSamples(Trace first, Trace second)
    {
        second = second with { Delay = second.Delay + (second.Reference - first.Reference ?? 0) };
        double slack = first.Interval / 2;
        first = first.Trim(second.Delay - slack, second.End + slack);
        return first.Length > 0
            ? (first, second.Resample(first.Interval, first.Delay, first.Length))
            : throw new InputException($"{first.Id} and {second.Id} share no time.", "Give components recorded together.");
    }

    private static double Sin(double degrees) => double.SinPi(degrees / 180);
}
