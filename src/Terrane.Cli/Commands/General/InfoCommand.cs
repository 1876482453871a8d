using System.Text.Json.Nodes;

namespace Terrane.Cli;

internal sealed class InfoCommand(Catalogue catalogue) : ICommand
{
    private static readonly Setting<string> Files = Setting.Inputs("file", "Files, folders or patterns.");
    private static readonly Setting<bool> Stats = Setting.Flag("stats", "Read all the values, and add their statistics.");

    private readonly KnownKinds kinds = new(catalogue);

    public string Path => "info";

    public string Description => "Say what a file holds, and what is odd about it.";

    public string Example => "terrane info shots/*.sgy --stats";

    public IEnumerable<Setting> Options =>
        [Files, Stats, .. kinds.All.SelectMany(kind => kind.ReadOptions.Concat(kind.InfoOptions))];

    public Output Output => Output.None;

    public void Run(Invocation run)
    {
        JsonArray described = [];
        foreach (var (path, kind) in kinds.Identify(run.Settings.All(Files)))
        {
            run.Context.Cancellation.ThrowIfCancellationRequested();
            var facts = new FileFacts(run.Settings.Get(Stats)) { Json = { ["file"] = path, ["kind"] = kind.Name } };
            kind.Describe(path, facts, run);
            described.Add((JsonNode)facts.Json);

            int width = facts.Lines.Select(line => line.Label.Length).DefaultIfEmpty().Max();
            run.Lines.Add($"{(described.Count > 1 ? "\n" : "")}{path}: {kind.Name}");
            run.Lines.AddRange(facts.Lines.Select(line => $"  {line.Label.PadRight(width)}  {line.Text}"));
        }

        // One file's facts stand at the top level too, where a script looks first.
        foreach (var (key, value) in described is [JsonObject only] ? only : [])
            run.Summary[key] = value?.DeepClone();
        run.Summary["files"] = described;
    }
}
