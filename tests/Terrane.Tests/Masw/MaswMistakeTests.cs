using Terrane.Formats;
using Terrane.Tests.Support;
using Terrane.Tests.SurfaceWaves;

namespace Terrane.Tests.Masw;

/// <summary>Each likely slip gets a message that names it, and the same record without the slip gets none.</summary>
public sealed class MaswMistakeTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("", null)]
    [InlineData("--receiver-spacing 1.5m --source-offset 6m --sample-interval 2ms", null)]
    [InlineData("--receiver-spacing 3m --source-offset 6m", "says 1.5 m")]
    [InlineData("--sample-interval 1ms", "says 2 ms")]
    [InlineData("--sample-interval 2s", "which no ground has")]
    [InlineData("--sample-interval 2us", "cross the spread")]
    [InlineData("--coordinate-scale 100", "receiver spacing (150 m)")]
    [InlineData("--coordinate-scale 15", "which is rare")]
    [InlineData("--receiver-spacing 1.5m --source-offset=-40.5m", "which end the source is at")]
    [InlineData("--max-velocity 0.8", "0.8km/s")]
    [InlineData("--max-depth 0.02", "unit of --max-depth")]
    [InlineData("--roughness 0.1", "per cent")]
    public void Options(string options, string? phrase) =>
        DispersionMistakeTests.Says(phrase, Run(options.Split(' ', StringSplitOptions.RemoveEmptyEntries)));

    [Theory]
    [InlineData("frequency_hz,phase_m_s", null)]
    [InlineData("period_s,phase_m_s", "frequency_hz")]
    [InlineData("frequency_hz,phase_km_s", "_m_s")]
    [InlineData("frequency_hz,group_m_s", "group velocities")]
    public void OwnCurves(string header, string? phrase) => DispersionMistakeTests.Says(
        phrase, Run("--curves", scratch.Write("own.csv", $"{header}\n12,300\n16,255\n20,215\n30,170\n45,147\n60,138\n")));

    private CommandResult Run(params string[] options)
    {
        WaveformOutput.Write(scratch.PathOf("shot.sgy"), SyntheticShots.Shot(SyntheticShots.Even, SyntheticShots.Soil).Traces);
        return TerraneCommand.Run(
            ["masw", scratch.PathOf("shot.sgy"), "--models", "100", "--no-report", "-o", scratch.PathOf("out"), .. options]);
    }
}
