using System.Runtime.CompilerServices;

namespace Terrane.Formats;

/// <summary>
/// A file in memory for a library that follows the links inside it. Where damage has closed them into a loop, reading ends
/// with an exception, and not with a hang or an overflow of the stack.
/// </summary>
internal sealed class WatchedStream : MemoryStream
{
    private readonly byte[] bytes;
    private long readsLeft;

    public WatchedStream(byte[] bytes)
        : base(bytes, writable: false) => (this.bytes, readsLeft) = (bytes, 100_000 + 20L * bytes.Length);

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        Watch();
        var rest = bytes.AsSpan((int)Math.Min(Position, bytes.Length));
        int count = Math.Min(rest.Length, buffer.Length);
        rest[..count].CopyTo(buffer);
        Position += count;
        return count;
    }

    public override int ReadByte()
    {
        Watch();
        return base.ReadByte();
    }

    private void Watch()
    {
        if (--readsLeft < 0 || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw new InvalidDataException("its parts refer to each other without end");
    }
}
