namespace Terrane.Cli;

/// <summary>A study file: one command with its settings, or a chain of them as <c>[[run]]</c> tables.</summary>
/// <param name="File">Where it was read from.</param>
/// <param name="Jobs">Its commands, in order.</param>
/// <param name="Provenance">What a finished run recorded in it.</param>
internal sealed record Study(string File, IReadOnlyList<Job> Jobs, Provenance? Provenance)
{
    public const string CommandKey = "command", RunKey = "run";

    /// <summary>
    /// For a chain, the keys above its first table: the shared options and <c>output</c>. Null for a single command.
    /// </summary>
    public SettingValues? Chain { get; private init; }

    public string Folder => Path.GetDirectoryName(Path.GetFullPath(File))!;

    /// <summary>The command and settings that made a results folder, with every value that it chose from the data.</summary>
    /// <param name="folder">A finished results folder.</param>
    /// <param name="command">The command that must have made it, such as <c>tomo invert</c>.</param>
    /// <param name="run">The run that asks, which is warned of inputs that have changed since.</param>
    public static SettingValues OfResults(string folder, string command, Invocation run)
    {
        string path = Path.Combine(folder, FileNames.Study), remedy = $"Give the folder that 'terrane {command}' wrote.";
        if (!System.IO.File.Exists(path))
            throw new InputException($"This is not a results folder: it has no {FileNames.Study}.", remedy, folder);

        var study = Read(path, run.Session.Catalogue);
        if (study is not { Chain: null, Jobs: [var job] } || job.Command.Path != command)
            throw new InputException($"These are the results of '{study.Jobs[0].Command.Path}'.", remedy, folder);
        job.Settings.Check();
        run.Warn(study.ChangedInputs());
        run.Reads(job.Settings.Inputs());
        return job.Settings;
    }

    public static Study Read(string path, Catalogue catalogue)
    {
        var root = TomlTable.Read(path);
        var provenance = Provenance.Of(root);
        var study = root.Tables(RunKey) is { Count: > 0 } runs
            ? new Study(path, [.. runs.Select(run => JobOf(run, catalogue))], provenance)
            {
                Chain = root.Bind([Output.Folder().Setting!, .. SharedOptions.All], RunKey),
            }
            : new Study(path, [JobOf(root, catalogue)], provenance);

        study.Chain?.CheckValues();
        foreach (var (index, (_, settings)) in study.Jobs.Index())
        {
            settings.CheckValues();
            if (provenance is null)
                continue;
            settings.MapInputs((_, input) => [provenance.Follow(input, study.Folder)]);

            // A command may act differently on a value that was given, so a repeated run must not take a default for one.
            foreach (var setting in settings.Declared.IntersectBy(provenance.Defaults, key => Provenance.DefaultKey(index, key)))
                settings.ForgetDefault(setting);
        }

        return study;
    }

    /// <summary>A warning for each input that is no longer what the recorded run read.</summary>
    public IEnumerable<string> ChangedInputs() =>
        from input in Provenance?.Hashes ?? new Dictionary<string, string>()
        where System.IO.File.Exists(input.Key) && InputHashes.Of(input.Key) != input.Value
        select $"{FileNames.Shown(input.Key)} has changed since {FileNames.Shown(File)} was written.";

    private static Job JobOf(TomlTable table, Catalogue catalogue)
    {
        string name = table.Text(CommandKey) ?? throw new InputException(
            "The study does not say which command to run.",
            "Add a line such as command = \"tomo invert\".", table.File, table.Line);
        ICommand[] runnable = [.. catalogue.Commands.Where(command => command.Output.Setting is not null)];
        string[] paths = [.. runnable.Select(command => command.Path)];
        string words = string.Join(' ', name.ToLowerInvariant().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        var command = runnable.FirstOrDefault(command => command.Path == words) ?? throw new InputException(
            $"A study cannot run '{name}'.", Spelling.Suggest(name, paths, $"Use one of: {string.Join(", ", paths)}."),
            table.File, table[CommandKey]!.Line);
        return new(command, table.Bind(SharedOptions.With(command), CommandKey));
    }
}
