using Terrane.Earth;
using Terrane.Numerics;

namespace Terrane.Reports;

/// <summary>Chooses where to cut a model: at round values, spread over the ground that the rays sample.</summary>
internal static class Cuts
{
    /// <summary>Depths of slices, closer together near the top, where detail is finer.</summary>
    public static double[] Depths(ModelView view, int count = 6)
    {
        double[] sampled = [.. view.SampledNodes().Select(node => node.Z).DefaultIfEmpty(view.High.Z)];
        double top = Statistics.Quantile(view.Model.Ground.Depths, 0.75);
        double span = Math.Max(Statistics.Quantile(sampled, view.HasCoverage ? 0.97 : 1) - top, 0.1 * (view.High.Z - top));
        return [.. Enumerable.Range(1, count).Select(slice =>
        {
            double below = span * Math.Pow(slice / (count + 0.7), 1.5);
            return Rounded(view.Scene.Length, ClearOfBoundaries(view, top + below), below / slice / 3);
        }).Distinct()];
    }

    /// <summary>
    /// Two sections in each direction, where the sampled ground departs most from the mean at each depth. Sections at fixed
    /// places would as often run between the anomalies as through them.
    /// </summary>
    public static SectionLine[] Sections(ModelView view)
    {
        var anomaly = ModelField.Percent(view, Field.Of(view.Model.MainWave), ofStart: false);
        var nodes = view.SampledNodes().Zip(view.Shown(anomaly), (at, percent) => (At: at, Power: percent * percent))
            .DefaultIfEmpty((At: 0.5 * (view.Low + view.High), Power: 0)).ToList();
        var (x, y) = (Strongest(at => at.X), Strongest(at => at.Y));
        SectionLine[][] pairs = [Through(view, new(x.Low, y.Low, 0)), Through(view, new(x.High, y.High, 0))];
        return [.. new[] { pairs[1][0], pairs[0][0], pairs[0][1], pairs[1][1] }.DistinctBy(line => line.Title)];

        // The strongest plane of nodes, and the strongest that is well clear of it.
        (double Low, double High) Strongest(Func<Point3, double> along)
        {
            double[] planes = [.. nodes.GroupBy(node => along(node.At), node => node.Power)
                .OrderByDescending(plane => plane.Sum()).Select(plane => plane.Key)];
            double apart = (planes.Max() - planes.Min()) / 6;
            double second = planes.FirstOrDefault(plane => Math.Abs(plane - planes[0]) > apart, planes[0]);
            return (Math.Min(planes[0], second), Math.Max(planes[0], second));
        }
    }

    /// <summary>
    /// A section in each direction through a point, which may move by about a part of the model's size to be round.
    /// </summary>
    public static SectionLine[] Through(ModelView view, Point3 point, double roughness = 0.005)
    {
        var (scene, step) = (view.Scene, roughness * (view.High - view.Low));
        return scene.Frame switch
        {
            SphereFrame { Tilt: 0 } =>
            [
                SectionLine.AtLatitude(
                    view, Rounded(Unit.Degree, scene.OnGlobe(point).Latitude, step.Y / GeoPoint.MetresPerDegree)),
                SectionLine.AtLongitude(
                    view, Rounded(Unit.Degree, scene.OnGlobe(point).Longitude, step.X / GeoPoint.MetresPerDegree)),
            ],
            SphereFrame =>
            [
                SectionLine.Between(scene, point with { X = view.Low.X }, point with { X = view.High.X }),
                SectionLine.Between(scene, point with { Y = view.Low.Y }, point with { Y = view.High.Y }),
            ],
            _ =>
            [
                SectionLine.AtY(view, Rounded(scene.Length, point.Y, step.Y)),
                SectionLine.AtX(view, Rounded(scene.Length, point.X, step.X)),
            ],
        };
    }

    /// <summary>Distances along a profile, evenly spread.</summary>
    public static double[] Distances(ModelView view, int count = 4) =>
    [
        .. Enumerable.Range(1, count).Select(i => Rounded(
            view.Scene.Length, double.Lerp(view.Low.X, view.High.X, i / (count + 1.0)), (view.High.X - view.Low.X) / 25)),
    ];

    /// <summary>A slice through a boundary would show only its jump, so it moves to the nearer side if that is not far.</summary>
    private static double ClearOfBoundaries(ModelView view, double depth)
    {
        foreach (double[] boundary in view.Rock.Skip(1).Select(layer => view.Model.Boundaries[layer].Depths))
        {
            double above = 0.88 * Statistics.Quantile(boundary, 0.02), below = 1.12 * Statistics.Quantile(boundary, 0.98);
            if (depth > above && depth < below && below < 2 * above)
                return depth - above < below - depth ? above : below;
        }

        return depth;
    }

    /// <summary>The nearest multiple of a round step in the reader's unit. Both the value and the rough step are in SI.</summary>
    public static double Rounded(Unit unit, double value, double roughStep)
    {
        double step = Ticks.RoundStep(Math.Max(unit.FromSi(roughStep) / 1.5, 1e-6));
        return Nice.Digits(Math.Round(unit.FromSi(value) / step) * step, 10) * unit.ToSi;
    }
}
