using Terrane.Reports;
using Terrane.Synthetics;

namespace Terrane.Cli;

/// <summary>Looks for the slips that leave a model file valid but its records wrong: units, signs and order.</summary>
internal static class SynthCheck
{
    public static IEnumerable<string> Warnings(AcousticModel model, Survey survey)
    {
        double wavelength = model.At(survey.Shots[0].Source, survey.SourceDepth).Velocity / survey.Wavelet.Frequency;
        string kilometres =
            $"the wavelength is {Numbers.Short(wavelength)} m. Bare numbers are metres: write kilometres as in \"1.2km\".";
        double length = survey.Shots.Max(shot => shot.Right) - survey.Shots.Min(shot => shot.Left);
        if (length > 0 && length < wavelength / 8)
            yield return $"The whole survey is {Numbers.Short(length)} m long, and {kilometres}";

        Body[] bodies = [.. model.Bodies.Skip(model.Grid is null ? 1 : 0)];
        double[] depths = [.. bodies.SelectMany(Depths)];
        if (depths.Length == 0)
            yield break;
        if (depths.Min() < 0 && depths.Max() <= Math.Min(0, Math.Min(survey.SourceDepth, survey.ReceiverDepth)))
        {
            yield return "Every boundary lies above the sources and receivers. Depth is positive down: "
                + "if these are elevations, change their signs.";
            yield break;
        }

        if (depths.Max(Math.Abs) is > 0 and var deepest && deepest < wavelength / 8)
            yield return $"The deepest boundary is at {Numbers.Short(deepest)} m, and {kilometres}";
        foreach (var body in bodies.Where(body => IsHidden(model, body)))
            yield return $"Nothing of '{body.Name}' shows, as later ones cover it. List layers from the top down, by depth.";

        double fastest = model.Bodies.Max(body => body.Material.Velocity);
        double path = 2 * depths.Min() - survey.SourceDepth - survey.ReceiverDepth;
        if (model.Grid is null && path > fastest * survey.Duration)
            yield return $"No echo from the first boundary, at {Numbers.Short(depths.Min())} m, can come back within "
                + $"{Numbers.Time(survey.Duration)}. Check the duration, and the units of the depths.";

        const double FastestRock = 9000;
        if (fastest > FastestRock)
            yield return $"Little rock is as fast as {Numbers.Short(fastest)} m/s. For feet, write it as in \"10000ft/s\".";
    }

    private static IEnumerable<double> Depths(Body body) =>
        body.Outline.Select(corner => corner.Z).Where(z => Math.Abs(z) < Body.Far);

    /// <summary>Tries just inside its upper edges, near and between the corners of all bodies.</summary>
    private static bool IsHidden(AcousticModel model, Body body)
    {
        double[] corners = [.. model.Bodies.SelectMany(any => any.Outline).Select(corner => corner.X).Distinct().Order()];
        return !corners.Zip(corners.Skip(1)).SelectMany(pair => Across(pair.First, pair.Second))
            .Any(x => body.Crossings(x).Any(z => ReferenceEquals(model.BodyAt(x, z + 1e-6), body)));

        static double[] Across(double from, double to) => [from + (to - from) / 100, (from + to) / 2, to - (to - from) / 100];
    }
}
