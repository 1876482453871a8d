using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>
/// Time migration of one offset by the far-field Kirchhoff integral in two dimensions (Schneider, 1978):
/// m(x, τ) = Σ Δx cos θ √(2/(π v² t)) D d(x + h, t), along t = √(τ² + 4h²/v²), where D is the half-derivative backward in time.
/// With an offset, t is the sum of the times s and r down from the source and up to the receiver, and the weight is
/// Δx τ √((s⁻³ + r⁻³)/(8π v²)), which stationary phase gives for a level reflector.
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

    /// <summary>From source to receiver, in metres; zero for a stack.</summary>
    public double Offset { get; init; }

    /// <summary>The migrated traces, in the section's order.</summary>
    public Trace[] Apply(Section section, RunContext context, int bits = 0) =>
        Apply(section, [.. Enumerable.Range(0, section.Count)], context, bits);

    /// <summary>The migrated traces at some places of the section, which must be rising.</summary>
    public Trace[] Apply(Section section, int[] places, RunContext context, int bits = 0)
    {
        var inputs = Prepare(section, context);
        var blocks = context.Share("migration", "Migrating", (places.Length + Block - 1) / Block, Packing.Values<float>().Many())
            .Map(block =>
            {
                int[] range = places[(block * Block)..Math.Min(places.Length, (block + 1) * Block)];
                return (bits == 0 ? Simd.WidestBits : bits) switch
                {
                    512 => Image<Lanes512<float>>(section, inputs, range),
                    256 => Image<Lanes256<float>>(section, inputs, range),
                    _ => Image<Lanes128<float>>(section, inputs, range),
                };
            });
        return [.. blocks.SelectMany(images => images).Zip(places, (image, k) => section.Traces[k] with { Samples = image })];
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
    private static float[]?[] Prepare(Section section, RunContext context)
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
            return filter.Apply(series).Select((samples, k) =>
            {
                if (!section.Traces[32 * batch + k].IsLive)
                    return null;
                var padded = new float[length + 2 * LaneSampler.Margin];
                LaneSampler.Pad(samples, padded);
                return padded;
            }).ToArray();
        }).SelectMany(batch => batch)];
    }

    private float[][] Image<TV>(Section section, float[]?[] inputs, int[] places)
        where TV : unmanaged, ILanes<TV, float>
    {
        var columns = Array.ConvertAll(places, index => new Column(this, section, index));
        double widest = columns.Max(column => column.Widest);
        double start = section.Distances[places[0]] - widest, end = section.Distances[places[^1]] + widest;
        int first = Array.FindIndex(inputs, input => input is not null),
            last = Array.FindLastIndex(inputs, input => input is not null);
        for (int k = Math.Max(first, 0); k <= last && section.Distances[k] <= end; k++)
        {
            if (section.Distances[k] < start || inputs[k] is not { } samples)
                continue;
            float width = (float)(section.WidthOf(k) * EndWeight(k - first, last - first + 1));
            fixed (float* input = &samples[LaneSampler.Margin])
            {
                for (int c = 0; c < columns.Length; c++)
                {
                    float distance = (float)Math.Abs(section.Distances[k] - section.Distances[places[c]]);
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
        TV reach = TV.Broadcast(distance), widest = TV.Broadcast(arm), halved = TV.Broadcast(0.5f);
        TV far = TV.Broadcast(2 * distance + (float)Offset), near = TV.Broadcast(2 * distance - (float)Offset);
        TV step = TV.Broadcast(AntiAlias ? (float)section.Spacing : 0), scale = TV.Broadcast(width / MathF.Sqrt(MathF.PI));
        bool stacked = Offset == 0;
        fixed (float* image = column.Image, moveouts = column.Moveouts, closeness = column.Closeness)
        {
            for (int i = column.FirstWithin(distance) / TV.Count * TV.Count; i < length; i += TV.Count)
            {
                // Each leg's time is doubled, so that without an offset it is the whole time.
                TV vertical = TV.Max(LaneSampler.Ramp<TV>() + TV.Broadcast(origin + i), one), moveout = TV.Load(in moveouts[i]);
                var down = TV.Sqrt(TV.MultiplyAdd(moveout, far * far, vertical * vertical));
                var up = stacked ? down : TV.Sqrt(TV.MultiplyAdd(moveout, near * near, vertical * vertical));
                TV index = TV.MultiplyAdd(down + up, halved, shift), recorded = index <= end;
                if (!TV.Any(recorded))
                    continue;

                TV both = one / (down * up), overDown = both * up, overUp = both * down;
                var half = TV.Min(TV.Max(step * moveout * TV.MultiplyAdd(far, overDown, near * overUp), one), widest);
                index = TV.Min(index, end);
                var centre = LaneSampler.Linear(input, index);
                var triangle = centre - LaneSampler.Linear(input, index - half)
                    + (centre - LaneSampler.Linear(input, index + half));

                var inside = TV.Min(TV.Max((one - reach * TV.Load(in closeness[i])) * TV.Broadcast(1 / Taper), default), one);
                var taper = inside * inside * (TV.Broadcast(3) - inside - inside);
                var spreading = TV.Sqrt(moveout * TV.MultiplyAdd(overDown * overDown, overDown, overUp * overUp * overUp));
                var weight = scale * taper * vertical * spreading / (half * half);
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
