using System.Text.Json.Nodes;

namespace Terrane.Cli;

/// <summary>Runs a study on behalf of <c>run</c> or <c>example</c>, whose shared options override the study's own.</summary>
/// <param name="caller">The run that receives the summary.</param>
/// <param name="afterEach">Called after each command, before its results are written.</param>
internal sealed class StudyRunner(Invocation caller, Action<Invocation>? afterEach = null)
{
    /// <summary>The output of the first run of a chain that is to be repeated; by default all are.</summary>
    public string? From { get; init; }

    /// <param name="study">What to run.</param>
    /// <param name="output">Where its results go, in place of where it says.</param>
    public void Run(Study study, string? output)
    {
        if (From is not null && study.Chain is null)
            throw new InputException("--from needs a chain, and this study has one command.", "Leave it out.", study.File);
        caller.Warn(caller.IsLeader ? study.ChangedInputs() : []);
        var outcome = study.Chain is { } chain ? RunChain(study, chain, output) : RunSingle(study, output);
        foreach (var (name, value) in outcome.Summary)
            caller.Summary[name] = value?.DeepClone();
        caller.Lines.AddRange(caller.Settings.Get(SharedOptions.Quiet) ? outcome.Lines : outcome.Lines.Concat(outcome.Digest()));
    }

    public static string DefaultFolder(Study study) =>
        Path.Combine(study.Folder, $"{Path.GetFileNameWithoutExtension(study.File)}-results");

    private static void Inherit(SettingValues settings, SettingValues from, bool overriding)
    {
        foreach (var option in SharedOptions.All.Where(option => overriding || !settings.Has(option)))
        {
            if (from.Given(option) is { } value)
                settings.Set(option, value);
        }
    }

    private Outcome RunSingle(Study study, string? output)
    {
        var job = study.Jobs[0];
        var setting = job.Command.Output.Setting!;
        if (output is null && job.Command.Output.IsFolder && !job.Settings.Has(setting))
            output = DefaultFolder(study);
        if (output is not null)
            job.Settings.Set(setting, new([output]));
        Inherit(job.Settings, caller.Settings, overriding: true);
        Inherit(caller.Settings, job.Settings, overriding: false);
        return JobRunner.Run(job with { Afterwards = afterEach }, caller.Session);
    }

    private Outcome RunChain(Study study, SettingValues chain, string? output)
    {
        Inherit(chain, caller.Settings, overriding: true);
        var folder = Output.Folder();
        using var root = new Destination(output ?? chain.Find(folder.Setting!) ?? DefaultFolder(study), folder, chain);
        root.Replace |= chain.Get(SharedOptions.Resume);
        root.Check();

        List<(Job Job, string Output)> steps = [];
        foreach (var job in study.Jobs)
        {
            Inherit(job.Settings, chain, overriding: false);
            Inherit(job.Settings, caller.Settings, overriding: true);
            steps.Add((job, Place(job, study, root.Path, [.. steps.Select(step => step.Output)])));
        }

        var outcomes = Finished(root, steps.ConvertAll(step => step.Output));
        outcomes.AddRange([.. steps.Skip(outcomes.Count).Select(step => RunStep(step.Job, step.Output))]);
        if (!caller.IsLeader)
            return Outcome.None;

        if (outcomes.TrueForAll(outcome => outcome.IsStored) && Lists(root, steps.Select(step => step.Output)))
            return Outcome.Stored(root.Path);

        root.Claim();
        var whole = ChainIndex.Write(root, steps, outcomes, withReport: !chain.Get(SharedOptions.NoReport));
        foreach (string receipt in steps.Select(step => SavedRun.PathOf(Destination.Of(step.Job)!)).Where(File.Exists))
            File.Delete(receipt);
        return whole;
    }

    /// <summary>Whether a chain's folder has the summary of just these steps.</summary>
    private static bool Lists(Destination root, IEnumerable<string> names) =>
        File.Exists(Path.Combine(root.Path, FileNames.Summary))
        && SummaryJson.Read(root.Path)["runs"] is JsonObject runs && runs.Select(run => run.Key).SequenceEqual(names);

    /// <summary>The stored outcomes of the runs before <see cref="From"/>.</summary>
    private List<Outcome> Finished(Destination root, List<string> names)
    {
        int count = From is null ? 0 : names.IndexOf(From);
        if (count < 0)
            throw new InputException($"No run has the output '{From}'.", $"Give --from one of: {string.Join(", ", names)}.");
        var runs = count > 0 && File.Exists(Path.Combine(root.Path, FileNames.Summary))
            ? SummaryJson.Read(root.Path)["runs"]
            : null;
        return names[..count].ConvertAll(name => runs?[name] is JsonObject summary
            ? new Outcome(summary, [], [])
            : throw new InputException($"'{name}' has not been run here.", "Leave out --from.", root.Path));
    }

    private Outcome RunStep(Job job, string name)
    {
        if (!job.Settings.Get(SharedOptions.Quiet))
            caller.Session.Terminal.Note($"terrane {job.Command.Path} -> {name}");
        var outcome = JobRunner.Run(job with { Afterwards = afterEach, IsStep = true }, caller.Session);
        caller.Session.CanResume = true;
        return outcome;
    }

    /// <summary>
    /// Puts a step's output inside the chain's folder, points its inputs at the earlier outputs that they name, and checks
    /// whatever can be checked before the first step runs. Returns the output's name.
    /// </summary>
    private static string Place(Job job, Study study, string root, string[] earlier)
    {
        var (settings, setting) = (job.Settings, job.Command.Output.Setting!);
        string? name = FileNames.Inside(study.Folder, settings.Get(setting));
        if (name is null or "." || earlier.Contains(name))
            throw settings.Error(
                setting, "Each run of a chain needs a name of its own for its output.", "Give one such as \"maps\".");
        settings.Set(setting, new([Path.Combine(root, name)]));

        settings.MapInputs((input, text) =>
        {
            string? relative = text.Length == 0 ? null : FileNames.Inside(study.Folder, Path.GetFullPath(text, study.Folder));

            // A file's side products are named after it, as line-velocities.csv is after line.sgy.
            if (relative is not null && earlier.Any(output => (relative + '/').StartsWith(output + '/', StringComparison.Ordinal)
                || (Path.HasExtension(output) && !Path.Exists(Path.GetFullPath(text, study.Folder))
                    && relative.StartsWith(Path.ChangeExtension(output, null) + '-', StringComparison.Ordinal))))
                return [Path.GetFullPath(relative, root)];
            return input.Path == PathRole.Input ? InputPaths.Matching(text) : [text];
        });

        using var destination = Destination.Of(job)!;
        if (!settings.Get(SharedOptions.Resume))
            destination.Check();
        return name;
    }
}
