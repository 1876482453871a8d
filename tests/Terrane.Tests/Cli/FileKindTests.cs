using System.Xml.Linq;

namespace Terrane.Tests.Cli;

public sealed class FileKindTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly string first, second;

    public FileKindTests() =>
        (first, second) = (scratch.Write("in/a.sgy", "#numbers\n1\n4"), scratch.Write("in/b", "#numbers\n9"));

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void InfoGoesByContent()
    {
        string text = Samples.Run("info", first, "--stats").Succeeded().Output;
        Assert.Equal($"{first}: numbers\n  count         2\n  total (km/s)  5\n", text);
        Assert.Equal(5, (double)Samples.Run("info", first, "--stats", "--json").Json["total_km_s"]!);
        Assert.Equal(
            [2, 1], Samples.Run("info", first, second, "--json").Json["files"]!.AsArray().Select(file => (int)file!["count"]!));
        Samples.Run("info", scratch.Write("empty.dat", "")).Refused("empty.dat", "is empty");
    }

    [Fact]
    public void ConvertTakesTheOptionsOfTheKind()
    {
        Samples.Run("convert", first, second, scratch.PathOf("c.txt"), "--sample-backwards").Succeeded();
        Assert.Equal(["#numbers", "9", "4", "1"], File.ReadAllLines(scratch.PathOf("c.txt")));
        Samples.Run("convert", first, second).Refused("exists already");
        Samples.Run("convert", first).Refused("OUT is missing");
    }

    [Fact]
    public void PlotWritesPngOrSvgAndRefusesASliceThatDoesNotApply()
    {
        Samples.Run("plot", first, "-o", scratch.PathOf("a.png")).Succeeded();
        Assert.Equal("PNG"u8, File.ReadAllBytes(scratch.PathOf("a.png")).AsSpan(1, 3));
        Samples.Run("plot", first, "-o", scratch.PathOf("a.svg"), "--title", "<b> & co").Succeeded();
        Assert.Contains("<b> & co", XDocument.Load(scratch.PathOf("a.svg")).Root!.Value);
        Samples.Run("plot", first, "-o", scratch.PathOf("a.pdf")).Refused(".png or .svg");
        Samples.Run("plot", first, "-o", scratch.PathOf("b.png"), "--depth", "3km")
            .Refused("--depth", "does not apply to numbers");
    }
}
