using static System.FormattableString;

namespace Terrane.SurfaceWaves;

/// <summary>Doubts about a layered model and its periods. Any of them may be meant, so none is refused.</summary>
internal static class LayerChecks
{
    public static IEnumerable<string> Doubts(ElasticLayer[] model, double[] periods)
    {
        const string Lengths = "Check whether the thicknesses are in m or km.";
        double top = 0, time = 0;
        List<(double Top, ElasticLayer Layer)> solids = [];
        foreach (var (index, layer) in model.Index().Where(entry => entry.Item.Thickness > 0 || entry.Index == model.Length - 1))
        {
            if (!layer.IsFluid)
                solids.Add((top, layer));
            if (index < model.Length - 1)
                (top, time) = (top + layer.Thickness, time + layer.Thickness / (layer.IsFluid ? layer.Vp : layer.Vs));
        }

        // Depths below the first solid, since the deep sea floor is soft.
        double ground = solids[0].Top;
        if (solids.Find(solid => solid.Top - ground >= 1500 && solid.Layer.Vs < 400) is { Top: > 0 } soil)
            yield return Invariant($"Soil of {soil.Layer.Vs:F0} m/s lies {soil.Top / 1000:G3} km deep. {Lengths}");
        else if (solids.Find(solid => solid is { Top: > 0 and < 1000, Layer: { Vs: > 4200, Vp: > 7600 } }) is { Top: > 0 } rock)
            yield return Invariant($"Rock as fast as the mantle lies {rock.Top:G3} m deep. {Lengths}");

        const string Units = "Check their unit, and whether they are meant as frequencies.";
        if (model.Length < 3 || periods.Length < 2)
            yield break;
        if (periods[0] > 40 * time)
            yield return $"Every period is too long to feel the layers, so the curves are those of the half-space. {Units}";
        else if (periods[^1] < 0.2 * solids[0].Layer.Thickness / solids[0].Layer.Vs)
            yield return $"Every period is too short to reach beneath the top layer. {Units}";
    }
}
