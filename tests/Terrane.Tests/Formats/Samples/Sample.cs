using System.Collections;
using System.Globalization;
using System.Reflection;
using System.Text;
using Terrane.Cli;

namespace Terrane.Tests.Formats;

/// <summary>What a file is made of, which decides the ways in which people save it.</summary>
[Flags]
internal enum Form
{
    /// <summary>Columns under a header.</summary>
    Table = 1,

    /// <summary>Another program's values between blanks.</summary>
    Words = 2,

    /// <summary>Text whose every line has its place.</summary>
    Lines = 4,
    Toml = 8,
    Xml = 16,
    Binary = 32,
    Text = Table | Words | Lines | Toml | Xml,
    Any = Text | Binary,
}

/// <summary>A small clean file of one kind, and how the product reads it.</summary>
/// <param name="Name">The file's name, which is unique among the samples.</param>
/// <param name="Form">What it is made of.</param>
/// <param name="Write">Makes it at a path.</param>
/// <param name="Read">Reads it from a path.</param>
internal sealed record Sample(string Name, Form Form, Action<string> Write, Func<string, object?> Read)
{
    private static readonly KnownKinds Kinds = new(new Catalogue());

    private byte[]? bytes;

    public Sample(string name, Form form, string text, Func<string, object?> read)
        : this(name, form, path => File.WriteAllText(path, text.TrimEnd('\n') + "\n"), read)
    {
    }

    /// <summary>The kind that <c>info</c> takes it for; null if only an option says what it is.</summary>
    public Type? Kind { get; init; }

    /// <summary>The names of the samples that must lie beside it.</summary>
    public string[] Beside { get; init; } = [];

    public byte[] Bytes => bytes ??= Make();

    public string Text => Encoding.UTF8.GetString(Bytes);

    public static Type KindOf(string path) => Kinds.Identify([path])[0].Kind.GetType();

    /// <summary>Puts content under this sample's name in a folder, with the files that belong beside it.</summary>
    public string Place(Scratch scratch, byte[] content, string folder = ".", string? name = null)
    {
        foreach (string other in Beside.Where(other => other != Name))
            scratch.Write(Path.Combine(folder, other), SampleFiles.Named(other).Bytes);
        return Path.GetFullPath(scratch.Write(Path.Combine(folder, name ?? Name), content));
    }

    /// <summary>All that is read from the file, as text, apart from where it was and what it was called.</summary>
    public string Digest(string path)
    {
        var text = new StringBuilder();
        Append(Read(path), text);
        return text.Replace(path, "").Replace(Path.GetDirectoryName(path)!, "").Replace(Path.GetFileName(path), "").ToString();
    }

    private static void Append(object? value, StringBuilder text)
    {
        switch (value)
        {
            case null or Delegate or ValueTuple<string, int>:
                break;
            case double number:
                text.Append(CultureInfo.InvariantCulture, $"{number + 0.0:G9} ");
                break;
            case IConvertible plain:
                text.Append(plain is DateTime time ? time.ToString("O") : plain.ToString(CultureInfo.InvariantCulture));
                text.Append(' ');
                break;
            case IEnumerable items:
                foreach (object? item in items)
                    Append(item, text);
                text.Append('\n');
                break;
            default:
                var fields = value.GetType().GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic);
                foreach (var field in fields.Where(field => !field.Name.Contains("Warnings")))
                    Append(field.GetValue(value), text);
                break;
        }
    }

    private byte[] Make()
    {
        using var scratch = new Scratch();
        Write(scratch.PathOf(Name));
        return File.ReadAllBytes(scratch.PathOf(Name));
    }
}
