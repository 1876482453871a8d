using Terrane.Formats;
using static Terrane.Tests.Tomography.Surveys;

namespace Terrane.Tests.Clusters;

/// <summary>A line over a fast body, inverted by two rules, appraised, and timed again.</summary>
internal sealed class TomographyRun : LongRun
{
    protected override string Write(Scratch scratch)
    {
        var picks = Between(Row(-1, 47, 20), Row(0, 46, 24), InGradient(500, 60), 0.2e-3).With((pick, _) =>
            pick with { Time = pick.Time * (1 - 0.1 * Math.Exp(-Math.Pow((pick.Source.X + pick.Receiver.X - 40) / 15, 2))) });
        PickFile.Write(scratch.PathOf("picks.csv"), picks);
        return """
            [[run]]
            command = "tomo invert"
            picks = "picks.csv"
            iterations = 6
            output = "model"

            [[run]]
            command = "tomo invert"
            picks = "picks.csv"
            method = "backprojection"
            iterations = 8
            output = "projected"

            [[run]]
            command = "tomo forward"
            picks = "picks.csv"
            model = "model/model.nc"
            output = "times.csv"

            [[run]]
            command = "tomo test"
            test = "starts"
            results = "model"
            starts = 4
            output = "starts"
            """;
    }
}
