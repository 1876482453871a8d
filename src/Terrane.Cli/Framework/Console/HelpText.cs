using System.Text;

namespace Terrane.Cli;

/// <summary>What <c>--help</c> prints.</summary>
internal static class HelpText
{
    private const int Width = 100, WidestTerm = 30;

    public static string Overview(IEnumerable<ICommand> commands)
    {
        var text = new StringBuilder($"Terrane {App.Version} turns seismic field records into velocity models and images.\n");
        text.Append("\nUsage:\n  terrane COMMAND [options]\n  terrane COMMAND --help\n  terrane --version\n");
        int indent = 4 + commands.Max(command => command.Path.Length);
        foreach (var workflow in HelpSections.Of(commands))
            AppendList(text, workflow.Key, workflow.Select(command => (command.Path, command.Description)), indent);
        return WithExamples(text, ["terrane example refraction", "terrane tomo invert picks.sgt -o out"]);
    }

    /// <summary>The help on commands that begin with one word, such as <c>tomo</c>.</summary>
    public static string OfGroup(string word, IEnumerable<ICommand> commands)
    {
        var text = new StringBuilder($"Usage:\n  terrane {word} COMMAND [options]\n  terrane {word} COMMAND --help\n");
        AppendList(text, "Commands", commands.Select(command => (command.Path, command.Description)));
        return WithExamples(text, commands.Select(command => Examples(command)[0]));
    }

    public static string Of(ICommand command)
    {
        var text = new StringBuilder($"{command.Description}\n\nUsage:\n  {Usage(command)}\n");
        AppendList(text, "Arguments", Arguments(command).Select(Entry));
        foreach (var (heading, options) in HelpSections.Of(command))
            AppendList(text, heading, options.Select(Entry));
        AppendList(text, "In a study file only", command.Options.OfType<TableSetting>().Select(Entry));
        return WithExamples(text, Examples(command));
    }

    public static string[] Examples(ICommand command) => command.Example.Split('\n', StringSplitOptions.TrimEntries);

    public static IEnumerable<Setting> Arguments(ICommand command) =>
        SharedOptions.With(command).Where(setting => setting.IsArgument);

    public static string Usage(ICommand command)
    {
        bool Needed(Setting setting) =>
            setting.IsRequired || (setting == command.Output.Setting && command.Output.Fallback is null);
        var terms = SharedOptions.With(command).Where(setting => setting.IsArgument || Needed(setting)).Select(setting =>
            !setting.IsArgument ? $"{setting.Alias ?? setting.Label} {setting.Placeholder}"
            : Needed(setting) ? Term(setting) : $"[{Term(setting)}]");
        return string.Join(' ', ["terrane", command.Path, .. terms, "[options]"]);
    }

    /// <summary>How a setting is written, and what it means.</summary>
    public static (string Term, string Meaning) Entry(Setting setting) => setting is TableSetting table
        ? ($"[[{table.Name}]]", $"{table.Description} Keys: {string.Join(", ", table.Keys.Select(key => key.Name))}.")
        : (Term(setting), setting.Description
            + (setting is { IsRepeatable: true, IsArgument: false, SplitsAtCommas: false } ? " May be repeated." : "")
            + (setting.Default is null || setting is { IsFlag: true, Default: "false" } ? "" : $" Default: {setting.Default}."));

    private static string Term(Setting setting) => setting.IsArgument
        ? setting.Placeholder + (setting.IsRepeatable ? "..." : "")
        : $"{(setting.Alias is null ? "" : setting.Alias + ", ")}{setting.Label} {setting.Placeholder}".TrimEnd()
            + (setting.SplitsAtCommas && !setting.Placeholder.Contains(',') ? ",..." : "");

    private static string WithExamples(StringBuilder text, IEnumerable<string> examples) =>
        text.Append("\nExample:\n  ").AppendJoin("\n  ", examples).Append('\n').ToString();

    private static void AppendList(
        StringBuilder text, string heading, IEnumerable<(string Term, string Meaning)> entries, int? indent = null)
    {
        var list = entries.ToList();
        if (list.Count == 0)
            return;

        indent ??= 4 + list.Select(entry => entry.Term.Length).Where(length => length <= WidestTerm).DefaultIfEmpty(12).Max();
        text.Append('\n').Append(heading).Append(":\n");
        foreach (var (term, meaning) in list)
        {
            text.Append("  ").Append(term);
            int column = term.Length > WidestTerm ? Width : term.Length + 2;
            foreach (string word in meaning.Split(' '))
            {
                if (column + word.Length >= Width)
                    (_, column) = (text.Append('\n'), 0);
                int gap = Math.Max(1, indent.Value - column);
                text.Append(' ', gap).Append(word);
                column += gap + word.Length;
            }

            text.Append('\n');
        }
    }
}
