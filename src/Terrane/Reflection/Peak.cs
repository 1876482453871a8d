namespace Terrane.Reflection;

/// <summary>Values and extremes between samples.</summary>
internal static class Peak
{
    /// <summary>The value at a fractional index, by a straight line; zero outside the samples.</summary>
    public static float Between(this float[] samples, double index) => index >= 0 && index < samples.Length - 1
        ? float.Lerp(samples[(int)index], samples[(int)index + 1], (float)(index - (int)index))
        : 0;

    /// <summary>Where the parabola through three values turns, in steps from the middle one and at most half a step.</summary>
    public static double Offset(double before, double middle, double after)
    {
        double curvature = before - 2 * middle + after;
        return curvature == 0 ? 0 : Math.Clamp((before - after) / (2 * curvature), -0.5, 0.5);
    }
}
