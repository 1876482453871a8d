using CsCheck;
using SkiaSharp;
using Terrane.Reports;

namespace Terrane.Tests.Reports;

public sealed class FigureTests
{
    private static readonly ColourScale Greys = new(ColourMap.Grey, 0, 100, "Value");

    [Fact]
    public void ARasterIsBilinearOnAnUnevenGridWithDepthDown()
    {
        var figure = new Figure(width: 400);
        double[] x = [0, 1, 10], z = [8, 7, 0];
        figure.Add("x", "z").DepthDown().Raster(GridField.Of(x, z, (i, j) => 2 * x[i] + 10 * z[j]), Greys);
        using var picture = new Picture(figure);
        foreach (var (across, down) in new[] { (0.05, 0.1), (0.5, 0.5), (0.9, 0.95) })
            Assert.Equal(255 * (1 - (20 * across + 80 * down) / 100), picture.At(across, down).Red, 2.5);
    }

    [Fact]
    public void HolesTheAirAndMaskedPartsStayBlank()
    {
        var figure = new Figure(width: 400);
        double[] nodes = [.. Enumerable.Range(0, 11).Select(node => (double)node)];
        figure.Add("x", "z").DepthDown().Raster(
            GridField.Of(nodes, nodes, (i, j) => i is 4 or 5 && j is 7 or 8 ? double.NaN : 100), Greys,
            opacity: GridField.Of(nodes, nodes, (i, _) => i > 7 ? 0.5 : 1), below: new([0, 10], [1, 5]));
        using var picture = new Picture(figure);
        Assert.Equal(Ink.White, picture.At(0.45, 0.75));
        Assert.Equal(Ink.White, picture.At(0.5, 0.28));
        Assert.Equal(SKColors.Black, picture.At(0.5, 0.32));
        Assert.Equal(127, picture.At(0.9, 0.8).Red, 2.0);
    }

    [Theory]
    [InlineData(100, 40, null, 1)]
    [InlineData(10, 80, null, 1)]
    [InlineData(600, 30, null, 5)]
    [InlineData(100, 10, 2.5, 2.5)]
    public void AFrameToScaleHasTheShapeOfItsDataAndStatesAnyExaggeration(
        double length, double depth, double? asked, double expected)
    {
        var figure = new Figure();
        figure.Add("x", "z").Limits(0, length, 0, depth).ToScale(asked);
        var frame = new FigureLayout(figure).Places[0].Frame;
        Assert.Equal(expected, frame.Height / depth / (frame.Width / length), 0.01 * expected);
        Assert.Equal(expected != 1, System.Text.Encoding.UTF8.GetString(figure.ToSvg()).Contains("Vertical exaggeration"));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5000)]
    public void FewOrManyPointsLandWhereALogAxisPutsThem(int count)
    {
        var figure = new Figure(width: 400);
        var panel = figure.Add("x", "y").Limits(1, 10_000, 0, 1);
        (panel.X.IsLog, panel.HasGrid) = (true, false);
        panel.Points(Enumerable.Repeat(10.0, count), Enumerable.Repeat(0.8, count), Ink.Red, size: 6);
        using var picture = new Picture(figure);
        Assert.Equal(Ink.Red.Red, picture.At(0.25, 0.2).Red, 1.0);
        Assert.Equal(Ink.White, picture.At(0.28, 0.2));
    }

    [Fact]
    public void TheContourOfAConeIsOneClosedCircleUntilAHoleCutsIt()
    {
        double[] nodes = [.. Enumerable.Range(-20, 41).Select(node => node / 10.0)];
        var cone = GridField.Of(nodes, nodes, (i, j) => double.Hypot(nodes[i], nodes[j]));
        var circle = Assert.Single(Contouring.Trace(cone, 1.23));
        Assert.All(circle.X.Zip(circle.Y, double.Hypot), radius => Assert.Equal(1.23, radius, 0.002));
        Assert.Equal((circle.X[0], circle.Y[0]), (circle.X[^1], circle.Y[^1]));

        var cut = GridField.Of(nodes, nodes, (i, j) => i == 20 ? double.NaN : cone[i, j]);
        Assert.Equal(2, Contouring.Trace(cut, 1.23).Count);
    }

    [Fact]
    public void TicksAreFewDistinctAndSayTheirValue() => Gen.Select(Gen.Double[-6, 6], Gen.Double[-3, 6], Gen.Bool).Holds(range =>
    {
        double min = Math.Pow(10, range.Item1), max = min * (1 + Math.Pow(10, range.Item2));
        var ticks = Ticks.Between(min, max, 8, isLog: range.Item3).Where(tick => tick.IsMajor).ToArray();
        Assert.InRange(ticks.Length, 1, 10);
        Assert.Distinct(ticks.Select(tick => tick.Label));
        foreach (var tick in ticks.Where(tick => !range.Item3))
            Assert.Equal(1, double.Parse(tick.Label, System.Globalization.CultureInfo.InvariantCulture) / tick.Position, 1e-6);
    });

    [Fact]
    public void AHistogramLosesNoValue() => Assert.Equal([2, 1, 0, 2], HistogramMarks.Count([-9, 0, 1.5, 4, 99], 0, 4, 4));

    [Fact]
    public void EmptyConstantAndUndefinedDataStillDraw()
    {
        var figure = new Figure(columns: 2, width: 500);
        var flat = GridField.Of([0, 1], [5], (_, _) => 3);
        figure.Add("", "").Line([], [], Ink.Blue).Histogram([], Ink.Red).ToScale();
        figure.Add("x", "y").Raster(flat, ColourScale.Spanning(ColourMap.Velocity, flat.Known, "Flat")).Contours(flat);
        figure.Add("x", "y").Points([double.NaN, 1], [1, double.PositiveInfinity], [0, 0], ColourScale.Symmetric([], "None"));
        figure.Add("x", "y").Histogram([2, 2], Ink.Red).Symbols([1], [1], Symbol.Star, Ink.Yellow, label: "One").Y.IsLog = true;
        using var bitmap = SKBitmap.Decode(figure.ToPng());
        Assert.InRange(bitmap.Width, 600, 1004);
    }

    [Theory]
    [InlineData(0.00072349, "0.000723")]
    [InlineData(21331.4, "21331")]
    [InlineData(-9.9996, "-10")]
    [InlineData(1.5e-9, "1.5e-9")]
    [InlineData(double.NaN, "n/a")]
    public void NumbersAreRoundedForReading(double value, string text) => Assert.Equal(text, Numbers.Short(value));

    /// <summary>A figure's PNG, read back by fractions of its first frame from the top left.</summary>
    private sealed class Picture(Figure figure) : IDisposable
    {
        private readonly SKBitmap bitmap = SKBitmap.Decode(figure.ToPng());
        private readonly SKRect frame = new FigureLayout(figure).Places[0].Frame;

        public SKColor At(double across, double down) => bitmap.GetPixel(
            (int)(Figure.PixelsPerPoint * (frame.Left + across * frame.Width)),
            (int)(Figure.PixelsPerPoint * (frame.Top + down * frame.Height)));

        public void Dispose() => bitmap.Dispose();
    }
}
