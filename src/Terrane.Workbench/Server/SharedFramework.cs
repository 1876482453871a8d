using System.Runtime.InteropServices;
using System.Runtime.Loader;

namespace Terrane.Workbench;

/// <summary>
/// Loads ASP.NET Core from the installation that runs this process, when the workbench starts. Naming it in the runtime
/// configuration would make every command list its assemblies first, and fail where it is not installed.
/// </summary>
internal static class SharedFramework
{
    private static readonly Lazy<string> Folder = new(Attach);

    /// <exception cref="InputException">It is not installed.</exception>
    public static void Require() => _ = Folder.Value;

    private static string Attach()
    {
        string home = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../Microsoft.AspNetCore.App"));
        string folder = (Directory.Exists(home) ? Directory.GetDirectories(home) : [])
            .Where(path => VersionOf(path)?.Major == Environment.Version.Major).MaxBy(VersionOf)
            ?? throw new InputException(
                "The workbench needs the ASP.NET Core runtime, which is not installed.",
                $"Install it, or the .NET {Environment.Version.Major} SDK, which includes it.");
        AssemblyLoadContext.Default.Resolving += (context, name) =>
            Path.Combine(folder, name.Name + ".dll") is var path && File.Exists(path) ? context.LoadFromAssemblyPath(path) : null;
        return folder;
    }

    private static Version? VersionOf(string folder) =>
        Version.TryParse(Path.GetFileName(folder).Split('-')[0], out var version) ? version : null;
}
