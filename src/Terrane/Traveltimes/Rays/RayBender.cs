using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Terrane.Earth;

namespace Terrane.Traveltimes;

/// <summary>
/// Bends a ray to the least time near it, by damped Newton steps (the bending method of Julian and Gubbins, 1977).
/// </summary>
/// <remarks>
/// Each point moves in two directions across the ray: one in its vertical plane and one out of it. The ray acts as a string
/// under tension s, so each direction has a tridiagonal Hessian, s/ℓ between neighbours. A trilinear model has kinks
/// and no second derivatives, so the medium's own stiffness is learnt from how its gradient changed over the last step.
/// </remarks>
internal sealed class RayBender
{
    private const int MostSteps = 24;

    /// <summary>A leg may lose at most this part of its length in one step, or it could turn inside out.</summary>
    private const double MostShrinkage = 0.8;

    private List<RayNode> trial = [];
    private Freedom[] inPlane = [], sideways = [];
    private Point3[] moves = [], tangents = [];
    private double[] legLengths = [];

    /// <summary>
    /// Bends until a step gains less than the tolerance, s. False if it stopped because the points need respacing.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Bend(Ray ray, PathTime path, double tolerance)
    {
        int count = ray.Chain.Count;
        if (moves.Length < count)
        {
            (inPlane, sideways) = (new Freedom[2 * count], new Freedom[2 * count]);
            (moves, tangents, legLengths) = (new Point3[2 * count], new Point3[2 * count], new double[2 * count]);
        }

        Array.Clear(inPlane, 0, count);
        Array.Clear(sideways, 0, count);
        CollectionsMarshal.SetCount(trial, count);
        double time = path.Evaluate(ray.Nodes), stride = 1;
        MeasureLegs(ray.Nodes, record: true);
        for (int step = 0; step < MostSteps; step++)
        {
            double promised = Propose(ray.Nodes, path);
            if (!(promised * stride > tolerance / 2))
                break;

            var moved = CollectionsMarshal.AsSpan(trial);
            Move(ray.Nodes, moved, Math.Min(stride, Slide(ray.Nodes)), path.Medium.Grid.Metric);
            double gain = time - path.Evaluate(moved);
            Learn(ray.Nodes, moved, path.Medium.Grid.IsFlat);
            if (!(gain > 0))
            {
                if (Folds(ray.Nodes))
                    return false;
                stride *= 0.4;
                continue;
            }

            (ray.Chain, trial, time) = (trial, ray.Chain, time - gain);
            if (!MeasureLegs(ray.Nodes, record: false))
                return false;
            stride = gain > 0.3 * promised * stride ? Math.Min(1, 2 * stride) : stride * 0.7;
        }

        return true;
    }

    /// <summary>Whether the chain doubles back within a leg. Moves across the ray cannot undo that.</summary>
    private static bool Folds(Span<RayNode> nodes)
    {
        for (int i = 1; i + 1 < nodes.Length; i++)
        {
            if (!nodes[i].EndsLeg && nodes[i - 1].Direction.Dot(nodes[i].Direction) < 0)
                return true;
        }

        return false;
    }

    /// <summary>Records each leg's length, or says whether all are still near what was recorded.</summary>
    private bool MeasureLegs(Span<RayNode> nodes, bool record)
    {
        double length = 0;
        for (int start = 0, end = 1; end < nodes.Length; end++)
        {
            length += nodes[end - 1].Length;
            if (!nodes[end].EndsLeg)
                continue;
            if (record)
                legLengths[start] = length;
            else if (end - start > 1 && (length > 1.7 * legLengths[start] || length < 0.3 * legLengths[start]))
                return false;
            (start, length) = (end, 0);
        }

        return true;
    }

