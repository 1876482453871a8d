using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>
/// Pre-stack Kirchhoff time migration, one section of constant offset at a time. Events of every dip flatten at the same
/// velocity in its image gathers, so those that cross both survive the stack, where moveout would have to choose between them.
/// </summary>
/// <param name="Kirchhoff">The velocities and the aperture.</param>
internal sealed record PrestackMigration(KirchhoffMigration Kirchhoff)
{
    /// <summary>The stretch at which moveout is cut off on the way into the sections and out again.</summary>
    private const double MostStretch = 3;

    /// <summary>An image is muted where a level reflector's moveout would stretch it by more than this factor.</summary>
    public double Stretch { get; init; } = 1.5;

    /// <summary>The samples over which it comes in after that mute.</summary>
    public int Ramp { get; init; } = 25;

    /// <summary>
    /// The velocities that flatten the images, where these are not the migration's own. Statics and hills make picks swing along
    /// a line, which they must to flatten the gathers, but migrating with such swings would bend every dipping event.
    /// </summary>
    public VelocityField? Flattening { get; init; }

    /// <summary>
    /// A migration whose velocities are smoothed along the line, and whose images are flattened by the local ones.
    /// </summary>
    /// <param name="kirchhoff">With the velocities as picked.</param>
    /// <param name="planes">The line.</param>
    /// <param name="length">Metres on each side; by default a whole spread for automatic picks, and else none.</param>
    public static PrestackMigration Smoothed(KirchhoffMigration kirchhoff, OffsetPlanes planes, double? length = null)
    {
        var picked = kirchhoff.Velocities;
        length ??= picked.Functions.Any(function => function.IsAutomatic) ? 2 * planes.Spread : 0;
        var smooth = picked.AlongLine(length.Value / planes.Places.Spacing);
        if (smooth == picked)
            return new(kirchhoff);

        // Two analyses on each side outvote one that has missed a reflection, unless a person has had a say.
        double apart = (picked.Functions[^1].Picks[0].Cdp - picked.Functions[0].Picks[0].Cdp) / (picked.Functions.Count - 1.0);
        return new(kirchhoff with { Velocities = smooth })
        {
            Flattening = picked.Functions.All(function => function.IsAutomatic)
                ? picked.AlongLine(Math.Min(3 * apart, length.Value / planes.Places.Spacing))
                : picked,
        };
    }

    /// <summary>
    /// The image of each offset in turn. It is zero where that offset recorded nothing, so that it adds no fold.
    /// </summary>
    /// <param name="planes">The line.</param>
    /// <param name="bins">The places among the line's bins to image, rising.</param>
    /// <param name="context">Workers.</param>
    public IEnumerable<Trace[]> Images(OffsetPlanes planes, int[] bins, RunContext context)
    {
        // Where velocity rises steeply, moveout folds back on itself and cannot be undone. Between near offsets a gentle rise
        // serves.
        var gentle = Kirchhoff.Velocities.Smoothed(planes.Places.Times.End / 2);
        var moveout = new NormalMoveout(gentle) { Stretch = Math.Max(Stretch, MostStretch), Ramp = 0 };
        foreach (var (index, offset) in planes.Offsets.Index())
        {
            context.Report("Migrating", (double)index / planes.Offsets.Length);
            var flat = planes.Flat(offset, moveout, context);
            var recorded = context.Map(flat.Length, b => (moveout with { Inverse = true }).Apply([flat[b]])[0]);
            int[] live = Array.FindAll(bins, b => flat[b].IsLive);
            var images = live.Zip((Kirchhoff with { Offset = offset })
                .Apply(planes.Places.With(recorded), live, context with { Progress = null })).ToDictionary();
            yield return context.Map(bins.Length, k => images.TryGetValue(bins[k], out var image)
                ? Muted(Flattened(image), flat[bins[k]]) : flat[bins[k]]);
        }

        Trace Flattened(Trace image) => Flattening is null
            ? image
            : (moveout with { Velocities = Flattening, Removed = Kirchhoff.Velocities }).Apply([image])[0];
    }

    /// <summary>The mean of the images at each time, over the offsets that are not muted.</summary>
    public Trace[] Stack(OffsetPlanes planes, RunContext context)
    {
        CmpStack[] sums = [.. planes.Places.Traces.Select(place => new CmpStack(place))];
        foreach (var image in Images(planes, [.. Enumerable.Range(0, sums.Length)], context))
            context.For(sums.Length, b => sums[b].Add(image[b]));
        return Array.ConvertAll(sums, sum => sum.Result());
    }

    /// <summary>Image gathers at some bins with their moveout put back, in which velocities can be picked free of dip.</summary>
    public ILookup<int, Trace> Unflattened(OffsetPlanes planes, IReadOnlySet<int> cdps, RunContext context)
    {
        var inverse = new NormalMoveout(Kirchhoff.Velocities) { Stretch = MostStretch, Inverse = true };
        int[] bins = [.. Enumerable.Range(0, planes.Places.Count).Where(b => cdps.Contains(planes.Places.Traces[b].Cdp))];
        return (this with { Flattening = null }).Images(planes, bins, context)
            .SelectMany(image => inverse.Apply(image.Where(trace => trace.IsLive)))
            .ToLookup(trace => trace.Cdp);
    }

    private Trace Muted(Trace image, Trace flat)
    {
        int first = flat.Samples.AsSpan().IndexOfAnyExcept(0f), last = flat.Samples.AsSpan().LastIndexOfAnyExcept(0f);
        double offset = image.Offset!.Value, widest = Math.Sqrt(Stretch * Stretch - 1);
        while (offset > 0 && first < last && image.TimeOf(first) is var time
            && offset > widest * time * Kirchhoff.Velocities.RmsAt(image.Cdp, time))
            first++;
        return image.Edited(samples =>
        {
            samples.AsSpan(0, first).Clear();
            samples.AsSpan(last + 1).Clear();
            for (int i = 0; i < Math.Min(Ramp, samples.Length - first); i++)
                samples[first + i] *= (i + 1f) / Ramp;
        });
    }
}
