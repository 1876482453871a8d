using System.Xml.Linq;
using Terrane.Cli;
using Terrane.Formats;
using Terrane.Tests.Masw;
using Terrane.Tests.Reflection;
using Terrane.Tests.Teleseismic;
using Terrane.Tests.Tomography;
using static System.FormattableString;

namespace Terrane.Tests.Formats;

/// <summary>Names from a user's files stay text in all that the commands write, and say nothing of where it is written.</summary>
public sealed class UserTextTests : IDisposable
{
    private const string Formula = "=1+1<script>&\e[2J\u202E", Way = "../../../@away";

    private static readonly string[] Names = [Formula, Way];

    private readonly Scratch scratch = new();

    private string Output => scratch.PathOf("a/b/c/out");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void OfPicks()
    {
        var lines = GradientSurveys.Line().TrimEnd().Split('\n');
        string picks = scratch.Write("picks.csv", string.Concat(lines.Select((line, row) =>
            $"{line},{(row == 0 ? $"source,phase,{Formula}" : $"{Names[row / 90]},{Names[row % 2]},x\t{Formula}")}\n")));
        Run("info", picks);
        Run("plot", picks, "-o", Path.Combine(Output, "picks.svg"));
        Run("tomo", "invert", picks, "--iterations", "1", "--phase", $"{Way}=first", "-o", Output, "--force");
        Run("convert", picks, Path.Combine(Output, "picks.csv"));
        Check(("picks.csv", "source", Formula), ("residuals.csv", "phase", Way));
    }

    [Fact]
    public void OfDispersionCurves()
    {
        string curves = scratch.Write("curves.csv", "record,period_s,phase_m_s\n" + string.Concat(
            from name in Names
            from step in Enumerable.Range(1, 5)
            select Invariant($"{name},{0.02 * step},{180 + 15 * step}\n")));
        Run("dispersion", "invert", curves, "--models", "20", "-o", Output);
        Run("plot", curves, "-o", Path.Combine(Output, "curves.svg"));
        Run("plot", Path.Combine(Output, "model.nc"), "-o", Path.Combine(Output, "model.svg"));
        Check(("profiles.csv", "record", Formula), ("profiles.csv", "record", Way));
    }

    [Fact]
    public void OfHorizonsFaultsAndWells()
    {
        WaveformOutput.Write(scratch.PathOf("line.su"), Enumerable.Range(1, 40).Select(cdp =>
            Reflectors.At([(0.1, 1), (0.2, -1)], 150, 0.002, 35).Placed(new(10 * cdp), new(10 * cdp)) with { Cdp = cdp }));
        Run("interpret", scratch.PathOf("line.su"), "--velocity", "2000m/s", "-o", Output,
            "--seeds", scratch.Write("seeds.csv", $"horizon,cdp,time_s\n{Formula},5,0.1\n{Way},5,0.2\n"),
            "--faults", scratch.Write("faults.csv", $"fault,cdp,time_s\n{Formula},30,0.05\n{Formula},31,0.25\n"),
            "--wells", scratch.Write("wells.csv", $"well,top,depth_m,cdp\n{Way},{Formula},100,9\n"));
        Check(("horizons.csv", "horizon", Formula), ("horizons.csv", "horizon", Way), ("faults.csv", "fault", Formula));
    }

    [Fact]
    public void OfStations()
    {
        static string Station(int number) => $"1 800 -20 {Names.ElementAtOrDefault(number) ?? $"S{number}"}\n" + string.Concat(
            Enumerable.Range(-number, 800).Select(i => Invariant($"{SyntheticArray.Pulse(0.05 * i - 20)}\n")));
        string records = scratch.Write(
            "event.aq", "4\n5 125 100\n2020 3 1\n12 10 0 600\n0.05 P\n" + string.Concat(Enumerable.Range(0, 4).Select(Station)));
        Run("tele", "stack", records, "-o", Output);
        Run("plot", records, "-o", Path.Combine(Output, "event.svg"));
        Check(("residuals.csv", "station", Formula), ("residuals.csv", "station", Way));
    }

    [Fact]
    public void OfShotRecords()
    {
        string name = OperatingSystem.IsWindows() ? "=1+1&.su" : $"{Formula}.su";
        WaveformOutput.Write(scratch.PathOf(name), SyntheticShots.Shot(SyntheticShots.Even, SyntheticShots.Soil).Traces);
        Run("masw", scratch.PathOf(name), "--models", "100", "-o", Output);
        Check(("curves.csv", "record", name));
    }

    [Fact]
    public void OfLayers()
    {
        string model = scratch.Write("model.toml", $$"""
            layer = [{ velocity = "1500m/s" }, { name = {{StudyWriter.Quoted(Formula)}}, velocity = "2km/s", top = 60 }]
            survey = { sources = 0, frequency = "20Hz", duration = "0.2s" }
            """);
        Run("synth", model, "--ray-times", "all", "-o", Path.Combine(Output, "shot.su"));
        Assert.Contains(Formula, File.ReadAllText(Path.Combine(Output, "shot-events.csv")));
        Check();
    }

    private static void Run(params string[] arguments)
    {
        var result = TerraneCommand.Run(arguments).Succeeded();
        Assert.DoesNotContain(result.Output + result.Errors, letter => letter is '\e' or '\u202E');
        Assert.DoesNotContain("could not be drawn", result.Errors);
    }

    private void Check(params (string File, string Column, string Name)[] readBack)
    {
        foreach (var (file, column, name) in readBack)
            Assert.Contains(name, Table.Read(Path.Combine(Output, file)).Require(new(column, null)).Texts());

        Assert.DoesNotContain(Directory.GetFileSystemEntries(scratch.Folder), path => path.Contains("away"));
        foreach (string path in Directory.GetFiles(scratch.PathOf("a"), "*", SearchOption.AllDirectories))
        {
            Assert.Matches(@"^(figures/)?[\w.-]+$", FileNames.Inside(Output, path) ?? path);
            string text = File.ReadAllText(path);
            if (path.EndsWith(".csv"))
                Assert.DoesNotMatch("(?m)(^|[,;\t])\"?[=@]", text);
            else if (path.EndsWith(".svg"))
                Assert.DoesNotContain(XDocument.Parse(text).Descendants(), element => element.Name.LocalName == "script");
            else if (path.EndsWith(".html"))
                Assert.False(text.Contains("<script") || text.Contains("&\e"), $"{path} holds a name as markup.");
        }
    }
}
