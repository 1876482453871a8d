using Terrane.Earth;
using Terrane.Formats;

namespace Terrane.Tests.Traveltimes;

public sealed class TeleTimesCommandTests : IDisposable
{
    private const string Ray = "phase,source_depth_km,distance_deg\nP,100,60\nPKIKP,100,150\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void LatitudesBecomeGeocentricAndHeightsDelay()
    {
        const string Ends = "6.7403,123.327,-36.600224,174.832333";
        double[] times = Predict(
            $"source_lat,source_lon,receiver_lat,receiver_lon,source_depth_km,receiver_elevation_m\n"
            + $"{Ends},633.7,0\n{Ends},0,0\n{Ends},0,580\n");
        Assert.Equal([577.172, 639.421, 639.421 + 0.094], times, (a, b) => Math.Abs(a - b) < 0.005);
    }

    [Fact]
    public void AnAbsentPhaseLeavesItsRowEmpty() =>
        Assert.Equal([false, true], Predict("phase,source_depth_km,distance_deg\nPcP,0,30\nPKIKP,0,30\n").Select(double.IsNaN));

    [Fact]
    public void AUsersModelGivesTheTimesOfTheSameBuiltInOne()
    {
        Assert.Equal(Predict(Ray), Predict(Ray, "--model", Checkout.Shared("reference/ak135/ak135.csv")));
        Assert.Equal(Predict(Ray, "--model", "PREM"), Predict(Ray, "--model", Checkout.Shared("reference/ak135/prem.csv")),
            (a, b) => Math.Abs(a - b) < 0.02);
    }

    [Theory]
    [InlineData("crust.csv", "depth_km,vp_km_s,vs_km_s\n0,5,3\n20,5,3\n")]
    [InlineData("crust.csv", "thickness_m,vp_m_s\n20000,5000\n0,6500\n")]
    [InlineData("crust.tvel", "crust P\ncrust S\n0 5 3 2.7\n20 5 3 2.7\n")]
    [InlineData("crust.nd", "0 5 3 2.7\n20 5 3 2.7\nmantle\n20 6.5 3.85 2.9\n")]
    public void ACrustGoesOnTopOfAk135(string name, string model)
    {
        const string Vertical = "phase,source_depth_km,distance_deg\nP,300,0\n";
        Assert.Equal(
            20 / 5.0 - 20 / 5.8, Predict(Vertical, "--model", scratch.Write(name, model))[0] - Predict(Vertical)[0], 1e-3);
    }

    [Theory]
    [InlineData("P,10,30\nPkP,10,30\n", "line 3", "not a phase")]
    [InlineData("P,33000,30\n", "line 2", "outside the crust and mantle")]
    [InlineData("P,10,300\n", "line 2", "0 to 180")]
    public void BadRowsAreNamed(string rows, string line, string phrase) => TerraneCommand
        .Run("tele", "times", scratch.Write("q.csv", "phase,source_depth_km,distance_deg\n" + rows), "-o",
            scratch.PathOf("t.csv"))
        .Refused(line, phrase);

    [Theory]
    [InlineData("phse,source_depth_km,distance_deg\nS,33,60\n", "Did you mean 'phase'")]
    [InlineData("source_depth_km,distance_deg\n2500,60\n", "source_depth_m")]
    [InlineData("source_depth_m,distance_deg\n33,60\n410,50\n", "source_depth_km")]
    [InlineData("source_depth_km,distance_deg,receiver_depth_km\n33,60,500\n", "receiver_elevation_m")]
    public void LikelyMistakesAreWarnedOf(string query, string phrase) => Assert.Contains(
        phrase, TerraneCommand.Run("tele", "times", scratch.Write("q.csv", query), "-o", scratch.PathOf("t.csv")).Succeeded()
            .Errors);

    private double[] Predict(string query, params string[] options)
    {
        TerraneCommand.Run(["tele", "times", scratch.Write("q.csv", query), "-o", scratch.PathOf("t.csv"), "--force", .. options])
            .Succeeded();
        return Table.Read(scratch.PathOf("t.csv")).Require(new("predicted", Dimension.Time)).NumbersOrNaN();
    }
}
