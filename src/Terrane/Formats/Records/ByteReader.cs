using System.Collections.Concurrent;
using System.IO.Compression;

namespace Terrane.Formats;

/// <summary>
/// Any part of a file, through one reused window. It never returns more than the file holds, so a header that claims too
/// much cannot cause a large allocation. A gzipped file is unpacked as it is read, and again after a step back.
/// </summary>
internal sealed class ByteReader : IDisposable
{
    /// <summary>Small enough to stay in the second cache between the read and the decoding.</summary>
    private const int WindowSize = 1 << 18;

    /// <summary>A gzipped file up to this size is unpacked once, whole.</summary>
    private const int LargestUnpacked = 1 << 25;

    private static readonly ConcurrentDictionary<(string, long, DateTime), long> UnpackedLengths = new();

    private readonly string path;
    private Stream stream;
    private byte[] window = [];
    private long windowStart;
    private int windowLength;

    /// <param name="path">The file.</param>
    /// <param name="length">The length of its content, if that is already known.</param>
    public ByteReader(string path, long? length = null)
    {
        // This says why, if the file cannot be read at all.
        InputFile.Head(path, 1);
        this.path = path;
        stream = Open();
        Length = length ?? (stream.CanSeek ? stream.Length : UnpackedLength());
    }

    public string Path => path;

    public long Length { get; }

    /// <summary>Whether a look at the far end of the file costs no more than one at its start.</summary>
    public bool JumpsFreely => stream.CanSeek || Length <= LargestUnpacked;

    /// <summary>
    /// Up to <paramref name="count"/> bytes from an offset, fewer at the end of the file. They last until the next call.
    /// </summary>
    public ReadOnlySpan<byte> At(long offset, long count)
    {
        int wanted = offset < 0 ? 0 : (int)Math.Clamp(Math.Min(count, Length - offset), 0, Array.MaxLength);
        if (wanted == 0)
            return [];
        if (offset < windowStart || offset + wanted > windowStart + windowLength)
            Fill(!stream.CanSeek && Length <= LargestUnpacked ? (0, (int)Length) : (offset, wanted));
        int from = (int)Math.Min(offset - windowStart, windowLength);
        return window.AsSpan(from, Math.Min(wanted, windowLength - from));
    }

    public void Dispose() => stream.Dispose();

    /// <summary>It takes a pass through the file, and a command opens a file once to recognise it and again to read it.</summary>
    private long UnpackedLength()
    {
        var file = new FileInfo(path);
        var identity = (file.FullName, file.Length, file.LastWriteTimeUtc);
        if (UnpackedLengths.TryGetValue(identity, out long known))
            return known;
        windowStart = Skip(long.MaxValue);
        return windowStart <= LargestUnpacked ? windowStart : UnpackedLengths[identity] = windowStart;
    }

    private Stream Open()
    {
        var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        if (!file.CanSeek)
        {
            file.Dispose();
            throw new InputException("Waveforms cannot be read from a pipe.", "Save them to a file first.", path);
        }

        Span<byte> magic = stackalloc byte[3];
        RandomAccess.Read(file.SafeFileHandle, magic, 0);
        return magic is [0x1F, 0x8B, 0x08] ? new GZipStream(file, CompressionMode.Decompress) : file;
    }

    private int Read(Span<byte> target)
    {
        try
        {
            return stream.ReadAtLeast(target, target.Length, throwOnEndOfStream: false);
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw new InputException(
                "The file is damaged, and cannot be read to its end.", "Copy or download it again.", path, inner: error);
        }
    }

    private void Fill((long Offset, int Count) range)
    {
        int size = (int)Math.Min(Math.Max(range.Count, WindowSize), Length - range.Offset), kept = 0;
        long position = windowStart + windowLength;
        byte[] target = window.Length < size ? GC.AllocateUninitializedArray<byte>(size) : window;
        if (range.Offset >= windowStart && range.Offset <= position)
        {
            kept = (int)(position - range.Offset);
            window.AsSpan(windowLength - kept, kept).CopyTo(target);
        }
        else
        {
            MoveTo(range.Offset, position);
        }

        (window, windowStart) = (target, range.Offset);
        windowLength = kept + Read(window.AsSpan(kept, size - kept));
    }

    private void MoveTo(long offset, long position)
    {
        if (stream.CanSeek)
        {
            stream.Position = offset;
            return;
        }

        if (offset < position)
        {
            stream.Dispose();
            (stream, position) = (Open(), 0);
        }

        Skip(offset - position);
    }

    private long Skip(long count)
    {
        var discarded = new byte[1 << 16];
        long skipped = 0;
        while (skipped < count && Read(discarded.AsSpan(0, (int)Math.Min(discarded.Length, count - skipped))) is > 0 and var read)
            skipped += read;
        return skipped;
    }
}
