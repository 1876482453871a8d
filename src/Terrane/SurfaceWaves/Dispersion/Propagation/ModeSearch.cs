using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>Finds the phase and group velocity of <see cref="Waveguide{TV}.Mode"/> in each lane.</summary>
internal static class ModeSearch<TV>
    where TV : unmanaged, ILanes<TV, double>
{
    /// <summary>
    /// The relative width of the final bracket. The root is interpolated inside it, so its error is far smaller.
    /// </summary>
    private const double Tolerance = 1e-6;

    /// <summary>The bracket may be this many times wider where three trials show the function to be straight across it.</summary>
    private const double StraightBracket = 500;

    /// <summary>Modes closer than this are one root to the arithmetic.</summary>
    private const double Resolution = 1e-13;

    /// <summary>More than bisection alone needs to reach <see cref="Resolution"/> from any start.</summary>
    private const int MaxTrials = 200;

    /// <summary>The phase velocity, or NaN beyond the cut-off. The guess affects only the time taken.</summary>
    /// <param name="guide">The waveguide.</param>
    /// <param name="omega">Angular frequency.</param>
    /// <param name="guess">A first trial; NaN to start at the cut-off.</param>
    /// <param name="spread">About how wrong the guess may be, as a fraction.</param>
    public static TV Phase(Waveguide<TV> guide, TV omega, TV guess, double spread)
    {
        guide.Reset();
        return Search(guide, omega, guess, spread, Tolerance);
    }

    /// <summary>
    /// The phase velocity at a frequency next to the last one solved, and on the same mesh so that the two compare.
    /// </summary>
    public static TV Refine(Waveguide<TV> guide, TV omega, TV guess, double spread) => Search(guide, omega, guess, spread, 1e-9);

    /// <summary>
    /// U = c / (1 − d ln c / d ln ω), with the slope from the secular function F as −(∂F/∂ω) / (∂F/∂c). Where another mode or
    /// the cut-off is too near for differences of F, the roots at neighbouring frequencies are differenced instead.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static TV Group(Waveguide<TV> guide, TV omega, TV phase)
    {
        TV one = TV.Broadcast(1), up = TV.Broadcast(1 + Tolerance), down = TV.Broadcast(1 - Tolerance);
        TV exists = phase > default(TV), cutOff = guide.CutOff(omega), c = TV.Select(exists, phase, cutOff);
        if (!TV.Any(exists))
            return phase;

        Secular<TV> faster = guide.Evaluate(omega, c * up), slower = guide.Evaluate(omega, c * down);
        guide.Stack.Tune(omega * up);
        var higher = guide.Evaluate(omega * up, c).In(faster.LogScale);
        guide.Stack.Tune(omega * down);
        var lower = guide.Evaluate(omega * down, c).In(faster.LogScale);

        TV behind = slower.In(faster.LogScale), rise = faster.Value - behind, slope = (lower - higher) / rise;
        var isSmooth = (TV.Abs(faster.Value + behind) < TV.Abs(rise) * TV.Broadcast(0.003)) & (c * up * up < cutOff);
        if (TV.Any(exists & ~isSmooth))
            slope = TV.Select(isSmooth, slope, SlopeOfRoots(guide, omega, c));
        guide.Stack.Tune(omega);
        return phase / (one - slope);
    }

    /// <summary>d ln c / d ln ω from roots on either side, or on one side at a cut-off.</summary>
    private static TV SlopeOfRoots(Waveguide<TV> guide, TV omega, TV c)
    {
        const double Step = 1e-5;
        var centre = Search(guide, omega, c, Tolerance, Resolution);
        var higher = Search(guide, omega * TV.Broadcast(1 + Step), c, Step, Resolution);
        var lower = Search(guide, omega * TV.Broadcast(1 - Step), c, Step, Resolution);
        TV hasHigher = higher > default(TV), hasLower = lower > default(TV), step = TV.Broadcast(Step);
        var rise = TV.Select(hasHigher, higher, centre) - TV.Select(hasLower, lower, centre);
        return rise / (c * ((hasHigher & step) + (hasLower & step)));
    }

    /// <summary>
    /// The mode count keeps a bracket round the root. Inside it the next trial is interpolated through the last three, and
    /// the bracket is halved instead whenever they straddle other modes or the steps stop shrinking (after Brent, 1973).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static TV Search(Waveguide<TV> guide, TV omega, TV guess, double spread, double tolerance)
    {
        guide.Stack.Tune(omega);
        TV one = TV.Broadcast(1), half = TV.Broadcast(0.5), middle = TV.Broadcast(guide.Mode + 0.5), cutOff = guide.CutOff(omega);
        TV x = TV.Select((guess > default(TV)) & (guess < cutOff), guess, cutOff), stride = TV.Broadcast(spread);
        TV low = default, high = TV.Broadcast(double.PositiveInfinity), lowIsNext = default, highIsNext = default;
        TV root = TV.Broadcast(double.NaN), searching = ~default(TV), lastStep = high, stepBefore = high;
        var recent = new RecentTrials();
        for (int trial = 0; trial < MaxTrials; trial++)
        {
            var secular = guide.Evaluate(omega, x);
            TV isAbove = secular.Modes > middle, isNext = TV.Abs(secular.Modes - middle) < one;
            (low, lowIsNext) = (TV.Select(isAbove, low, x), TV.Select(isAbove, lowIsNext, isNext));
            (high, highIsNext) = (TV.Select(isAbove, x, high), TV.Select(isAbove, isNext, highIsNext));
            TV estimate = recent.Add(x, secular, isNext, out var isStraight), width = high - low, centre = (low + high) * half;
            TV step = TV.Abs(estimate - x), enough = x * TV.Broadcast(tolerance);

            isStraight &= (width < enough * TV.Broadcast(StraightBracket)) & (step < enough * TV.Broadcast(20));
            var found = (width < x * TV.Broadcast(Resolution)) | (lowIsNext & highIsNext & (isStraight | (width < enough)));
            root = TV.Select(
                found & searching, TV.Select(estimate > default(TV), TV.Min(TV.Max(estimate, low), high), centre), root);
            searching &= ~found & (low < cutOff);
            if (!TV.Any(searching))
                break;

            // Once the estimate is near, aim just past it, so that the next trial closes the bracket.
            var nudge = TV.MultiplyAdd(step, TV.Broadcast(0.02), enough * TV.Broadcast(0.3));
            estimate += TV.Select(isAbove, -nudge, nudge) & (step < enough * TV.Broadcast(StraightBracket));
            TV isOpen = (high > cutOff) | (low <= default(TV)), reach = x * stride * TV.Broadcast(4);
            var isTrusted = (estimate > low) & (estimate < high) & (step < stepBefore * half) & (~isOpen | (step < reach));
            var outward = TV.Select(isAbove, x / (one + stride), TV.MultiplyAdd(x, stride, x));
            var next = TV.Min(TV.Select(isTrusted, estimate, TV.Select(isOpen, outward, centre)), cutOff);
            (stepBefore, lastStep) = (lastStep, TV.Select(isTrusted, TV.Abs(next - x), width));
            stride = TV.Min(stride * TV.Broadcast(3), one);
            x = TV.Select(searching, next, x);
        }

        return root;
    }

    /// <summary>The two trials before the present one, with their values in the scale of the newest.</summary>
    private struct RecentTrials
    {
        private TV x1, x2, f1, f2, logScale, isUsable1, isUsable2;

        /// <summary>Where the secular function should vanish, by inverse interpolation; NaN if the trials cannot say.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public TV Add(TV x, in Secular<TV> secular, TV isUsable, out TV isStraight)
        {
            TV rescale = Secular<TV>.Ratio(logScale, secular.LogScale), f = secular.Value, g1 = f1 * rescale, g2 = f2 * rescale;
            TV slope = (x - x1) / (f - g1), secant = -f * slope;
            var bend = f * g1 * (slope - (x1 - x2) / (g1 - g2)) / (f - g2);
            var estimate = x + secant + (bend & isUsable2 & (TV.Abs(bend) < TV.Abs(secant) * TV.Broadcast(0.5)));
            estimate = TV.Select(isUsable & isUsable1, estimate, TV.Broadcast(double.NaN));
            isStraight = isUsable1 & isUsable2 & (TV.Abs(bend) < TV.Abs(secant) * TV.Broadcast(0.01));
            (x2, f2, isUsable2) = (x1, g1, isUsable1);
            (x1, f1, isUsable1, logScale) = (x, f, isUsable, secular.LogScale);
            return estimate;
        }
    }
}
