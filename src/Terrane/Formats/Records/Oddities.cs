namespace Terrane.Formats;

/// <summary>
/// How one file bends its standard, each kind told once. Only what might change a result is a warning; the rest is
/// noted for <c>terrane info</c>, so that warnings stay worth reading.
/// </summary>
internal sealed class Oddities(string path, Action<string>? warn)
{
    private readonly HashSet<string> kinds = [];
    private readonly List<string> found = [];

    public IReadOnlyList<string> All => found;

    /// <summary>Records something harmless. Messages that differ only in their values are of one kind.</summary>
    public void Note(FormattableString message) => Add(message);

    public void Warn(FormattableString message)
    {
        if (Add(message))
            warn?.Invoke($"{path}: {found[^1]}");
    }

    /// <summary>Warns that the file stops inside a trace or record, counted from 1.</summary>
    public void Truncated(long length, string part, long number) =>
        Warn($"The file ends at byte {length:N0}, inside {part} {number:N0}, which is left out.");

    private bool Add(FormattableString message)
    {
        bool isNew = kinds.Add(message.Format);
        if (isNew)
            found.Add(FormattableString.Invariant(message));
        return isNew;
    }
}
