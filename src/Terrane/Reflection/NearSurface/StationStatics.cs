using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>A static correction for each shot and each receiver station of a line, in seconds that are added to times.</summary>
/// <param name="Stations">Which is which.</param>
/// <param name="Sources">Those of the shots.</param>
/// <param name="Receivers">Those of the receiver stations.</param>
/// <param name="Datum">The elevation that they lead to, m; null if they leave it as it was.</param>
internal sealed record StationStatics(StationIndex Stations, double[] Sources, double[] Receivers, double? Datum = null)
{
    public double Largest => Sources.Concat(Receivers).MaxBy(Math.Abs);

    public Trace Apply(Trace trace) =>
        Statics.Shift(trace, Sources[Stations.SourceOf(trace)], Receivers[Stations.ReceiverOf(trace)], Datum);
}
