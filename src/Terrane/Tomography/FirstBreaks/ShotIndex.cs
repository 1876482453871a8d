using Terrane.Earth;
using Terrane.Waveforms;

namespace Terrane.Tomography;

/// <summary>Finds the trace that a pick was made on, by the places of its two ends.</summary>
internal sealed class ShotIndex(IReadOnlyList<Gather> shots)
{
    /// <summary>Metres by which a table may have rounded a position: in a survey, and on the globe.</summary>
    private const double SurveyTolerance = 0.05, GlobeTolerance = 20;

    private readonly Dictionary<(Position, string?), int[]> shotsAt = [];

    public Coordinates Coordinates { get; } =
        shots.SelectMany(shot => shot.Traces).All(trace => trace is { Site: not null, Event: not null })
            ? Coordinates.Geographic
            : Coordinates.Cartesian;

    /// <summary>A pick with no time on a trace; null if the trace has no positions.</summary>
    public Pick? PathOf(int shot, int trace) => EndsOf(shots[shot].Traces[trace]) is var (source, receiver)
        ? new(source, receiver, double.NaN) { SourceName = shots[shot].Name }
        : null;

    /// <summary>The distance on the map, in metres.</summary>
    public double Distance(Position a, Position b) => Coordinates == Coordinates.Geographic
        ? new GeoPoint(a.Y, a.X).DistanceTo(new(b.Y, b.X)) * GeoPoint.MetresPerDegree
        : double.Hypot(a.X - b.X, a.Y - b.Y);

    /// <summary>The shots that a pick may belong to: those at its source or, among them, the one that it names.</summary>
    public int[] ShotsOf(Pick pick)
    {
        if (shotsAt.TryGetValue((pick.Source, pick.SourceName), out int[]? known))
            return known;
        int[] near = [.. Enumerable.Range(0, shots.Count)
            .Where(shot => PathOf(shot, 0) is { } path && IsNear(path.Source, pick.Source))];
        int[] named = Array.FindAll(near, shot => shots[shot].Name == pick.SourceName);
        return shotsAt[(pick.Source, pick.SourceName)] = named.Length > 0 ? named : near;
    }

    /// <summary>Depths only break ties, since records often lack the heights that a table has.</summary>
    public (int Shot, int Trace)? Locate(Pick pick)
    {
        ((int, int)? Place, double Miss) best = (null, double.PositiveInfinity);
        foreach (int shot in ShotsOf(pick))
        {
            for (int trace = 0; trace < shots[shot].Count; trace++)
            {
                if (EndsOf(shots[shot].Traces[trace]) is not var (source, receiver) || !IsNear(receiver, pick.Receiver))
                    continue;
                double miss = Miss(source, pick.Source) + Miss(receiver, pick.Receiver);
                best = miss < best.Miss ? ((shot, trace), miss) : best;
            }
        }

        return best.Place;
    }

    private double Miss(Position a, Position b) => Distance(a, b) + (double.IsNaN(b.Depth) ? 0 : Math.Abs(a.Depth - b.Depth));

    private bool IsNear(Position a, Position b) =>
        Distance(a, b) <= (Coordinates == Coordinates.Geographic ? GlobeTolerance : SurveyTolerance);

    private (Position Source, Position Receiver)? EndsOf(Trace trace) => trace switch
    {
        { Event: { } origin, Site: { } site } when Coordinates == Coordinates.Geographic => (
            new(origin.Longitude, origin.Latitude, origin.Depth ?? 0),
            new(site.Longitude, site.Latitude, site.Depth - site.Elevation)),
        { Source: { } source, Receiver: { } receiver } => (source.ToPosition(), receiver.ToPosition()),
        _ => null,
    };
}
