using System.IO.Compression;

namespace Terrane.Formats;

/// <summary>Opens input: says why a file cannot be read, and unpacks gzip whatever the file is called.</summary>
internal static class InputFile
{
    /// <summary>The most that is held in memory for one file, after unpacking.</summary>
    public const int MaxBytes = 1_000_000_000;

    /// <summary>A seekable stream of the content. A plain file may have any size; gzip is unpacked into memory.</summary>
    public static Stream Open(string path) => Guarded<Stream>(path, () =>
    {
        var stream = OpenSeekable(path);
        if (!IsGzip(stream))
            return stream;
        using (stream)
            return Unpack(stream, path, MaxBytes);
    });

    /// <summary>The whole content, refused if it is longer than <paramref name="limit"/> bytes.</summary>
    public static byte[] ReadBytes(string path, int limit = MaxBytes) => Guarded(path, () =>
    {
        using var packed = OpenSeekable(path);
        using var stream = IsGzip(packed) ? Unpack(packed, path, limit) : packed;
        if (stream.Length > limit)
            throw TooLarge(path, limit);
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    });

    /// <summary>The first <paramref name="count"/> bytes of the content, or all if there are fewer: for recognisers.</summary>
    public static byte[] Head(string path, int count = 4096) => Guarded(path, () =>
    {
        using var packed = OpenSeekable(path);
        using var stream = IsGzip(packed) ? new GZipStream(packed, CompressionMode.Decompress) : packed;
        var bytes = new byte[count];
        return bytes[..stream.ReadAtLeast(bytes, count, throwOnEndOfStream: false)];
    });

    /// <summary>The extension in lower case with its dot, looking past <c>.gz</c>.</summary>
    public static string Extension(string path) =>
        Path.GetExtension(path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path).ToLowerInvariant();

    /// <summary>What <paramref name="read"/> gives. A fault that it finds without knowing the file is placed there.</summary>
    public static T Within<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException error) when (error.File is null)
        {
            throw error.In(path, error.Line);
        }
    }

    /// <summary>The first of these files that a folder has, in any letter case; null if it has none.</summary>
    public static string? Find(string? folder, params string[] names)
    {
        string place = string.IsNullOrEmpty(folder) ? "." : folder;
        string? Namesake(string name) => !Directory.Exists(place) ? null : Directory.EnumerateFiles(place)
            .Select(Path.GetFileName).FirstOrDefault(other => name.Equals(other, StringComparison.OrdinalIgnoreCase));
        return names.Select(name => File.Exists(Path.Join(folder, name)) ? name : Namesake(name))
            .FirstOrDefault(name => name is not null) is { } found ? Path.Join(folder, found) : null;
    }

    private static Stream OpenSeekable(string path)
    {
        if (Directory.Exists(path))
            throw new InputException("This is a folder, where a file is needed.", "Name a file inside it.", path);

        // Sharing for writing lets a table be read while a spreadsheet has it open.
        var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 1 << 16);
        if (file.CanSeek)
            return file;
        using (file)
            return Buffered(file, path, MaxBytes);
    }

    private static bool IsGzip(Stream stream)
    {
        Span<byte> magic = stackalloc byte[3];
        int read = stream.ReadAtLeast(magic, magic.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        return magic[..read] is [0x1F, 0x8B, 0x08];
    }

    /// <summary>The content is measured first, so that a small file which unpacks to too much takes no memory.</summary>
    private static MemoryStream Unpack(Stream packed, string path, int limit)
    {
        int length;
        using (var trial = new GZipStream(packed, CompressionMode.Decompress, leaveOpen: true))
            length = Copy(trial, Stream.Null, path, limit);

        // GZipStream takes a cut-off file for a short one. A whole file ends with the length of its last member.
        Span<byte> trailer = stackalloc byte[4];
        packed.Position = Math.Max(0, packed.Length - trailer.Length);
        packed.ReadExactly(trailer);
        if (System.Buffers.Binary.BinaryPrimitives.ReadUInt32LittleEndian(trailer) > length)
            throw new InvalidDataException();

        packed.Position = 0;
        using var gzip = new GZipStream(packed, CompressionMode.Decompress, leaveOpen: true);
        return Buffered(gzip, path, limit, length);
    }

    private static MemoryStream Buffered(Stream source, string path, int limit, int expected = 0)
    {
        var content = new MemoryStream(expected);
        Copy(source, content, path, limit);
        content.Position = 0;
        return content;
    }

    private static int Copy(Stream source, Stream target, string path, int limit)
    {
        var block = new byte[1 << 16];
        int length = 0;
        for (int read; (read = source.Read(block)) > 0; length += read)
        {
            if (read > limit - length)
                throw TooLarge(path, limit);
            target.Write(block, 0, read);
        }
        return length;
    }

    private static InputException TooLarge(string path, int limit) => new(
        FormattableString.Invariant($"The file holds more than {limit / 1e6:0.###} MB, the limit for its kind."),
        "Check that it is the file you meant, or split it.",
        path);

    private static T Guarded<T>(string path, Func<T> read)
    {
        if (string.IsNullOrWhiteSpace(path) || path.Contains('\0', StringComparison.Ordinal))
            throw new InputException("A file name is empty, or is not text.", "Give the path of the file.");
        try
        {
            return read();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            var (cause, remedy) = error switch
            {
                FileNotFoundException or DirectoryNotFoundException => ("There is no such file.", "Check its name and folder."),
                UnauthorizedAccessException => ("You may not read this file.", "Check its permissions."),
                InvalidDataException => ("The gzip data are damaged or cut short.", "Copy or download the file again."),
                _ => ($"The file cannot be read: {error.Message}", "Close any program that has locked it, and try again."),
            };
            throw new InputException(cause, remedy, path, inner: error);
        }
    }
}
