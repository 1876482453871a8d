using Terrane.Earth;
using Terrane.Formats;

namespace Terrane.Tests.Tomography;

public class BoundaryVolumeTests
{
    [Fact]
    public void ATriangularRootHasItsAreaAndRange()
    {
        // A root 100 km wide and 10 km deep under a Moho at 30 km, known to 1 km.
        var x = new Axis([0, 50e3, 100e3, 150e3, 200e3]);
        var moho = new Surface(x, Axis.Constant, [30e3, 30e3, 40e3, 30e3, 30e3]);
        float[] Moved(double by) => [.. moho.Depths.Select(depth => (float)(depth + by))];
        moho = moho with { Fields = Field.None.Add(Field.DepthLow, Moved(-1e3)).Add(Field.DepthHigh, Moved(1e3)) };
        var model = new VelocityModel(
            new ProfileFrame(), [Surface.Level(0), moho], [Layer.Uniform(6000), Layer.Uniform(8000)], 60e3);
        using var scratch = new Scratch();
        ModelFile.Write(scratch.PathOf("model.nc"), model, Unit.Kilometre);
        double[] Measured(string key, params string[] more)
        {
            string[] words = ["info", scratch.PathOf("model.nc"), "--json", "--reference-depth", .. more];
            var area = TerraneCommand.Run(words).Json[key]!;
            return [(double)area["value"]!, (double)area["range"]![0]!, (double)area["range"]![1]!];
        }

        static bool Close(double a, double b) => Math.Abs(a - b) < 0.1;
        Assert.Equal([500, 405, 700], Measured("boundary_1_area_below", "30"), Close);
        Assert.Equal([250, 202.5, 300], Measured("boundary_1_area_below", "30km", "--within", "50km,100km"), Close);
        Assert.Equal([1500, 1305, 1700], Measured("boundary_1_area_above", "40"), Close);
    }

    [Fact]
    public void AShellHasTheVolumeOfItsTwoSpheres()
    {
        const double R = SphereFrame.Radius;
        var corner = new Point3(Math.PI * R, Math.PI * R / 2, 0);
        var patches = BoundaryVolume.Patches(Surface.Level(400e3), -1 * corner, corner, Geometry.Sphere);
        double shell = 4 * Math.PI / 3 * (Math.Pow(R - 30e3, 3) - Math.Pow(R - 400e3, 3));
        Assert.Equal(1, BoundaryVolume.Below([.. patches.Select(one => one.Patch)], 30e3, onSphere: true).Best / shell, 1e-4);
    }

    [Fact]
    public void ACellOnTheWindowsEdgeCountsInPart()
    {
        var patches = BoundaryVolume.Patches(
            Surface.Level(30e3), new(0, 0, 0), new(90e3, 90e3, 0), Geometry.Volume, at => at.X + at.Y < 2e3);
        Assert.Equal(20, BoundaryVolume.Below([.. patches.Select(one => one.Patch)], 20e3, onSphere: false).Best / 1e9, 0.03);
    }
}
