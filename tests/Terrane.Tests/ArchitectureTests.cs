using System.Text.RegularExpressions;
using ArchUnitNET.Loader;

namespace Terrane.Tests;

/// <summary>Holds the layering that docs/architecture.md describes.</summary>
public sealed class ArchitectureTests
{
    /// <summary>The library's folders. Each may use those before it, and the few types at the root.</summary>
    private static readonly string[] Layers =
    [
        "", "Numerics", "Earth", "Inversion", "Waveforms", "Traveltimes", "Tomography", "Teleseismic", "SurfaceWaves", "Masw",
        "Reflection", "Synthetics", "Formats",
    ];

    private static readonly string[] FileSystemTypes =
    [
        "System.IO.File", "System.IO.FileInfo", "System.IO.FileStream", "System.IO.Directory", "System.IO.DirectoryInfo",
        "System.IO.RandomAccess", "System.IO.MemoryMappedFiles.MemoryMappedFile",
    ];

    /// <summary>Each type of the library, with each type that its signatures and code use.</summary>
    private static readonly (string User, int Layer, string Used, int UsedLayer)[] Uses =
    [
        .. new ArchLoader().LoadAssembly(typeof(InputException).Assembly).Build().Types
            .Where(type => LayerOf(type.Namespace.FullName) >= 0)
            .SelectMany(type => type.Dependencies
                .SelectMany(use => use.TargetGenericArguments.Select(argument => argument.Type).Append(use.Target))
                .Where(used => !used.IsGenericParameter)
                .Select(
                    used => (type.FullName, LayerOf(type.Namespace.FullName), used.FullName, LayerOf(used.Namespace?.FullName))))
            .Distinct(),
    ];

    [Fact]
    public void EachFolderUsesOnlyThoseAboveIt()
    {
        Assert.Contains(Uses, use => use.UsedLayer > 0 && use.UsedLayer < use.Layer);
        None(Uses.Where(use => use.UsedLayer > use.Layer).Select(use => $"{use.User} uses {use.Used}"));
    }

    [Fact]
    public void OnlyFormatsTouchesFiles()
    {
        var users = Uses.Where(use => FileSystemTypes.Contains(use.Used)).ToLookup(use => Layers[use.Layer] == "Formats");
        Assert.NotEmpty(users[true]);
        None(users[false].Select(use => $"{use.User} uses {use.Used}"));
    }

    [Fact]
    public void TheLibraryHasNoConsoleAndNoPlotting() =>
        None(References(typeof(InputException), "Console|ScottPlot|SkiaSharp|CommandLine|^Terrane"));

    [Fact]
    public void ReportsHaveNoConsole() => None(References(typeof(Terrane.Reports.Figure), "Console|CommandLine|Cli"));

    [Fact]
    public void EachFileIsInTheNamespaceOfItsTopFolder()
    {
        string root = Path.Combine(Checkout.Root, "src", "Terrane");
        None(
            from file in Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories)
            let parts = Path.GetRelativePath(root, file).Split(Path.DirectorySeparatorChar)
            let folder = parts.Length > 1 ? parts[0] : ""
            where folder is not ("bin" or "obj")
            where !Layers.Contains(folder) || !File.ReadLines(file).Contains($"namespace {NamespaceOf(folder)};")
            select file);
    }

    private static string NamespaceOf(string folder) => $"Terrane.{folder}".TrimEnd('.');

    private static int LayerOf(string? name) => Array.FindIndex(Layers, folder => NamespaceOf(folder) == name);

    private static IEnumerable<string> References(System.Type member, string pattern) =>
        member.Assembly.GetReferencedAssemblies().Select(assembly => assembly.Name!).Where(name => Regex.IsMatch(name, pattern));

    private static void None(IEnumerable<string> breaches)
    {
        string list = string.Join('\n', breaches);
        Assert.True(list.Length == 0, list);
    }
}
