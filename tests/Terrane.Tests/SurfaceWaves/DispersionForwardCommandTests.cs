using Terrane.Formats;
using Terrane.SurfaceWaves;
using Terrane.Tests.Support;

namespace Terrane.Tests.SurfaceWaves;

public sealed class DispersionForwardCommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    /// <summary>
    /// Love waves in one layer obey tan(k h s₁) = μ₂s₂ / μ₁s₁, and mode 1 starts at f = 1 / (2h √(1/β₁² − 1/β₂²)) = 8.66 Hz.
    /// </summary>
    [Fact]
    public void LoveWavesInOneLayerObeyTheirEquationAndTheCutOffIsSaid()
    {
        string model = scratch.Write("model.csv", "thickness_m,vp_m_s,vs_m_s,density_kg_m3\n10,300,150,1800\n0,700,300,2000\n");
        var run = TerraneCommand.Run(
            "dispersion", "forward", model, "--wave", "love", "--modes", "0,1", "--frequencies", "8.6,8.8,20", "-o",
                scratch.PathOf("out.csv"));
        Assert.Contains("Love mode 1 is beyond its cut-off", run.Succeeded().Errors);
        Assert.StartsWith("wave,mode,frequency_hz,phase_m_s,group_m_s\n", File.ReadAllText(scratch.PathOf("out.csv")));

        var curves = CurveFile.Read(scratch.PathOf("out.csv")).Curves.Where(curve => curve.Kind == VelocityKind.Phase).ToList();
        Assert.Equal([3, 2], curves.Select(curve => curve.Points.Count));
        Assert.All(curves.SelectMany(curve => curve.Points), point =>
        {
            double c = point.Velocity, s1 = Math.Sqrt(c * c / (150 * 150) - 1), s2 = Math.Sqrt(1 - c * c / (300 * 300));
            Assert.Equal(Math.Atan(2000 * 4 * s2 / (1800 * s1)), Math.Tau * 10 * s1 / point.Wavelength % Math.PI, 1e-4);
        });
    }

    /// <summary>
    /// Scaling all velocities and thicknesses by one factor scales c by it, and scaling all densities changes nothing.
    /// </summary>
    [Fact]
    public void KernelsObeyTheScalingLaws()
    {
        string model = scratch.Write("model.csv", "thickness_km,vp_km_s,vs_km_s,density_g_cm3\n30,6,3.5,2.7\n0,8,4.5,3.3\n");
        TerraneCommand.Run("dispersion", "forward", model, "--periods", "20", "--kernels", "-o", scratch.PathOf("out.csv"))
            .Succeeded();
        var table = Table.Read(scratch.PathOf("out-kernels.csv"));
        foreach (var (row, curve) in CurveFile.Read(scratch.PathOf("out.csv")).Curves.Index())
        {
            double Sum(string name, double top, double bottom) =>
                table.Require(new(name, null)).Numbers() is var values ? values[2 * row] * top + values[2 * row + 1] * bottom : 0;
            Assert.Equal(
                curve.Points[0].Velocity / 1000, Sum("d_vs", 3.5, 4.5) + Sum("d_vp", 6, 8) + Sum("d_thickness", 30, 0), 1e-4);
            Assert.Equal(0, Sum("d_density", 2.7, 3.3), 1e-4);
        }
    }

    [Fact]
    public void TheBuiltInPremMatchesNormalModesOfThePublishedTable()
    {
        var expected = ReferenceModels.Expected("prem-aniso-ocean-anelastic");
        TerraneCommand.Run(
            "dispersion", "forward", "prem", "--spherical", "--attenuation", "--wave", "rayleigh,love", "--periods", "20,60,150",
            "-o", scratch.PathOf("out.csv")).Succeeded();
        foreach (var curve in CurveFile.Read(scratch.PathOf("out.csv")).Curves.Where(curve => curve.Kind == VelocityKind.Phase))
            Assert.All(curve.Points, point => Assert.Equal(1, point.Velocity / expected[(curve.Mode, point.Period)].Phase, 1e-3));
    }

    [Theory]
    [InlineData("no quality factors", "--attenuation")]
    [InlineData("Periods are given too", "--periods", "1", "--frequencies", "2")]
    [InlineData("too short", "--spherical", "--periods", "1e-6")]
    public void ContradictionsAndLimitsAreRefused(string phrase, params string[] options)
    {
        string model = scratch.Write("model.csv", "thickness_km,vp_km_s,vs_km_s,density_g_cm3\n30,6,3.5,2.7\n0,8,4.5,3.3\n");
        TerraneCommand.Run(["dispersion", "forward", model, .. options, "-o", scratch.PathOf("out.csv")]).Refused(phrase);
    }
}
