using Terrane.Earth;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.SurfaceWaves;

namespace Terrane.Tests.SurfaceWaves;

public sealed class SensitivityAndStartTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(20)]
    [InlineData(45)]
    public void AtTheEdgeOfTheFresnelZoneTheDetourIsHalfAWavelength(double along)
    {
        const double Wavelength = 1, Length = 90;
        double halfWidth = double.RadiansToDegrees(FresnelZone.HalfWidth(
            double.DegreesToRadians(Wavelength), double.DegreesToRadians(along), double.DegreesToRadians(Length)));
        var scatterer = new GeoPoint(halfWidth, along);
        Assert.Equal(Wavelength / 2, scatterer.DistanceTo(new(0, 0)) + scatterer.DistanceTo(new(0, Length)) - Length, 0.01);
    }

    [Fact]
    public void AFresnelKernelSumsToOneAndWidensWithTheRootOfPeriod()
    {
        var grid = GeoGrid.Covering(-15, 15, -5, 45, 0.5);
        double Breadth(double period)
        {
            var row = new PathKernels(grid, anisotropy: false, fresnelZones: true)
                .Of([new(0, 0, 0, 40, period, 4000)], RunContext.Default)[0].Row.ToArray();
            Assert.Equal(1, row.Sum(entry => entry.Value), 1e-4);
            Assert.Equal(0, row.Sum(entry => entry.Value * grid.Nodes[entry.Column].Latitude), 1e-3);
            return Math.Sqrt(row.Sum(entry => entry.Value * Math.Pow(grid.Nodes[entry.Column].Latitude, 2)));
        }

        Assert.Equal(2, Breadth(160) / Breadth(40), 0.05);
    }

    [Fact]
    public void ACrustIsPutOnAnotherFilesMantle()
    {
        // The mantle is slower in the east than any that its velocity alone would mark.
        var crust = StartingEarthFile.Read(scratch.Write("crust.csv", "crust_km\n30\n"));
        string mantle = scratch.Write("mantle.csv", "lat,lon,depth_km,vs_km_s\n" + string.Concat(
            from lat in new[] { 0, 10 }
            from lon in new[] { 0, 10 }
            from depth in new[] { 0, 20, 30, 400 }
            select $"{lat},{lon},{depth},{(depth <= 20 ? "4.4" : lon == 0 ? "4.7" : "4.1")}\n"));
        List<string> warnings = [];
        var earth = StartingEarthFile.WithMantle(crust, mantle, warnings.Add);
        foreach (var (longitude, vs) in new[] { (0, 4700), (10, 4100) })
        {
            var start = earth(new(5, longitude))!.ToLithosphere()!;
            Assert.Equal((30e3, vs), (Math.Round(start.Thickness), Math.Round(start.Mantle!.At(100e3).Vs)));
        }

        Assert.Null(earth(new(50, 50))!.ToLithosphere()!.Mantle);
        Assert.Single(warnings);
    }
}
