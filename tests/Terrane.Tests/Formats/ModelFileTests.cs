using System.Buffers.Binary;
using System.Text;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.Tests.Support;

namespace Terrane.Tests.Formats;

public sealed class ModelFileTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    private static VelocityModel Shared(string name) => ModelFile.Read(Checkout.Shared($"data/traveltime/{name}"));

    private VelocityModel Read(string text) => ModelFile.Read(scratch.Write("model.txt", text));

    private VelocityModel Copy(VelocityModel model, string name)
    {
        ModelFile.Write(scratch.PathOf(name), model);
        return ModelFile.Read(scratch.PathOf(name));
    }

    /// <summary>Water over rock whose velocity is linear in x, y and depth, with fields and a reflector.</summary>
    internal static VelocityModel Sample(ModelFrame frame)
    {
        Axis x = Axis.Even(-20e3, 20e3, 5), y = frame is ProfileFrame ? Axis.Constant : Axis.Even(0, 30e3, 4);
        var grid = new Grid(x, y, new([0, 2e3, 5e3, 10e3]));
        var rock = Layer.Of(grid, VerticalAxis.Depth, grid.Fill(Speed)).With(Field.Coverage, grid.Fill(at => at.Z))
            .With("own_field", grid.Fill(_ => 3));
        var seafloor = Surface.From(x, y, (at, _) => 1000 + at / 100);
        seafloor = seafloor with { Fields = Field.None.Add(Field.Deviation, [.. seafloor.Depths.Select(_ => 5f)]) };
        return new(
            frame,
            [Surface.Level(0), seafloor],
            [Layer.Water(), rock],
            10e3,
            [Surface.From(new([0, 9e3]), y, (_, _) => 7e3)]);
    }

    private static double Speed(Point3 at) => 4000 + 0.01 * at.X + 0.02 * at.Y + 0.2 * at.Z;

    private static ModelFrame FrameOf(string name) =>
        name switch { "profile" => new ProfileFrame(5e5, 6e6, 30), "volume" => new VolumeFrame(), _ => new SphereFrame(179.9) };

    [Theory]
    [InlineData("profile")]
    [InlineData("volume")]
    [InlineData("sphere")]
    public void NetCdfKeepsEverythingAndTablesKeepTheVelocities(string frame)
    {
        VelocityModel model = Sample(FrameOf(frame)), copy = Copy(model, "a.nc");
        Assert.Equal((model.Frame, model.Bottom), (copy.Frame, copy.Bottom));
        Assert.Equivalent(
            model.Layers.Select(layer => (layer.IsWater, layer.Vertical, layer.Fields.Keys.Count())),
            copy.Layers.Select(layer => (layer.IsWater, layer.Vertical, layer.Fields.Keys.Count())));
        Assert.Equal(model.Layers[1].Fields.SelectMany(field => field.Value), copy.Layers[1].Fields.SelectMany(field =>
            field.Value));
        Assert.Equal(model.Ground.Depths, copy.Ground.Depths);
        Assert.Equal(model.Ground.Fields[Field.Deviation], copy.Ground.Fields[Field.Deviation]);
        Assert.Equal([0, 9e3], Assert.Single(copy.Reflectors).X.Nodes);

        var point = new Point3(13e3, frame == "profile" ? 0 : 17e3, 6e3);
        Assert.Equal(Speed(point), Copy(model, "a.csv").VpAt(model.Frame.ToWorld(point)), 0.5);
    }

    [Fact]
    public void PythonReadsTheGridAndItsEditsAreHonoured()
    {
        string path = scratch.PathOf("a.nc");
        ModelFile.Write(path, Sample(new VolumeFrame()));
        const string Script = """
            import sys, netCDF4
            with netCDF4.Dataset(sys.argv[1], 'a') as d:
                v = d['vp']
                print(v.dimensions, v.units, round(float(v[-1, -1, 0]), 3), float(d['x'][0]), float(d['depth'][-1]))
                d['vp'][:] = d['vp'][:] + 0.5
            """;
        Assert.Equal("('depth', 'y', 'x') km/s 6.4 -20.0 10.0", OutsideTool.Python("netCDF4", Script, path).Trim());
        List<string> warnings = [];
        Assert.Equal(Speed(new(0, 0, 6e3)) + 500, ModelFile.Load(path, warnings.Add).Model.VpAt(new(0, 0, 6e3)), 0.5);
        Assert.Contains("changed", Assert.Single(warnings));
    }

    [Fact]
    public void AForeignGridMayRunAnyWayAndCrossTheDateLine()
    {
        const string Cdl = """
            netcdf a { dimensions: longitude = 3; latitude = 2; level = 3;
            variables: float longitude(longitude); float latitude(latitude);
              float level(level); level:units = "km"; level:positive = "up";
              float Vs(longitude, latitude, level); Vs:units = "km.s-1";
            data: longitude = 179, -180, -179; latitude = 10, 8; level = -10, 0, 1;
              Vs = 4, 3, _, 4, 3, _, 4, 3, 2, 4, 3, 2, 4.4, 3, _, 4.2, 3, _; }
            """;
        OutsideTool.Run("ncgen", ["-k", "netCDF-4", "-o", scratch.PathOf("a.nc"), scratch.Write("a.cdl", Cdl)]);
        var model = ModelFile.Read(scratch.PathOf("a.nc"));
        Assert.Equal(4400, model.VsAt(new(-179, 10, 10e3)), 0.1);
        Assert.Equal(4100, model.VsAt(new(-179.5, 8, 10e3)), 0.1);
        Assert.Equal(2500, model.VsAt(new(180, 9, -500)), 0.1);
        Assert.Equal(double.NaN, model.VsAt(new(179, 9, -500)));
    }

    [Theory]
    [InlineData("depth_km,vp_km_s\n0,2\n1,2\n1,4\n9,4\n")]
    [InlineData("Thickness (m);Vp (m/s);Vs (m/s)\n1000;2000;900\n;4000;2000\n")]
    [InlineData("top_km vp\n0 2\n1 4\n")]
    [InlineData("elevation_m,velocity\n-5000,4000\n-1000,4000\n-1000,2000\n0,2000\n")]
    [InlineData("0 2.0\n1 2.0\n1 4.0\n")]
    [InlineData("1 2.0 1.0 2.1\n0 4.0 2.0 2.5\n")]
    [InlineData("x_km,z_km,vp_km_s\n0,0,2\n0,-1,2\n0,-2,4\n5,-2,4\n5,-1,2\n5,0,2\n")]
    [InlineData("3 3 1.5 0.33\n0 1 2\n0 0 0\n0 1 2\n2 2 4\n2 2 4\n2 2 4\n")]
    [InlineData(" 1   10.00\n 0    0.00\n         0\n 1   10.00\n 0    2.00\n         0\n"
        + " 1   10.00\n 0    0.00\n\n 2 -100.0001000.000\n 0    1.000   1.000\n         0      0\n"
        + " 2 -100.001000.00\n 0    4.00   4.00\n         0      0\n"
        + " 2   10.00\n 0    0.00\n         0\n 3   10.00\n 0    9.00\n")]
    public void EverySpellingOfTwoLayersAgrees(string text)
    {
        var model = Read(text);
        Assert.Equal((2000, 4000), (model.VpAt(new(1000, 0, 500)), model.VpAt(new(1000, 0, 3000))));
        Assert.Equal(4000, Copy(model, "a.csv").VpAt(new(1000, 0, 3000)));
        Assert.Equal(2000, Copy(model, "a.nc").VpAt(new(1000, 0, 500)));
    }

    [Fact]
    public void NodesMayHangFromTheGround()
    {
        var rows = Enumerable.Range(0, 8)
            .SelectMany(x => Enumerable.Range(0, 3).Select(z => $"{x},{1000 + x - 13 * z},{500 + 100 * z}"));
        var model = Read($"x_m,elevation_m,vp_m_s\n{string.Join('\n', rows)}");
        Assert.Equal((-1003.5, 600), (model.Ground.DepthAt(3.5, 0), model.VpAt(new(3.5, 0, -990.5))));
    }

    [Theory]
    [InlineData("depth_m,vp_m_s\n0,1.5\n10,2.5\n", 2, "1.5 m/s")]
    [InlineData("depth_m,vp_m_s,vs_m_s\n0,900,400\n10,1000,1800\n", 3, "Vs is not below")]
    [InlineData("depth_m,vp_m_s\n0,900\n10,950\n5,990\n20,999\n", 4, "out of order")]
    [InlineData("2 900\n5 1200\n", null, "No header")]
    [InlineData("2 2 1.5 0.33\n0 1\n0 0\n0 1\n2 3\n2\n", 6, "ends before")]
    public void FaultsNameTheLineAndTheCause(string text, int? line, string cause)
    {
        var error = Assert.Throws<InputException>(() => Read(text));
        Assert.Contains(cause, error.Cause);
        Assert.Equal(line, error.Line);
    }

    [Fact]
    public void RayinvrModelsHaveTheirPublishedLayers()
    {
        var real = Shared("zelt-crustal-real/v.in");
        Assert.Equal((6, 47e3), (real.Layers.Length, real.Bottom));
        Assert.Equal([35.6, 44.0], [real.Boundaries[5].Depths.Min() / 1000, real.Boundaries[5].Depths.Max() / 1000], (a, b) =>
            Math.Abs(a - b) < 0.06);

        // Layer 2 takes its upper velocity from the base of layer 1, and layer 5 has no gradient.
        var synthetic = Shared("zelt-crustal-synthetic/v_true.in");
        Assert.Equal((5500 + 5800) / 2, synthetic.VpAt(new(150e3, 0, 13.5e3)), 0.01);
        Assert.Equal(8000, synthetic.VpAt(new(10e3, 0, 39e3)), 0.01);
        Assert.Equal(5, Shared("zelt-crustal-synthetic/v_start.in").Layers.Length);

        var marine = Shared("obs-410km/v.in");
        Assert.Equal(
            (9, true, 699),
            (marine.Layers.Length, marine.Layers[0].IsWater, marine.Boundaries.Max(boundary => boundary.X.Count)));
        Assert.Equal(5600, Shared("tasmania/raw/crust.vel").VpAt(new(0, 0, 0)));
    }

    [Fact]
    public void ATomo2dMeshReadsAndWritesBack()
    {
        VelocityModel mesh = Shared("obs-410km/tomo2d/model.smesh"), copy = Copy(mesh, "a.smesh");
        Assert.Equal(
            (823, 226, 2800, 1500),
            (mesh.Layers[1].Grid.X.Count, mesh.Layers[1].Grid.Z.Count, mesh.Ground.Depths[0], mesh.VpAt(new(0, 0, 100))));
        Assert.True(mesh.Layers[1].Fields[Field.Vp].Zip(copy.Layers[1].Fields[Field.Vp])
            .All(pair => Math.Abs(pair.First - pair.Second) < 0.01));
    }

    [Fact]
    public void VtkHoldsPointsAndValuesFromTheBottomUp()
    {
        ModelFile.Write(scratch.PathOf("a.vtk"), Sample(new VolumeFrame()));
        byte[] bytes = File.ReadAllBytes(scratch.PathOf("a.vtk"));
        Span<byte> After(string marker) => bytes.AsSpan(bytes.AsSpan().IndexOf(Encoding.ASCII.GetBytes(marker)) + marker.Length);
        Assert.Equal((-20, -10), (BinaryPrimitives.ReadDoubleBigEndian(After("double\n")), BinaryPrimitives.ReadDoubleBigEndian(
            After("double\n")[16..])));
        Assert.Equal(5.8, BinaryPrimitives.ReadSingleBigEndian(After("vp_km_s float 1\nLOOKUP_TABLE default\n")), 1e-5);
    }

    [Theory]
    [InlineData("obs-410km/bathy.txt", 1, false, 0, 2800)]
    [InlineData("obs-410km/offset_depth_OBS.txt", 1, false, 30_818, 2720)]
    [InlineData("obs-410km/tomo2d/moho.refl", 1, true, 0, 23_980)]
    [InlineData("zelt-crustal-real/f.in", 6, true, 200e3, 27_820)]
    public void FieldSurfacesAreRead(string name, int count, bool signIsStated, double x, double depth)
    {
        var surfaces = SurfaceFile.Read(Checkout.Shared($"data/traveltime/{name}"), Unit.Kilometre);
        Assert.Equal((count, signIsStated), (surfaces.Count, surfaces[0].SignIsStated));
        Assert.Equal((x, depth), (Math.Round(surfaces[0].Points[0].X), Math.Round(surfaces[0].Points[0].Depth)));
    }

    [Fact]
    public void SurfacesComeFromTablesGridsAndTimes()
    {
        SurfacePoints Of(string text, Coordinates expected = Coordinates.Cartesian) =>
            SurfaceFile.Read(scratch.Write("s.txt", text), Unit.Kilometre, expected)[0];
        Assert.Equal(new(2, 0, -7), Of("Distance (m),Elevation (m)\n2,7\n").Points[0]);
        Assert.Equal((new Position(2, 0, 7), false), (Of("x_m,y_m\n2,7\n").Points[0], Of("x_m,y_m\n2,7\n").SignIsStated));
        Assert.Equal(new(170, -40, -3000), Of("170 -40 -3000\n", Coordinates.Geographic).Points[0]);

        var dataset = new NetCdfDataset();
        dataset.AddAxis("lon", [170, 171]);
        dataset.AddAxis("lat", [-40, -39]);
        dataset.Add("elevation", ["lat", "lon"], new short[] { 1, 2, 3, 4 }, "m");
        NetCdfFile.Write(scratch.PathOf("s.nc"), dataset);
        Assert.Contains(new(171, -40, -2), SurfaceFile.Read(scratch.PathOf("s.nc"), Unit.Kilometre)[0].Points);

        var horizon = TimeHorizon.Read(scratch.Write("h.csv", "x_km,TWT (ms)\n1,\n2,3500\n"), Unit.Metre);
        Assert.Equal((2000, 3.5), (Assert.Single(horizon.Points).X, horizon.TwoWayTimes[0]));
    }
}
