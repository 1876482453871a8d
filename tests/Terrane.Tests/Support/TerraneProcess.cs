using System.Diagnostics;
using System.Globalization;

namespace Terrane.Tests.Support;

/// <summary>The command as a real process, alone or under a launcher. It is killed if it outlasts its test.</summary>
internal sealed class TerraneProcess : IDisposable
{
    /// <summary>Far longer than any test's run on a busy machine, so that only a hang reaches it.</summary>
    private static readonly TimeSpan Hang = TimeSpan.FromMinutes(4);

    private readonly Process process;
    private readonly Task<string> output, errors;

    /// <summary>Starts a whole command line, which has <see cref="Command"/> somewhere in it.</summary>
    public TerraneProcess(IReadOnlyList<string> line)
    {
        OutsideTool.Require(line[0]);
        var start = new ProcessStartInfo(line[0], line.Skip(1))
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // Ranks talk through shared memory alone, and no test opens a port to the network.
        start.Environment["OMPI_MCA_btl"] = "self,vader";
        start.Environment["OMPI_MCA_pml"] = "ob1";
        start.Environment["OMPI_MCA_oob_tcp_if_include"] = "lo";
        start.Environment["UCX_TLS"] = "self,sm";
        process = Process.Start(start)!;
        (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
    }

    /// <summary>The words that start <c>terrane</c>.</summary>
    public static string[] Command { get; } =
        [Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", typeof(Terrane.Cli.App).Assembly.Location];

    public bool HasEnded => process.HasExited;

    /// <summary>The processes that this one started, and theirs, which themselves started none.</summary>
    public IReadOnlyList<int> Leaves
    {
        get
        {
            static IEnumerable<int> Under(int id) => Directory.EnumerateDirectories($"/proc/{id}/task")
                .SelectMany(task => File.ReadAllText($"{task}/children").Split(' ', StringSplitOptions.RemoveEmptyEntries))
                .Select(child => int.Parse(child, CultureInfo.InvariantCulture))
                .SelectMany(child => Under(child).DefaultIfEmpty(child));
            try
            {
                return [.. Under(process.Id)];
            }
            catch (IOException)
            {
                return [];
            }
        }
    }

    /// <summary>The words that start some ranks on this machine with Debian's <c>openmpi</c> or <c>mpich</c>.</summary>
    public static string[] Launcher(string family, int ranks) => family == "openmpi"
        ? ["mpirun.openmpi", "--allow-run-as-root", "--oversubscribe", "-n", $"{ranks}"]
        : ["mpirun.mpich", "-launcher", "fork", "-localhost", "127.0.0.1", "-n", $"{ranks}"];

    public static CommandResult Run(params string[] line)
    {
        using var process = new TerraneProcess(line);
        return process.End();
    }

    /// <summary>Sends a signal such as <c>TERM</c> to this process, or to one of its <see cref="Leaves"/>.</summary>
    public void Signal(string name, int? leaf = null)
    {
        if (HasEnded)
            return;
        using var kill = Process.Start("sh", ["-c", $"kill -s {name} {leaf ?? process.Id} 2>/dev/null"]);
        kill.WaitForExit();
    }

    public CommandResult End()
    {
        Assert.True(process.WaitForExit(Hang), "The command hangs.");
        return new(process.ExitCode, output.GetAwaiter().GetResult(), errors.GetAwaiter().GetResult());
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.Dispose();
    }
}
