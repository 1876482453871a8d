using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>
/// FMTOMO's vgrids.in and interfaces.in. They hold cubic B-spline coefficients on grids with a rim of extra nodes; the model
/// has the splines' values at the inner nodes.
/// </summary>
internal static class FmtomoModel
{
    /// <summary>A run's file: the reference copy, since an inversion overwrites the other; null if there is neither.</summary>
    public static string? Find(string folder, string stem) =>
        InputFile.Find(folder, $"{stem}ref.in", $"{stem}.in");

    public static bool Recognises(string path) =>
        TextFile.FirstRecords(path, 4) is [var counts, var nodes, var spacings, var origin]
        && counts.StartsWithNumbers(2) && !counts.StartsWithNumbers(3) && nodes.StartsWithNumbers(3)
        && spacings.StartsWithNumbers(3)
        && origin.StartsWithNumbers(3) && counts.Number(1, "") is 1 or 2 && spacings.Number(1, "") is > 0 and < 1
        && origin.Number(0, "") > 1000;

    /// <summary>Reads a velocity grid file, with the interfaces whose file is named like it.</summary>
    public static VelocityModel Read(string path)
    {
        var lines = TextFile.Read(path).Records();
        var head = lines.Next("the number of layers");
        int count = lines.Plausible(head.Integer(0, "the number of layers"), "the layers"),
        types = head.Integer(1, "the number of velocity types");
        if (count < 1 || types is not (1 or 2))
            throw head.Error("A model needs a layer, and 1 or 2 velocity types.", "Check that this is vgrids.in.");

        List<Lattice> lattices = [];
        for (int index = 0; index < count * types; index++)
            lattices.Add(Lattice.Read(lines, rank: 3).WithValues(lines));
        var frame = new SphereFrame(double.RadiansToDegrees(lattices[0].Axes[2].Average()));
        var layers = lattices.Take(count).Select(lattice => LayerOf(lattice, frame, Wave.P, path)).ToArray();
        foreach (var (index, lattice) in lattices.Skip(count).Index())
        {
            var shear = LayerOf(lattice, frame, Wave.S, path);
            layers[index] = layers[index].With(
                Field.Vs, layers[index].Grid.Fill(node => shear.Grid.Interpolate(shear.Fields[Field.Vs], node)));
        }

        var boundaries = ReadInterfaces(path, frame, count + 1);
        return new(frame, boundaries[..^1], layers, boundaries[^1].Depths.Max());
    }

    private static Surface[] ReadInterfaces(string grids, SphereFrame frame, int needed)
    {
        string folder = Path.GetDirectoryName(grids) ?? "";
        string twin = Path.Combine(folder, Path.GetFileName(grids).Replace("vgrids", "interfaces", StringComparison.Ordinal));
        string path = (twin != Path.Combine(folder, Path.GetFileName(grids)) && File.Exists(twin)
            ? twin
            : Find(folder, "interfaces"))
            ?? throw new InputException("The model's interfaces.in is missing.", "Put it beside this file.", grids);
        var lines = TextFile.Read(path).Records();
        if (lines.NextCount("interfaces") != needed)
            throw lines.Error(
                FormattableString.Invariant($"The model's layers need {needed} interfaces."),
                "Check that the files are of the same run.");

        var shape = Lattice.Read(lines, rank: 2);
        var (x, y) = Horizontal(shape, frame);
        var surfaces = new Surface[needed];
        for (int index = 0; index < needed; index++)
        {
            double[] radii = shape.WithValues(lines).Values;
            double[] depths =
                [.. Enumerable.Range(0, radii.Length).Select(node => DepthOf(radii[node % y.Count * x.Count + node / y.Count]))];

            // Where interfaces cross, FMTOMO pinches the layer out.
            surfaces[index] = new(x, y, index == 0 ? depths : [.. depths.Zip(surfaces[index - 1].Depths, Math.Max)]);
        }
        return surfaces;
    }

    private static double DepthOf(double radius) => Math.Round(SphereFrame.Radius - 1000 * radius, 6);

    private static (Axis X, Axis Y) Horizontal(Lattice lattice, SphereFrame frame) =>
        frame.AxesOf(lattice.Axes[^1].Select(double.RadiansToDegrees), lattice.Axes[^2].Select(double.RadiansToDegrees));

    private static Layer LayerOf(Lattice lattice, SphereFrame frame, Wave wave, string path)
    {
        var (x, y) = Horizontal(lattice, frame);
        var grid = new Grid(x, y, new(Enumerable.Reverse(lattice.Axes[0]).Select(DepthOf)));
        var velocities = new float[grid.Count];
        for (int node = 0; node < velocities.Length; node++)
        {
            var (ix, iy, iz) = grid.Split(node);
            velocities[node] = (float)(1000 * lattice.Values[((grid.Z.Count - 1 - iz) * y.Count + iy) * x.Count + ix]);
        }
        return velocities.All(velocity => velocity > 0 && float.IsFinite(velocity))
            ? Layer.Of(grid, VerticalAxis.Depth, velocities, wave)
            : throw new InputException("Some velocities are not positive.", "Correct them.", path);
    }

    /// <summary>The inner nodes along each axis, and the spline's values there, with the last axis changing fastest.</summary>
    private sealed record Lattice(double[][] Axes, double[] Values)
    {
        public static Lattice Read(LineReader lines, int rank)
        {
            TextLine counts = lines.Next("the node counts"), spacings = lines.Next("the spacings"),
            origin = lines.Next("the origin");
            return new([.. Enumerable.Range(0, rank).Select(InnerNodes)], []);

            double[] InnerNodes(int axis)
            {
                int count = lines.Plausible(counts.Integer(axis, "a node count"), "a grid");
                double first = origin.Number(axis, "the origin"), step = spacings.Number(axis, "a spacing");
                double limit = axis < rank - 2 ? 2 * SphereFrame.Radius / 1000 : axis == rank - 2 ? Math.PI / 2 : 4 * Math.PI;
                if (Math.Max(Math.Abs(first + step), Math.Abs(first + (count - 2) * step)) > limit)
                    throw origin.Error("The grid does not fit on the Earth.", "Give radii in km, and angles in radians.");
                return count > 2 && step > 1e-9
                    ? [.. Enumerable.Range(1, count - 2).Select(node => first + node * step)]
                    : throw counts.Error(
                        "A grid needs at least 3 nodes and a positive spacing along each axis.", "Correct its heading.");
            }
        }

        /// <summary>Reads the coefficients c, and gives the values (c[i − 1] + 4 c[i] + c[i + 1]) / 6 along every axis.</summary>
        public Lattice WithValues(LineReader lines)
        {
            long nodes =
                (long)Math.Min(1e18, Axes.Aggregate(1.0, (count, axis) => count * (axis.Length + 2)));
            var values = new double[lines.Plausible(nodes, "a grid")];
            for (int node = 0; node < values.Length; node++)
                values[node] = lines.Next("the last node of a grid").Number(0, "a node's value");

            int stride = 1;
            foreach (int inner in Enumerable.Reverse(Axes).Select(axis => axis.Length))
            {
                var smoothed = new double[values.Length / (inner + 2) * inner];
                for (int node = 0; node < smoothed.Length; node++)
                {
                    int before = node + 2 * stride * (node / (stride * inner));
                    smoothed[node] = (values[before] + 4 * values[before + stride] + values[before + 2 * stride]) / 6;
                }
                (values, stride) = (smoothed, stride * inner);
            }
            return this with { Values = values };
        }
    }
}
