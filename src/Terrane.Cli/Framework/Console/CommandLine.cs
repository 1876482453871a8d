using System.CommandLine;

namespace Terrane.Cli;

/// <summary>
/// Reads the arguments of the process into a job. Values stay text here, since the parser's own numbers are lax.
/// </summary>
internal sealed class CommandLine(Session session)
{
    private static readonly ParserConfiguration Literal = new() { EnablePosixBundling = false, ResponseFileTokenReplacer = null };

    private IReadOnlyList<ICommand> Commands => session.Catalogue.Commands;

    /// <summary>The command that these words begin with.</summary>
    public static ICommand? Find(IEnumerable<ICommand> commands, string[] words) =>
        commands.Where(command => words.AsSpan().StartsWith(command.Path.Split(' '))).MaxBy(command => command.Path.Length);

    /// <summary>The job asked for, or null if the answer (help, the version, completions) has been printed.</summary>
    public Job? Parse(string[] arguments)
    {
        if (Answer(arguments) is { } answer)
        {
            session.Terminal.Output.Write(answer);
            return null;
        }

        var command = Find(Commands, arguments) ?? throw UnknownCommand.Explain(Commands, arguments);
        return new(command, Bind(command, arguments[command.Path.Split(' ').Length..]));
    }

    private string? Answer(string[] arguments)
    {
        string[] options = [.. arguments.TakeWhile(word => word != "--")];
        return arguments switch
        {
            [Completion.Request, [':', .. var partial], .. var before] => Completion.Answer(Commands, before, partial),
            [] => Help([]),
            ["help", .. var topic] => Help(topic),
            _ when options.Any(word => word is "--help" or "-h" or "-?") => Help(arguments),
            _ when options.Contains("--version") => App.Version + "\n",
            _ => null,
        };
    }

    private string Help(string[] arguments)
    {
        if (Find(Commands, arguments) is { } command)
            return HelpText.Of(command);
        string[] words = [.. arguments.TakeWhile(word => !word.StartsWith('-'))];
        ICommand[] group = [.. Commands.Where(member => member.Path.Split(' ').AsSpan().StartsWith(words))];
        return words.Length == 0 ? HelpText.Overview(group)
            : group.Length > 0 ? HelpText.OfGroup(string.Join(' ', words), group)
            : throw UnknownCommand.Explain(Commands, words);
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
            syntax.Add(option);
            options.Add((setting, option));
        }

        return options;
    }
}
