namespace Terrane.Cli;

/// <summary>
/// One command: options in, a library call, results out. Every class that implements this is found and offered.
/// </summary>
internal interface ICommand
{
    /// <summary>The words after <c>terrane</c>, such as <c>tomo invert</c>.</summary>
    string Path { get; }

    /// <summary>What it does, in one sentence.</summary>
    string Description { get; }

    /// <summary>One or more whole command lines, one to a line, for <c>--help</c>.</summary>
    string Example { get; }

    /// <summary>Its arguments, in order, and its options. The shared options and <c>-o</c> are added to these.</summary>
    IEnumerable<Setting> Options { get; }

    /// <summary>What it writes.</summary>
    Output Output { get; }

    /// <summary>
    /// Whether every rank of an MPI job runs it, as one must that shares items. Otherwise the leader runs it alone.
    /// </summary>
    bool Spreads => false;

    void Run(Invocation run);
}
