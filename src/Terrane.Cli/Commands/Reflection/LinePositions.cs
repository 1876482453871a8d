using Terrane.Earth;
using Terrane.Formats;
using Terrane.Waveforms;

namespace Terrane.Cli;

/// <summary>
/// Gives a survey whose headers hold longitudes and latitudes the map positions that reflection processing needs.
/// </summary>
/// <param name="Zone">Null where the traces stay as they are.</param>
internal sealed record LinePositions(UtmZone? Zone)
{
    private static readonly string[] NeedPositions =
        ["bin", "migrate", "pstm", "statics", "refraction-statics", "residual-statics", "surface-amplitudes"];

    /// <summary>Lines for the text header.</summary>
    public IEnumerable<string> Notes => Zone is { } zone ? [$"Coordinates are metres in UTM zone {zone}, on WGS 84."] : [];

    public static LinePositions Projecting(IReadOnlyList<WaveformFile> files) =>
        new(files[0].Content.IsSurvey && files[0].Traces().FirstOrDefault() is { Source: null, Site: { } site }
            ? UtmZone.Of(new(site.Latitude, site.Longitude))
            : null);

    /// <summary>A flow that only filters leaves the headers as they are.</summary>
    public static LinePositions For(TomlTable flow, IReadOnlyList<WaveformFile> files, Invocation run)
    {
        var positions = flow.Tables("step").Any(step => NeedPositions.Contains(step.Text("op")?.Replace('_', '-')))
            ? Projecting(files)
            : new(Zone: null);
        if (positions.Zone is { } zone)
            run.Report.KeyFigure("Positions", $"UTM zone {zone}", "from the headers' longitudes and latitudes, taken as WGS 84");
        return positions;
    }

    public IEnumerable<Trace> Apply(IEnumerable<Trace> traces) => Zone is not { } zone ? traces : traces.Select(trace =>
    {
        if (trace is not { Source: null, Site: { } site })
            return trace;
        var (east, north) = zone.Project(new(site.Latitude, site.Longitude));
        var (x, y) = trace.Event is { } shot ? zone.Project(new(shot.Latitude, shot.Longitude)) : (east, north);
        double depth = trace.Event?.Depth ?? -site.Elevation;
        var placed = trace.Placed(new(x, y, Math.Max(0, -depth), Math.Max(0, depth)), new(east, north, site.Elevation));

        // Angles are stored too coarsely to give a short offset as well as the header does.
        return placed with { Site = null, Event = null, Offset = trace.Offset ?? placed.Offset };
    });
}
