using Terrane.Synthetics;
using Terrane.Tomography;

namespace Terrane.Cli;

internal sealed class PeninsulaExample : SurveyExample
{
    public override string Name => "peninsula";

    public override string Description => "A 3-D marine survey over basins and a fast body, by LSQR and by back-projection.";

    protected override SyntheticSurvey Make(Invocation run) => PeninsulaSurvey.Make(run.Seed, run.Context);

    protected override string WriteInputs(Invocation run)
    {
        WritePicksAndGround(run, "seafloor.csv");
        double depth = Survey.Truth.Bottom - Survey.Truth.Ground.Depths.Max();
        return string.Join("\n\n", ((TomographyMethod[])[TomographyMethod.Regularised, TomographyMethod.BackProjection])
            .Select(method => method.ToString().ToLowerInvariant()).Select(method => $"""
                [[run]]
                command = "tomo invert"
                output = "{method}"
                picks = "picks.csv"
                topography = "seafloor.csv"
                method = "{method}"
                region = ["0km", "816km", "0km", "320km"]
                max-depth = "{depth}m"
                spacing = "4km"
                depth-spacing = "4km"
                """));
    }
}
