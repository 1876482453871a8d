namespace Terrane.Tests.Cli;

/// <summary><c>info</c> and <c>plot</c> take the tables that Terrane writes, even the empty ones.</summary>
public sealed class ResultTableTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("table of stacks", "event,time_s,linear,quadratic\nE1,0,1,2\nE1,0.1,2,3\nE2,0,1,1")]
    [InlineData("table of reversals", "station,first_reversed,last_reversed,events\nA,2020-01-01,2020-02-01,3")]
    [InlineData("table of outliers", "source_x_m,receiver_x_m,time_s,predicted_s,residual_s,note,weight_kept")]
    [InlineData("table of nodes of a shear model", "lat,lon,crustal_thickness_km,misfit,models\n-80,10,35,1,9\n-82,50,40,2,9")]
    [InlineData("table of misfit of maps", "wave,kind,period_s,rms_km_s,validation_rms_km_s\nlove,group,5,0.1,0.2")]
    [InlineData("table of stacking velocities", "cdp,time_ms,velocity_m_s\n1,100,1500\n1,200,1800")]
    [InlineData("table of horizons", "horizon,cdp,distance_m,x_m,y_m,time_s,depth_m\nH1,1,0,0,0,0.1,80")]
    [InlineData("table of shear profiles", "record,depth_m,vs_m_s,vs_low_m_s\nA,0,200,190\nA,5,300,250\nB,0,210,190")]
    [InlineData("station table", "station,lat,lon,elevation_m,events,mean_residual_s\nA,10,20,5,3,0.1\nB,11,21,50,3,0.2")]
    [InlineData("pick table", "event,station,source_lat,source_lon,source_depth_km,receiver_lat,receiver_lon,phase,residual_s\n"
        + "E1,A,10,20,33,-36,174,P,0.1\nE1,B,10,20,33,-37,175,P,-0.1")]
    public void ATableIsDescribedAndDrawn(string format, string text) => Check(format, scratch.Write("a.csv", text + "\n"));

    [Fact]
    public void KernelsAreDrawnForAnyProperty()
    {
        TerraneCommand.Run("dispersion", "forward", "ak135", "--periods", "20,50", "--kernels", "-o", scratch.PathOf("a.csv"))
            .Succeeded();
        Check("table of sensitivity kernels", scratch.PathOf("a-kernels.csv"), "--field", "density");
        TerraneCommand.Run("plot", scratch.PathOf("a-kernels.csv"), "--field", "vp/vs", "-o", scratch.PathOf("b.png"))
            .Refused("no numbers", "density");
    }

    [Fact]
    public void AnyTableThatARunListsIsTaken()
    {
        string path = scratch.Write("new.csv", "frequency_hz,ratio\n1,2\n2,3\n");
        TerraneCommand.Run("info", path).Refused("knows no table");
        scratch.Write("study.toml", "[terrane]\nfiles = ['new.csv']\n");
        Check("table of results", path);
    }

    private void Check(string format, string path, params string[] options)
    {
        Assert.Equal(format, (string?)TerraneCommand.Run("info", path, "--json").Json["format"]);
        TerraneCommand.Run(["plot", path, "-o", scratch.PathOf("a.png"), .. options]).Succeeded();
    }
}
