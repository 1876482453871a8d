using System.Text.Json.Nodes;
using Terrane.Numerics;
using Terrane.Reports;

namespace Terrane.Cli;

internal sealed class ExampleCommand(Catalogue catalogue) : ICommand
{
    private const string InputsFolder = "inputs";

    private static readonly Setting<string> Folder =
        Output.Option("DIR", "Where its inputs and results go; by default out/NAME.");

    public string Path => "example";

    public string Description => "List the built-in studies, or write one out and run it.";

    public string Example => "terrane example refraction -o refraction";

    public IEnumerable<Setting> Options => [Name, Folder, .. Examples.SelectMany(example => example.Options)];

    public Output Output => Output.None;

    public bool Spreads => true;

    private IReadOnlyList<IExample> Examples =>
        field ??= [.. catalogue.All<IExample>().OrderBy(example => example.Name, StringComparer.Ordinal)];

    private Setting<string> Name =>
        Setting.Choice("name", "The study to run; without it, they are listed.", [.. Examples.Select(example => example.Name)])
        .Argument(required: false) with
        { Placeholder = "NAME" };

    public void Run(Invocation run)
    {
        if (run.Settings.Find(Name) is not { } name)
        {
            List(run);
            return;
        }

        var example = Examples.First(example => example.Name == name);
        var foreign = Examples.SelectMany(other => other.Options)
            .ExceptBy(example.Options.Select(own => own.Name), other => other.Name);
        if (foreign.FirstOrDefault(run.Settings.Has) is { } option)
            throw run.Settings.Error(option, $"The example '{name}' has no such option.", "Leave it out.");

        string folder = run.Settings.Find(Folder) ?? System.IO.Path.Combine("out", name);
        if (run.WantsReport)
            HouseStyle.WarmUp();
        if (run.IsLeader)
            WriteInputs(example, folder, run);
        run.Context.Ranks.Meet();
        var study = Study.Read(System.IO.Path.Combine(folder, InputsFolder, FileNames.Study), catalogue);
        new StudyRunner(run, example.Score).Run(study, folder);
    }

    /// <summary>Writes the example's data and study file.</summary>
    private void WriteInputs(IExample example, string folder, Invocation run)
    {
        var settings = run.Settings;
        string inputs = System.IO.Path.Combine(folder, InputsFolder), study = System.IO.Path.Combine(inputs, FileNames.Study);
        bool resume = settings.Get(SharedOptions.Resume);
        if (!resume)
        {
            using var results = new Destination(folder, Output.Folder(), settings);
            results.Check();
        }

        using var destination = new Destination(inputs, Output.Folder(), settings);
        bool keep = resume && File.Exists(study) && !destination.Replace;
        destination.Replace |= keep;
        destination.Claim();
        run.Session.Terminal.WithProgress(!settings.Get(SharedOptions.Quiet), progress =>
        {
            // Even when the files are kept, the example must make its truth again in order to score against it.
            var alone = run.Session with { Ranks = SingleRank.Instance };
            var writing = new Invocation(new(this, settings), alone, progress, destination);
            writing.Context.Report("Making the example's data", 0);
            File.WriteAllText(writing.Product(FileNames.Study), example.Write(writing).TrimEnd() + "\n");
            return writing;
        });
        if (!keep)
            destination.Commit();
    }

    private void List(Invocation run)
    {
        int width = Examples.Select(example => example.Name.Length).DefaultIfEmpty().Max();
        run.Lines.AddRange(Examples.Select(example => $"{example.Name.PadRight(width)}  {example.Description}"));
        run.Summary["examples"] = new JsonArray(
            [.. Examples.Select(example => new JsonObject { ["name"] = example.Name, ["description"] = example.Description })]);
    }
}
