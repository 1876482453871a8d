namespace Terrane.Cli;

internal sealed class RunCommand : ICommand
{
    private static readonly Setting<string> StudyFile =
        Setting.File("study", "A study file, or a results folder, which stands for its study.toml.").Argument();

    private static readonly Setting<string> Elsewhere =
        Output.Option("DIR", "Where the results go, in place of the study's own output.");

    private static readonly Setting<string> From =
        Setting.Text("from", "In a finished chain, the output of the first run to repeat; earlier ones stay.", "NAME");

    public string Path => "run";

    public string Description => "Run a study file, or repeat a finished run.";

    public string Example => "terrane run out/study.toml -o again";

    public IEnumerable<Setting> Options => [StudyFile, Elsewhere, From];

    public Output Output => Output.None;

    public bool Spreads => true;

    public void Run(Invocation run)
    {
        string path = run.Settings.Get(StudyFile);
        if (Directory.Exists(path))
            path = InputPaths.Matching(System.IO.Path.Combine(path, FileNames.Study))[0];
        new StudyRunner(run) { From = run.Settings.Find(From) }
            .Run(Study.Read(path, run.Session.Catalogue), run.Settings.Find(Elsewhere));
    }
}
