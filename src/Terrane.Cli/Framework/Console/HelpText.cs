using System.Text;

namespace Terrane.Cli;

/// <summary>What <c>--help</c> prints.</summary>
internal static class HelpText
{
    private const int Width = 100, WidestTerm = 30;

    public static string Overview(IEnumerable<ICommand> commands)
    {
        var text = new StringBuilder($"Terrane {App.Version} turns seismic field records into velocity models and images.\n");
        text.Append("\nUsage:\n  terrane COMMAND [options]\n");
        AppendList(text, "Commands", commands.Select(command => (command.Path, command.Description)));
        return text.Append("\nExample:\n  terrane example refraction\n\nAdd --help to a command for its options.\n").ToString();
    }

    public static string Of(ICommand command)
    {
        Setting[] own = [.. SharedOptions.With(command).DistinctBy(setting => setting.Name).Except(SharedOptions.All)];
        bool Needed(Setting setting) =>
            setting.IsRequired || (setting == command.Output.Setting && command.Output.Fallback is null);
        var usage = own.Where(setting => setting.IsArgument || Needed(setting)).Select(setting =>
            !setting.IsArgument ? $"{setting.Alias ?? setting.Label} {setting.Placeholder}"
            : Needed(setting) ? Term(setting) : $"[{Term(setting)}]");

        var text = new StringBuilder(command.Description);
        text.Append("\n\nUsage:\n  terrane ").AppendJoin(' ', [command.Path, .. usage, "[options]\n"]);
        AppendList(text, "Arguments", own.Where(setting => setting.IsArgument).Select(Entry));
        AppendList(text, "Options", own.Where(setting => setting is { IsArgument: false } and not TableSetting).Select(Entry));
        AppendList(text, "In a study file only", own.OfType<TableSetting>().Select(table =>
            ($"[[{table.Name}]]", $"{table.Description} Keys: {string.Join(", ", table.Keys.Select(key => key.Name))}.")));
        AppendList(text, "Shared options", SharedOptions.All.Select(Entry));
        return text.Append("\nExample:\n  ").AppendJoin("\n  ", command.Example.Split('\n')).Append('\n').ToString();
    }

    private static string Term(Setting setting) => setting.IsArgument
        ? setting.Placeholder + (setting.IsRepeatable ? "..." : "")
        : $"{(setting.Alias is null ? "" : setting.Alias + ", ")}{setting.Label} {setting.Placeholder}".TrimEnd()
            + (setting.SplitsAtCommas ? ",..." : "");

    private static (string, string) Entry(Setting setting) => (
        Term(setting),
        setting.Description
            + (setting is { IsRepeatable: true, IsArgument: false, SplitsAtCommas: false } ? " May be repeated." : "")
            + (setting.Default is null || setting.IsFlag ? "" : $" Default: {setting.Default}."));

    private static void AppendList(StringBuilder text, string heading, IEnumerable<(string Term, string Meaning)> entries)
    {
        var list = entries.ToList();
        if (list.Count == 0)
            return;

        int indent = 4 + list.Select(entry => entry.Term.Length).Where(length => length <= WidestTerm).DefaultIfEmpty(12).Max();
        text.Append('\n').Append(heading).Append(":\n");
        foreach (var (term, meaning) in list)
        {
            text.Append("  ").Append(term);
            int column = term.Length > WidestTerm ? Width : term.Length + 2;
            foreach (string word in meaning.Split(' '))
            {
                if (column + word.Length >= Width)
                    (_, column) = (text.Append('\n'), 0);
                int gap = Math.Max(1, indent - column);
                text.Append(' ', gap).Append(word);
                column += gap + word.Length;
            }

            text.Append('\n');
        }
    }
}
