using Terrane.Earth;
using Terrane.Formats;
using Terrane.Masw;
using Terrane.Numerics;
using Terrane.Reports;
using Terrane.Synthetics;

namespace Terrane.Cli;

/// <summary>A roll-along line over beach sand with loose pockets.</summary>
internal sealed class MaswExample : IExample
{
    public string Name => "masw";

    public string Description => "A roll-along line of 73 shots over beach sand: find the loose pockets from ground roll.";

    public string Write(Invocation run)
    {
        var shots = new RollAlongSurvey(Shots: 73, ShotSpacing: 2).Record(BeachSand.LayersAt, run.Seed, run.Context);
        WaveformOutput.Write(run.Product("beach.sgy"), shots.SelectMany(shot => shot.Traces), null, run.Warn);
        return """
            command = "masw"
            gathers = ["beach.sgy"]
            """;
    }

    public void Score(Invocation run)
    {
        if (run.Result is not MaswResult { Section: { } section } result)
            return;

        double[] errors = [.. Enumerable.Range(0, section.Grid.Count).Where(section.IsKnown).Select(node =>
            100 * Math.Abs(section.Vs[node] / BeachSand.Vs(section.Grid.Node(node).X, section.Grid.Node(node).Z) - 1))];
        var pockets = BeachSand.Pockets.Select(centre => section.Grid.X.Nodes.Where(x => Math.Abs(x - centre) < 30)
            .Select(x => (X: x, Vs: result.VsAt(x, BeachSand.PocketDepth))).Where(place => place.Vs > 0)
            .DefaultIfEmpty((X: double.NaN, Vs: double.NaN)).MinBy(place => place.Vs)).ToList();

        run.Summary["truth_median_error_percent"] = Statistics.Median(errors);
        run.Summary["truth_largest_error_percent"] = errors.Max();
        run.Summary["pockets_x_m"] = pockets.Select(pocket => pocket.X).ToJson();
        run.Summary["pockets_vs_m_s"] = pockets.Select(pocket => pocket.Vs).ToJson();
        string Listed(IEnumerable<double> values) => string.Join(" and ", values.Select(value => Numbers.Short(value)));
        run.Report
            .KeyFigure("Error against the truth", $"{Numbers.Short(Statistics.Median(errors), 2)}%",
                $"median; {Numbers.Short(errors.Max(), 2)}% at most")
            .KeyFigure("Pockets", $"{Listed(pockets.Select(pocket => pocket.Vs))} m/s",
                $"at {Listed(pockets.Select(pocket => pocket.X))} m; truly 100 m/s at {Listed(BeachSand.Pockets)} m")
            .Section("Against the truth")
            .Figure("truth", "The model that made the records, and what was recovered.",
                () => new SectionFigures(result, Unit.Metre).Against(BeachSand.Vs));
    }
}
