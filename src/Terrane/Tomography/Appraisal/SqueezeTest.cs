using Terrane.Earth;
using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>
/// The squeezing test (Lerner-Lam and Jordan, 1987): invert with a region held at the starting model, so that the rest takes up
/// all that it can, and then free it. The picks require structure in the region only if the rest cannot fit them.
/// </summary>
/// <param name="Squeezed">The model with the region held. <see cref="Field.Recovered"/> is its change from the start.</param>
/// <param name="Freed">The model after it was freed. <see cref="Field.Recovered"/> is its change from the squeezed one.</param>
/// <param name="SqueezedChi2">The fit with the region held.</param>
/// <param name="FreedChi2">The fit after it was freed.</param>
/// <param name="Change">The RMS change in the region's nodes with rays when it was freed, as a fraction of velocity.</param>
internal sealed record SqueezeTest(
    VelocityModel Squeezed, VelocityModel Freed, double SqueezedChi2, double FreedChi2, double Change)
{
    /// <summary>Whether freeing the region lowers χ² by more than chance would, from a fit that was short of the run's.</summary>
    public bool IsRequired { get; private init; }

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
    /// <param name="smoothing">A fixed λ; null to search for one.</param>
    /// <param name="run">The workers.</param>
    public static SqueezeTest Run(FinishedRun finished, Func<Position, bool> isHeld, double? smoothing, RunContext run)
    {
        finished.RequireTimes("squeezing test");
        double Inside(int _, Point3 point) => isHeld(finished.Model.Frame.ToWorld(point)) ? 1 : 0;
        double[] inside = finished.Fill(Inside, Inside);
        int[] held = [.. Enumerable.Range(0, inside.Length).Where(j => inside[j] > 0)];
        if (held.Length == 0)
            throw new InputException("The region to hold has no nodes in it.", "Check its depths and their unit.");

        // The same anomaly is rougher in less room, so under the run's own λ any region would seem to be needed.
        double target = finished.NoiseScale * finished.NoiseScale;
        var problem =
            finished.Problem with { Settings = finished.Problem.Settings with { Smoothing = smoothing, TargetChi2 = target } };
        var loop = new TravelTimeInversion(problem, run, held);
        var squeezed = loop.Run().Final;
        var freed = new TravelTimeInversion(problem, run).Run(squeezed.State.Values).Final;

        double[] first = [.. squeezed.State.Values.Zip(loop.Unknowns.Of(problem.Start), (a, b) => a - b)];
        double[] second = [.. freed.State.Values.Zip(squeezed.State.Values, (a, b) => a - b)];
        VelocityModel Marked(Fit fit, double[] change)
        {
            var layers = ((State)fit.State).Model.Layers
                .Zip(finished.Model.Layers, (layer, own) => layer with { Fields = own.Fields.SetItems(layer.Fields) });
            return finished.Mark(((State)fit.State).Model.With(layers), Field.Recovered, change, 100);
        }

        bool[] covered = finished.Covered();
        double[] isVelocity = finished.Fill((_, _) => 1, (_, _) => 0);
        double released = Statistics.Rms(held.Where(j => covered[j] && isVelocity[j] > 0).Select(j => second[j]));
        return new(Marked(squeezed, first), Marked(freed, second), squeezed.Chi2, freed.Chi2, released)
        {
            IsRequired =
                squeezed.TrustedChi2 > Math.Max(target, freed.TrustedChi2) * (1 + 2 * Math.Sqrt(2.0 / squeezed.Predicted)),
        };
    }
}