    /// <summary>Works out the Newton step of every point, and returns the time that it should gain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Propose(Span<RayNode> nodes, PathTime path)
    {
        var grid = path.Medium.Grid;
        var chord = (nodes[^1].Point - nodes[0].Point).Times(grid.Metric.ScaleAt(nodes[0].Point));
        var forward = chord.Range > 0 ? 1 / chord.Range * (chord with { Z = 0 }) : new(1, 0, 0);
        var across = new Point3(-forward.Y, forward.X, 0);
        for (int i = 0; i < nodes.Length; i++)
        {
            ref var node = ref nodes[i];
            var scale = grid.Metric.ScaleAt(node.Point);
            int before = Math.Max(i - 1, 0), after = Math.Min(i, nodes.Length - 2);
            var tangent = tangents[i] = 0.5 * (nodes[before].Direction + nodes[after].Direction);
            var pull = grid.Metric.PerMetre(node.Pull, node.Point);
            Point3 first = new(-forward.X * tangent.Z, -forward.Y * tangent.Z, forward.Dot(tangent)), second = across;
            if (node.Kind == NodeKind.End)
            {
                bool enters = i == 0 && path.Outside is not null;
                (first, second) = enters ? (InFace(first, node, grid), InFace(second, node, grid)) : default;
            }
            else if (node.Surface >= 0 && (node.Kind != NodeKind.Free || IsPressed(node)))
            {
                var slope = node.Slope.Over(scale) with { Z = 0 };
                var alongSurface = forward with { Z = forward.Dot(slope) };
                bool slides = node.Kind == NodeKind.Corner && !IsPastEnd(node, alongSurface, path);
                (first, second) = (slides ? alongSurface : default, across with { Z = across.Dot(slope) });
            }

            (inPlane[i].Direction, inPlane[i].Pull) = (first, pull.Dot(first));
            (sideways[i].Direction, sideways[i].Pull) = (second, pull.Dot(second));
            moves[i] = default;
        }

        return Solve(nodes, inPlane) + (grid.IsFlat ? 0 : Solve(nodes, sideways));
    }

    /// <summary>Whether a free point on its layer's edge is being pulled out of the layer.</summary>
    private static bool IsPressed(in RayNode node) =>
        (node.Pull.Z - node.Pull.X * node.Slope.X - node.Pull.Y * node.Slope.Y) * node.Slope.Z <= 0;

    /// <summary>Whether a reflection point has come to the end of a floating reflector, and would go further.</summary>
    private static bool IsPastEnd(in RayNode node, Point3 along, PathTime path)
    {
        if (node.Surface != path.Reflector)
            return false;

        var next = node.Point - Math.CopySign(1e-6 * path.Medium.Grid.Finest, node.Pull.Dot(along)) * along;
        return !path.Medium.Model.SurfaceAt(node.Surface).Spans(next.X, next.Y);
    }

    /// <summary>The move within the grid's face that shifts an entering ray as a given move across it would.</summary>
    private static Point3 InFace(Point3 move, in RayNode entry, PropagationGrid grid)
    {
        var (point, near) = (entry.Point, 0.5 * grid.Spacing);
        var normal = point.Z > grid.High.Z - near.Z ? new Point3(0, 0, 1)
            : Math.Min(point.X - grid.Low.X, grid.High.X - point.X) < near.X ? new(1, 0, 0) : new(0, 1, 0);
        double incidence = entry.Direction.Dot(normal);
        return Math.Abs(incidence) < 0.1 ? default : move - move.Dot(normal) / incidence * entry.Direction;
    }

