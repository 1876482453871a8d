using System.Buffers;
using System.Collections;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>
/// Traces that can be read again in any order, from any thread. The first are held in memory, and the rest go to a
/// temporary file that is deleted with the spool, leaving some forty bytes of memory for each SEG-Y trace.
/// </summary>
internal sealed class TraceSpool : IReadOnlyList<Trace>, IDisposable
{
    private const long DefaultBudget = 8L << 20;

    private readonly List<Trace> held = [];
    private readonly List<Entry> spilt = [];
    private readonly FileStream? file;
    private readonly SafeFileHandle? handle;
    private readonly long end;
    private int[]? order;
    private Func<Trace, int, Trace>? change;

    /// <param name="traces">Read to their end at once.</param>
    /// <param name="folder">Where the temporary file goes. The system's own folder is often small, or itself in memory.</param>
    /// <param name="budget">The bytes of samples to hold in memory.</param>
    public TraceSpool(IEnumerable<Trace> traces, string folder, long budget = DefaultBudget)
    {
        try
        {
            foreach (var trace in traces)
            {
                if ((budget -= 4L * trace.Length + 600) >= 0)
                {
                    held.Add(trace);
                    continue;
                }

                file ??= new(
                    Path.Combine(folder, $".{Guid.NewGuid():N}.spool"), FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None,
                    1 << 18, FileOptions.DeleteOnClose);
                Spill(trace, file);
            }

            file?.Flush();
            (end, handle) = (file?.Position ?? 0, file?.SafeFileHandle);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public int Count => order?.Length ?? held.Count + spilt.Count;

    public Trace this[int index] => At(index, withSamples: true);

    /// <summary>The stream in order of its keys, equal ones as they came. Only the keys are all in memory at once.</summary>
    public static SpooledStream Sort(
        IEnumerable<Trace> traces, IReadOnlyList<Func<Trace, double>> keys, string folder,
        long budget = DefaultBudget) => new(() =>
    {
        List<double>[] columns = [.. keys.Select(_ => new List<double>())];
        var spool = new TraceSpool(traces.Select(Noted), folder, budget);
        return spool.Rearrange([.. columns.Aggregate(Enumerable.Range(0, spool.Count).OrderBy(_ => 0), (sorted, column) =>
            sorted.ThenBy(index => column[index]))]);

        Trace Noted(Trace trace)
        {
            for (int k = 0; k < keys.Count; k++)
                columns[k].Add(keys[k](trace));
            return trace;
        }
    });

    /// <summary>From now on gives only some of the traces, in another order.</summary>
    /// <param name="places">Where each came in the stream that was spooled.</param>
    /// <param name="relabel">Changes the header of a trace, given that place.</param>
    public TraceSpool Rearrange(int[] places, Func<Trace, int, Trace>? relabel = null)
    {
        (order, change) = (places, relabel);
        return this;
    }

    /// <summary>The traces' record and midpoint numbers and offsets. Nothing is read, so all else may be missing.</summary>
    public IEnumerable<Trace> Headers() => Enumerable.Range(0, Count).Select(index => At(index, withSamples: false));

    public IEnumerator<Trace> GetEnumerator() => Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public void Dispose() => file?.Dispose();

    /// <summary>
    /// What is not written, being the same from one survey trace to the next, stays behind as one shared trace.
    /// </summary>
    private void Spill(Trace trace, FileStream output)
    {
        byte[] header = (trace.Native as SegyTraceHeader)?.Bytes ?? [];
        var shared = default(Values)
            .Onto(trace, [], null, trace.Native is SegyTraceHeader segy ? segy with { Bytes = [] } : trace.Native);
        shared = spilt.Count > 0 && spilt[^1].Shared == shared ? spilt[^1].Shared : shared;
        spilt.Add(new(output.Position, shared, trace.Record, trace.Cdp, trace.Offset ?? double.NaN));
        var values = new Values(
            trace.Length, header.Length, trace.Exact is not null, trace.Delay, trace.Reference, trace.Record, trace.Channel,
            trace.Cdp,
            trace.Source, trace.Receiver, trace.CdpPoint, trace.Offset, trace.Blows, trace.Scale, trace.Unused, trace.Fold,
            trace.Statics);
        output.Write(MemoryMarshal.AsBytes(new ReadOnlySpan<Values>(in values)));
        output.Write(header);
        output.Write(MemoryMarshal.AsBytes(trace.Samples.AsSpan()));
        output.Write(MemoryMarshal.AsBytes(trace.Exact.AsSpan()));
    }

    private Trace At(int index, bool withSamples)
    {
        int place = order?[index] ?? index;
        var trace = place < held.Count ? held[place] : withSamples ? Load(place - held.Count) : LoadHeader(place - held.Count);
        return change?.Invoke(trace, place) ?? trace;
    }

    private Trace LoadHeader(int index)
    {
        var (_, shared, record, cdp, offset) = spilt[index];
        return shared with { Record = record, Cdp = cdp, Offset = double.IsNaN(offset) ? null : offset };
    }

    private void Read(Span<byte> bytes, long offset)
    {
        for (int filled = 0; filled < bytes.Length;)
            filled += RandomAccess.Read(handle!, bytes[filled..], offset + filled) is > 0 and var read
                ? read
                : throw new EndOfStreamException();
    }

    private Trace Load(int index)
    {
        var (offset, shared) = (spilt[index].Position, spilt[index].Shared);
        int size = checked((int)((index + 1 < spilt.Count ? spilt[index + 1].Position : end) - offset));
        byte[] rented = ArrayPool<byte>.Shared.Rent(size);
        Read(rented.AsSpan(0, size), offset);

        var values = MemoryMarshal.Read<Values>(rented);
        var header = rented.AsSpan(Unsafe.SizeOf<Values>(), values.HeaderBytes);
        var data = rented.AsSpan(0, size)[(Unsafe.SizeOf<Values>() + values.HeaderBytes)..];
        var trace = values.Onto(
            shared,
            Shaping.CopyOf(MemoryMarshal.Cast<byte, float>(data)[..values.Length]),
            values.HasExact ? MemoryMarshal.Cast<byte, double>(data[(4 * values.Length)..]).ToArray() : null,
            shared.Native is SegyTraceHeader segy ? segy with { Bytes = header.ToArray() } : shared.Native);
        ArrayPool<byte>.Shared.Return(rented);
        return trace;
    }

    private readonly record struct Entry(long Position, Trace Shared, int Record, int Cdp, double Offset);

    private readonly record struct Values(
        int Length, int HeaderBytes, bool HasExact, double Delay, Instant? Reference, int Record, int Channel, int Cdp,
        SurveyPoint? Source, SurveyPoint? Receiver, SurveyPoint? CdpPoint, double? Offset, int Blows, double Scale, bool Unused,
        int Fold, TraceStatics Statics)
    {
        public Trace Onto(Trace trace, float[] samples, double[]? exact, INativeHeader? native) => trace with
        {
            Samples = samples,
            Exact = exact,
            Native = native,
            Delay = Delay,
            Reference = Reference,
            Record = Record,
            Channel = Channel,
            Cdp = Cdp,
            Source = Source,
            Receiver = Receiver,
            CdpPoint = CdpPoint,
            Offset = Offset,
            Blows = Blows,
            Scale = Scale,
            Unused = Unused,
            Fold = Fold,
            Statics = Statics,
        };
    }
}
