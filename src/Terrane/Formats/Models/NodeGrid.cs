using System.Collections.Immutable;
using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>
/// Turns another program's grid into a model of one layer. Its axes may run either way, and nodes may lack values: those above
/// the first value of a column are air, and the others take the nearest value.
/// </summary>
internal sealed class NodeGrid
{
    private const int MaxNodes = 100_000_000;

    private readonly ModelFrame frame;
    private readonly Grid grid;
    private readonly int[] rankX, rankY, rankZ;
    private readonly Dictionary<string, float[]> fields = [];

    /// <param name="coordinates">Whether x and y are metres, or longitude and latitude.</param>
    /// <param name="x">The nodes along x, in the file's order.</param>
    /// <param name="y">Likewise; one node on a profile.</param>
    /// <param name="depths">Likewise.</param>
    public NodeGrid(Coordinates coordinates, double[] x, double[] y, double[] depths)
    {
        if ((double)x.Length * y.Length * depths.Length is 0 or > MaxNodes)
            throw new InputException("The grid has no nodes, or more than 100 million.", "Cut out the region that is needed.");

        Axis alongX, alongY;
        if (coordinates == Coordinates.Geographic)
        {
            if (y.Any(latitude => Math.Abs(latitude) > 90))
                throw new InputException(
                    "Some latitudes are beyond 90 degrees.", "Check whether latitude and longitude are swapped.");
            x = Unwrapped(x);
            var sphere = new SphereFrame((x.Min() + x.Max()) / 2);
            (frame, (alongX, alongY)) = (sphere, sphere.AxesOf(x.Order(), y.Order()));
        }
        else
        {
            frame = y.Length == 1 ? new ProfileFrame(OriginY: y[0]) : new VolumeFrame();
            (alongX, alongY) = (new(x.Order()), y.Length == 1 ? Axis.Constant : new(y.Order()));
        }
        grid = new(alongX, alongY, new(depths.Order()));
        (rankX, rankY, rankZ) = (Ranks(x), Ranks(y), Ranks(depths));
    }

    /// <summary>
    /// Whether velocity rises with a vertical coordinate, which then must be a depth: for files that do not say.
    /// </summary>
    public static bool PointsDown(IEnumerable<(double Z, double Velocity)> samples, Action<string>? warn)
    {
        var known = samples.Where(sample => sample.Velocity > 0).ToList();
        double middle = known.Count == 0 ? 0 : known.Average(sample => sample.Z);
        bool down = known.Sum(sample => (sample.Z - middle) * sample.Velocity) >= 0;
        warn?.Invoke($"The vertical was read as {(down ? "depth" : "elevation")}, so that velocity rises downward.");
        return down;
    }

    /// <summary>Where a node, given by its places along the file's axes, lies in the arrays of <see cref="Values"/>.</summary>
    public int Index(int ix, int iy, int iz) => grid.Index(rankX[ix], rankY[iy], rankZ[iz]);

    /// <summary>A field's values in SI, to be filled in. They start as NaN.</summary>
    public float[] Values(string field)
    {
        if (!fields.TryGetValue(field, out float[]? values))
            Array.Fill(fields[field] = values = new float[grid.Count], float.NaN);
        return values;
    }

