namespace Terrane.Cli;

/// <summary>Says what is wrong with a command line that names no command, and what was probably meant.</summary>
internal static class UnknownCommand
{
    private const string SeeHelp = "See 'terrane --help'.";

    public static InputException Explain(IReadOnlyList<ICommand> commands, string[] arguments)
    {
        string first = arguments[0];
        string[] paths = [.. commands.Select(command => command.Path)];
        if (first.StartsWith('-'))
        {
            return arguments.Any(word => paths.Any(path => path.Split(' ')[0] == word))
                ? new($"{first} stands before the command.", "Put options after it, as in 'terrane info FILE --json'.")
                : new($"There is no option {first} without a command.",
                    Spelling.Suggest(first is "-v" or "-V" ? "version" : first, ["--help", "--version"], SeeHelp));
        }

        if (Array.FindAll(paths, path => path.StartsWith(first + ' ', StringComparison.Ordinal)) is [_, ..] and var group)
        {
            string choose = $"Use one of: {string.Join(", ", group)}.";
            if (arguments is not [_, [not '-', ..] and var second, ..])
                return new("A command is missing.", choose);
            return new($"There is no command '{first} {second}'.",
                Spelling.Suggest(second, group.Select(path => path[(first.Length + 1)..]), choose).Replace(" '", $" '{first} "));
        }

        return new($"There is no command '{first}'.", Remedy(paths, first));
    }

    private static string Remedy(string[] paths, string word)
    {
        if (Array.FindAll(paths, path => path.EndsWith(' ' + word, StringComparison.Ordinal)) is [_, ..] and var longer)
            return $"Did you mean '{string.Join("' or '", longer)}'?";
        bool isStudy = word.EndsWith(".toml", StringComparison.OrdinalIgnoreCase);
        if (File.Exists(word))
            return $"It is a file: try 'terrane {(isStudy ? "run" : "info")} {word}'.";
        return Spelling.Suggest(word, [.. paths.Select(path => path.Split(' ')[0]), .. paths, "--version"], SeeHelp);
    }
}
