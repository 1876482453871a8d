using System.Text;

namespace Terrane.Formats;

/// <summary>Writes files that appear whole or not at all: a failure leaves any earlier file as it was.</summary>
internal static class OutputFile
{
    /// <summary>
    /// Fills a seekable temporary file beside <paramref name="path"/>, then renames it, unless it is empty and
    /// <paramref name="keepsEmpty"/> is false. Makes the folder if needed.
    /// </summary>
    public static void Write(string path, Action<Stream> write, bool keepsEmpty = true)
    {
        if (string.IsNullOrWhiteSpace(path) || Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
            throw new InputException($"'{path}' does not name a file to write.", "Give a file name with its extension.");

        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        string temporary = Path.Combine(folder, $".{Guid.NewGuid():N}.part");
        try
        {
            Directory.CreateDirectory(folder);
            using (var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, 1 << 16))
                write(stream);
            if (keepsEmpty || new FileInfo(temporary).Length > 0)
                File.Move(temporary, path, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"The file cannot be written: {error.Message.Replace(temporary, path, StringComparison.Ordinal)}",
                "Check the folder's permissions and free space, and close any program that has the file open.",
                path,
                inner: error);
        }
        finally
        {
            if (File.Exists(temporary))
                File.Delete(temporary);
        }
    }

    /// <summary>Writes UTF-8 with line feeds. Numbers given to the writer are printed the same under every locale.</summary>
    public static void WriteText(string path, Action<TextWriter> write) => Write(path, stream =>
    {
        using var writer = new InvariantWriter(stream) { NewLine = "\n" };
        write(writer);
    });

    public static void WriteText(string path, string text) => WriteText(path, writer => writer.Write(text));

    private sealed class InvariantWriter(Stream stream) : StreamWriter(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true)
    {
        public override IFormatProvider FormatProvider => System.Globalization.CultureInfo.InvariantCulture;
    }
}
