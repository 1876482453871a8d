namespace Terrane.Formats;

/// <summary>Tells the rows of a table that hold data from the rest, and checks their shape.</summary>
internal sealed class DataRows(CellGrid grid, TableLayout layout)
{
    /// <summary>A cell takes at least a character, unless its row ends early. So many more are allowed for that.</summary>
    private const int SpareCells = 10_000_000;

    private bool HasBlanks => grid.Separator == CellGrid.Blanks;

    /// <summary>The rows of the grid under the heading, without repeats of it and without a closing total or remark.</summary>
    public int[] Find()
    {
        int end = grid.RowCount;
        while (end > layout.FirstRow + 1 && IsFooter(end - 1))
            end--;
        int[] kept = [.. Enumerable.Range(0, end).Skip(layout.FirstRow).Where(row => !RepeatsHeading(row))];
        string cause = grid.RowCount == 0 ? "The file is empty." : "The table has a header, but no rows of data.";
        return kept.Length > 0 ? kept : throw new InputException(cause, "Check that it is the file you meant.", grid.Path);
    }

    /// <exception cref="InputException">A row does not fit the header, or the table is past a limit.</exception>
    public void Check(int[] rows)
    {
        if (grid.TooWideLine is { } wide)
            throw Error(wide, $"The row has more than {CellGrid.MaxColumns} cells, which is the limit.", "Check the line ends.");
        if ((double)rows.Length * layout.Width > SpareCells + 4.0 * grid.Characters)
            throw Error(grid.Line(rows[0]), "Nearly all the cells of this large table are empty.", "Remove the unused columns.");
        if (layout.Heading.Fault is { } fault)
            throw fault;
        if (grid.UnclosedQuoteLine is { } line && line >= grid.Line(rows[0]))
            throw Error(line, "A quotation mark opens a cell and never closes it.", "Close or remove it.");

        foreach (int row in rows.Where(row => HasBlanks ? grid.Width(row) != layout.Width : grid.Width(row) > layout.Width))
        {
            throw Error(
                grid.Line(row),
                $"The row has {grid.Width(row)} values, but the table has {layout.Width} columns.",
                HasBlanks
                    ? "Write NaN for a missing value, and put names that hold blanks in quotes."
                    : "Name every column, and put cells that hold the separator (a decimal comma, say) in quotes.");
        }
    }

    private InputException Error(int line, string cause, string remedy) => new(cause, remedy, grid.Path, line);

    private bool RepeatsHeading(int row)
    {
        for (int index = 0; index < layout.Heading.Rows.Count; index++)
        {
            string[] cells = layout.Heading.Rows[index];
            if (grid.Width(row) == cells.Length && grid[row, cells.Length - 1].SequenceEqual(cells[^1])
                && grid.Texts(row).SequenceEqual(cells))
            {
                return true;
            }
        }
        return false;
    }

    /// <summary>A closing total, or a closing remark in words.</summary>
    private bool IsFooter(int row)
    {
        string[] cells = grid.Texts(row);
        if (cells[0].TrimEnd(':').ToUpperInvariant() is "TOTAL" or "TOTALS" or "GRAND TOTAL" or "SUM" or "MEAN" or "AVERAGE")
            return cells[0].Length > 3 || CellNumbers.LooksNumeric(grid[layout.FirstRow, 0]);
        bool isProse = HasBlanks
            ? !cells.Any(cell => CellNumbers.LooksNumeric(cell)) && CellNumbers.LooksNumeric(grid[layout.FirstRow, 0])
            : cells.Length == 1 && cells[0].Contains(' ', StringComparison.Ordinal);
        return layout.Width > 1 && isProse && char.IsLetter(cells[0].FirstOrDefault());
    }
}
