namespace Terrane.Workbench;

/// <summary>Remembers the last thing made, until another is asked for.</summary>
internal sealed class Latest<T>
    where T : class
{
    private (object Key, T Value)? held;

    public T For(object key, Func<T> make) =>
        held is var (last, value) && last.Equals(key) ? value : (held = (key, make())).Value.Value;

    /// <summary>Made again whenever a file changes.</summary>
    public T ForFile(string path, Func<T> read) => For((path, File.GetLastWriteTimeUtc(path)), read);
}
