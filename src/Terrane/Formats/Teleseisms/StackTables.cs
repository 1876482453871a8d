using Terrane.Earth;
using Terrane.Teleseismic;

namespace Terrane.Formats;

/// <summary>
/// The tables of an adaptive stacking. The first three are a tomography's picks, stations and events as they stand.
/// </summary>
internal static class StackTables
{
    public static string FlagName(TraceFault flag) => flag switch
    {
        TraceFault.Dissimilar => "dissimilar",
        TraceFault.CycleSkip => "cycle-skip",
        TraceFault.Dropped => "dropped",
        _ => "",
    };

    public static TableWriter Residuals(StackResult result)
    {
        var rows = result.Residuals;
        return new TableWriter()
            .Add("event", rows.Select(row => row.Event))
            .Add("station", rows.Select(row => row.Station))
            .Add("file", rows.Select(row => row.Recording.File))
            .Add("phase", result.Events.SelectMany(stacked => stacked.Residuals.Select(_ => stacked.Event.Phase.Name)))
            .Add("residual", Unit.Second, Of(row => row.Residual, 4))
            .Add("error", Unit.Second, Of(row => row.Error, 4))
            .Add("polarity", rows.Select(row => row.IsReversed ? -1 : 1))
            .Add("correlation", null, Of(row => row.Correlation, 3))
            .Add("flag", rows.Select(row => FlagName(row.Flag)))
            .Add("snr", null, Of(row => row.Snr, 1))
            .Add("height_delay", Unit.Second, Of(row => row.HeightDelay, 4))
            .Add("distance", Unit.Degree, Of(row => row.Recording.Path?.Distance, 4))
            .Add("back_azimuth", Unit.Degree, Of(row => row.Recording.Path?.BackAzimuth, 2))
            .AddAuthors(rows.Select(_ => true));

        IEnumerable<double> Of(Func<StationResidual, double?> value, int decimals) =>
            rows.Select(row => Math.Round(value(row) ?? double.NaN, decimals));
    }

    /// <summary>Those whose positions are known; the height is the sensor's.</summary>
    public static TableWriter Stations(StackResult result)
    {
        var rows = result.Stations.Where(station => station.Site is not null).ToList();
        return new TableWriter()
            .Add("station", rows.Select(row => row.Name))
            .Add("lat", null, rows.Select(row => Math.Round(row.Site!.Latitude, 6)))
            .Add("lon", null, rows.Select(row => Math.Round(row.Site!.Longitude, 6)))
            .Add("elevation", Unit.Metre, rows.Select(row => Math.Round(row.Site!.SensorElevation, 2)))
            .Add("events", rows.Select(row => row.Good.Count))
            .Add("mean_residual", Unit.Second, rows.Select(row => Math.Round(row.MeanResidual, 4)));
    }

    public static TableWriter Events(StackResult result)
    {
        var rows = result.Events;
        return new TableWriter()
            .Add("event", rows.Select(row => row.Event.Name))
            .Add("lat", null, rows.Select(row => Math.Round(row.Event.Origin.Latitude, 5)))
            .Add("lon", null, rows.Select(row => Math.Round(row.Event.Origin.Longitude, 5)))
            .Add("depth", Unit.Kilometre, rows.Select(row => Math.Round(row.Event.Origin.Depth ?? 0)))
            .Add("time", rows.Select(row => row.Event.Origin.Time?.ToString()))
            .Add("magnitude", null, rows.Select(row => Math.Round(row.Event.Origin.Magnitude ?? double.NaN, 2)))
            .Add("traces_used", rows.Select(row => row.Good.Count()))
            .Add("window_start", Unit.Second, rows.Select(row => Math.Round(row.Window.Start, 3)))
            .Add("window_end", Unit.Second, rows.Select(row => Math.Round(row.Window.End, 3)));
    }

    public static TableWriter Reversals(StackResult result) => new TableWriter()
        .Add("station", result.Reversals.Select(run => run.Station))
        .Add("first_reversed", result.Reversals.Select(run => run.First?.ToString()))
        .Add("last_reversed", result.Reversals.Select(run => run.Last?.ToString()))
        .Add("events", result.Reversals.Select(run => run.Events))
        .Add("upright_before", result.Reversals.Select(run => run.UprightBefore?.ToString()))
        .Add("upright_after", result.Reversals.Select(run => run.UprightAfter?.ToString()));

    public static TableWriter Stacks(StackResult result)
    {
        var rows = result.Events;
        return new TableWriter()
            .Add("event", rows.SelectMany(row => Enumerable.Repeat(row.Event.Name, row.Linear.Length)))
            .Add("time", Unit.Second,
                rows.SelectMany(row => row.Linear.Samples.Select((_, i) => Math.Round(row.Linear.TimeOf(i), 4))))
            .Add("linear", null, rows.SelectMany(row => row.Linear.Samples.Select(sample => (double)sample)), digits: 5)
            .Add("quadratic", null, rows.SelectMany(row => row.Quadratic.Samples.Select(sample => (double)sample)), digits: 5);
    }
}
