using System.Globalization;
using Terrane.Cli;
using Terrane.Formats;

namespace Terrane.Tests.Formats;

/// <summary>Every kind of file, saved in every usual way, is known for what it is and gives what the clean one does.</summary>
public sealed class SavedFileTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(SampleFiles.Names), MemberType = typeof(SampleFiles))]
    public void EveryWayOfSavingGivesTheSameResult(string name)
    {
        var sample = SampleFiles.Named(name);
        string expected = sample.Digest(sample.Place(scratch, sample.Bytes));
        Assert.Contains(expected, char.IsAsciiLetterOrDigit);

        List<string> faults = [];
        CultureInfo.CurrentCulture = Foreign();
        foreach (var saving in Saving.All.Where(saving => saving.Forms.HasFlag(sample.Form)))
            Check(saving.Name, sample.Place(scratch, saving.Save(sample), "Línea 7 (copy) 猜"));
        if (name != FileNames.Summary)
            Check("capitals", sample.Place(scratch, sample.Bytes, "capitals", Path.ChangeExtension(name, null) + Extension()));
        Assert.True(faults.Count == 0, string.Join('\n', faults));

        string Extension() => Path.GetExtension(name).ToUpperInvariant();

        void Check(string how, string path)
        {
            try
            {
                if (sample.Digest(path) != expected)
                    faults.Add($"{how}: misread");
                else if (sample.Kind is not null && Sample.KindOf(path) is var kind && kind != sample.Kind)
                    faults.Add($"{how}: taken for {kind.Name}");
            }
            catch (InputException error)
            {
                faults.Add($"{how}: line {error.Line}: {error.Cause}");
            }
        }
    }

    [Fact]
    public void EveryKindHasASample() => Assert.All(
        new Catalogue().All<IFileKind>(), kind => Assert.Contains(SampleFiles.All, sample => sample.Kind == kind.GetType()));

    [Theory]
    [InlineData("a.csv", "source_x_m,receiver_x_m,time_s\n", "no rows of data")]
    [InlineData("a.csv", "Line 7\nx;elevation\nm;m\n;;\n", "no rows of data")]
    [InlineData("a.csv", " \n\n", "empty")]
    [InlineData("a.csv", "sorce_x_m,receiver_x_m,time_s\n0,10,0.02\n", "'sorce_x_m'")]
    [InlineData("a.csv", "source_x_m,receiver_x_m,time_s\n0,10\0,0.02\n", "line 2")]
    [InlineData("a.txt", "0 0 10 0 0.02\n0 0 20 0 0.04\n", "No header")]
    [InlineData("a.xml", "<html><body>Not found</body></html>", "'html'")]
    [InlineData("a.toml", "command = 'masw'\n", "run")]
    public void InfoSaysWhyAFileIsNoKnownKind(string name, string text, string phrase) =>
        TerraneCommand.Run("info", scratch.Write(name, text)).Refused(name, phrase);

    [Theory]
    [InlineData("named.csv", 2, 2)]
    [InlineData("phase.dat", 1, 2)]
    public void InfoDescribesPicksByNameWithoutTheirTables(string name, int sources, int receivers)
    {
        string path = scratch.Write(name, SampleFiles.Named(name).Bytes);
        var result = TerraneCommand.Run("info", path, "--json");
        Assert.Equal([2, sources, receivers], new[] { "picks", "sources", "receivers" }.Select(key => (int)result.Json[key]!));
        Assert.Null(result.Json["zero_offsets"]);
        Assert.Contains("--stations", result.Errors);
        TerraneCommand.Run("convert", path, scratch.PathOf("out.csv")).Refused("by name alone");
    }

    [Fact]
    public void ANameIsFoundHoweverItsAccentsAreStored()
    {
        var sample = SampleFiles.Named("named.csv");
        string path = sample.Place(scratch, System.Text.Encoding.UTF8.GetBytes(sample.Text.Replace("Ö", "O\u0308")));
        Assert.Equal(102.25, PickFile.Read(path).Picks[0].Receiver.X);
    }

    [Theory]
    [InlineData("error = 1,5", "decimal point")]
    [InlineData(@"picks = ""C:\data\a.csv""", "single quotes")]
    [InlineData(@"picks = ""data\new.csv""", "single quotes")]
    [InlineData("Survey of the valley", "remark with #")]
    public void ASlipInAStudyIsNamed(string line, string phrase) =>
        TerraneCommand.Run("run", scratch.Write("a.toml", $"command = 'tomo invert'\n{line}\n")).Refused("line 2", phrase);

    [Theory]
    [InlineData("model.nc")]
    [InlineData("map.nc")]
    [InlineData("shear.nc")]
    [InlineData("study.toml")]
    [InlineData("flow.toml")]
    [InlineData("synth.toml")]
    [InlineData("summary.json")]
    public void AFileFromALaterVersionSaysSo(string name)
    {
        var sample = SampleFiles.Named(name);
        string path = sample.Place(scratch, sample.Bytes);
        if (sample.Form == Form.Binary)
        {
            var dataset = NetCdfFile.Read(path);
            Assert.Equal(1, dataset.Attributes.Number("terrane_format_version"));
            dataset.Attributes["terrane_format_version"] = 2;
            NetCdfFile.Write(path, dataset);
            TerraneCommand.Run("info", path).Refused("newer Terrane");
        }
        else
        {
            File.WriteAllText(path, sample.Text.Contains("format_version")
                ? sample.Text.Replace("version = 1", "version = 2").Replace("version\": 1", "version\": 2")
                : sample.Text + "[terrane]\nformat_version = 2\n");
        }
        Assert.Contains("newer Terrane", Assert.Throws<InputException>(() => sample.Read(path)).Message);
    }

    /// <summary>Turkish, whose capital of i is not I and whose decimal mark is a comma, with a minus sign of its own.</summary>
    private static CultureInfo Foreign()
    {
        bool hasTurkish = CultureInfo.GetCultures(CultureTypes.SpecificCultures).Any(known => known.Name == "tr-TR");
        var culture = (CultureInfo)(hasTurkish ? new CultureInfo("tr-TR") : CultureInfo.InvariantCulture).Clone();
        var numbers = culture.NumberFormat;
        (numbers.NumberDecimalSeparator, numbers.NumberGroupSeparator, numbers.NegativeSign) = (",", ".", "\u2212");
        return culture;
    }
}
