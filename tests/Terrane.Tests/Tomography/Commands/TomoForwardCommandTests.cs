using Terrane.Earth;
using Terrane.Formats;
using Terrane.Traveltimes;

namespace Terrane.Tests.Tomography;

public sealed class TomoForwardCommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void APlannedSurveyGetsItsTimesAndKeepsItsColumns()
    {
        double[] offsets = [3, 17, 41];
        string picks = GradientSurveys.Table(
            "source_x_m,source_depth_m,receiver_x_m,receiver_depth_m,crew",
            offsets.Select(x => new object[] { 0, 0, x, 0, "north" }));
        double[] times = Predict(picks, "--model", scratch.Write("model.csv", GradientSurveys.Model));

        Assert.All(offsets.Zip(times), pick => Assert.Equal(GradientSurveys.Time(pick.First), pick.Second, 2e-5));
        Assert.Contains("north", File.ReadAllText(scratch.PathOf("times.csv")));
        Assert.DoesNotContain("could not be drawn", File.ReadAllText(scratch.PathOf("times-report.html")));
    }

    [Fact]
    public void CodesTakeTheMeaningsGiven()
    {
        string model = scratch.Write("model.csv", "depth_km,vp_km_s\n0,6\n30,6\n30,8\n50,8\n");
        const string Picks =
            "source_x_km,source_depth_km,receiver_x_km,receiver_depth_km,phase\n0,0,80,0,7\n0,0,200,0,8\n0,0,90,0,9\n";
        double[] times = Predict(Picks, "--model", model, "--phase", "7=reflect:1", "--phase", "8=head:1", "--no-report");

        Assert.Equal(100 / 6.0, times[0], 0.002);
        Assert.Equal(200 / 8.0 + 60 * Math.Sqrt(1 / 36.0 - 1 / 64.0), times[1], 0.002);
        Assert.True(double.IsNaN(times[2]));
    }

    [Fact]
    public void Ak135IsBuiltIn()
    {
        const string Picks =
            "source_lat,source_lon,source_depth_km,receiver_lat,receiver_lon,receiver_depth_km\n0,179,15,0,-178,0\n";
        double time = Assert.Single(Predict(Picks, "--model", "ak135", "--no-report"));
        Assert.Equal(GlobalTimes.Ak135.Arrival(GlobalPhase.Parse("P"), 15e3, 3, 0)!.Value.Time, time, 0.03);
    }

    [Fact]
    public void AModelIsNeeded() => TerraneCommand
        .Run("tomo", "forward", scratch.Write("picks.csv", GradientSurveys.Line()), "-o", scratch.PathOf("times.csv"))
        .Refused("--model");

    private double[] Predict(string picks, params string[] options)
    {
        string output = scratch.PathOf("times.csv");
        TerraneCommand.Run(["tomo", "forward", scratch.Write("picks.csv", picks), "-o", output, .. options]).Succeeded();
        return Table.Read(output).Require(new("predicted", Dimension.Time)).NumbersOrNaN();
    }
}
