using Terrane.Earth;
using Terrane.Formats;
using Terrane.Synthetics;
using Terrane.Tomography;

namespace Terrane.Cli;

internal sealed class AucklandExample : SurveyExample
{
    private static readonly Setting<Quantity> Cell =
        Setting.Quantity("cell", "For auckland: the size of the checkerboard's cells, such as 30km.", Dimension.Length)
        .Positive().WithDefault(new(60, Unit.Kilometre));

    private VelocityModel? joint;

    public override string Name => "auckland";

    public override string Description =>
        "A checkerboard under 18 stations, from local earthquakes, teleseisms and both together.";

    public override IEnumerable<Setting> Options => [Cell];

    protected override SyntheticSurvey Make(Invocation run) =>
        AucklandSurvey.Make(run.Settings.Get(Cell).ToSi(Unit.Kilometre), run.Seed, run.Context);

    /// <summary>The joint run comes first, and all three are scored on its nodes, so that their scores can be compared.</summary>
    protected override VelocityModel JudgedBy(TomographyResult result) => joint ??= result.Model;

    protected override string WriteInputs(Invocation run)
    {
        foreach (var kind in Survey.Picks.Picks.GroupBy(pick => pick.IsRelative))
            PickFile.Write(run.Product(kind.Key ? "teleseismic.csv" : "local.csv"), Survey.Picks with { Picks = [.. kind] });
        new TableWriter()
            .Add("depth", Unit.Kilometre, AucklandSurvey.Background.Select(node => node.Depth))
            .Add("vp", Unit.KilometrePerSecond, AucklandSurvey.Background.Select(node => node.Vp))
            .Write(run.Product("start.csv"));

        var (low, high) = AucklandSurvey.Region;
        double cell = run.Settings.Get(Cell).ToSi(Unit.Kilometre);
        var middles = Enumerable.Range(0, 4).Select(layer => Math.Round((AucklandSurvey.Top + (layer + 0.5) * cell) / 1e3))
            .Where(depth => 1e3 * depth < AucklandSurvey.Bottom);
        (string Name, string Picks)[] runs =
        [
            ("joint", """["local.csv", "teleseismic.csv"]"""),
            ("local", "\"local.csv\""),
            ("teleseismic", "\"teleseismic.csv\""),
        ];
        return string.Join("\n\n", runs.Select(one => $"""
            [[run]]
            command = "tomo invert"
            output = "{one.Name}"
            picks = {one.Picks}
            model = "start.csv"
            region = [{low.Y}, {high.Y}, {low.X}, {high.X}]
            max-depth = "{AucklandSurvey.Bottom / 1e3}km"
            nodes = [50, 50, 28]
            method = "subspace"
            damping = 5
            smoothing = 10
            iterations = 6
            no-range = true
            slice-depths = [{string.Join(", ", middles)}]
            """));
    }
}
