using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>
/// Love waves in a sphere, by fourth-order steps on the toroidal equations (Takeuchi and Saito, 1972). With both
/// variables multiplied by r, they are W′ = 2W / r + T / L and T′ = ((l − 1)(l + 2) N / r² − ρω²) W − 2T / r. They are
/// stepped as <see cref="RadialStep{TV}"/> says.
/// </summary>
internal sealed class SphericalLove<TV>(LayerStack<TV> stack) : FlatLove<TV>(stack)
    where TV : unmanaged, ILanes<TV, double>
{
    private readonly DepthMesh<TV> mesh = new(stack, WaveType.Love);

    public override void Reset() => mesh.Reset();

    public override void Prepare(in Trial<TV> trial) => mesh.Prepare(this, trial);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Cross(int index, in Moduli<TV> layer, in Trial<TV> trial, ref Minors<TV> minors)
    {
        var steps = mesh.Steps(index, layer, out var depth, out var extra);
        for (int i = steps.Length - 1; i >= 0; i--)
        {
            TV one = TV.Broadcast(1), thickness = i == 0 ? steps[0] + extra : steps[i];
            var step = new RadialStep<TV>(depth, thickness, layer.Rho, trial, Stack.Curvature);

            // The matrix is [a, b; c, −a], whose square is a number. (l − 1)(l + 2) = (l + ½)² − 9/4, and l + ½ = kR.
            TV twist = step.Bend * TV.Broadcast(1.5), a = twist * step.Length;
            var b = layer.InverseL * trial.VelocitySquared * step.Length;
            var c = (layer.N * trial.SlownessSquared * (one - twist * twist) - layer.Rho * step.RadiusSquared) * step.Length;
            TV square = TV.MultiplyAdd(a, a, b * c), cosh = Series(square, 2, 24, 720), sinh = Series(square, 6, 120, 5040);

            TV w = minors.D, t = TV.MultiplyAdd(step.Shear, w, minors.P);
            var above = TV.MultiplyAdd(sinh, TV.MultiplyAdd(a, w, b * t), cosh * w);
            minors.P = TV.MultiplyAdd(sinh, c * w - a * t, cosh * t) - step.Shear * above;
            minors.D = above;
            minors.Poles += Opposed(above, w) & one;
            minors.LogScale -= TV.Sqrt(TV.Max(square, default));
            depth -= thickness;
            if (i % 32 == 31)
                minors.Normalise();
        }
    }

    /// <summary>1 + y / first + y² / second + y³ / third.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TV Series(TV y, double first, double second, double third) => TV.MultiplyAdd(
        TV.MultiplyAdd(TV.MultiplyAdd(y, TV.Broadcast(1 / third), TV.Broadcast(1 / second)), y, TV.Broadcast(1 / first)), y,
        TV.Broadcast(1));
}
