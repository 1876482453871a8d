using Terrane.Formats;
using Terrane.Waveforms;

namespace Terrane.Tests.Workbench;

/// <summary>Edits with the mouse and the keys in a real browser, then Run, judged by the files.</summary>
public sealed class BrowserTests(Chromium chromium) : IClassFixture<Chromium>, IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task AFirstBreakIsMovedAndInverted()
    {
        const string Markup = "<b>Pn";
        var page = await chromium.NewPage();
        string results = scratch.PathOf("out"), picks = Path.Combine(results, "picks.csv");
        TerraneCommand.Run("tomo", "invert", Surveys.Refraction(scratch), "--iterations", "2", "-o", results, "--no-report")
            .Succeeded();
        byte[] model = File.ReadAllBytes(Path.Combine(results, "model.nc"));
        using var bench = new Opened(results);
        await page.Open(bench);

        double time = Surveys.FirstArrival(20);
        await page.Drag("Gather", (20, time), (20, time + 0.005));
        Assert.Equal(time + 0.005, Assert.Single(Surveys.UsersRows(picks)).Number("time_s"), 0.0004);
        double dragged = Surveys.UsersRows(picks)[0].Number("time_s");
        await page.Press("ArrowDown", "ArrowDown", "ArrowRight", "Delete");
        Assert.Equal(dragged + 0.001, Surveys.UsersRows(picks)[0].Number("time_s"), 1e-6);
        Assert.Equal(("22", ""), Surveys.UsersRows(picks).Select(row => (row["receiver_x_m"], row["time_s"])).Last());

        await page.GetByLabel("Snap").SelectOptionAsync("onset");
        await page.Drag("Gather", (22, Surveys.FirstArrival(22) + 0.001), (22, Surveys.FirstArrival(22) + 0.001));
        Assert.Equal(Surveys.FirstArrival(22), Surveys.UsersRows(picks)[1].Number("time_s"), 0.0006);
        await page.Press("Delete");

        await page.GetByLabel("Phase").FillAsync(Markup);
        await page.Drag("Gather", (30, 0.06), (30, 0.06));
        Assert.Contains(Markup, await page.TextContentAsync("#readout"));
        Assert.Equal(0, await page.Locator("b").CountAsync());
        await page.Press("Control+z");
        Assert.DoesNotContain(Markup, File.ReadAllText(picks));

        await page.Run();
        var fitted = Assert.Single(Surveys.UsersRows(Path.Combine(results, "residuals.csv")));
        Assert.Equal(dragged + 0.001, fitted.Number("time_s"), 1e-6);
        Assert.InRange(fitted.Number("residual_s"), 0.002, 0.007);
        Assert.NotEqual(model, File.ReadAllBytes(Path.Combine(results, "model.nc")));

        await page.ClickAsync("nav >> text=Model");
        await page.Settle();
        await page.Drag("Section", (10, 2), (10, 2));
        Assert.Matches(@"depth [12].* vp \(m/s\) [5-7]\d\d", await page.TextContentAsync("#readout"));
    }

    [Fact]
    public async Task ADispersionPointIsMovedAndInverted()
    {
        var page = await chromium.NewPage();
        string results = scratch.PathOf("out"), curves = Path.Combine(results, "curves.csv");
        TerraneCommand.Run("masw", Surveys.SurfaceWaves(scratch), "--models", "100", "-o", results, "--no-report").Succeeded();
        var (point, misfit) = (Surveys.Rows(curves)[20], Misfit());
        var (frequency, velocity) = (point.Number("frequency_hz"), point.Number("phase_m_s"));
        using var bench = new Opened(results);
        await page.Open(bench);

        await page.Drag("Dispersion", (frequency, velocity), (frequency, velocity + 40));
        await page.Run();
        var rows = Surveys.UsersRows(curves);
        Assert.All(rows, row => Assert.Equal(point["record"], row["record"]));
        Assert.Contains(rows, row => Math.Abs(row.Number("frequency_hz") - frequency) < 0.2
            && Math.Abs(row.Number("phase_m_s") - velocity - 40) < 2 && row["predicted_m_s"] != "");
        Assert.InRange(Misfit(), 1.2 * misfit, double.MaxValue);

        double Misfit() => Surveys.Rows(Path.Combine(results, "records.csv"))[0].Number("misfit");
    }

    [Fact]
    public async Task AVelocityPickIsMovedAndStacked()
    {
        var page = await chromium.NewPage();
        string stack = scratch.PathOf("stack.sgy"), table = scratch.PathOf("stack-velocities.csv");
        string flow = scratch.Write(
            "flow.toml",
            "[[step]]\nop = 'velan'\nrange = ['1400m/s', '3500m/s']\n[[step]]\nop = 'nmo'\n[[step]]\nop = 'stack'\n");
        string[] arguments = [Surveys.Midpoints(scratch), "--flow", flow, "-o", stack];
        TerraneCommand.Run(["process", .. arguments, "--no-report"]).Succeeded();
        var (pick, height) = (Surveys.Rows(table)[^1], DeepReflection());
        using var bench = new Opened(arguments);
        await page.Open(bench);

        var gather = page.Locator("canvas[data-traces]");
        byte[] flat = await gather.ScreenshotAsync();
        await page.Drag("Semblance", (pick.Number("velocity_m_s"), pick.Number("time_s")), (3200, pick.Number("time_s")));
        await page.Run();
        Assert.Equal(3200, Surveys.UsersRows(table)[^1].Number("velocity_m_s"), 15.0);
        Assert.InRange(DeepReflection(), 0, 0.7 * height);
        await page.ClickAsync("#dismiss");
        Assert.NotEqual(flat, await gather.ScreenshotAsync());

        double DeepReflection() => WaveformFile.Open(stack).Traces().ElementAt(1).Trim(0.7, 0.9).Peak();
    }
}
