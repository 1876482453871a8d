using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>
/// Post-stack time migration by the far-field Kirchhoff integral in two dimensions (Schneider, 1978):
/// m(x, τ) = Σ Δx cos θ √(2/(π v² t)) D d(x + h, t), along t = √(τ² + 4h²/v²), where D is the half-derivative backward in time.
/// A plane reflector keeps its amplitude and phase. Each sample is read through a triangle as wide as the curve's step from one
/// trace to the next, so that its steep flanks do not alias (Lumley, Claerbout and Bevc, 1994).
/// </summary>
/// <param name="Velocities">RMS velocities at the image points.</param>
internal sealed unsafe record KirchhoffMigration(VelocityField Velocities)
{
    /// <summary>The outer part of the aperture, over which the weights fall to zero.</summary>
    private const float Taper = 0.2f;

    /// <summary>Image traces that share a work item, and so find the same input in the cache.</summary>
    private const int Block = 8;

    /// <summary>The steepest dip to image, in degrees.</summary>
    public double Angle { get; init; } = 60;

    /// <summary>The farthest that a trace may contribute, in metres.</summary>
    public double Reach { get; init; } = double.PositiveInfinity;

    public bool AntiAlias { get; init; } = true;

    /// <summary>The migrated traces, in the section's order.</summary>
    public Trace[] Apply(Section section, RunContext context, int bits = 0)
    {
        var inputs = Prepare(section, context);
        var blocks = context.Share("migration", "Migrating", (section.Count + Block - 1) / Block, Packing.Values<float>().Many())
            .Map(block =>
            {
                var range = (block * Block)..Math.Min(section.Count, (block + 1) * Block);
                return (bits == 0 ? Simd.WidestBits : bits) switch
                {
                    512 => Image<Lanes512<float>>(section, inputs, range),
                    256 => Image<Lanes256<float>>(section, inputs, range),
                    _ => Image<Lanes128<float>>(section, inputs, range),
                };
            });
        return [.. blocks.SelectMany(images => images).Zip(section.Traces, (image, trace) => trace with { Samples = image })];
    }

    /// <summary>Roughly how many samples are read: three for each in an aperture that widens with time.</summary>
    public double Interpolations(Section section) => 3.0 * section.Count * section.Times.Length
        * Math.Min(section.Count, new Column(this, section, section.Count / 2).Widest / section.Spacing);

    /// <summary>Fades the ends of the line, which would otherwise be smeared into arcs.</summary>
    private static double EndWeight(int index, int count) =>
        0.5 - 0.5 * double.CosPi(Math.Min(1, (Math.Min(index, count - 1 - index) + 1) / Math.Min(12, 1 + count / 20.0)));

    /// <summary>Samples kept beyond each end of an input trace, for the arms of the widest triangle.</summary>
    private static int Arm(Section section) => Math.Max(16, section.Times.Length / 16);

    /// <summary>
    /// Each trace after the half-derivative and a double sum, whose second difference is a triangle filter of any width. The
    /// filter also undoes the mean smoothing of linear interpolation, and drops periods so long that the sum would lose digits.
    /// </summary>
    private static float[][] Prepare(Section section, RunContext context)
    {
        const double Lowest = 0.001;
        int arm = Arm(section), length = section.Times.Length + 2 * arm;
        var filter = new BatchConvolver(length + length / 4, cycles =>
        {
            double sine = double.SinPi(cycles), smoothing = Math.Pow(sine / (Math.PI * cycles), 2);
            double kept = 1 / (1 + Math.Pow(Lowest / cycles, 4));
            return cycles == 0 ? 0 : Complex.FromPolarCoordinates(
                kept * Math.Sqrt(2 * Math.PI * cycles) / (4 * sine * sine * smoothing), -Math.PI / 4);
        });
        return [.. context.Map((section.Count + 31) / 32, batch =>
        {
            float[][] series = [.. section.Traces.Skip(32 * batch).Take(32).Select(trace =>
            {
                var extended = new float[length];
                if (trace.IsLive)
                    trace.Samples.CopyTo(extended, arm);
                return extended;
            })];
            return filter.Apply(series).Select(samples =>
            {
                var padded = new float[length + 2 * LaneSampler.Margin];
                LaneSampler.Pad(samples, padded);
                return padded;
            }).ToArray();
        }).SelectMany(batch => batch)];
    }

