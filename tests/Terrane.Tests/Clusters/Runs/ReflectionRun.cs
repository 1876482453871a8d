namespace Terrane.Tests.Clusters;

/// <summary>Shots over a dipping bed: modelled, picked, and taken to a migrated section.</summary>
internal sealed class ReflectionRun : LongRun
{
    protected override string Write(Scratch scratch)
    {
        scratch.Write("model.toml", """
            layer = [{ velocity = 1800 }, { velocity = 2400, top = [[0, 200], [1200, 260]] }]

            [survey]
            sources = [200, 1000, 20]
            offsets = [-300, 300, 20]
            aperture = 50
            frequency = 30
            wavelet = "minimum-phase"
            duration = 0.5
            """);
        return """
            [[run]]
            command = "synth"
            model = "model.toml"
            output = "shots.sgy"

            [[run]]
            command = "pick"
            gathers = ["shots.sgy"]
            output = "picks.csv"

            [[run]]
            command = "process"
            in = ["shots.sgy"]
            output = "line.sgy"
            """;
    }
}
