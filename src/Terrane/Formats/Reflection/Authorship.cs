namespace Terrane.Formats;

/// <summary>The column of an editable table that says whether the program or a person made each row.</summary>
internal static class Authorship
{
    private const string Automatic = "auto", Personal = "user";

    private static readonly ColumnName By = new("picked_by", null, "by");

    /// <summary>True for each row that says <c>auto</c>. Any other row is a person's.</summary>
    public static bool[] Read(Table table) =>
        table.Find(By)?.Texts().Select(text => text.Trim().Equals(Automatic, StringComparison.OrdinalIgnoreCase)).ToArray()
        ?? new bool[table.RowCount];

    /// <summary>Whether a file is only the header of such a table, as it is written when nothing was found.</summary>
    public static bool IsBlank(string path) =>
        Table.IsHeaderOnly(path);

    public static TableWriter AddAuthors(this TableWriter table, IEnumerable<bool> automatic) =>
        table.Add(By.Name, automatic.Select(flag => flag ? Automatic : Personal));
}
