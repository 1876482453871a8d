using CsCheck;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.SurfaceWaves;
using Terrane.Tests.Support;

namespace Terrane.Tests.SurfaceWaves;

public sealed class DispersionFileTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("thickness_km,vp_km_s,vs_km_s,density_g_cm3\n0.004,0.4,0.2,1.8\n0,1,0.5,2\n")]
    [InlineData("Vs (m/s);Vp (m/s);h (m);rho (kg/m3)\n200;400;4,0;1800\n500;1000;;2000\n")]
    [InlineData("h [m],Vs [m/s],rho [kg/m3],Vp [m/s],nu [-]\n4,200,1800,,0.33333333333\n,500,2000,1000,\n")]
    [InlineData("4 400 200 1800\n0 1000 500 2000\n")]
    [InlineData("depth_m,vp_m_s,vs_m_s,density_g_cm3\n0,400,200,1.8\n4,400,200,1.8\n4,1000,500,2\n")]
    [InlineData("radius_km,vpv_km_s,vsv_km_s,density_g_cm3\n6370.996,1,0.5,2\n6370.996,0.4,0.2,1.8\n6371,0.4,0.2,1.8\n")]
    public void OneModelInManyLayouts(string text)
    {
        var layers = LayerFile.Read(scratch.Write("model.csv", text)).Layers;
        double[] expected = [4, 400, 200, 1800, 0, 1000, 500, 2000];
        Assert.Equal(
            expected, layers.SelectMany(l => new[] { l.Thickness, l.Vp, l.Vs, l.Density }), (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Theory]
    [InlineData("1e308,200,5")]
    [InlineData("0.1,1e9,5")]
    [InlineData("0.1,200,1e-320")]
    public void APointThatNoWaveHasIsRefused(string row) => Assert.Equal(2, Assert.Throws<InputException>(
        () => CurveFile.Read(scratch.Write("curve.csv", $"period_s,phase_m_s,error_m_s\n{row}\n"))).Line);

    [Theory]
    [InlineData("thickness_m,vp_m_s,vs_m_s\n4,400,200\n3,200,400\n0,900,500\n", 3, "Vs is not below Vp")]
    [InlineData("thickness_m,vp_m_s,vs_m_s\n,400,200\n0,900,500\n", 2, "thickness")]
    [InlineData("thickness_m,vp_m_s,vs_m_s\n4,400,200\n0,1500,0\n", 3, "ends in water")]
    [InlineData("depth_m,vp_m_s,vs_m_s\n0,400,200\n5,500,250\n3,900,500\n9,900,500\n", 4, "out of order")]
    [InlineData("depth_m,vp_m_s,vs_m_s\n0,1500,0\n5,1800,250\n", 3, "grades")]
    public void BadModelsAreRefusedAtTheirLine(string text, int line, string cause)
    {
        var error = Assert.Throws<InputException>(() => LayerFile.Read(scratch.Write("model.csv", text)));
        Assert.Equal(line, error.Line);
        Assert.Contains(cause, error.Cause);
    }

    [Fact]
    public void CurvesSurviveTheirTable() => Gen.Select(Gen.Double[0.01, 200].ArrayUnique[1, 6], Gen.Int[0, 3], Gen.Bool).Holds(
        sample =>
        {
            var (periods, number, byFrequency) = sample;
            DispersionCurve Curve(VelocityKind kind, double speed) => new(
                new(WaveType.Love, number), kind,
                    [.. periods.Order().Select(period => new DispersionPoint(period, speed + period, 12))])
            {
                Record = "=a, b",
            };
            DispersionCurve[] curves = [Curve(VelocityKind.Phase, 3000), Curve(VelocityKind.Group, 2500)];
            CurveFile.ToTable(curves, Unit.KilometrePerSecond, byFrequency).Write(scratch.PathOf("curves.csv"));

            var read = CurveFile.Read(scratch.PathOf("curves.csv")).Curves;
            Assert.Equal(curves.Select(c => (c.Record, c.Mode, c.Kind)), read.Select(c => (c.Record, c.Mode, c.Kind)));
            Assert.Equal(curves.SelectMany(c => c.Points), read.SelectMany(c => c.Points), (a, b) =>
                Math.Abs(a.Period / b.Period - 1) < 1e-8 && Math.Abs(a.Velocity - b.Velocity) < 1e-3
                    && Math.Abs(b.Error - 12) < 1e-9);
        },
        cases: 20);

    [Fact]
    public void ACurveAgainstWavelengthWithBoundsIsRead()
    {
        var curve = Assert.Single(CurveFile.Read(Checkout.Shared("data/surface-waves/masw-oysand/Oysand_dc.txt")).Curves);
        Assert.Equal(109.622 / 1.8869, curve.Points[0].Frequency, 1e-9);
        Assert.Equal((110.489 - 108.756) / 2, curve.Points[0].Error, 1e-9);
    }
}
