using Terrane.Formats;
using Terrane.Reflection;
using Terrane.Waveforms;

namespace Terrane.Cli;

/// <summary>The sum of the corrections that a flow's steps have found, which is written as a table.</summary>
internal sealed class FlowStatics
{
    private readonly OrderedDictionary<(int? Record, SurveyPoint Point), double> totals = [];
    private double? datum;

    /// <summary>What the refraction statics found, once they have run; null if the flow has none.</summary>
    public Func<NearSurface?>? NearSurface { get; set; }

    /// <summary>Whether a step of the flow reads the very table that would be written, which must then stay as it is.</summary>
    public bool IsInput { get; set; }

    public static string TableName(Invocation run) => $"{Path.GetFileNameWithoutExtension(run.FinalPath)}-statics.csv";

    public void Add(StationStatics statics, Invocation run)
    {
        if (IsInput)
            return;
        var places = statics.Stations.Sources.Select(source => ((int?)source.Record, source.Point))
            .Concat(statics.Stations.Receivers.Select(point => ((int?)null, point)));
        foreach (var (place, seconds) in places.Zip(statics.Sources.Concat(statics.Receivers)))
            totals[place] = totals.GetValueOrDefault(place) + seconds;
        datum = statics.Datum ?? datum;
        StaticsFile.ToTable(new(
            [.. totals.Select(total =>
                new StaticsRow(total.Key.Record is not null, total.Key.Record, total.Key.Point, total.Value))],
            datum)).Write(run.Product(TableName(run)));
    }
}
