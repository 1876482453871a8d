using Terrane.Earth;
using Terrane.Tomography;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>
/// A table of picks that a person corrects. A trace with a row marked as the user's gets no automatic pick, so such a row
/// with no time stands for a deleted one.
/// </summary>
internal sealed class PickSheet(PickSet set)
{
    private static readonly string AuthorColumn = Authorship.Column.Name;

    /// <summary>Our own columns get their own names back, however a person has respelt them.</summary>
    private readonly List<string> columns = [.. set.ExtraColumns.Select(header => Array.Find(
        [AuthorColumn, FirstBreakPicking.ShiftColumn],
        own => new ColumnHeader(header).Matches(own, null, out _, out _)) ?? header)];

    public List<Pick> Picks { get; } = [.. set.Picks];

    public PickSet Set => set with { Picks = Picks, ExtraColumns = columns };

    /// <summary>Reads every row. A table that does not exist has none.</summary>
    /// <exception cref="InputException">Its places are not in these coordinates, or saving it would lose rows.</exception>
    public static PickSheet Read(string path, Coordinates coordinates)
    {
        if (!EditableTable.HasRows(path))
            return new(new([], coordinates) { UsesElevation = true });

        var reading = new PickReading(new()) { KeepsUntimed = true };
        var set = PickTable.Read(path, reading);
        if (reading.HasLeftOut)
            throw new InputException($"Not every row can be kept. {reading.Finish()[^1]}", "Remove those rows.", path);
        return set.Coordinates == coordinates ? new(set) : throw new InputException(
            "Of the picks and the records, one has latitudes and the other x and y.", "Give the picks of these records.", path);
    }

    public bool IsUsers(Pick pick) => Cell(pick, AuthorColumn).Equals(EditableTable.ByUser, StringComparison.OrdinalIgnoreCase);

    public Pick AsUsers(Pick pick) => With(pick, AuthorColumn, EditableTable.ByUser);

    /// <summary>Gives every row an author if the table names none.</summary>
    public PickSheet Credited(string author)
    {
        if (!columns.Contains(AuthorColumn))
        {
            for (int i = 0; i < Picks.Count; i++)
                Picks[i] = With(Picks[i], AuthorColumn, author);
        }

        return this;
    }

    /// <summary>The time of the shot on its record's clock, which was taken from the pick; NaN if it is not stated.</summary>
    public double ShiftOf(Pick pick) => Number(pick, FirstBreakPicking.ShiftColumn);

    public Pick WithShift(Pick pick, double shift) => With(pick, FirstBreakPicking.ShiftColumn, NumberText.Format(shift, 7));

    /// <summary>The cell of a carried column, as a number or else NaN.</summary>
    public double Number(Pick pick, string column) =>
        NumberText.TryParse(Cell(pick, column), out double value) ? value : double.NaN;

    public Pick With(Pick pick, string column, string text)
    {
        if (!columns.Contains(column))
            columns.Add(column);
        return pick with { Extra = [.. columns.Select(name => name == column ? text : Cell(pick, name))] };
    }

    /// <summary>
    /// Puts the user's rows of another table in place of the picks on their traces. Each keeps its place on its record, even
    /// if the shot's time is now judged differently.
    /// </summary>
    public void Keep(PickSheet earlier, IReadOnlyList<PickedShot> shots)
    {
        var index = new ShotIndex([.. shots.Select(shot => shot.Gather)]);
        var kept = earlier.Picks.Where(earlier.IsUsers).Select(pick => (Pick: pick, Place: index.Locate(pick))).ToList();
        var taken = kept.Select(row => row.Place).OfType<(int Shot, int Trace)>().ToHashSet();
        var touched = taken.Select(place => place.Shot).ToHashSet();
        var strays = kept.Where(row => row.Place is null).Select(row => (row.Pick.Source, row.Pick.Receiver)).ToHashSet();
        Picks.RemoveAll(pick => strays.Contains((pick.Source, pick.Receiver))
            || (index.ShotsOf(pick).Any(touched.Contains) && index.Locate(pick) is { } place && taken.Contains(place)));
        foreach (var (pick, place) in kept)
        {
            var row = earlier.columns.Aggregate(pick with { Extra = [] }, (to, name) => With(to, name, earlier.Cell(pick, name)));
            if (place is var (shot, _) && earlier.ShiftOf(pick) is var old and not double.NaN)
                row = WithShift(row with { Time = Math.Round(pick.Time + old - shots[shot].Shift, 7) }, shots[shot].Shift);
            Picks.Add(row);
        }
    }

    public void Save(string path) => PickTableWriter.Portable(Set).Write(path);

    private string Cell(Pick pick, string column) => pick.Extra.ElementAtOrDefault(columns.IndexOf(column)) ?? "";
}
