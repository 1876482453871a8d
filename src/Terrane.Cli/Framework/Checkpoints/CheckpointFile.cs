using System.Diagnostics;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Terrane.Cli;

/// <summary>
/// A file of keyed records that is only ever added to, so that a run which is cut off at any byte loses just its last
/// record. docs/clusters.md gives the layout.
/// </summary>
internal sealed class CheckpointFile : IDisposable
{
    public const int FormatVersion = 1;

    /// <summary>The lengths of a record's key and state, and the checksum of both.</summary>
    private const int FrameBytes = 12;

    /// <summary>Records outlive the process at once. This often they are forced to the disk, to outlive the machine.</summary>
    private static readonly TimeSpan SyncInterval = TimeSpan.FromSeconds(10);

    private static readonly byte[] Heading = [.. "terrane checkpoint\n\0"u8, .. BitConverter.GetBytes(FormatVersion)];

    private readonly SafeFileHandle file;
    private readonly Dictionary<string, (long Offset, int Length)> records = [];
    private long end, lastSync = Stopwatch.GetTimestamp();

    /// <summary>Opens or makes the file, which no other process can then open.</summary>
    public CheckpointFile(string path)
    {
        file = File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        try
        {
            Index(path);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>The last state under a key; null if there is none.</summary>
    public byte[]? Read(string key) => records.TryGetValue(key, out var record) ? Bytes(record.Offset, record.Length) : null;

    public void Append(string key, byte[] state)
    {
        byte[] name = Encoding.UTF8.GetBytes(key);
        byte[] front =
        [
            .. end == 0 ? Heading : [], .. MemoryMarshal.AsBytes([name.Length, state.Length, Checksum(name, state)]), .. name,
        ];
        RandomAccess.Write(file, [front, state], end);
        records[key] = (end + front.Length, state.Length);
        end += front.Length + state.Length;
        if (Stopwatch.GetElapsedTime(lastSync) > SyncInterval)
        {
            RandomAccess.FlushToDisk(file);
            lastSync = Stopwatch.GetTimestamp();
        }
    }

    public void Clear()
    {
        records.Clear();
        RandomAccess.SetLength(file, end = 0);
    }

    public void Dispose() => file.Dispose();

    /// <summary>CRC-32C of a key and its state.</summary>
    private static int Checksum(ReadOnlySpan<byte> key, ReadOnlySpan<byte> state)
    {
        static uint Add(uint sum, ReadOnlySpan<byte> bytes)
        {
            foreach (ulong word in MemoryMarshal.Cast<byte, ulong>(bytes))
                sum = BitOperations.Crc32C(sum, word);
            foreach (byte rest in bytes[(bytes.Length & ~7)..])
                sum = BitOperations.Crc32C(sum, rest);
            return sum;
        }

        return (int)~Add(Add(uint.MaxValue, key), state);
    }

    /// <summary>Finds the whole records, and cuts off whatever follows them.</summary>
    private void Index(string path)
    {
        long length = RandomAccess.GetLength(file);
        byte[] heading = Bytes(0, Heading.Length);
        bool isOurs = length >= Heading.Length && heading.AsSpan().StartsWith(Heading.AsSpan(..^sizeof(int)));
        if (isOurs && BitConverter.ToInt32(heading.AsSpan(^sizeof(int))) is not FormatVersion and var version)
        {
            throw new InputException(
                $"The checkpoint has format version {version}, and this Terrane reads version {FormatVersion}.",
                "Install a newer Terrane, or delete this file to start again.", path);
        }

        for (end = isOurs ? Heading.Length : 0; isOurs && end + FrameBytes <= length;)
        {
            var frame = MemoryMarshal.Cast<byte, int>(Bytes(end, FrameBytes).AsSpan());
            long stateAt = end + FrameBytes + frame[0];
            if (frame[0] <= 0 || frame[1] < 0 || stateAt + frame[1] > length)
                break;
            byte[] key = Bytes(end + FrameBytes, frame[0]);
            if (Checksum(key, Bytes(stateAt, frame[1])) != frame[2])
                break;
            records[Encoding.UTF8.GetString(key)] = (stateAt, frame[1]);
            end = stateAt + frame[1];
        }

        if (end < length)
            RandomAccess.SetLength(file, end);
    }

    private byte[] Bytes(long offset, int length)
    {
        byte[] bytes = new byte[length];
        for (int done = 0, read = 1; done < length && read > 0; done += read)
            read = RandomAccess.Read(file, bytes.AsSpan(done), offset + done);
        return bytes;
    }
}
