using System.Runtime.CompilerServices;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>The two trials that ended a search, with the secular function there in units of e^LogScale.</summary>
internal struct LastTrials<TV>
    where TV : unmanaged, ILanes<TV, double>
{
    public TV Velocity, Value, VelocityBefore, ValueBefore, LogScale;
}

/// <summary>Finds the phase velocity of <see cref="Waveguide{TV}.Mode"/> in each lane.</summary>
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
    /// <param name="last">Receives the trials nearest to the root.</param>
    public static TV Phase(Waveguide<TV> guide, TV omega, TV guess, double spread, out LastTrials<TV> last)
    {
        guide.Reset();
        return Search(guide, omega, guess, spread, Tolerance, out last);
    }

    /// <summary>
    /// The phase velocity at a frequency next to the last one solved, and on the same mesh so that the two compare.
    /// </summary>
    public static TV Refine(Waveguide<TV> guide, TV omega, TV guess, double spread) =>
        Search(guide, omega, guess, spread, 1e-9, out _);

    /// <summary>The same, as closely as the arithmetic allows.</summary>
    public static TV Polish(Waveguide<TV> guide, TV omega, TV guess, double spread) =>
        Search(guide, omega, guess, spread, Resolution, out _);

    /// <summary>
    /// The mode count keeps a bracket round the root. Inside it the next trial is interpolated through the last three, and
    /// the bracket is halved instead whenever they straddle other modes or the steps stop shrinking (after Brent, 1973).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static TV Search(Waveguide<TV> guide, TV omega, TV guess, double spread, double tolerance, out LastTrials<TV> last)
    {
        last = default;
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
            recent.Keep(searching, ref last);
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

        /// <summary>Copies the newest two, in the lanes of a mask.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Keep(TV mask, ref LastTrials<TV> last)
        {
            last.Velocity = TV.Select(mask, x1, last.Velocity);
            last.Value = TV.Select(mask, f1, last.Value);
            last.VelocityBefore = TV.Select(mask, x2, last.VelocityBefore);
            last.ValueBefore = TV.Select(mask, f2, last.ValueBefore);
            last.LogScale = TV.Select(mask, logScale, last.LogScale);
        }
    }
}
