using Terrane.Traveltimes;
using Terrane.Waveforms;

namespace Terrane.Teleseismic;

/// <summary>An event whose traces another program has already filtered, cut and lined up, as a tcas file holds it.</summary>
/// <param name="File">The name of that file.</param>
/// <param name="Origin">The earthquake.</param>
/// <param name="Phase">What the traces are lined up on.</param>
/// <param name="Traces">With their stations' codes, and with the model's shifts in their delays.</param>
internal sealed record LinedUpEvent(string File, EventOrigin Origin, GlobalPhase Phase, IReadOnlyList<Trace> Traces)
{
    /// <summary>
    /// With the positions of such stations as the inventory knows, and filtered again only if a band is asked for.
    /// </summary>
    public Teleseism ToTeleseism(string name, StackSettings settings, Inventory inventory, Action<string>? warn)
    {
        var usable = Traces.Where(trace => !trace.Unused).ToLookup(trace => trace.IsLive);
        if (usable[false].Any())
            warn?.Invoke($"{name}: left out as dead: {Listing.Few(usable[false].Select(trace => trace.Id!.Station))}.");

        bool placed = settings.Objection(Origin, []) is null;
        var recordings = usable[true].Select(trace => new Recording(
            trace.Id!.Station,
            File,
            (settings.Band is { } band ? Conditioning.Filter(trace, band) : trace.Demean()).Normalised(),
            placed && inventory.Describe(trace).Site is { } site
                ? StationPath.Predict(settings.Times, Phase, Origin, site) : null));
        return new(name, Origin, Phase, [.. recordings]);
    }
}
