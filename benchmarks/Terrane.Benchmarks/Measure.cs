using System.Diagnostics;

namespace Terrane.Benchmarks;

/// <summary>Timing, for our code and for a peer in the same run.</summary>
internal static class Measure
{
    /// <summary>The shortest of several runs, in seconds: noise from other work only ever adds time.</summary>
    public static double BestOf(int runs, Action action)
    {
        double best = double.PositiveInfinity;
        for (int run = 0; run < runs; run++)
        {
            long start = Stopwatch.GetTimestamp();
            action();
            best = Math.Min(best, Stopwatch.GetElapsedTime(start).TotalSeconds);
        }

        return best;
    }

    /// <summary>What a script in <c>Peers/</c> prints under the system's Python, or null if it fails there.</summary>
    public static string? Peer(string script, params string[] arguments)
    {
        string python = Environment.GetEnvironmentVariable("TERRANE_PYTHON") ?? "/usr/bin/python3";
        if (!File.Exists(python))
            return null;

        string path = Path.Combine(AppContext.BaseDirectory, "Peers", script);
        using var process = Process.Start(new ProcessStartInfo(python, [path, .. arguments]) { RedirectStandardOutput = true })!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : null;
    }
}
