using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>
/// tomo2d's velocity mesh, which hangs from the seafloor or the ground, and its reflector. Both are in km and km/s.
/// </summary>
internal static class Tomo2dMesh
{
    private const double AirVelocity = 330, WaterVelocity = 1500;

    public static bool Recognises(string path) => InputFile.Extension(path) == ".smesh"
        || (TextFile.FirstRecords(path, 2) is [{ Count: 4 } head, var next] && head.StartsWithNumbers(4)
            && next.StartsWithNumbers(1)
            && head.Tokens[..2].All(token => token.All(char.IsAsciiDigit)) && head.Number(0, "") > 1 && head.Number(1, "") > 1
            && head.Number(3, "") < head.Number(2, "") && head.Number(2, "") < 10
            && (next.Count != 4 || head.Number(0, "") == 4));

    public static VelocityModel Read(string path)
    {
        var lines = TextFile.Read(path).Records();
        int nx = lines.NextInteger("the number of columns"), nz = lines.NextInteger("the number of rows");
        double water = 1000 * lines.NextNumber("the velocity of water");
        lines.NextNumber("the velocity of air");

        var x = AxisOf(nx, "the x of a column");
        double[] ground = [.. lines.NextNumbers(nx, "the depth of the seafloor").Select(depth => 1000 * depth)];
        var z = AxisOf(nz, "the depth of a row");
        var velocities = new float[lines.Plausible((long)nx * nz, "the velocities")];
        for (int node = 0; node < velocities.Length; node++)
            velocities[node] = (float)Checked(1000 * lines.NextNumber("a velocity"));
        lines.RequireEnd("its last velocity");

        var rock = Layer.Of(new(x, Axis.Constant, z), VerticalAxis.BelowTop, velocities);
        var seafloor = new Surface(x, Axis.Constant, ground);
        double bottom = ground.Max() + z.Last;
        return ground.Any(depth => depth > 0)
            ? new(
                new ProfileFrame(),
                [seafloor with { Depths = [.. ground.Select(depth => Math.Min(0, depth))] }, seafloor],
                [Layer.Water(Checked(water)), rock],
                bottom)
            : new(new ProfileFrame(), [seafloor], [rock], bottom);

        double Checked(double velocity) =>
            ModelFields.Fault(velocity) is var (cause, remedy) ? throw lines.Error(cause, remedy) : velocity;

        Axis AxisOf(int count, string what)
        {
            double[] nodes = lines.NextNumbers(count, what);
            return Attempt.To(() => new Axis(nodes.Select(node => 1000 * node)))
                ?? throw lines.Error(
                    $"The list that gives {what} does not increase.", "Check it against the counts on the first line.");
        }
    }

    /// <summary>A mesh keeps its own nodes. Any other model is sampled, which smears its boundaries over one row.</summary>
    public static void Write(TextWriter writer, VelocityModel model)
    {
        RequireProfile(model);
        var rock = model.Layers[model.FirstRock];
        bool isMesh = model.Layers.Length == model.FirstRock + 1 && rock.Vertical == VerticalAxis.BelowTop
            && rock.Grid.X.Count > 1;
        var even = isMesh ? rock.Grid : ModelRaster.Of(model).Grid;
        Axis x = even.X, z = isMesh ? even.Z : Axis.Covering(0, even.Z.Last - model.Ground.Depths.Min(), even.Z.MeanSpacing);
        double water = model.FirstRock > 0 ? model.Layers[0].Fields[Field.Vp].Average() : WaterVelocity;

        writer.WriteLine("{0} {1} {2} {3}", x.Count, z.Count, NumberText.Format(water / 1000, 7), AirVelocity / 1000);
        WriteRow(x.Nodes);
        WriteRow(x.Nodes.Select(at => model.Ground.DepthAt(at, 0)));
        WriteRow(z.Nodes);
        foreach (double at in x.Nodes)
            WriteRow(z.Nodes.Select(below =>
                model.ValueAt(Field.Of(model.MainWave), new(at, 0, model.Ground.DepthAt(at, 0) + below))), digits: 7);

        void WriteRow(IEnumerable<double> values, int digits = 10) =>
            writer.WriteLine(string.Join(' ', values.Select(value => NumberText.Format(value / 1000, digits))));
    }

    /// <summary>Writes the first floating reflector or, failing that, the deepest boundary.</summary>
    public static void WriteReflector(TextWriter writer, VelocityModel model)
    {
        RequireProfile(model);
        var surface = model.Reflectors.FirstOrDefault() ?? (model.Layers.Length > model.FirstRock + 1
            ? model.Boundaries[^2]
            : throw new InputException(
                "The model has no reflector, and no boundary below the ground.", "Write a .smesh file alone."));
        var extent = ModelExtent.Of(model);
        var nodes = surface.X.Count > 1 ? surface.X.Nodes : [extent.Low.X, extent.High.X];
        WriteReflector(writer, nodes.Select(x => new Position(x, 0, surface.DepthAt(x, 0))));
    }

    public static void WriteReflector(TextWriter writer, IEnumerable<Position> points)
    {
        foreach (var point in points)
            writer.WriteLine($"{NumberText.Format(point.X / 1000)} {NumberText.Format(point.Depth / 1000)}");
    }

    private static void RequireProfile(VelocityModel model)
    {
        if (model.Frame.Geometry != Geometry.Profile || model.IsLaterallyUniform)
            throw new InputException("tomo2d's files hold a 2-D section, which this model is not.", "Write a .nc or .csv file.");
    }
}
