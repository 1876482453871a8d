namespace Terrane.Waveforms;

/// <summary>The static corrections of a trace, in seconds that are added to its times.</summary>
/// <param name="Source">The source's correction.</param>
/// <param name="Receiver">The receiver's correction.</param>
/// <param name="Applied">The shift that the samples have had. Where it is zero, the two corrections are still to be made.</param>
/// <param name="Datum">The elevation that they lead to, in metres, if it is known.</param>
internal readonly record struct TraceStatics(double Source, double Receiver, double Applied, double? Datum)
{
    public bool ArePending => Applied == 0 && Source + Receiver != 0;

    /// <summary>The record after a further shift, which takes the place of corrections that were never made.</summary>
    public TraceStatics After(double source, double receiver, double? datum) => ArePending
        ? new(source, receiver, source + receiver, datum ?? Datum)
        : new(Source + source, Receiver + receiver, Applied + source + receiver, datum ?? Datum);
}
