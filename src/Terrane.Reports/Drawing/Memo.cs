namespace Terrane.Reports;

/// <summary>Keeps the last result of some costly work, which the panels of one map ask for one after another.</summary>
internal sealed class Memo<TKey, TValue>
    where TKey : notnull
{
    private Entry? last;

    public TValue Get(TKey key, Func<TValue> make)
    {
        var entry = last;
        if (entry is null || !entry.Key.Equals(key))
            last = entry = new(key, make());
        return entry.Value;
    }

    private sealed record Entry(TKey Key, TValue Value);
}
