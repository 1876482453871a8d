using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Benchmarks;

/// <summary>The shots that the reflection benchmarks process.</summary>
internal static class ReflectionLine
{
    /// <summary>A split spread that rolls along over seven level reflectors, in noise.</summary>
    public static IEnumerable<Trace> Shots(int shots)
    {
        var random = new RandomStream(1);
        for (int k = 0; k < shots * 201; k++)
        {
            int shot = k / 201, channel = k % 201;
            double offset = 5 * (channel - 100);
            var samples = new float[1500];
            foreach (ref float sample in samples.AsSpan())
                sample = (float)random.Uniform(-0.3, 0.3);
            for (double time = 0.2; time < 1.45; time += 0.2)
            {
                double arrival = 1000 * double.Hypot(time, offset / (1400 + 1000 * time));
                for (int i = (int)arrival - 30; i < arrival + 30; i++)
                {
                    double phase = Math.Pow(Math.PI * 0.04 * (i - arrival), 2);
                    samples[i] += (float)((1 - 2 * phase) * Math.Exp(-phase));
                }
            }

            yield return new Trace(samples, 0.001) { Record = shot + 1, Channel = channel + 1, Cdp = 4 * shot + channel + 1 }
                .Placed(new(1000 + 10 * shot), new(1000 + 10 * shot + offset));
        }
    }
}
