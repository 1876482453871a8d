using Terrane.Earth;
using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>
/// The squeezing test (Lerner-Lam and Jordan, 1987): invert with a region held at the starting model, so that the rest takes up
/// all that it can, and then free it. Structure that moves into the region even so, and lowers χ², is required by the picks.
/// </summary>
/// <param name="Squeezed">The model with the region held. <see cref="Field.Recovered"/> is its change from the start.</param>
/// <param name="Freed">The model after it was freed. <see cref="Field.Recovered"/> is its change from the squeezed one.</param>
/// <param name="SqueezedChi2">The fit with the region held.</param>
/// <param name="FreedChi2">The fit after it was freed.</param>
/// <param name="Change">The RMS change in the region's nodes with rays when it was freed, as a fraction of velocity.</param>
internal sealed record SqueezeTest(
    VelocityModel Squeezed, VelocityModel Freed, double SqueezedChi2, double FreedChi2, double Change)
{
    /// <summary>The depth below the datum, m, above which half of all ray length lies.</summary>
    public static double UsualDepth(FinishedRun finished)
    {
        IEnumerable<(double Z, double Length)> NodesOf(Layer layer, int k) => layer.Fields[Field.Coverage]
            .Select((length, node) => (finished.Model.FromGrid(k, layer.Grid.Node(node)).Z, (double)length));

        var nodes = finished.Model.Layers.Index().Where(layer => layer.Item.Fields.ContainsKey(Field.Coverage))
            .SelectMany(layer => NodesOf(layer.Item, layer.Index))
            .OrderBy(node => node.Z).ToList();
        double remaining = nodes.Sum(node => node.Length) / 2;
        return nodes.First(node => (remaining -= node.Length) <= 0).Z;
    }

    /// <param name="finished">The run.</param>
    /// <param name="isHeld">Whether a place, in the picks' coordinates, is in the region.</param>
    /// <param name="run">The workers.</param>
    public static SqueezeTest Run(FinishedRun finished, Func<Position, bool> isHeld, RunContext run)
    {
        finished.RequireTimes("squeezing test");
        double Inside(int _, Point3 point) => isHeld(finished.Model.Frame.ToWorld(point)) ? 1 : 0;
        double[] inside = finished.Fill(Inside, Inside);
        int[] held = [.. Enumerable.Range(0, inside.Length).Where(j => inside[j] > 0)];
        if (held.Length == 0)
            throw new InputException("The region to hold has no nodes in it.", "Check its depths and their unit.");

        // The squeezed run keeps the run's own λ: a search would roughen the rest without limit to make up for the region.
        double? smoothing = double.IsNaN(finished.Smoothing) ? null : finished.Smoothing;
        var problem = finished.Problem with { Settings = finished.Problem.Settings with { Smoothing = smoothing } };
        var loop = new InversionLoop(problem, run, held);
        var squeezed = loop.Run().Final;
        var freed = new InversionLoop(problem, run).Run(squeezed.State.Values).Final;

        double[] first = [.. squeezed.State.Values.Zip(loop.Unknowns.Of(problem.Start), (a, b) => a - b)];
        double[] second = [.. freed.State.Values.Zip(squeezed.State.Values, (a, b) => a - b)];
        VelocityModel Marked(Fit fit, double[] change)
        {
            var layers = fit.State.Model.Layers
                .Zip(finished.Model.Layers, (layer, own) => layer with { Fields = own.Fields.SetItems(layer.Fields) });
            return finished.Mark(fit.State.Model.With(layers), Field.Recovered, change, 100);
        }

        bool[] covered = finished.Covered();
        double[] isVelocity = finished.Fill((_, _) => 1, (_, _) => 0);
        double released = Statistics.Rms(held.Where(j => covered[j] && isVelocity[j] > 0).Select(j => second[j]));
        return new(Marked(squeezed, first), Marked(freed, second), squeezed.Chi2, freed.Chi2, released);
    }
}
