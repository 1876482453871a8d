using SkiaSharp;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reports;

namespace Terrane.Tests.Tomography;

public sealed class TomoFigureTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void TheMaskClosesPinholesAndKeepsItsEdge()
    {
        var grid = new Grid(Axis.Even(0, 79, 80), Axis.Constant, Axis.Even(0, 39, 40));
        float[] mask = CoverageMask.Of(grid, grid.Fill(node => node.Z < 20 && node is not { X: 30 or 31, Z: 10 } ? 1 : 0))!;

        Assert.Equal(1, mask[grid.Index(30, 0, 10)], 1e-6);
        Assert.True(mask[grid.Index(50, 0, 19)] > 0.5 && mask[grid.Index(50, 0, 20)] < 0.5);
        Assert.Equal(0, CoverageMask.Opacity(mask[grid.Index(50, 0, 22)]));
    }

    [Fact]
    public void ASectionShowsTheRightColourInTheRightPlace()
    {
        // Slow on the left and fast on the right, with rays only in the top half.
        var grid = new Grid(Axis.Even(0, 100, 51), Axis.Constant, Axis.Even(0, 40, 41));
        var layer = Layer.Of(grid, VerticalAxis.Depth, grid.Fill(node => node.X < 50 ? 1000 : 3000))
            .With(Field.Coverage, grid.Fill(node => node.Z < 20 ? 1 : 0));
        var view = new ModelView(new(new ProfileFrame(), [Surface.Level(0)], [layer], 40), new(new ProfileFrame(), Unit.Metre))
        {
            High = new(100, 0, 40),
        };
        var figure = ModelFigures.Profile(view, (ModelField.Named(view, Field.Vp), null));
        using var image = SKBitmap.Decode(figure.ToPng());
        var frame = new FigureLayout(figure).Places[0].Frame;
        SKColor At(double across, double down) => image.GetPixel(
            (int)(Figure.PixelsPerPoint * (frame.Left + across * frame.Width)),
            (int)(Figure.PixelsPerPoint * (frame.Top + down * frame.Height)));

        Assert.Equal(ColourMap.Velocity[0], At(0.2, 0.25));
        Assert.Equal(ColourMap.Velocity[1], At(0.8, 0.25));
        Assert.True(At(0.8, 0.85).Red > 220);
        Assert.Equal(SKColors.White, At(0.2, 0.025));
    }

    [Fact]
    public void ASectionOnTheSphereFollowsTheGreatCircle()
    {
        var scene = new Scene(new SphereFrame(180), Unit.Kilometre);
        var line = SectionLine.Between(scene, scene.FromGlobe(new(60, 170)), scene.FromGlobe(new(60, -170)));
        var middle = line.Foot(line.To / 2);

        double highest = double.RadiansToDegrees(Math.Atan(double.TanPi(60 / 180.0) / double.CosPi(10 / 180.0)));
        Assert.Equal(highest, scene.OnGlobe(middle).Latitude, 1e-6);
        Assert.Equal(line.To / 2, line.Project(middle).Along, 0.01);
        Assert.Equal(0, line.Project(middle).Aside, 0.01);
    }

    [Fact]
    public void AProfileHasItsFigures() => Reports(
        GradientSurveys.Line("elevation_m", 50), ["--spacing", "2m"],
        "model", "rays", "coverage", "times", "fit", "residuals", "residuals-offset", "convergence", "start");

    [Fact]
    public void AVolumeHasItsFigures() => Reports(
        GradientSurveys.Square(), ["--spacing", "5m", "--slice-depths", "3,6"], "model", "percent", "sections", "survey", "hits");

    [Fact]
    public void EarthquakesAcrossTheDateLineHaveTheirFigures()
    {
        string picks = GradientSurveys.Table(
            "event,station,source_lat,source_lon,source_depth_km,receiver_lat,receiver_lon,receiver_depth_km,phase,time_s",
            from quake in Enumerable.Range(0, 12)
            from station in Enumerable.Range(0, 9)
            from phase in "PS"
            let source = new GeoPoint(-17.2 + 0.13 * (quake % 4), 179.8 + 0.19 * (quake / 4))
            let receiver = new GeoPoint(-17.4 + 0.4 * (station % 3), 179.6 + 0.4 * (station / 3))
            let length = double.Hypot(source.DistanceTo(receiver) * GeoPoint.MetresPerDegree, 9e3)
            select new object[]
            {
                quake, $"<b>{station}", source.Latitude, source.Longitude, 9, receiver.Latitude, receiver.Longitude, 0, phase,
                length / (phase == 'P' ? 6000 : 3450) + (quake + station == 0 ? 3 : 0),
            });
        Reports(
            picks, ["--spacing", "0.15deg", "--error", "50ms", "--relocate", "--station-terms", "--slice-depths", "5"],
            "model", "model-vs", "vp-vs", "relocations", "station-terms");

        Assert.Equal(12, Table.Read(scratch.PathOf("out/relocated.csv")).Require(ColumnName.Latitude).Numbers().Length);
        string page = File.ReadAllText(scratch.PathOf("out/report.html"));
        Assert.Contains("&lt;b&gt;0", page);
        Assert.DoesNotContain("<b>0", page);
    }

    [Theory]
    [InlineData("Depth 4 m", "--depth", "4")]
    [InlineData("δVp", "--x", "20", "--percent")]
    [InlineData("From (0, 0) m", "--along", "0,0,40,40")]
    public void PlotCutsAVolume(string lettering, params string[] options)
    {
        string figure = scratch.PathOf("cut.svg");
        TerraneCommand.Run(["plot", Volume(), "-o", figure, .. options]).Succeeded();
        Assert.Contains(lettering, System.Net.WebUtility.HtmlDecode(File.ReadAllText(figure)));
    }

    [Theory]
    [InlineData("from 0 to 10 m", "--depth", "400")]
    [InlineData("Use one of vp", "--field", "density")]
    [InlineData("no latitude", "--lat", "10")]
    [InlineData("does not cross", "--along", "90,90,100,100")]
    [InlineData("two figures", "--depth", "4", "--x", "20")]
    public void PlotRefusesWhatTheModelLacks(string phrase, params string[] options) =>
        TerraneCommand.Run(["plot", Volume(), "-o", scratch.PathOf("cut.png"), .. options]).Refused(phrase);

    [Fact]
    public void PlotDrawsPicksAndOneDimensionalModels()
    {
        foreach (var (text, lettering) in new[]
        {
            (GradientSurveys.Line(), "Time (ms)"), (GradientSurveys.Square(), "Offset (m)"), (GradientSurveys.Model, "Depth (m)"),
        })
        {
            TerraneCommand.Run("plot", scratch.Write("data.csv", text), "-o", scratch.PathOf("data.svg"), "--force").Succeeded();
            Assert.Contains(lettering, File.ReadAllText(scratch.PathOf("data.svg")));
        }
    }

    private string Volume()
    {
        var grid = new Grid(Axis.Even(0, 40, 5), Axis.Even(0, 40, 5), Axis.Even(0, 10, 3));
        var layer = Layer.Of(grid, VerticalAxis.Depth, grid.Fill(node => 500 + 60 * node.Z + node.Y));
        ModelFile.Write(scratch.PathOf("model.nc"), new VelocityModel(new VolumeFrame(), [Surface.Level(0)], [layer], 10));
        return scratch.PathOf("model.nc");
    }

    private void Reports(string picks, string[] options, params string[] figures)
    {
        var result = TerraneCommand.Run(
            ["tomo", "invert", scratch.Write("picks.csv", picks), "-o", scratch.PathOf("out"), "--iterations", "1", .. options]);
        Assert.DoesNotContain("could not be drawn", result.Succeeded().Errors);
        Assert.All(figures, name => Assert.True(File.Exists(scratch.PathOf($"out/figures/{name}.png")), name));
    }
}
