using System.Globalization;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Benchmarks;

/// <summary>
/// Decodes every trace of a large file of IBM floats on one core, from the page cache, as segyio does in the same run.
/// </summary>
internal sealed class SegyBenchmark : IBenchmark
{
    private const int Samples = 1500;
    private const int Channels = 240;

    public string Name => "segy";

    public string Description => "Decoding a SEG-Y file of IBM floats, against segyio. Argument: gigabytes (1).";

    public void Run(string[] arguments)
    {
        double gigabytes = arguments is [var size] ? double.Parse(size, CultureInfo.InvariantCulture) : 1;
        var folder = Directory.CreateTempSubdirectory("terrane-benchmark-");
        try
        {
            string path = Path.Combine(folder.FullName, "line.sgy");
            Write(path, gigabytes * 1e9);
            Compare(path);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static void Compare(string path)
    {
        double check = 0, bytes = new FileInfo(path).Length;
        double seconds = Measure.BestOf(3, () =>
            check = WaveformFile.Open(path).Traces().Sum(trace => (double)trace.Samples[^1]));
        using var process = System.Diagnostics.Process.GetCurrentProcess();
        Console.WriteLine($"{"Reader",-32}{"Seconds",9}{"GB/s",7}{"Ratio",7}{"Peak MB",9}{"Checksum",12}");
        Row("Terrane, samples and headers", seconds, process.PeakWorkingSet64 / 1e6, check);

        string? printed = Measure.Peer("segyio_read.py", path);
        foreach (string[] cells in (printed ?? "").Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => line.Split('\t')))
        {
            double[] values = [.. cells[1..].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
            Row(cells[0], values[0], values[1], values[2]);
        }

        if (printed is null)
            Console.WriteLine("segyio is not installed for the system's Python.");

        void Row(string reader, double time, double megabytes, double sum) =>
            Console.WriteLine(
                $"{reader,-32}{time,9:F3}{bytes / time / 1e9,7:F2}{time / seconds,7:F1}{megabytes,9:F0}{sum,12:F2}");
    }

    /// <summary>One shot of noise, repeated: its content makes no difference to either reader.</summary>
    private static void Write(string path, double bytes)
    {
        var random = new RandomStream(1);
        var shot = Enumerable.Range(1, Channels).Select(channel =>
            new Trace([.. Enumerable.Range(0, Samples).Select(_ =>
                (float)random.Normal())], 0.002)
            { Record = 1, Channel = channel }
                .Placed(new(512_000.25, 4_100_000), new(512_000 + 12.5 * channel, 4_100_000, 130.5)));
        WaveformOutput.Write(path, shot, new() { SampleFormat = SampleFormat.Ibm });
        byte[] traces = File.ReadAllBytes(path)[SegyFileHeader.Size..];
        using var file = new FileStream(path, FileMode.Append);
        while (file.Position < bytes)
            file.Write(traces);
    }
}
