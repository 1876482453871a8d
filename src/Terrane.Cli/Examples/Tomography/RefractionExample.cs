using Terrane.Formats;
using Terrane.Synthetics;

namespace Terrane.Cli;

internal sealed class RefractionExample : SurveyExample
{
    public override string Name => "refraction";

    public override string Description => "A hammer survey over a buried channel: first-arrival tomography with no options.";

    protected override SyntheticSurvey Make(Invocation run) => RefractionSurvey.Make(run.Seed, run.Context);

    protected override string WriteInputs(Invocation run)
    {
        PickFile.Write(run.Product("picks.csv"), Survey.Picks);
        return """
            command = "tomo invert"
            picks = "picks.csv"
            """;
    }
}