    /// <summary>Solves one direction's tridiagonal system by the Thomas algorithm, and adds the result to the moves.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Solve(Span<RayNode> nodes, Freedom[] freedoms)
    {
        double diagonal = 0, coupling = 0, ratio = 0, partial = 0;
        for (int i = 0; i < nodes.Length; i++)
        {
            ref var node = ref nodes[i];
            ref var here = ref freedoms[i];
            double nextDiagonal = 0, nextCoupling = 0, bow = node.After.Gradient.Dot(here.Direction);
            if (i + 1 < nodes.Length)
            {
                // A leg of one segment, in a thin layer, is far from quadratic: a little stiffness along it keeps steps safe.
                var next = freedoms[i + 1].Direction;
                double tension = node.After.Slowness / node.Length, slack = node.EndsLeg && nodes[i + 1].EndsLeg ? 0.8 : 1 - 1e-6;
                double alongHere = here.Direction.Dot(node.Direction), alongNext = next.Dot(node.Direction);
                diagonal += tension * (here.Direction.Dot(here.Direction) - slack * alongHere * alongHere);
                nextDiagonal = tension * (next.Dot(next) - slack * alongNext * alongNext);
                nextCoupling = -tension * (here.Direction.Dot(next) - slack * alongHere * alongNext);
                if (node.Kind == NodeKind.Free)
                    diagonal += node.Length * bow * bow / node.After.Slowness;
            }

            double pivot = diagonal + here.Stiffness - coupling * ratio, inverse = pivot > 1e-300 ? 1 / pivot : 0;
            partial = here.Step = (-here.Pull - coupling * partial) * inverse;
            ratio = here.Ratio = nextCoupling * inverse;
            (diagonal, coupling) = (nextDiagonal, nextCoupling);
        }

        double gain = 0, step = 0;
        for (int i = nodes.Length - 1; i >= 0; i--)
        {
            step = freedoms[i].Step - freedoms[i].Ratio * step;
            moves[i] += step * freedoms[i].Direction;
            gain -= step * freedoms[i].Pull / 2;
        }

        return gain;
    }

    /// <summary>
    /// Slides each leg's points along it to follow its corners. Returns the longest stride that keeps legs whole.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Slide(Span<RayNode> nodes)
    {
        double stride = 1, length = 0;
        for (int start = 0, end = 1; end < nodes.Length; end++)
        {
            length += nodes[end - 1].Length;
            if (!nodes[end].EndsLeg)
                continue;

            double first = moves[start].Dot(nodes[start].Direction), last = moves[end].Dot(nodes[end - 1].Direction), covered = 0;
            if (end - start > 1 && first - last > MostShrinkage * length)
                stride = Math.Min(stride, MostShrinkage * length / (first - last));
            for (int i = start + 1; i < end && (first != 0 || last != 0); i++)
            {
                covered += nodes[i - 1].Length;
                moves[i] += (first + (last - first) * covered / length) * tangents[i];
            }

            (start, length) = (end, 0);
        }

        return stride;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move(Span<RayNode> nodes, Span<RayNode> moved, double stride, Metric metric)
    {
        for (int i = 0; i < nodes.Length; i++)
        {
            ref RayNode from = ref nodes[i], to = ref moved[i];
            bool lifts = from.Kind == NodeKind.Free && inPlane[i].Direction.Z != 0;
            to.Point = from.Point + stride * metric.PerMetre(moves[i], from.Point);
            (to.Layer, to.Kind, to.Surface, to.Slope) = (from.Layer, from.Kind, lifts ? -1 : from.Surface, from.Slope);
        }
    }

    /// <summary>Estimates the medium's stiffness at each point, as the change of its gradient over the last move.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Learn(Span<RayNode> before, Span<RayNode> after, bool flat)
    {
        const double Memory = 0.3;
        for (int i = 1; i + 1 < before.Length; i++)
        {
            ref RayNode from = ref before[i], to = ref after[i];
            var move = to.Point - from.Point;
            var change = from.Kind == NodeKind.Free
                ? from.Length * (to.After.Gradient - from.After.Gradient)
                : from.Pull.Z * (to.Slope - from.Slope) with { Z = 0 };
            double inverse = 1 / (move.Dot(move) + 1e-300);
            ref Freedom first = ref inPlane[i], second = ref sideways[i];
            double curvature = change.Dot(first.Direction) * move.Dot(first.Direction) * inverse;
            first.Stiffness = double.MaxNative(Memory * first.Stiffness, curvature);
            if (!flat)
            {
                curvature = change.Dot(second.Direction) * move.Dot(second.Direction) * inverse;
                second.Stiffness = double.MaxNative(Memory * second.Stiffness, curvature);
            }
        }
    }

    /// <summary>One direction in which one point may move; a zero direction holds it.</summary>
    private struct Freedom
    {
        public Point3 Direction;
        public double Pull, Stiffness, Step, Ratio;
    }
}
