using Terrane.Formats;

namespace Terrane.Cli;

internal sealed class PickCommand : ICommand
{
    public static readonly Setting<string> Gathers = Setting.Inputs("gathers", "Shot records: files, folders or patterns.");

    public string Path => "pick";

    public string Description => "Pick first breaks, with errors, for a refraction tomography.";

    public string Example =>
        "terrane pick records/ -o picks.csv\nterrane pick records/ --shots shots.csv --receivers receivers.csv -o picks.csv";

    public IEnumerable<Setting> Options => [Gathers, .. AutomaticPicks.Options];

    public Output Output { get; } = Output.File("The table of picks.", ".csv", ".tsv", ".sgt");

    public bool Spreads => true;

    public void Run(Invocation run)
    {
        var picks = AutomaticPicks.Pick(run, run.Settings.All(Gathers), System.IO.Path.GetFileName(run.FinalPath));

        // Only a table can hold a deleted pick, as a row with no time.
        var timed = picks with { Picks = [.. picks.Picks.Where(pick => !double.IsNaN(pick.Time))] };
        PickFile.Write(run.OutputFile, EditableTable.CanSave(run.OutputFile) ? picks : timed);
        run.Summary["picks"] = timed.Picks.Count;
        run.Report.Title = "First breaks";
        run.Result = timed;
    }
}
