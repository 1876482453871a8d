using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using Terrane.Formats;
using Terrane.Tests.Promise;

namespace Terrane.Tests.Manual;

/// <summary>Compiles each program in docs/library.md as a user would, against the public API alone, and runs it.</summary>
public sealed class LibraryPageTests : IDisposable
{
    private static readonly string Root =
        Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", ".."));

    private static readonly string Dotnet = Path.Combine(Root, OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet");

    private readonly Scratch scratch = StoredRuns.Copy();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void EveryWorkflowGivesItsKnownAnswer()
    {
        string[] programs =
            [.. new Page("docs/library.md").Blocks.Where(block => block.Language == "csharp").Select(block => block.Text)];
        Assert.InRange(programs[0].Count(letter => letter == '\n'), 1, 10);
        string printed = OutsideTool.Run(Dotnet, [Compile(programs), "picks.csv"], scratch.PathOf("inputs"));

        double Figure(string before) =>
            double.Parse(Regex.Match(printed, before + @"(-?[\d.]+)").Groups[1].Value, CultureInfo.InvariantCulture);
        Assert.InRange(Figure("RMS "), 0, 0.6);
        Assert.Equal(1, ModelFile.Read(scratch.PathOf("inputs/model.nc")).VpAt(new(23, 0, 5)) / 800, 0.1);
        Assert.InRange(PickFile.Read(scratch.PathOf("inputs/first-breaks.csv")).Picks.Count, 28, 32);
        Assert.Equal(800, Figure("ground of "));
        Assert.Equal(0.3, Figure("S03 ") - Figure("S00 "), 0.1);
        Assert.Equal(150, Figure("Vs at 3 m is "), 15.0);
        Assert.InRange(Figure("Vs at 10 km is "), 3000, 3900);
        Assert.InRange(Figure("Vs30 "), 240, 340);

        // The lower reflection is level, so migration leaves it at its time.
        var section = SeismogramFile.Read(scratch.PathOf("inputs/migrated.sgy")).ToList();
        float[] middle = section[section.Count / 2].Samples.ToArray();
        Assert.Equal(0.6, 0.008 * (50 + Array.IndexOf(middle[50..], middle[50..].Max())), 0.02);
    }

    /// <summary>One compilation for all: each program becomes a method in a file of its own, under its own usings.</summary>
    private string Compile(string[] programs)
    {
        string compiler = Directory.GetDirectories(Path.Combine(Root, "sdk"), $"{Environment.Version.Major}.*")
            .Select(sdk => Path.Combine(sdk, "Roslyn", "bincore", "csc.dll")).First(File.Exists);
        foreach (string library in Directory.GetFiles(AppContext.BaseDirectory, "*.dll"))
            File.Copy(library, scratch.PathOf(Path.GetFileName(library)));
        File.Copy(Path.Combine(AppContext.BaseDirectory, "Terrane.Tests.runtimeconfig.json"),
            scratch.PathOf("Tour.runtimeconfig.json"));

        string main = "global using System; global using System.IO; global using System.Linq;\n"
            + "System.Globalization.CultureInfo.CurrentCulture = System.Globalization.CultureInfo.InvariantCulture;\n"
            + string.Concat(programs.Select((_, k) => $"Part{k}.Run(args);\n"));
        var parts = programs.Select(program => program.Split("\n\n", 2)).Select((halves, k) => scratch.Write(
            $"Part{k}.cs", $"{halves[0]}\nstatic class Part{k} {{ public static void Run(string[] args) {{\n{halves[1]}}} }}"));
        string[] framework = ["System.Private.CoreLib", "System.Runtime", "System.Console", "System.Collections", "System.Linq"];
        OutsideTool.Run(Dotnet,
        [
            compiler, "-nologo", "-warnaserror", "-nullable", $"-out:{scratch.PathOf("Tour.dll")}",
            $"-r:{scratch.PathOf("Terrane.dll")}",
            .. framework.Select(name => $"-r:{Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), name)}.dll"),
            scratch.Write("Program.cs", main), .. parts,
        ]);
        return scratch.PathOf("Tour.dll");
    }
}
