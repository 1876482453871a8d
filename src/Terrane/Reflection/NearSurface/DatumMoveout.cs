using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>
/// Mends the moveout that statics to a level datum leave wrong. They add the vertical time δ through the replacement layer, but a
/// ray at the angle θ takes only δ cos θ, where sin θ = v_r x/(v² t) by Snell's law (Profeta, Moscoso and Koremblit, 1995).
/// Taking back δ (1 − cos θ) does what a floating datum is for: stacking velocities no longer follow the hills.
/// </summary>
/// <param name="Velocities">Stacking velocities, which need not be exact.</param>
/// <param name="Replacement">v_r, in m/s.</param>
internal sealed unsafe record DatumMoveout(VelocityField Velocities, double Replacement)
{
    /// <summary>Flatter rays than this belong to the first breaks.</summary>
    private const float LargestSine = 0.85f;

    /// <param name="trace">With its midpoint bin and its statics applied.</param>
    /// <param name="lift">δ, the sum for its source and receiver in seconds: positive where they lie under the datum.</param>
    public Trace Apply(Trace trace, double lift)
    {
        if (!trace.IsLive || lift == 0)
            return trace;
        int count = trace.Length, room = count + 32;
        float[] moveouts = new float[room], indices = new float[room], padded = new float[room + 2 * LaneSampler.Margin];
        Velocities.Moveouts(trace.Cdp, Sampling.Of(trace), moveouts);
        float origin = (float)(trace.Delay / trace.Interval), offset = (float)Math.Abs(trace.Offset ?? 0);
        float reach = (float)(Replacement * trace.Interval) * offset, late = (float)(lift / trace.Interval);
        for (int i = 0, k = 0; i < count; i++)
        {
            // The sample k is the zero-offset time of a reflection that arrives now.
            float time = Math.Max(origin + i, 1);
            while (k < i && (origin + k) * (origin + k) + offset * offset * moveouts[k] < time * time)
                k++;
            float sine = Math.Min(LargestSine, reach * moveouts[k] / time);
            indices[i] = Math.Clamp(i + late * (1 - MathF.Sqrt(1 - sine * sine)), 0, count + 8);
        }

        LaneSampler.Pad(trace.Samples, padded);
        fixed (float* input = &padded[LaneSampler.Margin], terms = LaneSampler.SincTerms)
        {
            for (int i = 0; i < count; i += Lanes128<float>.Count)
                Lanes128<float>.Store(LaneSampler.Sinc(input, Lanes128<float>.Load(in indices[i]), terms), ref indices[i]);
        }

        return trace with { Samples = indices[..count] };
    }
}
