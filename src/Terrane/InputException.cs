namespace Terrane;

/// <summary>Input that cannot be used. The message gives the file and line where known, the cause and the remedy.</summary>
public sealed class InputException : Exception
{
    internal InputException(string cause, string remedy, string? file = null, int? line = null, Exception? inner = null)
        : base($"{Place(file, line)}{cause} {remedy}", inner)
    {
        Cause = cause;
        Remedy = remedy;
        File = file;
        Line = line;
    }

    /// <summary>What is wrong, as a sentence.</summary>
    public string Cause { get; }

    /// <summary>What to do about it, as a sentence.</summary>
    public string Remedy { get; }

    /// <summary>The file at fault, if the input came from one.</summary>
    public string? File { get; }

    /// <summary>The line at fault, counted from 1, if the file is text.</summary>
    public int? Line { get; }

    /// <summary>The same fault placed in a file, for methods that never see a path.</summary>
    internal InputException In(string file, int? line = null) => File is null ? new(Cause, Remedy, file, line, this) : this;

    private static string Place(string? file, int? line) => (file, line) switch
    {
        (null, _) => "",
        (_, null) => $"{file}: ",
        _ => $"{file}, line {line}: ",
    };
}
