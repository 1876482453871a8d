using System.Runtime.CompilerServices;

namespace Terrane.Formats;

/// <summary>
/// A file in memory for a library that follows the links inside it. Where damage has closed them into a loop, reading ends
/// with an exception, and not with a hang or an overflow of the stack.
/// </summary>
internal sealed class WatchedStream(byte[] bytes) : MemoryStream(bytes, writable: false)
{
    private long readsLeft = 100_000 + 20L * bytes.Length;

    // A derived MemoryStream reads its spans through this too.
    public override int Read(byte[] buffer, int offset, int count)
    {
        Watch();
        return base.Read(buffer, offset, count);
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