    private float[][] Image<TV>(Section section, float[][] inputs, Range range)
        where TV : unmanaged, ILanes<TV, float>
    {
        var (first, count) = range.GetOffsetAndLength(section.Count);
        var columns = Enumerable.Range(first, count).Select(index => new Column(this, section, index)).ToArray();
        double widest = columns.Max(column => column.Widest), end = section.Distances[first + count - 1] + widest;
        int from = first;
        while (from > 0 && section.Distances[from - 1] >= section.Distances[first] - widest)
            from--;
        for (int k = from; k < section.Count && section.Distances[k] <= end; k++)
        {
            float width = (float)(section.WidthOf(k) * EndWeight(k, section.Count));
            fixed (float* input = &inputs[k][LaneSampler.Margin])
            {
                for (int c = 0; c < count; c++)
                {
                    float distance = (float)Math.Abs(section.Distances[k] - section.Distances[first + c]);
                    if (distance <= columns[c].Widest)
                        Add<TV>(columns[c], input, distance, width, section);
                }
            }
        }

        return Array.ConvertAll(columns, column => column.Image[..section.Times.Length]);
    }

    /// <summary>Adds one input trace to one image trace. Times are counted in samples.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add<TV>(Column column, float* input, float distance, float width, Section section)
        where TV : unmanaged, ILanes<TV, float>
    {
        int length = section.Times.Length, arm = Arm(section);
        float origin = (float)(section.Times.Delay / section.Times.Interval);
        TV one = TV.Broadcast(1), end = TV.Broadcast(length - 1 + arm), shift = TV.Broadcast(arm - origin);
        TV square = TV.Broadcast(4 * distance * distance), reach = TV.Broadcast(distance), widest = TV.Broadcast(arm);
        TV step = TV.Broadcast(AntiAlias ? 4 * distance * (float)section.Spacing : 0);
        TV scale = TV.Broadcast(width * MathF.Sqrt(2 / MathF.PI));
        fixed (float* image = column.Image, moveouts = column.Moveouts, closeness = column.Closeness)
        {
            for (int i = column.FirstWithin(distance) / TV.Count * TV.Count; i < length; i += TV.Count)
            {
                TV vertical = TV.Max(LaneSampler.Ramp<TV>() + TV.Broadcast(origin + i), one), moveout = TV.Load(in moveouts[i]);
                var time = TV.Sqrt(TV.MultiplyAdd(moveout, square, vertical * vertical));
                TV index = time + shift, recorded = index <= end;
                if (!TV.Any(recorded))
                    continue;

                var inverse = one / time;
                var half = TV.Min(TV.Max(step * moveout * inverse, one), widest);
                index = TV.Min(index, end);
                var centre = LaneSampler.Linear(input, index);
                var triangle = centre - LaneSampler.Linear(input, index - half)
                    + (centre - LaneSampler.Linear(input, index + half));

                var inside = TV.Min(TV.Max((one - reach * TV.Load(in closeness[i])) * TV.Broadcast(1 / Taper), default), one);
                var taper = inside * inside * (TV.Broadcast(3) - inside - inside);
                var weight = scale * taper * vertical * inverse * TV.Sqrt(moveout * inverse) / (half * half);
                TV.Store(TV.MultiplyAdd(weight & recorded, triangle, TV.Load(in image[i])), ref image[i]);
            }
        }
    }

    /// <summary>One image trace, with its velocities and aperture at each time.</summary>
    private sealed class Column
    {
        /// <summary>The widest aperture down to each sample, in metres.</summary>
        private readonly float[] reached;

        public Column(KirchhoffMigration migration, Section section, int index)
        {
            int room = section.Times.Length + 16;
            (Image, Moveouts, Closeness, reached) = (new float[room], new float[room], new float[room], new float[room]);
            migration.Velocities.Moveouts(section.Traces[index].Cdp, section.Times, Moveouts);

            // The taper straddles the stated angle, so that this dip is imaged at about half its strength.
            float spread = (float)Math.Tan(double.DegreesToRadians(Math.Min(migration.Angle, 89))) / (2 - Taper);
            float origin = (float)(section.Times.Delay / section.Times.Interval), widest = 0;
            for (int i = 0; i < room; i++)
            {
                float aperture = Math.Clamp(spread * (origin + i) / MathF.Sqrt(Moveouts[i]), 1e-12f, (float)migration.Reach);
                (Closeness[i], reached[i]) = (1 / aperture, widest = Math.Max(widest, aperture));
            }

            float recorded = (origin + section.Times.Length) / MathF.Sqrt(TensorPrimitives.Min<float>(Moveouts)) / 2;
            Widest = Math.Min(widest, recorded);
        }

        public float[] Image { get; }

        /// <summary>1/(v Δt)².</summary>
        public float[] Moveouts { get; }

        /// <summary>One over the aperture.</summary>
        public float[] Closeness { get; }

        public float Widest { get; }

        public int FirstWithin(float distance)
        {
            int low = 0, high = reached.Length;
            while (low < high)
                (low, high) = reached[(low + high) / 2] < distance ? ((low + high) / 2 + 1, high) : (low, (low + high) / 2);
            return low;
        }
    }
}
