using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>
/// Love waves in a sphere, by fourth-order Runge-Kutta steps on the toroidal equations (Takeuchi and Saito, 1972). With both
/// variables multiplied by r, they are W′ = 2W / r + T / L and T′ = ((l − 1)(l + 2) N / r² − ρω²) W − 2T / r.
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
        var steps = mesh.Steps(index);
        if (steps.IsEmpty)
            return;

        // (l − 1)(l + 2) = (l + ½)² − 9/4, and l + ½ = kR.
        TV one = TV.Broadcast(1), half = TV.Broadcast(0.5), twist = TV.Broadcast(2 * Stack.Curvature) / trial.Wavenumber;
        var shear = layer.N * trial.SlownessSquared * (one - twist * twist * TV.Broadcast(9.0 / 16));
        TV b = layer.InverseL * trial.VelocitySquared, extra = mesh.Extra(index, layer.Thickness);
        TV depth = layer.Top + mesh.Covered(index) + extra, lower = Stretch(depth);
        for (int i = steps.Length - 1; i >= 0; i--)
        {
            TV step = i == 0 ? steps[0] + extra : steps[i], middle = Stretch(depth - step * half), upper = Stretch(depth -= step);
            TV h = step * trial.Wavenumber, h2 = h * half, w = minors.D, t = minors.P;
            TV a0 = twist * lower, a1 = twist * middle, a2 = twist * upper;
            TV c0 = shear * lower * lower - layer.Rho, c1 = shear * middle * middle - layer.Rho;
            var c2 = shear * upper * upper - layer.Rho;
            TV w1 = a0 * w + b * t, t1 = c0 * w - a0 * t, x = TV.MultiplyAdd(h2, w1, w), y = TV.MultiplyAdd(h2, t1, t);
            TV w2 = a1 * x + b * y, t2 = c1 * x - a1 * y;
            (x, y) = (TV.MultiplyAdd(h2, w2, w), TV.MultiplyAdd(h2, t2, t));
            TV w3 = a1 * x + b * y, t3 = c1 * x - a1 * y, h6 = h * TV.Broadcast(1.0 / 6);
            (x, y) = (TV.MultiplyAdd(h, w3, w), TV.MultiplyAdd(h, t3, t));
            minors.D = TV.MultiplyAdd(h6, w1 + (w2 + w3) * TV.Broadcast(2) + (a2 * x + b * y), w);
            minors.P = TV.MultiplyAdd(h6, t1 + (t2 + t3) * TV.Broadcast(2) + (c2 * x - a2 * y), t);
            minors.Poles += Opposed(minors.D, w) & one;
            minors.LogScale -= h * TV.Sqrt(TV.Max(b * c1, default));
            lower = upper;
            if (i % 32 == 31)
                minors.Normalise();
        }
    }
}
