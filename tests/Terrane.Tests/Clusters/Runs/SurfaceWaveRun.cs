using Terrane.Earth;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.SurfaceWaves;
using Terrane.Synthetics;

namespace Terrane.Tests.Clusters;

/// <summary>Seismograms to maps and a shear model; one map alone; and a short MASW line with its profiles tied.</summary>
internal sealed class SurfaceWaveRun : LongRun
{
    protected override string Write(Scratch scratch)
    {
        var survey = new AntarcticSurvey(1, RunContext.Default, stationCount: 20, earthquakeCount: 6);
        var paths = survey.Paths(RunContext.Default).FindAll(path => path.Period is 40 or 100 && path.Kind == VelocityKind.Group);
        PathFile.ToTable(paths, Unit.KilometrePerSecond).Write(scratch.PathOf("paths.csv"));
        Directory.CreateDirectory(scratch.PathOf("records"));
        foreach (var trace in survey.Seismograms(20))
            WaveformOutput.Write(scratch.PathOf($"records/{trace.Id!.Station}.sac"), [trace]);

        var shots = new RollAlongSurvey(Shots: 5, ShotSpacing: 3).Record(BeachSand.LayersAt, 1, RunContext.Default);
        WaveformOutput.Write(scratch.PathOf("line.sgy"), shots.SelectMany(shot => shot.Traces));
        scratch.Write("crust.csv", "crust_km\n30\n");
        return """
            [[run]]
            command = "dispersion measure"
            waveforms = ["records", "paths.csv"]
            periods = [40, 100]
            output = "measured"

            [[run]]
            command = "dispersion map"
            paths = "measured/paths.csv"
            spacing = "5deg"
            anisotropy = true
            output = "maps"

            [[run]]
            command = "dispersion map"
            paths = "measured/paths.csv"
            wave = "love"
            periods = [40]
            output = "map"

            [[run]]
            command = "dispersion invert"
            curves = "maps"
            model = "crust.csv"
            spacing = "15deg"
            models = 100
            output = "model"

            [[run]]
            command = "masw"
            gathers = "line.sgy"
            lateral = "5%"
            models = 100
            output = "line"
            """;
    }
}
