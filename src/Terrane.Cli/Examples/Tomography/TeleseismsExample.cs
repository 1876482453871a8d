using Terrane.Earth;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Reports;
using Terrane.Synthetics;
using Terrane.Teleseismic;

namespace Terrane.Cli;

internal sealed class TeleseismsExample : IExample
{
    public string Name => "teleseisms";

    public string Description =>
        "Distant earthquakes across an array: from seismograms to residuals to a slow body in the mantle.";

    public IEnumerable<Setting> Options => [];

    public string Write(Invocation run)
    {
        var (events, stations) = (ArraySurvey.Events(run.Seed), ArraySurvey.Stations);
        foreach (var (number, origin) in events.Index())
            WaveformOutput.Write(run.Product($"waveforms/{origin.Name}.mseed"), ArraySurvey.Record(origin, number, run.Seed));
        new TableWriter().Add("station", stations.Select(station => station.Name))
            .Add("lat", null, stations.Select(station => station.Site.Latitude))
            .Add("lon", null, stations.Select(station => station.Site.Longitude))
            .Add("elevation", Unit.Metre, stations.Select(station => station.Site.Elevation))
            .Write(run.Product("stations.csv"));
        new TableWriter().Add("event", events.Select(origin => origin.Name))
            .Add("lat", null, events.Select(origin => origin.Latitude))
            .Add("lon", null, events.Select(origin => origin.Longitude))
            .Add("depth", Unit.Kilometre, events.Select(origin => origin.Depth ?? 0))
            .Add("time", events.Select(origin => origin.Time.ToString()))
            .Write(run.Product("events.csv"));
        return """
            [[run]]
            command = "tele stack"
            output = "stack"
            waveforms = "waveforms"
            stations = "stations.csv"
            events = "events.csv"
            event-figures = 3

            [[run]]
            command = "tomo invert"
            output = "model"
            picks = "stack/residuals.csv"
            """;
    }

    public void Score(Invocation run)
    {
        if (run.Result is not StackResult result)
            return;

        double error = Statistics.Rms(result.Events.SelectMany(stacked =>
        {
            double[] truth = [.. stacked.Good.Select(good => ArraySurvey.Delay(stacked.Event.Origin, good.Recording.Path!.Site))];
            return stacked.Good.Zip(truth, (good, delay) => good.Residual - (delay - truth.Average()));
        }));
        run.Summary["residual_error_s"] = error;
        run.Report.KeyFigure("Error of the residuals", Numbers.Time(error), "RMS, against the true delays");
    }
}
