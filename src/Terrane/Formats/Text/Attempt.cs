namespace Terrane.Formats;

/// <summary>Lets a recogniser use a reader's own rules on the start of a file.</summary>
internal static class Attempt
{
    /// <summary>What <paramref name="read"/> gives, or the default if it finds a fault in the input.</summary>
    public static T? To<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException)
        {
            return default;
        }
    }
}
