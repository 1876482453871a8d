using System.Collections;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>
/// A stream that comes out of a spool. A step that needs a spool of it can take that one over, and write no second copy.
/// </summary>
/// <param name="fill">Reads the input to its end. It is called when the stream or its spool is first asked for.</param>
internal sealed class SpooledStream(Func<TraceSpool> fill) : IEnumerable<Trace>
{
    /// <summary>The spool, which the caller must dispose of.</summary>
    public TraceSpool Open() => fill();

    public IEnumerator<Trace> GetEnumerator()
    {
        using var spool = Open();
        foreach (var trace in spool)
            yield return trace;
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
