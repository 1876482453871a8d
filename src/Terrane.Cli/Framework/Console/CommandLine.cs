using System.CommandLine;
using System.CommandLine.Completions;

namespace Terrane.Cli;

/// <summary>
/// Reads the arguments of the process into a job. Values stay text here, since the parser's own numbers are lax.
/// </summary>
internal sealed class CommandLine(Session session)
{
    private static readonly ParserConfiguration Literal = new() { EnablePosixBundling = false, ResponseFileTokenReplacer = null };

    private IReadOnlyList<ICommand> Commands => session.Catalogue.Commands;

    /// <summary>The job asked for, or null if the answer (help, the version, completions) has been printed.</summary>
    public Job? Parse(string[] arguments)
    {
        var terminal = session.Terminal;
        switch (arguments)
        {
            case ["--version"]:
                terminal.Print(App.Version);
                return null;
            case ["help", .. var topic]:
                return Parse([.. topic, "--help"]);
            case [var directive, ..] when directive.StartsWith("[suggest", StringComparison.Ordinal):
                Tree().Parse(arguments, Literal).Invoke(new() { Output = terminal.Output, ProcessTerminationTimeout = null });
                return null;
        }

        bool wantsHelp = arguments.Length == 0
            || arguments.TakeWhile(word => word != "--").Any(word => word is "--help" or "-h" or "-?");
        var command = Commands.Where(command => arguments.AsSpan().StartsWith(command.Path.Split(' ')))
            .MaxBy(command => command.Path.Length);
        if (command is null)
        {
            var group = Group([.. arguments.TakeWhile(word => !word.StartsWith('-'))], wantsHelp);
            terminal.Output.Write(HelpText.Overview(group));
            return null;
        }

        if (!wantsHelp)
            return new(command, Bind(command, arguments[command.Path.Split(' ').Length..]));
        terminal.Output.Write(HelpText.Of(command));
        return null;
    }

    private static SettingValues Bind(ICommand command, string[] arguments)
    {
        var values = new SettingValues(SharedOptions.With(command));
        var syntax = new Command("terrane");
        var options = AddOptions(syntax, values.Declared);
        var positional = new Argument<string[]>("arguments");
        syntax.Add(positional);
        var parsed = syntax.Parse(arguments, Literal);

        string seeHelp = $"See 'terrane {command.Path} --help'.";
        string[] words = [.. parsed.GetResult(positional)?.Tokens.Select(token => token.Value) ?? []];
        var literal = arguments.SkipWhile(word => word != "--");
        if (words.Except(literal).FirstOrDefault(word => word is ['-', not (>= '0' and <= '9'), ..]) is { } unknown)
        {
            string name = unknown.Split('=')[0];
            throw new InputException(
                $"'{command.Path}' has no option {name}.",
                Spelling.Suggest(name, options.Select(pair => pair.Option.Name), seeHelp));
        }

        foreach (var (setting, option) in options)
        {
            if (parsed.GetResult(option) is not { Implicit: false } result)
                continue;
            string[] texts = setting.IsFlag ? ["true"] : [.. result.Tokens.Select(token => token.Value)];
            if (!setting.IsFlag
                && (texts.Length < result.IdentifierTokenCount || texts.Any(text => text is "" or ['-', '-', ..])))
                throw new InputException($"{setting.Label} needs a value.", $"Write {setting.Label} {setting.Placeholder}.");
            values.Set(setting, new(texts));
        }

        if (parsed.Errors is [var error, ..])
            throw new InputException(error.Message, seeHelp);
        if (Distribute(words, values) is [var extra, ..])
            throw new InputException($"'{extra}' is one argument too many.", seeHelp);
        return values;
    }

    /// <summary>Gives each argument its word, and a repeatable one all that the others can spare. Returns what is left.</summary>
    private static string[] Distribute(string[] words, SettingValues values)
    {
        Setting[] places = [.. values.Declared.Where(setting => setting.IsArgument)];
        for (int place = 0; place < places.Length && words.Length > 0; place++)
        {
            int count = places[place].IsRepeatable ? Math.Max(1, words.Length - (places.Length - 1 - place)) : 1;
            values.Set(places[place], new(words[..count]));
            words = words[count..];
        }

        return words;
    }

    private static List<(Setting Setting, Option Option)> AddOptions(Command syntax, IEnumerable<Setting> settings)
    {
        List<(Setting, Option)> options = [];
        foreach (var setting in settings.Where(setting => setting is not TableSetting && !setting.IsArgument))
        {
            Option option = setting.IsFlag
                ? new Option<bool>(setting.Label) { Arity = ArgumentArity.Zero }
                : new Option<string[]>(setting.Label) { Arity = ArgumentArity.ZeroOrMore };
            if (setting.Alias is { } alias)
                option.Aliases.Add(alias);
            if (setting.Choices.Count > 0)
                option.CompletionSources.Add(_ => setting.Choices.Select(choice => new CompletionItem(choice)));
            syntax.Add(option);
            options.Add((setting, option));
        }

        return options;
    }

    /// <summary>The commands that begin with these words, when help on them is wanted.</summary>
    private ICommand[] Group(string[] words, bool wantsHelp)
    {
        ICommand[] group = [.. Commands.Where(command => command.Path.Split(' ').AsSpan().StartsWith(words))];
        if (group.Length > 0 && wantsHelp)
            return group;
        if (group.Length > 0)
            throw new InputException(
                "A command is missing.", $"Use one of: {string.Join(", ", group.Select(command => command.Path))}.");

        bool knownGroup = Commands.Any(command => command.Path.StartsWith(words[0] + ' ', StringComparison.Ordinal));
        string typed = string.Join(' ', words.Take(knownGroup ? 2 : 1));
        var known = Commands.Select(command => command.Path.Split(' ')[0]).Concat(Commands.Select(command => command.Path));
        throw new InputException($"There is no command '{typed}'.", Spelling.Suggest(typed, known, "See 'terrane --help'."));
    }

    /// <summary>Every command and option, which only shell completion needs at once.</summary>
    private RootCommand Tree()
    {
        var root = new RootCommand();
        foreach (var command in Commands)
        {
            Command node = root;
            foreach (string word in command.Path.Split(' '))
            {
                if (node.Subcommands.All(child => child.Name != word))
                    node.Add(new Command(word));
                node = node.Subcommands.First(child => child.Name == word);
            }

            Setting[] settings = [.. SharedOptions.With(command).DistinctBy(setting => setting.Name)];
            AddOptions(node, settings);
            var words = new Argument<string[]>("arguments");
            words.CompletionSources.Add(
                [.. settings.Where(setting => setting.IsArgument).SelectMany(setting => setting.Choices)]);
            node.Add(words);
        }

        return root;
    }
}
