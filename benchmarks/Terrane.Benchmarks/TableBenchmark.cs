using Terrane.Formats;
using Terrane.Tomography;

namespace Terrane.Benchmarks;

internal sealed class TableBenchmark : IBenchmark
{
    private const int Rows = 1_000_000;

    public string Name => "tables";

    public string Description => "Writing and reading a table of a million picks.";

    public void Run(string[] arguments)
    {
        var random = new Random(1);
        double Next(double most) => Math.Round(most * random.NextDouble(), 4);
        var set = new PickSet([.. Enumerable.Range(0, Rows).Select(row =>
            new Pick(new(row / 1000, 0, 0), new(Next(5000), Next(5000), Next(50)), Next(3)) { Error = 0.002, Phase = "Pg" })]);

        string path = Path.Combine(Path.GetTempPath(), $"terrane-{Guid.NewGuid():N}.csv");
        try
        {
            double write = Measure.BestOf(2, () => PickFile.Write(path, set)),
            read = Measure.BestOf(2, () => PickFile.Read(path));
            Console.WriteLine(FormattableString.Invariant(
                $"{Rows} picks, {new FileInfo(path).Length / 1e6:F0} MB: written in {write:F2} s, read in {read:F2} s"));
        }
        finally
        {
            File.Delete(path);
        }
    }
}
