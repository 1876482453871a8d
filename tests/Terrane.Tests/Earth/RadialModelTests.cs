using System.Globalization;
using Terrane.Earth;

namespace Terrane.Tests.Earth;

public class RadialModelTests
{
    [Fact]
    public void Ak135IsThePublishedTable()
    {
        var rows = Rows("ak135.csv");
        Assert.Equal(rows.Length, RadialModel.Ak135.Nodes.Length);
        foreach (var (row, node) in rows.Zip(RadialModel.Ak135.Nodes))
            Assert.Equal(
                row, [node.Depth / 1000, node.Vp / 1000, node.Vs / 1000, node.Density / 1000], (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void PremPolynomialsGiveThePublishedTable()
    {
        var rows = Rows("prem.csv");
        for (int i = 0; i < rows.Length; i++)
        {
            bool upperSide = i + 1 < rows.Length && rows[i + 1][0] == rows[i][0];
            var node = RadialModel.Prem.At(1000 * rows[i][0] + (upperSide ? -0.01 : 0.01));
            double[] ours = [node.Vpv, node.Vph, node.Vsv, node.Vsh, 1000 * node.Eta, node.Density];
            Assert.Equal(rows[i][1..7], ours, (a, b) => Math.Abs(a - b / 1000) < 6e-4);
            Assert.Equal(rows[i][7], node.IsFluid ? 0 : node.QMu, 1e-6);
        }
    }

    [Fact]
    public void LandReplacesTheOceanAndAShallowModelGoesOnBelow()
    {
        Assert.Equal(5800, RadialModel.Prem.WithoutOcean().At(1000).Vp, 1e-9);
        var crust = new RadialModel("crust", [new(0, 5000, 3000), new(30e3, 7000, 4000)]).ContinuedBy(RadialModel.Ak135);
        Assert.Equal([6000, 6500, 9360], new[] { 15e3, 30e3, 410e3 }.Select(depth => Math.Round(crust.At(depth).Vp)));
    }

    private static double[][] Rows(string file) =>
    [
        .. File.ReadLines(Checkout.Shared("reference/ak135/" + file)).Skip(1)
            .Select(line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture))),
    ];
}
