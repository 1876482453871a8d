using Terrane.Earth;

namespace Terrane.Tomography;

/// <summary>The delay found for a source or a station, and where a source was moved to.</summary>
/// <param name="Name">Its name, if it has one.</param>
/// <param name="Given">Its position in the picks.</param>
/// <param name="Found">Its position after relocation.</param>
/// <param name="Delay">The time added to its predictions, s.</param>
/// <param name="Wave">The wave that a station's delay is for.</param>
/// <param name="Picks">How many picks it has.</param>
internal sealed record TimeTerm(string? Name, Position Given, Position Found, double Delay, Wave Wave, int Picks);

/// <summary>
/// The delays and hypocentres of a finished inversion, to apply to other picks. A source or station is known by its position in
/// the picks, and by its name where several share a position.
/// </summary>
internal sealed class TimeTerms(IReadOnlyList<TimeTerm> sources, IReadOnlyList<TimeTerm> stations)
{
    private readonly ILookup<(float, float, float), TimeTerm> bySource = sources.ToLookup(term => Key(term.Given));
    private readonly ILookup<(float, float, float), TimeTerm> byStation = stations.ToLookup(term => Key(term.Given));

    public bool IsEmpty => sources.Count + stations.Count == 0;

    public TimeTerm? SourceOf(Pick pick) => pick.IsRelative ? null : bySource[Key(pick.Source)].ToList() switch
    {
        [var only] when pick.SourceName is null || only.Name is null || only.Name == pick.SourceName => only,
        var several => several.Find(term => term.Name == pick.SourceName),
    };

    public TimeTerm? StationOf(Pick pick, Wave wave) => byStation[Key(pick.Receiver)].FirstOrDefault(term => term.Wave == wave);

    /// <summary>
    /// Tables keep nine digits. Map coordinates need them all, so only the last six figures of each count here.
    /// </summary>
    private static (float, float, float) Key(Position position)
    {
        static float Rounded(double value) => (float)(Numerics.Nice.Digits(value, 9) % 1e5) + 0f;
        return (Rounded(position.X), Rounded(position.Y), double.IsNaN(position.Depth) ? float.NaN : Rounded(position.Depth));
    }
}
