using Terrane.Formats;
using Terrane.Workbench;

namespace Terrane.Cli;

/// <summary>Works out what the arguments of <c>terrane open</c> are, which views suit them, and what Run does.</summary>
internal sealed class Opening(Invocation run)
{
    private readonly List<View> views = [];
    private readonly List<string> records = [], models = [], tables = [];
    private readonly List<(string Run, string Table)> chainTables = [];
    private Study? study;
    private string[]? command;

    public Desk ToDesk()
    {
        var inputs = run.Settings.All(OpenCommand.Inputs);
        foreach (string path in inputs)
            Sort(Path.GetFullPath(path));
        if (study is not null)
            AddStudy(study);
        if (study is null && ReflectionCommand() is { } words)
            AddCommand(words);
        else if (records.Count > 0)
            AddRecords();
        views.AddRange(JobViews.Models(models));
        if (views.Count == 0)
            throw new InputException(
                "There is nothing here that the workbench shows.",
                "Open records, a NetCDF model, or a results folder that has a model or was made from records.", inputs[0]);

        string title = Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(inputs[0])));
        return new(inputs.Count > 1 ? $"{title} and {inputs.Count - 1} more" : title, views, RepeatOf(command));
    }

    private static string[] Spelt(SettingValues values, IEnumerable<Setting> options) =>
    [
        .. from option in options
           from text in values.Given(option)?.Texts ?? []
           select option.IsFlag ? option.Label : $"{option.Label}={text}",
    ];

    private void Sort(string path)
    {
        string file = Directory.Exists(path) ? Path.Combine(path, FileNames.Study) : path;
        if (File.Exists(file) && file.EndsWith(".toml", StringComparison.OrdinalIgnoreCase))
        {
            study = study is null ? Study.Read(file, run.Session.Catalogue)
                : throw new InputException("This is a second study.", "Open one at a time.", path);
        }
        else if (ModelSliceView.Suits(path))
            models.Add(path);
        else if (AutomaticPicks.AreGathers([path]))
            records.Add(path);
        else if (Directory.Exists(path))
            models.AddRange(InputPaths.Within(path, ModelSliceView.Suits));
        else if (EditableTable.CanSave(path) && PickTable.Recognises(path))
            tables.Add(path);
        else
        {
            throw new InputException(
                "The workbench does not show this kind of file.",
                "Give a model as .nc and picks as .csv; terrane convert writes both.", path);
        }
    }

    private void AddStudy(Study opened)
    {
        if (opened is { Chain: not null, Provenance: null })
            throw new InputException("A chain is opened by its results.", "Run it, and open its folder.", opened.File);
        command = ["run", opened.File];
        foreach (var job in opened.Jobs)
        {
            job.Settings.Check();
            string output = job.Settings.Find(job.Command.Output.Setting!) ?? StudyRunner.DefaultFolder(opened);
            foreach (var view in JobViews.Of(new(job, run.Session, null, null), Path.GetFullPath(output)))
            {
                views.Add(view);
                if (opened.Chain is null || FileNames.Inside(opened.Folder, output) is not { } name)
                    continue;
                view.Title += $": {name}";
                foreach (string table in view.Tables)
                    chainTables.Add((name, table));
            }
        }
    }

    /// <summary>The command that a lone section, or records with an output, stand for.</summary>
    private string[]? ReflectionCommand()
    {
        var (flow, output) = (Spelt(run.Settings, [OpenCommand.Flow]), run.Settings.Find(OpenCommand.Result));
        string[] inputs = [.. records, .. Spelt(run.Settings, GatherOptions.All)];
        if (flow is [] && records is [var only] && ReflectionViews.IsSection(only))
        {
            return ["interpret", .. inputs, .. Spelt(run.Settings, OpenCommand.SectionOptions),
                "-o", output ?? $"{Path.GetFileNameWithoutExtension(only)}-interpretation"];
        }

        if (flow is [] && output is null)
            return null;
        return ["process", .. inputs, .. flow, "-o", output ?? throw run.Settings.Missing(OpenCommand.Result)];
    }

    private void AddCommand(string[] words)
    {
        var job = new CommandLine(run.Session).Parse(command = words)!;
        job.Settings.Check();
        views.AddRange(JobViews.Of(new(job, run.Session, null, null), Path.GetFullPath(words[^1])));
    }

    /// <summary>Records given beside a tomography of a table are shown with that table. Alone, Run picks them.</summary>
    private void AddRecords()
    {
        var tomography = study?.Jobs.LastOrDefault(job => job.Command is TomoInvertCommand);
        string table = Path.GetFullPath(
            run.Settings.Find(OpenCommand.Picks) ?? tables.FirstOrDefault()
            ?? tomography?.Settings.All(TomoInvertCommand.Picks).FirstOrDefault(EditableTable.CanSave)
            ?? records.Select(path => Path.Combine(path, TomoPicks.Picked)).FirstOrDefault(File.Exists) ?? TomoPicks.Picked);
        if (!EditableTable.CanSave(table) || GatherOptions.IsWaveform(table) || Directory.Exists(table))
            throw new InputException("Picks are edited in a .csv or .tsv table of their own.", "Give one with --picks.", table);

        string? predicted = tomography?.Settings.Find(tomography.Command.Output.Setting!) is { } folder
            ? Path.Combine(folder, TomoTables.Residuals)
            : models.FirstOrDefault();
        views.Insert(0, JobViews.Gathers(run, records, table, predicted));
        command ??= ["pick", .. records, .. Spelt(run.Settings, AutomaticPicks.RecordOptions), "-o", table];
    }

    /// <summary>A chain need only be repeated from the first run whose table has changed since it finished.</summary>
    private string[] FirstEdited()
    {
        if (chainTables.Count == 0 || records.Count > 0 || !File.Exists(Path.Combine(study!.Folder, FileNames.Summary)))
            return [];
        var finished = File.GetLastWriteTimeUtc(Path.Combine(study.Folder, FileNames.Summary));
        return [.. chainTables.Where(entry => File.GetLastWriteTimeUtc(entry.Table) > finished).Take(1)
            .Select(entry => $"--from={entry.Run}")];
    }

    private Repeat? RepeatOf(string[]? words)
    {
        if (words is null)
            return null;
        string[] all =
            [.. words, "--force", .. Spelt(run.Settings, [SharedOptions.Threads, SharedOptions.Seed, SharedOptions.NoReport])];
        return new($"terrane {string.Join(' ', all)}", (progress, cancellation) =>
        {
            using StringWriter output = new(), errors = new();
            var terminal = new Terminal(output, errors, interactive: false) { Listener = progress };
            int status = App.Run([.. all, .. FirstEdited()], terminal, cancellation, run.Session.Catalogue);
            return (status == ExitStatus.Done, $"{errors}{output}".TrimEnd());
        });
    }
}
