namespace Terrane.Cli;

/// <summary>A command with its settings, from the command line or from a study file.</summary>
internal sealed record Job(ICommand Command, SettingValues Settings)
{
    /// <summary>Runs after the command and before its results are written, and may add to them.</summary>
    public Action<Invocation>? Afterwards { get; init; }

    /// <summary>Whether it is one of a chain, and so leaves word that it is done until the whole chain is.</summary>
    public bool IsStep { get; init; }
}
