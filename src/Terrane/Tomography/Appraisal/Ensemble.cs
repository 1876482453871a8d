using Terrane.Earth;
using Terrane.Inversion;
using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>
/// Uncertainty from many inversions, each of the picks with fresh noise and from its own random start (Korenaga and others,
/// 2000). Each member is smoothed about its own start, so whatever the picks cannot see survives in it and shows in the
/// spread.
/// </summary>
/// <param name="Model">The run's model, with <see cref="Field.Deviation"/> at each node and surface point.</param>
/// <param name="Chi2s">Each member's fit to its noisy picks, which for a good one is about twice the run's.</param>
/// <param name="Used">How many members fitted well enough to count.</param>
internal sealed record Ensemble(VelocityModel Model, double[] Chi2s, int Used)
{
    private const int MemberIterations = 8;

    /// <summary>A member whose χ² is over this many times the median is stuck, and says nothing of the picks.</summary>
    private const double Stuck = 1.5;

    /// <param name="finished">The run.</param>
    /// <param name="members">How many inversions.</param>
    /// <param name="spread">The RMS of the random starts as a fraction of velocity; null to match the structure that the run
    /// found.</param>
    /// <param name="seed">Seeds the starts and the noise.</param>
    /// <param name="run">The workers.</param>
    public static Ensemble Run(FinishedRun finished, int members, double? spread, long seed, RunContext run)
    {
        if (members < 3)
            throw new InputException($"A standard deviation needs at least 3 starts, not {members}.", "Ask for 20 or so.");

        var unknowns = new Unknowns(finished.Problem);
        double[] final = unknowns.Of(finished.Model), amplitudes = Amplitudes(finished, unknowns, final, spread);
        double[] times = finished.Problem.Survey.HasTimes
            ? [.. finished.Problem.Observations.Select(one => one.Time)]
            : [.. finished.TimesThrough(finished.Model, run)];
        var results = finished.Each(members, "starts", "Random starts", run, (member, inner) =>
        {
            var random = new RandomStream(seed, member);
            double[] field = RandomField(finished, random);
            var start = unknowns.Realise([.. final.Select((value, j) => value + field[j] * amplitudes[j])]);
            var problem = finished.From(start.Model, finished.WithNoise(times, random), MemberIterations);
            return TestOutcome.Of(new InversionLoop(problem, inner).Run(), unknowns);
        });

        double limit = Stuck * Statistics.Median(results.Select(result => result.Chi2));
        double[][] kept = [.. results.Where(result => result.Chi2 <= limit).Select(result => result.Values)];
        double[] isVelocity = finished.Fill((_, _) => 1, (_, _) => 0);

        // The spread is about the run's own model, which is the one that it will be quoted with.
        double Deviation(double value, int j) =>
            Statistics.Rms(kept.Select(values => values[j] - value)) * (isVelocity[j] > 0 ? Math.Exp(value) : 1);

        var marked = finished.Mark(finished.Model, Field.Deviation, [.. final.Select(Deviation)]);
        return new(marked, [.. results.Select(result => result.Chi2)], kept.Length);
    }

    /// <summary>
    /// What is hidden is taken to be as strong as what was found: the RMS departure of each level of nodes from the start, where
    /// there are rays, and no less than half of that for its whole layer or surface.
    /// </summary>
    private static double[] Amplitudes(FinishedRun finished, Unknowns unknowns, double[] final, double? spread)
    {
        double[] start = unknowns.Of(finished.Problem.Start), amplitudes = new double[final.Length];
        double[] least = finished.Fill((_, _) => 0.015, (_, at) => 0.03 * finished.Measure(at).Z);
        double[] isVelocity = finished.Fill((_, _) => 1, (_, _) => 0);
        bool[] covered = finished.Covered();
        double Found(IEnumerable<int> nodes) =>
            Statistics.Rms(nodes.Where(j => covered[j]).Select(j => final[j] - start[j]).DefaultIfEmpty());
        foreach (var block in unknowns.Velocities.Concat(unknowns.Surfaces).OfType<GridBlock>())
        {
            var nodes = Enumerable.Range(block.Offset, block.Count);
            double whole = Found(nodes);
            foreach (var level in nodes.GroupBy(j => (j - block.Offset) % block.Grid.Z.Count))
            {
                double found = Math.Max(Found(level), whole / 2);
                foreach (int j in level)
                    amplitudes[j] = spread is { } given && isVelocity[j] > 0 ? given : Math.Max(found, least[j]);
            }
        }

        return amplitudes;
    }

    /// <summary>
    /// A field of unit variance: a sum of plane waves with random directions, and wavelengths from the model's size to a few
    /// nodes.
    /// </summary>
    private static double[] RandomField(FinishedRun finished, RandomStream random)
    {
        const int Waves = 40;
        var design = finished.Problem.Design;
        double longest = 1.5 * (design.High - design.Low).Range, shortest = Math.Max(6 * design.Spacing, longest / 30);
        double flatness = Math.Sqrt(finished.Problem.Settings.VerticalWeight!.Value) / 2;
        (Point3 Number, double Phase) PlaneWave()
        {
            var direction = new Point3(random.Normal(), design.IsFlat ? 0 : random.Normal(), random.Normal());
            double wavelength = shortest * Math.Pow(longest / shortest, random.Uniform());
            var flattened = direction with { Z = direction.Z / flatness };
            return (2 / (wavelength * direction.Length) * flattened, random.Uniform(0, 2));
        }

        // One field for each layer, and then one for each surface.
        int layers = finished.Model.Layers.Length, surfaces = layers + 1 + finished.Model.Reflectors.Length;
        var fields = Enumerable.Range(0, layers + surfaces)
            .Select(_ => Enumerable.Range(0, Waves).Select(_ => PlaneWave()).ToArray()).ToArray();

        double At(int field, Point3 point)
        {
            double sum = 0;
            foreach (var (number, phase) in fields[field])
                sum += double.SinPi(number.Dot(point) + phase);
            return sum * Math.Sqrt(2.0 / Waves);
        }

        return finished.Fill(
            (layer, at) => At(layer, finished.Measure(at)),
            (surface, at) => At(layers + surface, finished.Measure(at) with { Z = 0 }));
    }
}
