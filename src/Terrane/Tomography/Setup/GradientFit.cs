using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>A timed path between two points, as far as ground that varies only with depth cares.</summary>
/// <param name="Offset">The horizontal distance, m.</param>
/// <param name="Upper">The depth of the shallower end below the top, m.</param>
/// <param name="Lower">That of the deeper end.</param>
/// <param name="Time">The travel time, s.</param>
internal record TimedPath(double Offset, double Upper, double Lower, double Time)
{
    public double Length { get; } = Math.Max(double.Hypot(Offset, Lower - Upper), 1e-3);
}

/// <summary>Ground with v = v₀ + g z, through which t = acosh(1 + g²r² / 2v₁v₂) / g.</summary>
/// <param name="Velocity">v₀, m/s.</param>
/// <param name="Gradient">g, 1/s.</param>
internal sealed record GradientFit(double Velocity, double Gradient)
{
    /// <summary>The ground with the least absolute relative error in some times, sought on ever finer grids.</summary>
    public static GradientFit To(IReadOnlyList<TimedPath> paths)
    {
        double apparent = Statistics.Median(paths.Select(path => path.Length / path.Time));
        var best = new GradientFit(apparent / 2, 2 * apparent / paths.Max(path => path.Length));
        foreach (double factor in (ReadOnlySpan<double>)[1.6, 1.2, 1.06, 1.02])
        {
            var (centre, least) = (best, double.PositiveInfinity);
            for (int i = -4; i <= 4; i++)
            {
                for (int j = -4; j <= 4; j++)
                {
                    GradientFit trial =
                        new(centre.Velocity * Math.Pow(factor, i / 2.0), centre.Gradient * Math.Pow(factor, 1.5 * j));
                    if (paths.Sum(trial.Misfit) is var misfit && misfit < least)
                        (best, least) = (trial, misfit);
                }
            }
        }

        return best;
    }

    /// <summary>|ln(predicted / observed)|.</summary>
    public double Misfit(TimedPath path)
    {
        double upper = Velocity + Gradient * path.Upper, lower = Velocity + Gradient * path.Lower, bend = Gradient * path.Length;
        return Math.Abs(Math.Log(Math.Acosh(1 + bend * bend / (2 * upper * lower)) / Gradient / path.Time));
    }

    /// <summary>The depth at which a ray between two points of the top turns, m.</summary>
    public double TurningDepth(double offset) => double.Hypot(offset / 2, Velocity / Gradient) - Velocity / Gradient;
}
