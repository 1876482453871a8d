namespace Terrane.Cli;

/// <summary>What the process tells its caller.</summary>
internal static class ExitStatus
{
    public const int Done = 0;
    public const int Fault = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;
}
