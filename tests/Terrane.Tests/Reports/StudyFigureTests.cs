using Terrane.Earth;
using Terrane.Reports;
using Terrane.SurfaceWaves;
using Terrane.Tests.Tomography;

namespace Terrane.Tests.Reports;

/// <summary>The figures that studies publish, on models and picks whose answers are known.</summary>
public sealed class StudyFigureTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void TwoModelsShareAScaleAndTheirDifferenceIsDrawn()
    {
        static NamedModel Named(double added)
        {
            var view = View(Volume(at => 3000 + at.Z + added));
            return new($"{added}", view, ModelField.Named(view, Field.Vp));
        }

        var both = new ModelComparison(Named(0), Named(250));
        Assert.All(both.Differences, difference => Assert.Equal(250, difference, 1e-2));
        foreach (var panels in new[] { both.Slices([500]).Panels, both.Sections(view => [SectionLine.AtY(view, 500)]).Panels })
        {
            Assert.Equal(panels[0].ColourBar, panels[1].ColourBar);
            Assert.Equal((-250, 250), (Math.Round(panels[2].ColourBar!.Min), Math.Round(panels[2].ColourBar!.Max)));
        }
    }

    [Fact]
    public void PlotComparesStretchesAndOutlines()
    {
        string first = scratch.Write("a.csv", "depth_m,vp_m_s\n0,500\n10,1500\n");
        string second = scratch.Write("b.csv", "x_m,depth_m,vp_m_s,coverage\n0,0,600,9\n0,10,1600,1\n80,0,600,9\n80,10,1600,1\n");
        CommandResult Plot(params string[] words) =>
            TerraneCommand.Run(["plot", .. words, "-o", scratch.PathOf("a.svg"), "--force", "--json"]);
        Assert.Equal(100, (double)Plot(first, second).Json["rms_difference"]!, 0.5);

        Plot(second, "--exaggeration", "2.5").Succeeded();
        int plain = File.ReadAllText(scratch.PathOf("a.svg")).Split("<path").Length;
        Assert.Contains("Vertical exaggeration 2.5×", File.ReadAllText(scratch.PathOf("a.svg")));
        Plot(second, "--exaggeration", "2.5", "--outline", "coverage=5").Succeeded();
        Assert.Equal(plain + 1, File.ReadAllText(scratch.PathOf("a.svg")).Split("<path").Length);
        Plot(second, "--outline", "resolution=0.5").Refused("coverage");
    }

    [Fact]
    public void SectionsRunThroughACheckerboardsCells()
    {
        var view = View(Volume(at => 4000 + 200 * double.SinPi(at.X / 400) * double.SinPi(at.Y / 400)));
        Assert.All(Cuts.Sections(view), line => Assert.InRange(
            line.Stations(50).Max(along => view.Model.VpAt(view.Model.Frame.ToWorld(line.Foot(along) with { Z = 500 }))),
            4190, 4201));
    }

    [Fact]
    public void LoneInstrumentsBesideADenseSpreadKeepTheirSymbols()
    {
        double[] seafloor = [0, 20e3, 40e3];
        var scene = new Scene(new ProfileFrame(), Unit.Metre)
        {
            Receivers = [.. seafloor.Concat(GradientSurveys.Steps(60e3, 100, 300)).Select(x => new Point3(x, 0, 0))],
        };
        var panel = new Figure().Add("", "");
        scene.MarkInstruments(panel, point => (point.X, point.Z));
        Assert.Equal(seafloor, panel.Occupied.Select(at => at.X));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AContourIsNotLabelledUnderARowOfSymbols(bool isCovered)
    {
        var figure = new Figure();
        double[] x = [.. GradientSurveys.Steps(0, 1, 50)];
        figure.Add("", "").Contours(new([0, 49], [0, 10], [0, 1000, 0, 1000]), [437])
            .Symbols(x, x.Select(_ => isCovered ? 4.37 : 9), Symbol.Triangle, Ink.White);
        Assert.Equal(!isCovered, System.Text.RegularExpressions.Regex.IsMatch(
            System.Text.Encoding.UTF8.GetString(figure.ToSvg()), @">\s*437\s*<"));
    }

    [Fact]
    public void TheMantleOfASectionHoldsNoCrust()
    {
        GeoRaster[] Levels(params float[] values) =>
            [.. values.Select(value => new GeoRaster(Axis.Constant, Axis.Constant, [value]))];
        var model = new ShearModel(new([30e3, 35e3, 40e3, 45e3]), [], new()
        {
            [ShearField.Vs] = Levels(3800, 4150, 4500, 4510),
            [ShearField.MohoDepth] = Levels(33e3f),
            [ShearField.CrustalThickness] = Levels(34e3f),
            [ShearField.CrustalThicknessHigh] = Levels(38e3f),
        });
        Assert.Equal([4500, 4500, 4500, 4510], model.Mantle(ShearField.Vs).Select(level => level[0, 0]));
    }

    [Fact]
    public void AMapIsInPercentOfItsReferenceAndResolutionFollowsPeriod()
    {
        var maps = new[] { 10, 20 }.Select(period =>
        {
            var map = new VelocityMap(
                new(WaveType.Love, VelocityKind.Phase, period), new(new([0, 1]), new([0, 1]), [2, 3, 4, 5]));
            map.Fields[MapField.Reference] = map.Velocity.Select(_ => 4);
            map.Fields[MapField.Resolution] = map.Velocity.Select(_ => 1e4 * period);
            map.Fields[MapField.PathDensity] = map.Velocity.Select(velocity => 10 * velocity);
            return map;
        }).ToList();
        Assert.Equal([-50, -25, 0, 25], MapAnomalyFigures.Anomaly(maps[0]).Values);
        Assert.EndsWith("9 paths", MapAnomalyFigures.Percent(maps).Panels[0].Title);
        Assert.InRange(MapAnomalyFigures.Resolution(maps).Panels[0].Y.Span().High, 200, 210);
    }

    [Theory]
    [InlineData("--by", "receiver", """{"OBS":2,"L":1}""")]
    [InlineData("--by", "sensor", """{"geophone":2,"hydrophone":1}""")]
    [InlineData("--regions", "12", """{"Before 12 m":2,"After 12 m":1}""")]
    public void PicksAreCountedByGroup(string option, string value, string counts)
    {
        string picks = scratch.Write("picks.csv", """
            receiver,source_x_m,receiver_x_m,time_s,sensor
            OBS1,0,10,0.01,hydrophone
            OBS2,0,20,0.02,geophone
            L1,0,30,0.03,geophone
            """);
        var summary = TerraneCommand.Run("plot", picks, option, value, "-o", scratch.PathOf("a.png"), "--json").Json;
        Assert.Equal(counts, summary["groups"]!.ToJsonString());
    }

    private static ModelView View(VelocityModel model) => new(model, new(model.Frame, Unit.Metre));

    private static VelocityModel Volume(Func<Point3, double> speed)
    {
        var grid = new Grid(Axis.Even(0, 1200, 25), Axis.Even(0, 1200, 25), Axis.Even(0, 1000, 5));
        return new(new VolumeFrame(), [Surface.Level(0)], [Layer.Of(grid, VerticalAxis.Depth, grid.Fill(speed))], 1000);
    }
}
