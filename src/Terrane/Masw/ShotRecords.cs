using Terrane.Earth;
using Terrane.Waveforms;

namespace Terrane.Masw;

/// <summary>The shot gathers of one line, with their geometry.</summary>
public sealed class ShotRecords
{
    internal ShotRecords(IReadOnlyList<Gather> gathers, Unit lengthUnit) => (Gathers, LengthUnit) = (gathers, lengthUnit);

    internal IReadOnlyList<Gather> Gathers { get; }

    /// <summary>The unit that the survey was laid out in, for results.</summary>
    internal Unit LengthUnit { get; }
}
