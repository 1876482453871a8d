using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Tomography;

namespace Terrane.Synthetics;

/// <summary>Picks made through a known model, whose nodes are not those that an inversion would choose.</summary>
internal sealed record SyntheticSurvey(PickSet Picks, VelocityModel Truth)
{
    /// <summary>The nodes of the seafloor or the land surface.</summary>
    public IReadOnlyList<Position> Topography =>
        [.. Enumerable.Range(0, Truth.Ground.Depths.Length).Select(node => Truth.Frame.ToWorld(Truth.Ground.Node(node)))];

    /// <summary>Times a planned survey through a model. Picks with no ray of their own are dropped.</summary>
    /// <param name="plan">The picks, with their errors but no times.</param>
    /// <param name="truth">The model.</param>
    /// <param name="settings">The propagation grid.</param>
    /// <param name="seed">Seeds normal noise of each pick's error; null for none.</param>
    /// <param name="run">The workers.</param>
    public static SyntheticSurvey Record(
        PickSet plan, VelocityModel truth, TomographySettings settings, long? seed, RunContext run)
    {
        var random = new RandomStream(seed ?? 0);
        var picks = ForwardResult.Of(plan, truth, settings, run).Fits.Where(fit => fit.Note is null).Select(fit =>
            fit.Pick with { Time = Math.Round(fit.Predicted + (seed is null ? 0 : fit.Pick.Error * random.Normal()), 6) });
        return new(plan with { Picks = [.. picks] }, truth);
    }

    /// <summary>A smooth hump: 1 at the centre, falling as a Gaussian to 1/e at one radius along each axis.</summary>
    public static double Hump(double x, double centre, double radius) => Math.Exp(-Math.Pow((x - centre) / radius, 2));

    /// <summary>A smooth step from 0 to 1 over about a width.</summary>
    public static double Step(double x, double centre, double width) => (1 + Math.Tanh(2 * (x - centre) / width)) / 2;
}
