using System.Text;
using Terrane.Cli;

namespace Terrane.Tests.Manual;

/// <summary>Makes docs/reference.md from the declarations that make the help.</summary>
public sealed class ReferencePageTests
{
    private readonly StringBuilder page = new();

    [Fact]
    [Trait("Category", Recorded.Category)]
    public void ThePageIsUpToDate()
    {
        Write("# Command reference");
        Write("Every command, option and key, as `terrane COMMAND --help` gives them. In a "
            + "[study file](commands.md#study-files),\neach argument and option is a key of the same name. "
            + "This page is [made from the code](../CONTRIBUTING.md#recorded-files).");
        WriteCommands([.. HelpSections.Of(new Catalogue().Commands).SelectMany(workflow => workflow)]);
        WriteKeys();

        string path = Path.Combine(Checkout.Root, "docs", "reference.md"), text = page.ToString().TrimEnd() + "\n";
        if (Recorded.IsWanted)
            File.WriteAllText(path, text);
        Assert.True(File.ReadAllText(path) == text, $"docs/reference.md is out of date. Run: {Recorded.Command}");
    }

    private static string LinkTo(string heading) => $"[{heading}](#{Page.AnchorOf(heading)})";

    private static string Cell(string text) => text.Replace("|", "\\|").Replace("*", "\\*");

    private static (string, string) Key(Setting key) => (
        key.Name.Replace('-', '_'),
        HelpText.Entry(key with { IsRepeatable = false }).Meaning
            + (key.Choices.Count > 0 ? $" From: {string.Join(", ", key.Choices)}." : "") + (key.IsRequired ? " Required." : ""));

    private void WriteCommands(ICommand[] commands)
    {
        Write("| Command | What it does |\n| --- | --- |\n"
            + string.Join('\n', commands.Select(command => $"| {LinkTo(command.Path)} | {command.Description} |")));
        Write("## Commands");
        foreach (var command in commands)
        {
            Write($"### {command.Path}\n\n{command.Description}\n\n```text\n{HelpText.Usage(command)}\n```");
            var sections = HelpSections.Of(command).ToList();
            WriteTable("Argument or option", [
                .. HelpText.Arguments(command).Select(HelpText.Entry), .. sections[0].Options.Select(HelpText.Entry),
                .. command.Options.OfType<TableSetting>().Select(HelpText.Entry)]);
            Write($"Also: {string.Join(", ", sections.Skip(1).Select(section => LinkTo(section.Heading.ToLowerInvariant())))}.");
            Write($"```sh\n{string.Join('\n', HelpText.Examples(command))}\n```");
        }

        Write("## Options of several commands");
        foreach (var (heading, options) in HelpSections.Common)
        {
            Write($"### {heading}");
            WriteTable("Option", [.. options.Select(HelpText.Entry)]);
        }
    }

    private void WriteKeys()
    {
        Write("## Flow steps\n\nEach `[[step]]` of a [flow](processing.md) has an `op`, that step's keys, and any of these:");
        WriteTable("Key", [.. Flow.CommonKeys.Select(Key)]);
        foreach (var step in KeyTables.Steps)
        {
            Write($"### op = \"{step.Op}\"\n\n{step.Description}");
            WriteTable("Key", [.. step.Keys.Select(Key)]);
        }

        Write("## Models for synth\n\nAt the top of a [model file](modelling.md):");
        WriteTable("Key", [.. SynthFile.TopKeys.Select(Key)]);
        foreach (var table in KeyTables.SynthTables)
        {
            Write(table.Description);
            WriteTable("Key", [.. table.Keys.Select(Key)]);
        }
    }

    private void WriteTable(string heading, (string Term, string Meaning)[] rows)
    {
        if (rows.Length > 0)
        {
            Write($"| {heading} | Meaning |\n| --- | --- |\n"
                + string.Join('\n', rows.Select(row => $"| `{row.Term.Replace("|", "\\|")}` | {Cell(row.Meaning)} |")));
        }
    }

    private void Write(string paragraph) => page.Append(paragraph).Append("\n\n");
}
