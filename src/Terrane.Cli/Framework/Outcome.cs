using System.Text.Json.Nodes;
using Terrane.Reports;

namespace Terrane.Cli;

/// <summary>What a finished job has to say, to a program and to a person.</summary>
internal sealed record Outcome(JsonObject Summary, IReadOnlyList<KeyFigure> KeyFigures, IReadOnlyList<string> Lines)
{
    /// <summary>That of a rank other than the leader.</summary>
    public static Outcome None => new([], [], []);

    /// <summary>Whether the job was found finished, and not run.</summary>
    public bool IsStored { get; private init; }

    /// <summary>The closing line, which says where the results are.</summary>
    public string? Closing { get; init; }

    /// <summary>That of a results folder which needed no work.</summary>
    public static Outcome Stored(string folder) => new(SummaryJson.Read(folder), [], [])
    {
        IsStored = true,
        Closing = $"{FileNames.Shown(folder)} is finished already, and nothing has changed.",
    };

    /// <summary>The short summary for a person.</summary>
    public IEnumerable<string> Digest()
    {
        int width = KeyFigures.Select(figure => figure.Label.Length).DefaultIfEmpty().Max();
        foreach (var figure in KeyFigures)
            yield return $"  {figure.Label.PadRight(width)}  {figure.Value}{(figure.Note is null ? "" : $"  ({figure.Note})")}";
        if (Closing is not null)
            yield return Closing;
    }

    public void Print(Terminal terminal, SettingValues settings)
    {
        if (settings.Get(SharedOptions.Json))
        {
            terminal.Output.Write(SummaryJson.Text(Summary));
            return;
        }

        foreach (string line in settings.Get(SharedOptions.Quiet) ? Lines : Lines.Concat(Digest()))
            terminal.Print(line);
    }
}
