using System.Diagnostics;

namespace Terrane.Tests.Support;

/// <summary>Runs other people's programs as independent readers of our files. Skips the test where one is missing.</summary>
internal static class OutsideTool
{
    private const string SystemPython = "/usr/bin/python3";

    /// <summary>Skips the test unless a program is on PATH.</summary>
    public static void Require(string program)
    {
        bool found = File.Exists(program) || (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator).Any(directory => File.Exists(Path.Combine(directory, program)));
        Assert.SkipUnless(found, $"Needs {program}, which is not installed.");
    }

    /// <summary>Runs a program from PATH, requires success, and returns what it printed.</summary>
    public static string Run(string program, IEnumerable<string> arguments, string? folder = null)
    {
        Require(program);
        var (status, output, errors) = Start(program, arguments, folder);
        Assert.True(status == 0, $"{program} ended with {status}: {errors}{output}");
        return output;
    }

    /// <summary>Runs Python code that needs <paramref name="module"/>, and returns what it printed.</summary>
    public static string Python(string module, string code, params string[] arguments)
    {
        Require("python3");
        Assert.SkipUnless(
            File.Exists(SystemPython) && Start(SystemPython, ["-c", $"import {module}"], null).Status == 0,
            $"Needs the system's Python with {module}.");
        return Run(SystemPython, ["-c", code, .. arguments]);
    }

    private static (int Status, string Output, string Errors) Start(string program, IEnumerable<string> arguments, string? folder)
    {
        using var process = Process.Start(new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder ?? "",
        })!;
        var errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode, output, errors.GetAwaiter().GetResult());
    }
}
