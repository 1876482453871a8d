using System.Globalization;

namespace Terrane.Numerics;

/// <summary>Keeps named states beyond the end of the process. Any thread may use it.</summary>
internal interface ICheckpointStore
{
    /// <summary>The state that was last saved under a key; null if none was.</summary>
    byte[]? Load(string key);

    void Save(string key, byte[] state);
}

/// <summary>
/// One place in a run at which state is saved. A resumed run starts from the top, comes to the same places in the same
/// order, and skips the work that it finds done there.
/// </summary>
/// <remarks>Keys and states are stored, so a later release must go on reading them. One that cannot takes a new key.</remarks>
internal sealed class Checkpoint(ICheckpointStore store, string key = "")
{
    private readonly Dictionary<string, int> visits = [];

    /// <summary>The next place of this name within this one.</summary>
    public Checkpoint Next(string name)
    {
        var next = Peek(name);
        visits[name] = visits.GetValueOrDefault(name) + 1;
        return next;
    }

    /// <summary>The same place, without moving on.</summary>
    public Checkpoint Peek(string name) =>
        new(store, string.Create(CultureInfo.InvariantCulture, $"{key}/{name}#{visits.GetValueOrDefault(name) + 1}"));

    /// <summary>The place of one work item.</summary>
    public Checkpoint Item(int item) => new(store, string.Create(CultureInfo.InvariantCulture, $"{key}/{item}"));

    public byte[]? Load() => store.Load(key);

    public void Save(byte[] state) => store.Save(key, state);
}
