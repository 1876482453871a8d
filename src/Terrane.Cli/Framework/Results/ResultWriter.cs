using System.Diagnostics;
using System.Text.Json.Nodes;
using Terrane.Reports;

namespace Terrane.Cli;

/// <summary>Adds the report, summary and study file to what a command wrote, and puts it all in place.</summary>
internal static class ResultWriter
{
    /// <param name="run">The finished command.</param>
    /// <param name="destination">Where its results go, if anywhere.</param>
    /// <param name="saved">Its checkpoint.</param>
    /// <param name="hashes">Its inputs' hashes, for a results folder.</param>
    /// <param name="start">The timestamp at which it began.</param>
    public static Outcome Finish(
        Invocation run, Destination? destination, SavedRun? saved, IReadOnlyDictionary<string, string>? hashes, long start)
    {
        if (destination is null)
            return new(Summary(run, null), run.Report.KeyFigures, run.Lines);

        bool hasReport = run.WantsReport && (destination.IsFolder || run.Report.HasSections);
        string report = destination.IsFolder
            ? FileNames.Report
            : $"{Path.GetFileNameWithoutExtension(destination.Path)}-report.html";
        if (hasReport)
            WriteReport(run, report, destination);
        else
            run.Context.For(run.Pending.Count, k => run.Pending[k]());

        double seconds = Math.Round(Stopwatch.GetElapsedTime(start).TotalSeconds, 2);
        var summary = Summary(run, seconds);
        if (hashes is not null)
        {
            File.WriteAllText(run.Product(FileNames.Summary), SummaryJson.Text(summary));
            var provenance = new Provenance(destination.Path, hashes, [.. destination.Staging.Files, FileNames.Study]);
            File.WriteAllText(run.Product(FileNames.Study), StudyWriter.Text(new Job(run.Command, run.Settings), provenance));
        }

        string[] written = destination.IsFolder ? [destination.Path]
            : [.. destination.Staging.Files.Where(name => name != report)
                .Select(name => destination.Staging.FinalPathOf(run.Product(name))!)];
        string? reportPath = hasReport ? destination.Staging.FinalPathOf(run.Product(report)) : null;
        run.Context.Cancellation.ThrowIfCancellationRequested();

        // Files enter a folder that exists one by one, and a run that is killed among them must be able to finish.
        if (destination.IsFolder && Directory.Exists(destination.Path))
            saved?.Begin();
        destination.Commit();

        string what = written is [var only] ? FileNames.Shown(only) : $"{written.Length} files";
        return new(summary, run.Report.KeyFigures, run.Lines)
        {
            Closing = $"Wrote {what} in {seconds:0.0} s.{(reportPath is null ? "" : $" Report: {reportPath}")}",
        };
    }

    private static void WriteReport(Invocation run, string name, Destination destination)
    {
        var report = run.Report;
        var inputs = run.Settings.Inputs();
        report.Subtitle ??= Listing.Few(inputs.Select(input => Path.GetFileName(Path.TrimEndingDirectorySeparator(input))), 4);
        report.Footer = $"Made by terrane {run.Command.Path}, version {App.Version}."
            + (destination.IsFolder ? $" To repeat it: terrane run {FileNames.Study} -o DIR" : "");
        var images = report.Draw(run.Context, run.Warn, run.Pending);
        if (destination.IsFolder)
            report.Files =
                [.. destination.Staging.Files.Where(file => !file.Contains('/')).Take(20), FileNames.Summary, FileNames.Study];

        foreach (var image in destination.IsFolder ? images : [])
            File.WriteAllBytes(run.Product($"{FileNames.Figures}/{FileNames.Safe(image.Name)}.png"), image.Png);
        using var page = File.Create(run.Product(name));
        ReportPage.Write(report, images, page);
    }

    private static JsonObject Summary(Invocation run, double? seconds)
    {
        var summary = new JsonObject
        {
            ["format_version"] = SummaryJson.FormatVersion,
            ["terrane_version"] = App.Version,
            ["command"] = run.Command.Path,
        };
        foreach (var (name, value) in run.Summary)
            summary[name] = value?.DeepClone();
        summary.TryAdd("warnings", run.Report.Warnings.ToJson());
        if (seconds is not null)
            summary["elapsed_s"] = seconds;
        return summary;
    }
}
