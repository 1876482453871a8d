using System.ComponentModel;
using System.Diagnostics;

namespace Terrane.Cli;

internal sealed class OpenCommand : ICommand
{
    public static readonly Setting<string> Inputs =
        Setting.Inputs("in", "A results folder or study file; records; models; or several of these.");

    public static readonly Setting<string> Picks = new(
        "picks", "The table for the picks on records; by default the study's, or picks.csv among them or else here.", "FILE",
        text => text);

    public static readonly Setting<string> Flow =
        Setting.File("flow", "With -o, the flow that terrane process puts records through.");

    public static readonly Setting<string> Result =
        Output.Option("FILE|DIR", "The output of terrane process on these records, or of terrane interpret on a section.");

    private static readonly Setting<int> Port =
        Setting.Integer("port", "The port to use; by default a free one.").Within(1024, 65535);

    private static readonly Setting<bool> NoBrowser = Setting.Flag("no-browser", "Only print the address.");

    /// <summary>What a lone section may need besides its headers.</summary>
    public static IReadOnlyList<Setting> SectionOptions { get; } =
    [
        .. new Setting[] { LineKeys.Velocity, LineKeys.TraceSpacing }
            .Select(option => option with { Description = $"For a section. {option.Description}" }),
    ];

    public string Path => "open";

    public string Description => "Look at records and results in the browser, correct the picks, and run again.";

    public string Example => """
        terrane open out
        terrane open records/ --picks picks.csv
        terrane open shots.sgy --flow flow.toml -o migrated.sgy
        """;

    public IEnumerable<Setting> Options =>
        [Inputs, Picks, Flow, Result, .. SectionOptions, Port, NoBrowser, .. AutomaticPicks.RecordOptions];

    public Output Output => Output.None;

    public void Run(Invocation run)
    {
        var terminal = run.Session.Terminal;
        using var desk = new Opening(run).ToDesk();
        desk.Serve(run.Settings.Find(Port) ?? 0, Announce, run.Session.Cancellation);

        void Announce(Uri address)
        {
            terminal.Print(address.ToString());
            terminal.Output.Flush();
            if (!run.Settings.Get(SharedOptions.Quiet))
                terminal.Note("The workbench is at this address. Edits are saved as you make them; Ctrl-C ends it.");
            if (terminal.IsInteractive && !run.Settings.Get(NoBrowser))
                Browse(address);
        }
    }

    private static void Browse(Uri address)
    {
        try
        {
            Process.Start(new ProcessStartInfo(address.ToString()) { UseShellExecute = true })?.Dispose();
        }
        catch (Win32Exception)
        {
            // There is no desktop, and the address has been printed.
        }
    }
}
