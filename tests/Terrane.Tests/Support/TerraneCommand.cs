using System.Text.Json.Nodes;
using Terrane.Cli;

namespace Terrane.Tests.Support;

/// <summary>What a command line returned and printed.</summary>
internal sealed record CommandResult(int Status, string Output, string Errors)
{
    /// <summary>Standard output as JSON, after <c>--json</c>.</summary>
    public JsonNode Json => JsonNode.Parse(Succeeded().Output)!;

    public CommandResult Succeeded()
    {
        Assert.True(Status == 0, $"The command ended with {Status}: {Errors}");
        return this;
    }

    /// <summary>Requires status 2 and a single error message that holds each of these phrases.</summary>
    public void Refused(params string[] phrases)
    {
        Assert.True(Status == 2, $"The command ended with {Status}, not 2: {Errors}{Output}");
        string message = Assert.Single(Errors.Split('\n'), line => line.StartsWith("error: ", StringComparison.Ordinal));
        Assert.All(phrases, phrase => Assert.Contains(phrase, message));
    }
}

/// <summary>Runs <c>terrane</c> inside the test process. It shares no state between runs, so give it full paths.</summary>
internal static class TerraneCommand
{
    public static CommandResult Run(params string[] arguments) =>
        Run(new Catalogue(), TestContext.Current.CancellationToken, arguments);

    /// <summary>Runs with a catalogue that may hold commands, kinds and examples of the test's own.</summary>
    public static CommandResult Run(Catalogue catalogue, CancellationToken cancellation, params string[] arguments)
    {
        using StringWriter output = new() { NewLine = "\n" }, errors = new() { NewLine = "\n" };
        int status = App.Run(arguments, new Terminal(output, errors, interactive: false), cancellation, catalogue);
        return new(status, output.ToString(), errors.ToString());
    }
}
