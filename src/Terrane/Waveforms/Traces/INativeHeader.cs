namespace Terrane.Waveforms;

/// <summary>
/// A header as its format stores it, kept so that entries with no place in a trace survive being written again.
/// </summary>
internal interface INativeHeader
{
    /// <summary>The entries that are set, under the format's own names.</summary>
    IEnumerable<KeyValuePair<string, string>> Entries { get; }
}
