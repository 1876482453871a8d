using System.Runtime.CompilerServices;

namespace Terrane.Reflection;

/// <summary>Values and extremes between samples.</summary>
internal static class Peak
{
    /// <summary>The value at a fractional index, by a straight line; zero outside the samples.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Between(this float[] samples, double index)
    {
        if (!(index >= 0 && index < samples.Length - 1))
            return 0;
        int before = (int)index;
        return samples[before] + (float)(index - before) * (samples[before + 1] - samples[before]);
    }

    /// <summary>Where the parabola through three values turns, in steps from the middle one and at most half a step.</summary>
    public static double Offset(double before, double middle, double after)
    {
        double curvature = before - 2 * middle + after;
        return curvature == 0 ? 0 : Math.Clamp((before - after) / (2 * curvature), -0.5, 0.5);
    }
}
