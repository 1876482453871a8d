using Terrane.Cli;
using Terrane.Tests.Manual;

namespace Terrane.Tests.Promise;

/// <summary>Users' scripts and files name commands, options, keys and choices. Their list may grow, but never lose one.</summary>
public sealed class CommandListTests
{
    [Fact]
    [Trait("Category", Recorded.Category)]
    public void NothingThatWasReleasedIsGone()
    {
        string path = Path.Combine(Checkout.Root, "tests", "Terrane.Tests", "Promise", "commands.txt");
        string[] promised = File.ReadAllLines(path), offered = [.. Offered().Distinct().Order(StringComparer.Ordinal)];
        Assert.Empty(promised.Except(offered));
        if (Recorded.IsWanted)
            File.WriteAllText(path, string.Join('\n', offered) + "\n");
        else
            Assert.True(offered.All(promised.Contains), $"commands.txt lacks something new. Run: {Recorded.Command}");
    }

    private static IEnumerable<string> Offered() =>
    [
        .. new Catalogue().Commands.SelectMany(
            command => Lines(command.Path, SharedOptions.With(command).Except(SharedOptions.All), "--")),
        .. Lines("every command", SharedOptions.All, "--"),
        .. KeyTables.Steps.SelectMany(step => Lines($"step {step.Op}", step.Keys, "")),
        .. Lines("every step", Flow.CommonKeys, ""),
        .. Lines("synth model", [.. SynthFile.TopKeys, .. KeyTables.SynthTables], ""),
    ];

    private static IEnumerable<string> Lines(string owner, IEnumerable<Setting> settings, string dashes)
    {
        yield return owner;
        foreach (var (place, setting) in settings.OrderBy(setting => !setting.IsArgument).Index())
        {
            string name = setting.IsArgument ? $"argument {place + 1} {setting.Name}" : dashes + setting.Name;
            IEnumerable<string> lines = setting is TableSetting table
                ? Lines($"{owner} [[{table.Name}]]", table.Keys, "")
                : new[] { name, setting.Alias }.OfType<string>().Concat(setting.Choices.Select(choice => $"{name} = {choice}"))
                    .Select(line => $"{owner}: {line}");
            foreach (string line in lines)
                yield return line;
        }
    }
}
