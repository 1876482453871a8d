using Terrane.Formats;

namespace Terrane.Workbench;

/// <summary>A record of a view, by their numbers, and the table that an edit of it changed.</summary>
internal sealed record Place(int View, int Item, string Table);

/// <summary>Undo and redo, as the whole text of a table before and after each edit. An absent table is null.</summary>
internal sealed class Journal
{
    private const long MostBytes = 256 << 20;

    private readonly List<Step> done = [], undone = [];

    public bool CanUndo => done.Count > 0;

    public bool CanRedo => undone.Count > 0;

    /// <summary>Makes an edit, which saves its table whole or not at all.</summary>
    public void Record(Place place, Action edit)
    {
        string table = place.Table;
        if (!EditableTable.CanSave(table))
            throw new InputException("Only a .csv or .tsv table can be edited.", "Convert it with terrane convert.", table);
        byte[]? before = Read(table);
        edit();
        byte[]? after = Read(table);
        if (Same(before, after))
            return;

        undone.Clear();
        done.Add(new(place, before, after));
        while (done.Count > 1 && done.Sum(step => 2L * (step.After?.Length ?? 0)) > MostBytes)
            done.RemoveAt(0);
    }

    public Place? Undo() => Reverse(done, undone);

    public Place? Redo() => Reverse(undone, done);

    public void Clear()
    {
        done.Clear();
        undone.Clear();
    }

    private static Place? Reverse(List<Step> from, List<Step> to)
    {
        if (from is not [.., var step])
            return null;
        if (!Same(Read(step.Table), step.After))
            throw new InputException("Something else has changed the table since.", "Edit it afresh.", step.Table);

        if (step.Before is { } text)
            OutputFile.Write(step.Table, stream => stream.Write(text));
        else
            File.Delete(step.Table);
        from.RemoveAt(from.Count - 1);
        to.Add(step with { Before = step.After, After = step.Before });
        return step.Place;
    }

    private static byte[]? Read(string table) => File.Exists(table) ? File.ReadAllBytes(table) : null;

    private static bool Same(byte[]? a, byte[]? b) => (a is null) == (b is null) && a.AsSpan().SequenceEqual(b);

    private sealed record Step(Place Place, byte[]? Before, byte[]? After)
    {
        public string Table => Place.Table;
    }
}
