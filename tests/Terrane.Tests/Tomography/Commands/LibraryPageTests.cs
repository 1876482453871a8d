using System.Runtime.InteropServices;
using Terrane.Formats;

namespace Terrane.Tests.Tomography;

/// <summary>Compiles the program in docs/library.md as a user would, against the public API alone, and runs it.</summary>
public sealed class LibraryPageTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void TheProgramInvertsPicks()
    {
        string page = File.ReadAllText(Path.Combine(Checkout.Root, "docs", "library.md")).ReplaceLineEndings("\n");
        string program = page.Split("```csharp\n")[1].Split("```")[0];
        Assert.InRange(program.Count(letter => letter == '\n'), 1, 10);

        string root = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", ".."));
        string dotnet = Path.Combine(root, OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet");
        string executable = Compile(program, dotnet, Path.Combine(root, "sdk"));
        scratch.Write("picks.csv", GradientSurveys.Line());
        string printed = OutsideTool.Run(dotnet, [executable, "picks.csv"], scratch.Folder);

        Assert.Matches(@"RMS 0[.,][0-5]\d ms", printed);
        Assert.Equal(1, ModelFile.Read(scratch.PathOf("model.nc")).VpAt(new(23, 0, 5)) / 800, 0.1);
    }

    private string Compile(string program, string dotnet, string sdks)
    {
        string compiler = Directory.GetDirectories(sdks, $"{Environment.Version.Major}.*")
            .Select(sdk => Path.Combine(sdk, "Roslyn", "bincore", "csc.dll")).First(File.Exists);
        foreach (string library in Directory.GetFiles(AppContext.BaseDirectory, "*.dll"))
            File.Copy(library, scratch.PathOf(Path.GetFileName(library)));
        File.Copy(Path.Combine(AppContext.BaseDirectory, "Terrane.Tests.runtimeconfig.json"),
            scratch.PathOf("Tour.runtimeconfig.json"));

        string[] framework = ["System.Private.CoreLib", "System.Runtime", "System.Console", "System.Collections", "System.Linq"];
        OutsideTool.Run(dotnet,
        [
            compiler, "-nologo", "-warnaserror", "-nullable", $"-out:{scratch.PathOf("Tour.dll")}",
            $"-r:{scratch.PathOf("Terrane.dll")}",
            .. framework.Select(name => $"-r:{Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), name)}.dll"),
            scratch.Write("Program.cs", program), scratch.Write("ImplicitUsings.cs", "global using System;"),
        ]);
        return scratch.PathOf("Tour.dll");
    }
}
