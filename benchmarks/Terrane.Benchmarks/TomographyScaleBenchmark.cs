using System.Globalization;
using System.Text.Json.Nodes;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Synthetics;
using Terrane.Tomography;

namespace Terrane.Benchmarks;

/// <summary>
/// <c>tomo invert</c> with its report, on each large example and on ten times its picks; and on a dense array with 100,000 picks
/// and with a million.
/// </summary>
internal sealed class TomographyScaleBenchmark : IBenchmark
{
    private static readonly RunContext Workers = RunContext.Default;

    public string Name => "tomography-scale";

    public string Description =>
        "Inversions at 1 and 10 times their size. Arguments: peninsula|transect|auckland|array FOLDER [SCALE]...";

    public void Run(string[] arguments)
    {
        Console.WriteLine("scale     picks  unknowns  steps   chi2  correlation  seconds  CPU (s)     MB");
        foreach (int scale in arguments.Length > 2 ? arguments[2..].Select(int.Parse) : [1, 10])
        {
            string folder = Path.Combine(arguments[1], $"{arguments[0]}-{scale}"), study = Path.Combine(folder, "study.toml");
            string In(string name) => Path.Combine(folder, name);
            if (!File.Exists(study))
                File.WriteAllText(study, Write(arguments[0], scale, In));

            var cost = CommandCost.Of("run", study, "-o", In("out"), "--force", "--quiet");
            var summary = JsonNode.Parse(File.ReadAllText(In("out/summary.json")))!;
            var recovery = Recovery.Of(ModelFile.Read(In("out/model.nc")), ModelFile.Read(In("truth.nc")));
            Console.WriteLine(
                $"{scale,5} {summary["picks_used"],9} {summary["unknowns"],9} {summary["iterations"],6} "
                + $"{(double)summary["chi2"]!,6:F2} {recovery.Correlation,12:F2} "
                + $"{cost.Seconds,8:F1} {cost.Cpu,8:F1} {cost.Megabytes,6}");
        }
    }

    /// <summary>Writes a survey, and returns its study. An example takes three steps at either size.</summary>
    private static string Write(string name, int scale, Func<string, string> place)
    {
        // The peninsula's cost is in its grid, so that grows tenfold too.
        string cell = (4 / Math.Cbrt(scale)).ToString("0.##", CultureInfo.InvariantCulture);
        var (survey, settings) = name switch
        {
            "peninsula" => (Thickened(PeninsulaSurvey.Make(1, Workers), scale, 400, (5e3, 2.1e3)),
                $"region = [0, 816, 0, 320]\nmax-depth = 63\nspacing = {cell}\ndepth-spacing = {cell}\niterations = 3"),
            "transect" => (Thickened(TransectSurvey.Make(1, Workers), scale, 45, (700, 270)),
                "spacing = 1\ndepth-spacing = 0.2\ndeep-spacing = 4\nmax-depth = 56\niterations = 3"),
            "auckland" => (Thickened(AucklandSurvey.Make(60e3, 1, Workers), scale, 0.01, (7e3, 4.5e3)),
                "region = [-39.5, -34.5, 172.5, 177.5]\nmax-depth = \"278.5km\"\nnodes = [50, 50, 28]\nmethod = \"subspace\"\n"
                + "damping = 5\nsmoothing = 10\niterations = 3\nmodel = \"start.csv\""),
            _ => (Array(250 * scale), ""),
        };

        ModelFile.Write(place("truth.nc"), survey.Truth, survey.Picks.LengthUnit);
        foreach (var kind in survey.Picks.Picks.GroupBy(pick => pick.IsRelative))
            PickFile.Write(place(kind.Key ? "picks-distant.csv" : "picks.csv"), survey.Picks with { Picks = [.. kind] });
        if (name == "auckland")
        {
            File.WriteAllLines(place("start.csv"), AucklandSurvey.Background
                .Select(node => FormattableString.Invariant($"{node.Depth},{node.Vp}")).Prepend("depth_m,vp_m_s"));
        }
        else if (name != "array")
        {
            File.WriteAllLines(place("ground.csv"), survey.Topography
                .Select(at => FormattableString.Invariant($"{at.X},{at.Y},{at.Depth}")).Prepend("x_m,y_m,depth_m"));
            settings += "\ntopography = \"ground.csv\"";
        }

        return $"command = \"tomo invert\"\npicks = \"picks*.csv\"\n{settings}\n";
    }

    /// <summary>Repeats each source, a step further along x each time, and times the new picks through the truth.</summary>
    private static SyntheticSurvey Thickened(SyntheticSurvey survey, int copies, double step, (double X, double Z) spacing)
    {
        Pick Copy(Pick pick, int copy)
        {
            var (source, ground) = (pick.Source, survey.Truth.Ground);
            double x = source.X - copy * step;
            bool isOnLand = Math.Abs(source.Depth - ground.DepthAt(source.X, source.Y)) < 1;
            return pick with
            {
                Source = new(x, source.Y, isOnLand ? ground.DepthAt(x, source.Y) : source.Depth),
                SourceName = $"{pick.SourceName}.{copy}",
                Time = double.NaN,
            };
        }

        var picks = Enumerable.Range(0, copies).SelectMany(copy => survey.Picks.Picks.Select(pick => Copy(pick, copy)));
        var grid = new TomographySettings { Spacing = spacing.X, DepthSpacing = spacing.Z };
        return copies == 1
            ? survey
            : SyntheticSurvey.Record(survey.Picks with { Picks = [.. picks] }, survey.Truth, grid, 1, Workers);
    }

    /// <summary>Earthquakes under 400 stations 5 km apart, through a checkerboard of 5% in cells of 16 by 8 km.</summary>
    private static SyntheticSurvey Array(int earthquakes)
    {
        var grid = new Grid(Axis.Even(-5e3, 100e3, 71), Axis.Even(-5e3, 100e3, 71), Axis.Even(0, 32e3, 25));
        static double Velocity(Point3 at) => (5000 + 0.06 * at.Z)
            * (1 + 0.05 * double.SinPi(at.X / 16e3) * double.SinPi(at.Y / 16e3) * double.SinPi(at.Z / 8e3));
        var truth = new VelocityModel(
            new VolumeFrame(), [Surface.Level(0)], [Layer.Of(grid, VerticalAxis.Depth, grid.Fill(Velocity))], 32e3);

        var random = new RandomStream(1);
        double Within(double low, double high) => Math.Round(random.Uniform(low, high));
        var picks = Enumerable.Range(0, earthquakes)
            .Select(_ => new Position(Within(0, 95e3), Within(0, 95e3), Within(1e3, 22e3)))
            .SelectMany(source => Enumerable.Range(0, 400).Select(station =>
                new Pick(source, new(5e3 * (station / 20), 5e3 * (station % 20), 0), double.NaN) { Error = 0.03 }));
        var plan = new PickSet([.. picks]) { LengthUnit = Unit.Kilometre };
        return SyntheticSurvey.Record(plan, truth, new() { Spacing = 1.7e3, DepthSpacing = 1.3e3 }, 1, Workers);
    }
}
