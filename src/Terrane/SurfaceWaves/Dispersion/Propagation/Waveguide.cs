using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>
/// One wave type in a stack of layers. The decaying motion is carried up from the half-space, counting the poles of its
/// impedance; those and the negative eigenvalues of the impedance at the surface add up to the number of modes slower than
/// the trial (Wittrick and Williams, 1971). So a mode is found by its number, and none can be stepped over.
/// </summary>
internal abstract class Waveguide<TV>(LayerStack<TV> stack)
    where TV : unmanaged, ILanes<TV, double>
{
    public LayerStack<TV> Stack { get; } = stack;

    /// <summary>The mode sought, from 0. Counts far above it need not be exact.</summary>
    public int Mode { get; set; }

    /// <summary>The topmost layer that the wave moves.</summary>
    public virtual int First => 0;

    /// <summary>How many of the minors are in use.</summary>
    public abstract int Components { get; }

    /// <summary>The position of the minor that vanishes at a mode: the traction at the surface.</summary>
    public abstract int SurfaceMinor { get; }

    /// <summary>The fastest trapped wave, in m/s.</summary>
    public abstract TV CutOff(TV omega);

    /// <summary>The motion that decays into the half-space.</summary>
    public abstract Minors<TV> Start(in Moduli<TV> halfSpace, in Trial<TV> trial);

    /// <summary>Carries the minors from the bottom of a layer to its top. It is linear in them.</summary>
    public abstract void Cross(int index, in Moduli<TV> layer, in Trial<TV> trial, ref Minors<TV> minors);

    /// <summary>Drops whatever was prepared for earlier trials, so that a result depends on its inputs alone.</summary>
    public virtual void Reset()
    {
    }

    /// <summary>Makes ready to cross the layers at this trial and those near it.</summary>
    public virtual void Prepare(in Trial<TV> trial)
    {
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Secular<TV> Evaluate(TV omega, TV velocity)
    {
        var trial = new Trial<TV>(omega, velocity);
        Prepare(trial);
        var layers = Stack.Moduli.Span;
        var minors = Start(layers[Stack.Last], trial);
        for (int i = Stack.Curvature > 0 ? Stack.Last : Stack.Last - 1, first = First; i >= first; i--)
        {
            Cross(i, layers[i], trial, ref minors);
            if (i % 8 == 7)
                minors.Normalise();
            if (i == Stack.FirstBelowWater && i > first)
                minors.Reconcile();
        }

        return new(Minors<TV>.At(ref minors, SurfaceMinor), minors.LogScale, minors.Poles + NegativeEigenvalues(minors));
    }

    /// <summary>The mask of lanes where the two differ in sign.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static TV Opposed(TV a, TV b) => (a < default(TV)) ^ (b < default(TV));

    /// <summary>The modes that freeing the surface adds to <see cref="Minors{TV}.Poles"/>.</summary>
    protected abstract TV NegativeEigenvalues(in Minors<TV> surface);

    /// <summary>R / r at a depth: how much the horizontal wavenumber has grown since the surface.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected TV Stretch(TV depth) => TV.Broadcast(1) / TV.MultiplyAdd(depth, TV.Broadcast(-Stack.Curvature), TV.Broadcast(1));

    /// <summary>
    /// The cut-off of a half-space with this limiting velocity. A higher mode within a millionth of it reaches a hundred
    /// wavelengths down and is a body wave in all but name, so it counts as cut off. In a sphere, l stays above 2.
    /// </summary>
    protected TV CutOff(TV omega, TV limitSquared)
    {
        ref readonly var halfSpace = ref Stack.Moduli[Stack.Last];
        var limit = TV.Sqrt(limitSquared) * Stretch(halfSpace.Top + halfSpace.Thickness) * TV.Broadcast(
            Mode > 0 ? 1 - 1e-6 : 1 - 1e-15);
        return Stack.Curvature > 0
            ? TV.Min(TV.Min(limit, omega * TV.Broadcast(0.4 / Stack.Curvature)), Ceiling(omega, limitSquared)) : limit;
    }

    /// <summary>
    /// A velocity that the mode is sure to lie below, which spares a search at short periods the whole depth of the mantle. A
    /// wave that turns a depth x into a sphere of radius r gathers the vertical phase ⅔ k √(2 / r) x^1.5, and a mode for each π.
    /// </summary>
    private TV Ceiling(TV omega, TV limitSquared)
    {
        TV velocity = TV.Sqrt(limitSquared), top = Stack.Moduli[Stack.Last].Top;
        var radius = TV.Broadcast(1 / Stack.Curvature) - top;
        var depth = TV.Broadcast(1.5 * Math.PI * (1.5 * Mode + 6)) * velocity / omega * TV.Sqrt(radius * TV.Broadcast(0.5));
        // The power ⅔, rounded up through the binary exponent.
        depth = LaneMath.Exp((LaneMath.Exponent(depth) + TV.Broadcast(1)) * TV.Broadcast(2.0 / 3 * 0.6931471805599453));
        return velocity * Stretch(top + TV.Min(depth, radius * TV.Broadcast(0.9)));
    }
}
