using Terrane.Synthetics;

namespace Terrane.Cli;

internal sealed class TransectExample : SurveyExample
{
    public override string Name => "transect";

    public override string Description =>
        "A 603 km wide-angle line across a mountain root: Pg, PiP, PmP and Pn, with two boundaries.";

    protected override SyntheticSurvey Make(Invocation run) => TransectSurvey.Make(run.Seed, run.Context);

    protected override string WriteInputs(Invocation run)
    {
        WritePicksAndGround(run, "topography.csv");
        return """
            command = "tomo invert"
            picks = "picks.csv"
            topography = "topography.csv"
            spacing = "1km"
            depth-spacing = "0.2km"
            deep-spacing = "4km"
            max-depth = "56km"
            """;
    }
}
