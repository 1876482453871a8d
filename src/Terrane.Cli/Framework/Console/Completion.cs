namespace Terrane.Cli;

/// <summary>What may be typed next. The scripts of <c>terrane completion</c> ask at each Tab, so they never go stale.</summary>
internal static class Completion
{
    /// <summary>
    /// <c>terrane __complete :PARTIAL WORD...</c> prints a line for each candidate: its text, a tab and what it means. The
    /// colon keeps the argument from being empty, which Windows PowerShell would drop. With no lines, the shell offers files.
    /// </summary>
    public const string Request = "__complete";

    /// <param name="commands">All that there are.</param>
    /// <param name="before">The finished words after <c>terrane</c>.</param>
    /// <param name="partial">What there is of the word at the cursor.</param>
    public static string Answer(IReadOnlyList<ICommand> commands, string[] before, string partial)
    {
        // bash makes three words of --method=subspace.
        string[] words = [.. before.Where(word => word != "=").SkipWhile(word => word == "help")];
        partial = partial == "=" ? "" : partial;
        var candidates = CommandLine.Find(commands, words) is { } command
            ? Within(SharedOptions.With(command), words[command.Path.Split(' ').Length..], partial)
            : CommandWords(commands, words, partial);
        return string.Concat(candidates.Where(candidate => candidate.Text.StartsWith(partial, StringComparison.Ordinal))
            .DistinctBy(candidate => candidate.Text).Select(candidate => $"{candidate.Text}\t{candidate.Meaning}\n"));
    }

    private static IEnumerable<(string Text, string Meaning)> CommandWords(
        IEnumerable<ICommand> commands, string[] words, string partial) => partial.StartsWith('-')
        ? [("--help", "Show the commands."), ("--version", "Show the version.")]
        : from command in commands
          let path = command.Path.Split(' ')
          where path.AsSpan().StartsWith(words)
          group (Path: path, command.Description) by path[words.Length] into next
          select (next.Key, next.First().Path.Length == words.Length + 1
              ? next.First().Description
              : string.Join(", ", next.Select(command => command.Path[words.Length + 1])));

    private static IEnumerable<(string Text, string Meaning)> Within(
        IReadOnlyList<Setting> settings, string[] words, string partial)
    {
        Setting[] options = [.. settings.Where(setting => setting is { IsArgument: false } and not TableSetting)];
        Setting? Valued(string? word) =>
            Array.Find(options, option => !option.IsFlag && word is not null && (option.Label == word || option.Alias == word));

        if (Valued(words.LastOrDefault()) is { } pending)
            return Choices(pending, "", partial);
        if (partial.Split('=', 2) is [var name, var value] && Valued(name) is { } joined)
            return Choices(joined, name + "=", value);
        if (partial.StartsWith('-'))
            return [.. options.Select(option => (option.Label, option.Description)), ("--help", "Show the options.")];

        int given = words.Where((word, i) => !word.StartsWith('-') && Valued(words.ElementAtOrDefault(i - 1)) is null).Count();
        return settings.Where(setting => setting.IsArgument).ElementAtOrDefault(given) is { } argument
            ? Choices(argument, "", partial)
            : [];
    }

    /// <summary>In a list, the items before the last comma stay as they are.</summary>
    private static IEnumerable<(string Text, string Meaning)> Choices(Setting setting, string prefix, string value)
    {
        string kept = prefix + (setting.SplitsAtCommas ? value[..(value.LastIndexOf(',') + 1)] : "");
        return setting.Choices.Select(choice => (kept + choice, ""));
    }
}
