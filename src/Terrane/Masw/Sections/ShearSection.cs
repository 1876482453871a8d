using Terrane.Earth;
using Terrane.Numerics;

namespace Terrane.Masw;

/// <summary>The profiles of a line, interpolated onto one grid of distance and depth below the ground.</summary>
/// <param name="Frame">Where the line lies in the survey's coordinates.</param>
/// <param name="Grid">X is distance along the line, and Z depth below the ground.</param>
/// <param name="Vs">In m/s, at every node, known or not.</param>
/// <param name="VsLow">The low edge of the corridor.</param>
/// <param name="VsHigh">Its high edge.</param>
/// <param name="Poisson">Poisson's ratio where a tomography gives Vp, NaN where that is too low for
/// this Vs; null without one.</param>
/// <param name="Reach">The depth of investigation at each X; zero across flagged records and gaps in the line.</param>
/// <param name="Elevation">Of the ground at each X.</param>
internal sealed record ShearSection(
    ProfileFrame Frame, Grid Grid, float[] Vs, float[] VsLow, float[] VsHigh, float[]? Poisson, double[] Reach,
    double[] Elevation)
{
    private const int MostColumns = 2000, Depths = 81;

    /// <summary>The section, or null if all the profiles are in one place.</summary>
    /// <param name="soundings">In order along the line, flagged ones included.</param>
    /// <param name="frame">The line.</param>
    /// <param name="vpModel">A tomography of the same line, if there is one.</param>
    public static ShearSection? Of(IReadOnlyList<Sounding> soundings, ProfileFrame frame, VelocityModel? vpModel)
    {
        var sound = soundings.Where(sounding => sounding.Profile is not null).ToList();
        double spread = Statistics.Median(sound.Select(sounding => sounding.Record.Length));
        if (sound.Count < 2 || sound[^1].Distance - sound[0].Distance < spread / 10)
            return null;

        double spacing = Statistics.Median(sound.Select(sounding => sounding.Record.Spacing)) / 2;
        var x = Axis.Covering(
            sound[0].Distance, sound[^1].Distance, Math.Max(spacing, (sound[^1].Distance - sound[0].Distance) / MostColumns));
        var z = Axis.Even(0, sound.Max(sounding => Math.Max(sounding.Profile!.DepthOfInvestigation, spacing)), Depths);
        var blend = new Blend(sound, x, spread);
        float[] Field(Func<ShearProfile, IEnumerable<double>> values)
        {
            double[][] columns =
                [.. sound.Select(s => z.Nodes.Select(s.Profile!.Smoothed(values(s.Profile).Select(v => Math.Log(v)))).ToArray())];
            return [.. Enumerable.Range(0, x.Count).SelectMany(ix => z.Nodes.Select((depth, iz) =>
                (float)Math.Exp(blend.At(ix, i => columns[i][iz], i => Trust(sound[i].Profile!, depth)))))];
        }

        var section = new ShearSection(
            frame, new(x, Axis.Constant, z),
            Field(profile => profile.Layers.Select(layer => layer.Vs)), Field(profile => profile.VsLow),
                Field(profile => profile.VsHigh),
            null,
            [.. x.Nodes.Select(
                (at, ix) => IsSampled(at, soundings, spread) ? blend.At(ix, i => sound[i].Profile!.DepthOfInvestigation) : 0)],
            [.. x.Nodes.Select((_, ix) => blend.At(ix, i => sound[i].Middle.Elevation))]);
        return vpModel is null ? section : section with { Poisson = section.PoissonRatios(vpModel) };
    }

    /// <summary>A field with NaN wherever the data do not reach.</summary>
    public float[] Masked(float[] values) => [.. values.Select((value, node) => IsKnown(node) ? value : float.NaN)];

    public bool IsKnown(int node) =>
        Reach[node / Grid.Z.Count] is > 0 and var reach && Grid.Z[node % Grid.Z.Count] <= reach + 1e-9;

    /// <summary>A profile gives way to its neighbours beneath its depth of investigation.</summary>
    private static double Trust(ShearProfile profile, double depth) =>
        0.02 + 1 / (1 + Math.Pow(depth / Math.Max(profile.DepthOfInvestigation, 1e-3), 6));

    /// <summary>
    /// A place is blank if it is beyond half a spread from every profile, or if a flagged record stands in for none.
    /// </summary>
    private static bool IsSampled(double at, IReadOnlyList<Sounding> soundings, double spread)
    {
        double Nearest(bool hasProfile) => soundings.Where(sounding => sounding.Profile is not null == hasProfile)
            .Select(sounding => Math.Abs(sounding.Distance - at)).DefaultIfEmpty(double.PositiveInfinity).Min();
        double toProfile = Nearest(hasProfile: true);
        return toProfile <= spread && toProfile <= Nearest(hasProfile: false) + spread / 8;
    }

    /// <summary>ν = (Vp² − 2Vs²) / (2 (Vp² − Vs²)).</summary>
    private float[] PoissonRatios(VelocityModel vpModel) => [.. Grid.X.Nodes.SelectMany((distance, ix) =>
    {
        var place = Frame.ToWorld(new(distance, 0, 0));
        var vpAt = VpColumn.At(vpModel, new(place.X, place.Y));
        return Grid.Z.Nodes.Select((depth, iz) =>
        {
            double squared = Math.Pow((vpAt?.Invoke(depth) ?? double.NaN) / Vs[Grid.Index(ix, 0, iz)], 2);
            return squared >= 2 ? (float)((squared - 2) / (2 * (squared - 1))) : float.NaN;
        });
    })];

    /// <summary>
    /// The weight of each profile at each column: a Gaussian as wide as a twelfth of a spread, which no record resolves anyway,
    /// or as half the gap between profiles where that is more. Profiles in one place are so averaged, the
    /// better fit counting more.
    /// </summary>
    private sealed class Blend(List<Sounding> sound, Axis x, double spread)
    {
        private readonly (int Profile, double Weight)[][] weights = [.. x.Nodes.Select(at =>
        {
            int next = Math.Max(1, sound.FindIndex(sounding => sounding.Distance >= at - 1e-9));
            double width = Math.Max(spread / 12, (sound[next].Distance - sound[next - 1].Distance) / 2.5);
            return sound.Select((sounding, i) => (i, Apart: Math.Abs(sounding.Distance - at) / width))
                .Where(entry => entry.Apart < 4)
                .Select(entry => (entry.i,
                    Math.Exp(-0.5 * entry.Apart * entry.Apart) / Math.Pow(Math.Max(1, sound[entry.i].Profile!.Misfit), 2)))
                .ToArray();
        })];

        public double At(int column, Func<int, double> value, Func<int, double>? trust = null)
        {
            double sum = 0, total = 0;
            foreach (var (profile, nearness) in weights[column])
            {
                double weight = nearness * (trust?.Invoke(profile) ?? 1);
                (sum, total) = (sum + weight * value(profile), total + weight);
            }

            return sum / total;
        }
    }
}