    /// <param name="warn">Told of holes below the ground.</param>
    /// <param name="ground">The ground at each column, from which the depths then count.</param>
    public VelocityModel ToModel(Action<string>? warn, Func<int, int, double>? ground = null)
    {
        float[]? vp = Cleaned(Field.Vp), vs = Cleaned(Field.Vs);
        float[] main = vp ?? vs
            ?? throw new InputException("The grid holds no velocities.", "Check that it is the file you meant.");
        for (int node = 0; node < grid.Count; node++)
        {
            if (ModelFields.Fault(vp?[node] ?? double.NaN, vs?[node] ?? double.NaN) is var (cause, remedy))
                throw new InputException(cause, remedy);
        }

        int[] firsts = FirstKnown(main), donors = NearestKnown(firsts);
        double[] tops = [.. donors.Select(column => grid.Z[firsts[column]])];
        long holes = main.Count(float.IsNaN) - firsts.Sum(first => (long)Math.Max(0, first));
        if (holes > 0)
            warn?.Invoke(FormattableString.Invariant(
                $"{holes} nodes below the ground have no velocity, and take the nearest one."));
        foreach (var (name, values) in fields)
            Fill(values, name is Field.Vp or Field.Vs);

        if (ground is not null)
        {
            for (int column = 0; column < tops.Length; column++)
                tops[Index(column / rankY.Length, column % rankY.Length, 0) / grid.Z.Count] = ground(
                    column / rankY.Length, column % rankY.Length);
        }
        var top = tops.Distinct().Skip(1).Any() ? new Surface(grid.X, grid.Y, tops) : Surface.Level(tops[0]);
        var layer = new Layer(
            grid,
            ground is null ? VerticalAxis.Depth : VerticalAxis.BelowTop,
            fields.ToImmutableSortedDictionary(StringComparer.Ordinal));
        return new(
            frame,
            [top],
            [layer],
            grid.Z.Count == 1 ? double.PositiveInfinity : grid.Z.Last + (ground is null ? 0 : tops.Max()));
    }

    private static int[] Ranks(double[] values)
    {
        double[] sorted = [.. values.Order()];
        return Array.ConvertAll(values, value => Array.BinarySearch(sorted, value));
    }

    /// <summary>Longitudes made to run on across the 180° or the 0° meridian, by starting after their widest gap.</summary>
    private static double[] Unwrapped(double[] longitudes)
    {
        double[] sorted = [.. longitudes.Order()];
        var (gap, start) = sorted.Zip(sorted.Skip(1), (before, after) => (after - before, after)).DefaultIfEmpty().Max();
        return gap > 180 ? [.. longitudes.Select(longitude => longitude < start ? longitude + 360 : longitude)] : longitudes;
    }

    /// <summary>
    /// A velocity field with NaN for the zeros and negative numbers that mark empty nodes; null if nothing is left.
    /// </summary>
    private float[]? Cleaned(string field)
    {
        foreach (ref float value in fields.GetValueOrDefault(field).AsSpan())
            value = value > 0 ? value : float.NaN;
        if (fields.GetValueOrDefault(field)?.All(float.IsNaN) == true)
            fields.Remove(field);
        return fields.GetValueOrDefault(field);
    }

    /// <summary>For each column, the depth index of its first value; -1 if it has none.</summary>
    private int[] FirstKnown(float[] values) => [.. Enumerable.Range(0, grid.X.Count * grid.Y.Count).Select(column =>
        Array.FindIndex(values, column * grid.Z.Count, grid.Z.Count, value => !float.IsNaN(value)) is >= 0 and var node
            ? node % grid.Z.Count
            : -1)];

    /// <summary>For each column, the nearest that has values, found by spreading outward from those.</summary>
    private int[] NearestKnown(int[] firsts)
    {
        int[] donors = [.. firsts.Select((first, column) => first < 0 ? -1 : column)];
        Queue<int> front = new(donors.Where(donor => donor >= 0));
        for (int ny = grid.Y.Count; front.TryDequeue(out int column);)
        {
            foreach (int next in (int[])[column - ny, column + ny, column % ny > 0 ? column - 1 : -1,
                column % ny < ny - 1 ? column + 1 : -1])
            {
                if (next < 0 || next >= donors.Length || donors[next] >= 0)
                    continue;
                donors[next] = donors[column];
                front.Enqueue(next);
            }
        }
        return donors;
    }

    private void Fill(float[] values, bool isVelocity)
    {
        if (!isVelocity)
        {
            foreach (ref float value in values.AsSpan())
                value = float.IsNaN(value) ? 0 : value;
            return;
        }

        int[] firsts = FirstKnown(values), donors = NearestKnown(firsts);
        for (int column = 0, nz = grid.Z.Count; column < donors.Length; column++)
        {
            var donor = values.AsSpan(donors[column] * nz, nz);
            float last = donor[firsts[donors[column]]];
            for (int iz = 0; iz < nz; iz++)
                values[column * nz + iz] = last = float.IsNaN(donor[iz]) ? last : donor[iz];
        }
    }
}
