using CsCheck;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.Tests.Support;
using Terrane.Tomography;

namespace Terrane.Tests.Formats;

/// <summary>Seeded damage to small files of every travel-time format must give a result or a message, never a crash.</summary>
public sealed class DamagedFileTests : IDisposable
{
    private static readonly string[] Insertions =
        ["", "0", "-1", "9", "99999999", "1e308", "nan", "x", ".", ",", "#", "\"", " ", "\n"];

    private static readonly int Cases = int.TryParse(Environment.GetEnvironmentVariable("TERRANE_FUZZ_CASES"), out int cases)
        ? cases
        : 40;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("a.csv")]
    [InlineData("a.sgt")]
    [InlineData("tx.in")]
    [InlineData("a.tt")]
    public void PicksThatWeWrite(string name)
    {
        Pick[] picks = [.. Enumerable.Range(1, 4)
            .Select(n => new Pick(new(n / 3, 0, 0), new(100 * n, 0, -n), 0.1 * n) { Error = 0.01 })];
        PickFile.Write(scratch.PathOf(name), new(picks));
        Survives(name, path => PickFile.Read(path));
    }

    [Theory]
    [InlineData("a.smesh", "2 2 1.5 0.33\n0 1\n0.1 0.2\n0 1\n2 3\n2 4\n")]
    [InlineData("nodes.csv", "x_m,depth_m,vp_m_s\n0,0,500\n0,5,900\n5,0,600\n5,5,950\n")]
    [InlineData("depths.csv", "depth_km,vp_km_s,vs_km_s\n0,1.5,0\n1,1.5,0\n1,4,2\n9,6,3\n")]
    [InlineData("layers.csv", "thickness_m,vs_m_s\n2,200\n5,300\n,600\n")]
    [InlineData("v.in", " 1    0.00  10.00\n 0    0.00   0.10\n         0      0\n 1   10.00\n 0    2.00\n         0\n"
        + " 1   10.00\n 0    3.00\n         0\n 2    0.00  10.00\n 0    5.00   6.00\n")]
    public void Models(string name, string text)
    {
        scratch.Write(name, text);
        Survives(name, path => ModelFile.Read(path).VpAt(new(1, 0, 1)));
    }

    [Theory]
    [InlineData("f.in", " 2\n 1  200.00 230.00\n     27.82  36.56\n         0      0\n")]
    [InlineData("ground.txt", "0 1.5\n10 2.5\n20 2\n")]
    public void Surfaces(string name, string text)
    {
        scratch.Write(name, text);
        Survives(name, path => SurfaceFile.Read(path, Unit.Metre));
    }

    [Theory]
    [InlineData("sources.in")]
    [InlineData("receivers.in")]
    [InlineData("otimes.dat")]
    [InlineData("vgrids.in")]
    [InlineData("interfaces.in")]
    public void AnFmtomoRun(string name)
    {
        static string Lines(string line, int count) => string.Concat(Enumerable.Repeat(line + "\n", count));
        scratch.Write("sources.in", "2\n0\n5 0.5 0.5\n1\n1\n0 1\n1\n1\nP\n100 40 40\n1\n1\n2 1\n1\n");
        scratch.Write("receivers.in", "1\n0 0.6 0.6\n2\n1 2\n1 1\n");
        scratch.Write("otimes.dat", "2\n1 1 1 0 3.1 0.1\n1 2 1 0 -0.2 0.1\n");
        scratch.Write("vgrids.in", "1 1\n3 3 3\n50 0.01 0.01\n6300 0 0\n" + Lines("6", 27));
        scratch.Write("interfaces.in", "2\n3 3\n0.01 0.01\n0 0\n" + Lines("6371", 9) + Lines("6320", 9));
        Survives(name, _ => PickFile.Read(scratch.Folder));
    }

    [Theory]
    [InlineData("a.pha", "# 2001 1 1 16 2 43.6 29.2 101.1 9 0 0 0 0 62\nGDS 19.6 1 P\nGDS 32.2 0.5 S\n")]
    [InlineData("a.ttr", "1\n1.6 127.5 114\nP\n-41.3 146.1 -0.45 -0.26 0.075\n")]
    [InlineData(
        "fd01.picks",
        "     1.000     0.000     0.000     0.000     0.025 -1\n     3.000     0.000     0.020     0.500     0.010  1\n")]
    public void PicksOfOtherPrograms(string name, string text)
    {
        scratch.Write("station.dat", "GDS 30 102 0\nXJI 31 102.4 0\n");
        scratch.Write(name, text);
        Survives(name, path => PickFile.Read(path));
    }

    private void Survives(string name, Action<string> read)
    {
        string path = scratch.PathOf(name), whole = File.ReadAllText(path);
        read(path);
        Gen.Select(Gen.Int[0, whole.Length - 1], Gen.Int[0, 4], Gen.Int[0, Insertions.Length - 1]
            .Select(index => Insertions[index])).Array[1, 3].Holds(edits =>
        {
            string text = whole;
            foreach (var (place, cut, insertion) in edits.Where(edit => edit.Item1 + edit.Item2 <= text.Length))
                text = text.Remove(place, cut).Insert(place, insertion);
            File.WriteAllText(path, text);
            long before = GC.GetAllocatedBytesForCurrentThread();
            var error = Record.Exception(() => read(path));
            Assert.True(error is null or InputException { File: not null }, $"{text}\n{error}");
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 20 << 20);
        }, Cases);
    }
}
