namespace Terrane.Cli;

/// <summary>What a command writes, and so what its <c>-o</c> means.</summary>
internal sealed record Output
{
    public const string Name = "output";

    /// <summary>Nothing but standard output, or whatever the command sees to itself.</summary>
    public static Output None { get; } = new();

    /// <summary>The option or argument that names it.</summary>
    public Setting<string>? Setting { get; init; }

    public bool IsFolder { get; private init; }

    /// <summary>Files that the command is sure to write in its folder, so that a clash is found before the work.</summary>
    public IReadOnlyList<string> Products { get; private init; } = [];

    /// <summary>The endings that a single file may have; any, if empty.</summary>
    public IReadOnlyList<string> Extensions { get; private init; } = [];

    /// <summary>Where it goes when the user does not say. Without this, <c>-o</c> is required.</summary>
    public Func<SettingValues, string>? Fallback { get; init; }

    /// <summary>A results folder, with its report, summary, study file and figures.</summary>
    public static Output Folder(params string[] products) =>
        new() { Setting = Option("DIR", "The results folder."), IsFolder = true, Products = products };

    /// <summary>One file, and any that belong beside it.</summary>
    public static Output File(string description, params string[] extensions) =>
        new() { Setting = Option("FILE", description), Extensions = extensions };

    /// <summary>The <c>-o</c> option.</summary>
    public static Setting<string> Option(string placeholder, string description) =>
        new(Name, description, placeholder, text => text) { Path = PathRole.Output, Alias = "-o" };
}
