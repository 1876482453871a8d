using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.Traveltimes;

/// <summary>
/// The upwind update of one node for all lanes, with what is constant down a column worked out once.
/// </summary>
/// <remarks>
/// With T = r τ and d the offset from the source along an axis of spacing h, a one-sided difference gives
/// ∂T = (r/h) ((α + q) τ − β), where q = h d / r²; α = 1 and β = τ₁ to first order, α = 3/2 and β = 2τ₁ − τ₂/2 to second
/// (Treister and Haber, 2016). The eikonal equation becomes Σ w max(τ − θ, 0)² = s²/r², with θ = β / (α + q) and
/// w = ((α + q)/h)². Without factoring, r = 1 and q = 0. Lengths are in units of the grid's finest spacing.
/// </remarks>
internal readonly unsafe struct SweepStencil<T>
    where T : unmanaged, ILanes<T, float>
{
    private readonly T offsetX, offsetY, offsetZ, rangeSquared;
    private readonly float spacingX, spacingY, spacingZ, factored, toleranceSquared, rise;
    private readonly nint strideX, strideY;

    /// <param name="field">The times.</param>
    /// <param name="offsets">The column's <see cref="SourceOffsets"/>.</param>
    /// <param name="onlyFall">Whether a time may no longer rise.</param>
    /// <param name="tolerance">The part of the time across a cell that a change must be to count.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SweepStencil(TimeField field, ReadOnlySpan<float> offsets, bool onlyFall, float tolerance)
    {
        var grid = field.Grid;
        (spacingX, spacingY, spacingZ) = (offsets[^3], offsets[^2], offsets[^1]);
        (strideX, strideY) = (grid.StrideX * T.Count, grid.IsFlat ? 0 : grid.StrideY * T.Count);
        (factored, toleranceSquared, rise) = (field.IsFactored ? 1 : 0, tolerance * tolerance, onlyFall ? 0 : TimeField.Unknown);
        (offsetX, offsetY, offsetZ) = (T.Load(in offsets[0]), T.Load(in offsets[T.Count]), T.Load(in offsets[2 * T.Count]));
        rangeSquared = offsetX * offsetX + offsetY * offsetY + T.Broadcast(field.IsFactored ? 1e-6f : 1);
    }

    /// <summary>Updates a node. Returns a bit for each neighbour that must be looked at again: −z, +z, −x, +x, −y, +y.</summary>
    /// <param name="node">The node's lanes.</param>
    /// <param name="slowness">Its slowness, s/m.</param>
    /// <param name="iz">Its place in the column.</param>
    /// <param name="shrink">How horizontal spacings there compare with those at the surface.</param>
    /// <param name="seed">Its seeds, if it has any.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    [SkipLocalsInit]
    public int Update(float* node, float slowness, int iz, float shrink, ReadOnlySpan<float> seed)
    {
        float hx = spacingX * shrink, hy = spacingY * shrink, s = slowness * (float)(1 / TimeField.SlownessUnit);
        T down = offsetZ + T.Broadcast(iz * spacingZ * factored);
        T inverseSquare = T.Broadcast(1) / T.MultiplyAdd(down, down, rangeSquared);
        T target = T.Broadcast(s * s) * inverseSquare, factor = inverseSquare * T.Broadcast(factored);

        T nearest = T.Broadcast(TimeField.Unknown), thetaY = nearest, weightY = default;
        Upwind(node, strideX, offsetX, hx, factor, ref nearest, out T thetaX, out T weightX);
        if (strideY != 0)
            Upwind(node, strideY, offsetY, hy, factor, ref nearest, out thetaY, out weightY);
        Upwind(node, T.Count, down, spacingZ, factor, ref nearest, out T thetaZ, out T weightZ);

        T old = T.Load(in *node);
        T updated = Root(thetaX, weightX, thetaY, weightY, thetaZ, weightZ, target);
        updated = T.Select(nearest < T.Broadcast(TimeField.Known), T.Min(updated, old + T.Broadcast(rise)), old);
        if (!seed.IsEmpty)
        {
            T given = T.Load(in seed[0]);
            updated = factored == 0 ? T.Min(given, updated) : T.Select(given < T.Broadcast(TimeField.Known), given, updated);
        }

        T.Store(updated, ref *node);
        T change = updated - old;
        T changed = change * change > target * T.Broadcast(toleranceSquared);
        if (!T.Any(changed))
            return 0;

        T earliest = T.Select(changed, T.Min(updated, old), T.Broadcast(float.MaxValue));
        int wake = Downwind(node, T.Count, down, spacingZ, factor, earliest)
            | (Downwind(node, strideX, offsetX, hx, factor, earliest) << 2);
        return strideY == 0 ? wake : wake | (Downwind(node, strideY, offsetY, hy, factor, earliest) << 4);
    }

    /// <summary>θ and w along one axis, from whichever side the wave reaches first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Upwind(
        float* node, nint stride, T offset, float spacing, T factor, ref T nearest, out T theta, out T weight)
    {
        T h = T.Broadcast(spacing), q = h * offset * factor;
        T before = T.Load(in node[-stride]), after = T.Load(in node[stride]);
        T fromBefore = T.MultiplyAdd(before, -q, before) < T.MultiplyAdd(after, q, after);
        T first = T.Select(fromBefore, before, after);
        T second = T.Select(fromBefore, T.Load(in node[-2 * stride]), T.Load(in node[2 * stride]));
        q = T.Select(fromBefore, q, -q);
        nearest = T.Min(nearest, first);

        T half = (second <= T.MultiplyAdd(first, q, first)) & T.Broadcast(0.5f);
        T slope = T.Broadcast(1) + q + half;
        T beta = T.MultiplyAdd(half, first + first - second, first);

        // The two nodes either side of the source each need the other. Until one is known, take τ as level between them.
        T alone = (first > T.Broadcast(TimeField.Known)) & (T.Abs(offset) < h);
        theta = T.Select(alone, default, beta / slope);
        slope = T.Select(alone, q, slope) * T.Broadcast(1 / spacing);
        weight = slope * slope;
    }

    /// <summary>The root of Σ w max(τ − θ, 0)² = target, with no sorting and one square root.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Root(T x, T weightX, T y, T weightY, T z, T weightZ, T target)
    {
        // An axis takes part if the sum at its own θ is still short of the target.
        T xy = x - y, xz = x - z, yz = y - z;
        T xyUp = T.Max(xy, default), xzUp = T.Max(xz, default), yzUp = T.Max(yz, default);
        T xy2 = xy * xy, xz2 = xz * xz, yz2 = yz * yz;
        T xyDown = xy - xyUp, xzDown = xz - xzUp, yzDown = yz - yzUp;
        T wx = (T.MultiplyAdd(weightY * xyUp, xy, weightZ * xzUp * xz) < target) & weightX;
        T wy = (T.MultiplyAdd(weightX * xyDown, xy, weightZ * yzUp * yz) < target) & weightY;
        T wz = (T.MultiplyAdd(weightX * xzDown, xz, weightY * yzDown * yz) < target) & weightZ;

        // Lagrange's identity gives the discriminant from differences, which single precision can afford.
        T total = wx + wy + wz;
        T spread = T.MultiplyAdd(wz, T.MultiplyAdd(wx, xz2, wy * yz2), wx * wy * xy2);
        T root = T.Sqrt(T.Max(total * target - spread, default));

        // The next node waits for this one, so the division runs beside the square root and not after it.
        T inverse = T.Broadcast(1) / T.Max(total, T.Broadcast(1e-30f));
        return T.MultiplyAdd(root, inverse, T.MultiplyAdd(wx, x, T.MultiplyAdd(wy, y, wz * z)) * inverse);
    }

    /// <summary>A bit for each of the two neighbours along an axis whose update would use this node.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Downwind(float* node, nint stride, T offset, float spacing, T factor, T earliest)
    {
        T h = T.Broadcast(spacing), scale = h * factor;
        T before = T.Load(in node[-stride]), after = T.Load(in node[stride]);
        bool wakeBefore = T.Any(T.MultiplyAdd(before, (h - offset) * scale, before) > earliest);
        bool wakeAfter = T.Any(T.MultiplyAdd(after, (h + offset) * scale, after) > earliest);
        return (wakeBefore ? 1 : 0) | ((wakeAfter ? 1 : 0) << 1);
    }
}
