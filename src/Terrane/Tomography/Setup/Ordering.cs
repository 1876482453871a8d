using Terrane.Earth;

namespace Terrane.Tomography;

/// <summary>Keeps boundaries from crossing, and floating reflectors inside the rock.</summary>
internal static class Ordering
{
    /// <summary>The model with its movable boundaries pushed back into order. Two that meet share the difference.</summary>
    /// <param name="model">The model. Its movable boundaries have the same nodes as each other.</param>
    /// <param name="movable">Whether the boundary with this number may move.</param>
    public static VelocityModel Enforce(VelocityModel model, Func<int, bool> movable)
    {
        Surface[] all = [.. model.Boundaries.Select(surface => surface with { Depths = [.. surface.Depths] })];
        int[] free = [.. Enumerable.Range(1, all.Length - 2).Where(movable)];
        foreach (int k in free.Where(k => free.Contains(k - 1)))
        {
            for (int node = 0; node < all[k].Depths.Length; node++)
                all[k - 1].Depths[node] = Math.Min(all[k - 1].Depths[node], (all[k - 1].Depths[node] + all[k].Depths[node]) / 2);
        }

        foreach (int k in free)
            Confine(all[k], all[k - 1], all[Enumerable.Range(k + 1, all.Length).First(below => !free.Contains(below))]);

        Surface[] reflectors = [.. model.Reflectors.Select(surface => surface with { Depths = [.. surface.Depths] })];
        foreach (var reflector in reflectors)
            Confine(reflector, model.Ground, all[^1]);
        return model.With(tops: all[..^1], reflectors: reflectors);
    }

    private static void Confine(Surface surface, Surface above, Surface below)
    {
        double highest = above.Depths.Max(), lowest = below.Depths.Min();
        for (int node = 0; node < surface.Depths.Length; node++)
        {
            ref double depth = ref surface.Depths[node];
            if (depth > lowest)
                depth = Math.Min(depth, Near(below, surface, node).Min());
            if (depth < highest)
                depth = Math.Max(depth, Near(above, surface, node).Max());
        }
    }

    /// <summary>The depths of another surface that one node must clear, so that the cells round it clear them too.</summary>
    private static IEnumerable<double> Near(Surface other, Surface surface, int node)
    {
        static IEnumerable<double> Places(Axis own, Axis theirs, int index)
        {
            if (own.Count == 1)
                return theirs.Nodes;
            if (theirs.Count == 1 || (own.Count, own.First, own.Last) == (theirs.Count, theirs.First, theirs.Last))
                return [own[index]];

            double from = own[Math.Max(index - 1, 0)], to = own[Math.Min(index + 1, own.Count - 1)];
            var between = theirs.Nodes.Skip(theirs.Locate(from).Index).TakeWhile(place => place < to);
            return [from, to, .. between.Where(place => place > from)];
        }

        return from x in Places(surface.X, other.X, node / surface.Y.Count)
               from y in Places(surface.Y, other.Y, node % surface.Y.Count)
               select other.DepthAt(x, y);
    }
}
