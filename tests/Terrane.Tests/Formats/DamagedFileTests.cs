using System.Text;
using System.Text.RegularExpressions;
using Terrane.Numerics;

namespace Terrane.Tests.Formats;

/// <summary>
/// Seeded damage to a sample of every kind of file must give a result or a message: no crash, hang or large allocation.
/// <c>TERRANE_FUZZ_CASES</c> sets the cases for each sample, and <c>TERRANE_FUZZ_SEED</c> gives others.
/// </summary>
public sealed class DamagedFileTests : IDisposable
{
    private const int QuickCases = 20, MostBytes = 200_000_000;

    private static readonly int Cases = Variable("TERRANE_FUZZ_CASES") ?? QuickCases;
    private static readonly int Seed = Variable("TERRANE_FUZZ_SEED") ?? 1;

    private static readonly string[] Numbers =
    [
        "0", "-1", "1", "2", "0.5", "400", "65536", "99999999", "2147483647", "-2147483648", "1e308", "-1e308", "1e-320", "1e30",
        "nan", "inf", "",
    ];

    private static readonly string[] Marks =
        ["", "x", ".", ",", ";", "#", "\"", "'", " ", "\n", "\t", "-", "(", "[", "]", "<", "=", "é", "\0"];

    private static readonly byte[][] Words =
    [
        [0], [1], [0x7F], [0x80], [0xFF], [0xFF, 0xFF], [0x7F, 0xFF], [0xFF, 0x7F], [0, 0, 0, 0], [0xFF, 0xFF, 0xFF, 0xFF],
        [0x7F, 0xFF, 0xFF, 0xFF], [0xFF, 0xFF, 0xFF, 0x7F], [0x80, 0, 0, 0], [0, 0, 0, 0x80], [0x7F, 0x80, 0, 0],
        [0, 0, 0x80, 0x7F], [0, 0, 0, 1], [1, 0, 0, 0], [0x7F, 0xEF], [0xEF, 0x7F],
    ];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(SampleFiles.Names), MemberType = typeof(SampleFiles))]
    public async Task DamageGivesAResultOrAMessage(string name)
    {
        var sample = SampleFiles.Named(name);
        string path = sample.Place(scratch, sample.Bytes);
        sample.Read(path);

        Dictionary<string, string> faults = [];
        for (int index = 0; index < Cases; index++)
        {
            var random = new RandomStream(Seed, index + ((long)name.Sum(letter => letter) << 32));
            byte[] bytes = sample.Bytes;
            for (int hits = 1 + random.Below(3); hits > 0 && bytes.Length > 0; hits--)
                bytes = sample.Form == Form.Binary || random.Below(20) == 0
                    ? Damage(bytes, random)
                    : Mistype(bytes, random);
            File.WriteAllBytes(path, bytes);

            string content = sample.Form == Form.Binary ? Convert.ToBase64String(bytes) : Encoding.UTF8.GetString(bytes);
            bool throughCommands = sample.Kind is not null && index % 4 == 0;
            var work = Task.Run(() => Fault(sample, path, throughCommands));
            var patience = Task.Delay(TimeSpan.FromMinutes(1), TestContext.Current.CancellationToken);
            Assert.True(await Task.WhenAny(work, patience) == work, $"Case {index} hangs:\n{content}");
            if (await work is { } fault)
                faults.TryAdd(Regex.Replace(fault, @"\d+", ""), $"Case {index}: {fault}\n{content}");
        }
        Assert.True(faults.Count == 0, string.Join("\n\n", faults.Values));
    }

    private static int? Variable(string name) =>
        int.TryParse(Environment.GetEnvironmentVariable(name), out int value) ? value : null;

    private static string? Fault(Sample sample, string path, bool throughCommands)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        var error = Record.Exception(() => sample.Read(path));
        if (error is not (null or InputException { File: not null }))
            return error.ToString();

        foreach (string[] command in throughCommands ? Commands(path) : [])
        {
            if (TerraneCommand.Run(command) is { Status: not (0 or 2) } crash)
                return $"{command[0]}: {crash.Errors}";
        }

        // The HDF5 library reserves what a damaged chunk claims before it finds the damage. LimitTests puts a cap on that.
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        return allocated > MostBytes && sample.Name != "grid4.nc" ? $"{allocated} bytes were allocated." : null;
    }

    /// <summary>What is read must also be fit to describe, to write and, in a long run, to draw.</summary>
    private static IEnumerable<string[]> Commands(string path)
    {
        yield return ["info", path, "--stats", "--json"];
        yield return ["convert", path, $"{path}.out.csv", "--force", "--threads", "1"];
        if (Cases > QuickCases)
        {
            yield return ["convert", path, $"{path}.out{Path.GetExtension(path)}", "--force", "--threads", "1"];
            yield return ["plot", path, "-o", $"{path}.out.svg", "--force", "--threads", "1"];
        }
    }

    /// <summary>Overwrites a word, most often in a header, or cuts the file, or copies one part of it over another.</summary>
    private static byte[] Damage(byte[] whole, RandomStream random)
    {
        const int SegyText = 3200, Header = 700;
        int start = whole.Length > SegyText + Header && whole[0] == 0xC3 ? SegyText : 0;
        int at = random.Below(3) == 0 ? random.Below(whole.Length) : start + random.Below(Math.Min(whole.Length, Header));
        int from = random.Below(whole.Length);
        byte[] bytes = [.. whole], word = random.Below(10) switch
        {
            0 => [],
            1 => whole[from..Math.Min(whole.Length, from + 16)],
            2 or 3 => [(byte)(whole[at] ^ 1 << random.Below(8))],
            _ => Words[random.Below(Words.Length)],
        };
        at -= word.Length is 2 or 4 ? at % word.Length : 0;
        word.AsSpan(0, Math.Min(word.Length, bytes.Length - at)).CopyTo(bytes.AsSpan(at));
        return word.Length == 0 ? bytes[..at] : bytes;
    }

    /// <summary>Changes a number or all its like, a few characters or a line.</summary>
    private static byte[] Mistype(byte[] whole, RandomStream random)
    {
        string text = Encoding.UTF8.GetString(whole);
        int choice = random.Below(10);
        var places = Regex.Matches(text, choice switch { < 5 => @"-?\d[\d.]*", < 8 => "(?s).{1,3}", _ => ".*\n" });
        if (places.Count == 0)
            return whole;
        var place = places[random.Below(places.Count)];
        string other = choice switch
        {
            < 5 => Numbers[random.Below(Numbers.Length)],
            < 8 => Marks[random.Below(Marks.Length)] + place.Value[random.Below(place.Length + 1)..],
            8 => "",
            _ => places[random.Below(places.Count)].Value + place.Value,
        };
        return Encoding.UTF8.GetBytes(
            choice == 0 ? text.Replace(place.Value, other) : text.Remove(place.Index, place.Length).Insert(place.Index, other));
    }
}
