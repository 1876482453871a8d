using System.Diagnostics;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Tomography;

namespace Terrane.Benchmarks;

/// <summary>
/// Whole inversions of the large field sets with default settings, beside the CPU time that their peers are stated to take.
/// </summary>
internal sealed class TomographyBenchmark : IBenchmark
{
    /// <summary>tomo2d takes 784 s for five iterations on 3,228 picks; FMTOMO takes 969 s on Tasmania.</summary>
    private const double Tomo2dSecondsPerPick = 784.0 / 3228, FmtomoSeconds = 969;

    public string Name => "tomography";

    public string Description => "Field inversions. Arguments: FOLDER (of travel-time data) obs|tasmania|sichuan [THREADS]";

    public void Run(string[] arguments)
    {
        string In(string name) => Path.Combine(arguments[0], name);
        var settings = new TomographySettings { Threads = arguments.Length > 2 ? int.Parse(arguments[2]) : 1 };
        long start = Stopwatch.GetTimestamp();
        var result = arguments[1] switch
        {
            "obs" => TravelTimeTomography.Invert(
                PickFile.Read(In("obs-410km/tomo2d/picks.tt")),
                settings with { Topography = Seafloor(In("obs-410km/bathy.txt")) }),
            "tasmania" => TravelTimeTomography.Invert(PickFile.Read(In("tasmania/fmtomo")), settings),
            _ => TravelTimeTomography.Invert(PickFile.Read(In("sichuan-yunnan/phase.dat")), settings with { Relocate = true }),
        };

        using var process = Process.GetCurrentProcess();
        double cpu = process.TotalProcessorTime.TotalSeconds;
        Console.WriteLine($"{result.Fits.Count(fit => fit.IsUsed)} of {result.Fits.Count} picks, {result.UnknownCount} unknowns");
        Console.WriteLine("RMS by iteration, ms: " + string.Join(", ", result.History.Select(step => $"{step.Rms * 1e3:F0}")));
        double median = Statistics.Median(result.Fits.Select(fit => Math.Abs(fit.Residual)));
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        Console.WriteLine($"chi2 {result.Chi2:F2}; median |residual| {1e3 * median:F0} ms");
        Console.WriteLine($"{seconds:F1} s, {cpu:F1} s of CPU, {process.PeakWorkingSet64 >> 20} MB");
        if (arguments[1] is "obs" or "tasmania")
        {
            double peerSeconds = arguments[1] == "obs" ? Tomo2dSecondsPerPick * result.Fits.Count : FmtomoSeconds;
            Console.WriteLine($"{peerSeconds / cpu:F0} times the peer's speed");
        }
    }

    private static Position[] Seafloor(string path) =>
        [.. SurfaceFile.Read(path, Unit.Kilometre, Coordinates.Cartesian, null)[0].Points];
}
