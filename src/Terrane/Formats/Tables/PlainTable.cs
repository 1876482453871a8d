using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>One column of a <see cref="PlainTable"/>.</summary>
/// <param name="Header">As the file spells it.</param>
/// <param name="Texts">Every cell.</param>
/// <param name="Numbers">The cells in the header's unit, with NaN for gaps; null unless they are numbers.</param>
internal sealed record PlainColumn(string Header, string[] Texts, double[]? Numbers)
{
    public Unit? Unit => ColumnHeader.UnitAtEnd(Header);

    /// <summary>The header without its unit.</summary>
    public string Name => Unit is { } unit && Header.EndsWith($"_{unit.Suffix}", StringComparison.OrdinalIgnoreCase)
        ? Header[..^(unit.Suffix.Length + 1)]
        : Header;
}

/// <summary>A table taken as it stands, whatever its columns mean. It may have no rows.</summary>
internal sealed record PlainTable(IReadOnlyList<PlainColumn> Columns)
{
    public int RowCount => Columns[0].Texts.Length;

    /// <summary>The column of this name, with or without a unit after it.</summary>
    public PlainColumn? this[string name] => Columns.FirstOrDefault(column => IsNamed(column.Header, name));

    public static bool IsNamed(string header, string name) =>
        new ColumnHeader(header).Matches(name, Dimension.Length, out _, out _);

    /// <summary>The names at the head of a file; empty if it is no table, or has none.</summary>
    public static IReadOnlyList<string> HeadersOf(string path) =>
        Table.Glance(path) is { HasHeader: true } table ? table.Headers : Table.LoneHeader(path) ?? [];

    public static PlainTable Read(string path, Action<string>? warn = null) => Table.LoneHeader(path) is { } headers
        ? new([.. headers.Select(header => new PlainColumn(header, [], null))])
        : Of(Table.Read(path, warn));

    public static PlainTable Of(Table table) => new([.. table.Headers.Select((header, index) => new PlainColumn(
        header, table[index].Texts(),
        table[index].IsEmpty ? null : Attempt.To(() => table[index].NumbersOrNaN(allowInfinity: true))))]);
}
