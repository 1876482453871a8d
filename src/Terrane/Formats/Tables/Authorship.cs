namespace Terrane.Formats;

/// <summary>Reads and writes <see cref="EditableTable.Author"/>, which says whether the program or a person made a row.</summary>
internal static class Authorship
{
    public static ColumnName Column => EditableTable.Author.Name;

    /// <summary>True for each row that says <c>auto</c>. Any other row is a person's.</summary>
    public static bool[] Read(Table table) => table.Find(Column) is { } column
        ? Array.ConvertAll(column.Texts(), text => text.Equals(EditableTable.ByProgram, StringComparison.OrdinalIgnoreCase))
        : new bool[table.RowCount];

    public static TableWriter AddAuthors(this TableWriter table, IEnumerable<bool> automatic) =>
        table.Add(Column.Name, automatic.Select(flag => flag ? EditableTable.ByProgram : EditableTable.ByUser));
}
