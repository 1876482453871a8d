using System.ComponentModel;
using System.Diagnostics;

namespace Terrane.Benchmarks;

/// <summary>What one run of the command costs in a process of its own, start-up included.</summary>
/// <param name="Seconds">On the clock.</param>
/// <param name="Cpu">In seconds, over all threads.</param>
/// <param name="Megabytes">The most memory in use.</param>
internal sealed record CommandCost(double Seconds, double Cpu, long Megabytes)
{
    /// <summary>
    /// Runs the program that <c>TERRANE</c> names, such as the installed tool, which is precompiled; or else this build.
    /// </summary>
    public static CommandCost Of(params string[] arguments)
    {
        var start = Environment.GetEnvironmentVariable("TERRANE") is { } tool
            ? new ProcessStartInfo(tool, arguments)
            : new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "Terrane.Cli.dll"), .. arguments]);
        long began = Stopwatch.GetTimestamp();
        using var process = Process.Start(start)!;
        var (cpu, memory) = (TimeSpan.Zero, 0L);
        try
        {
            // Nothing can be asked of a process once it has gone.
            while (!process.WaitForExit(5))
            {
                process.Refresh();
                (cpu, memory) = (process.TotalProcessorTime, Math.Max(memory, process.PeakWorkingSet64));
            }
        }
        catch (Exception error) when (error is InvalidOperationException or Win32Exception)
        {
            process.WaitForExit();
        }

        return process.ExitCode == 0
            ? new(Stopwatch.GetElapsedTime(began).TotalSeconds, cpu.TotalSeconds, memory >> 20)
            : throw new InvalidOperationException($"terrane {string.Join(' ', arguments)} failed.");
    }
}
