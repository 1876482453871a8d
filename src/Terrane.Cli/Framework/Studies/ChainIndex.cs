using System.Text.Json.Nodes;
using Terrane.Reports;

namespace Terrane.Cli;

/// <summary>The report, summary and study file at the top of a chain's folder, which gather those of its steps.</summary>
internal static class ChainIndex
{
    public static Outcome Write(Destination root, List<(Job Job, string Output)> steps, List<Outcome> outcomes, bool withReport)
    {
        // A later step's figures take the place of an earlier one's, so the top level describes the final result.
        JsonObject summary = [], runs = [];
        var report =
            new Report("Study") { Footer = $"Made by Terrane {App.Version}.", Files = [FileNames.Summary, FileNames.Study] };
        List<string> warnings = [];
        foreach (var ((job, output), outcome) in steps.Zip(outcomes))
        {
            foreach (var (name, value) in outcome.Summary)
                summary[name] = value?.DeepClone();
            runs[output] = outcome.Summary.DeepClone();
            warnings.AddRange((outcome.Summary["warnings"] as JsonArray ?? []).Select(warning => $"{output}: {warning}"));

            var section = report.Section($"{output} ({job.Command.Path})");
            section.Table(
                null, ["Result", "Value", ""], outcome.KeyFigures.Select(key => new[] { key.Label, key.Value, key.Note ?? "" }));
            section.Link(job.Command.Output.IsFolder ? $"{output}/{FileNames.Report}" : output);
        }

        warnings.ForEach(warning => report.Warn(warning));
        summary["command"] = "run";
        summary["warnings"] = warnings.ToJson();
        summary["elapsed_s"] = Math.Round(outcomes.Sum(outcome => (double?)outcome.Summary["elapsed_s"] ?? 0), 2);
        summary["runs"] = runs;

        var staging = root.Staging;
        if (withReport)
        {
            using var page = File.Create(staging.PathOf(FileNames.Report));
            ReportPage.Write(report, [], page);
        }

        File.WriteAllText(staging.PathOf(FileNames.Summary), SummaryJson.Text(summary));
        var provenance = new Provenance(root.Path, new Dictionary<string, string>(), [.. staging.Files, FileNames.Study]);
        File.WriteAllText(staging.PathOf(FileNames.Study), StudyWriter.Text(steps, provenance));
        root.Commit();
        return new(
            summary, [.. outcomes.SelectMany(outcome => outcome.KeyFigures)], [.. outcomes.SelectMany(outcome => outcome.Lines)])
        {
            Closing = $"Wrote {FileNames.Shown(root.Path)}."
                + (withReport ? $" Report: {FileNames.Shown(Path.Combine(root.Path, FileNames.Report))}" : ""),
        };
    }
}
