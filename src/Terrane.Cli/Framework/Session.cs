namespace Terrane.Cli;

/// <summary>What every job of one process shares.</summary>
internal sealed record Session(Catalogue Catalogue, Terminal Terminal, CancellationToken Cancellation);
