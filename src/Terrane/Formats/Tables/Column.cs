using System.Runtime.CompilerServices;
using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>One column of a <see cref="Table"/>, read as text, numbers or dates.</summary>
internal sealed class Column(Table table, int index, Dimension? dimension = null, Unit? unit = null)
{
    /// <summary>Its place in the table, counted from 0.</summary>
    public int Index => index;

    /// <summary>As the file spells it.</summary>
    public string Header => table.Headers[index];

    /// <summary>The unit that the header or the cells state; null if there is none.</summary>
    public Unit? Unit => unit ?? (table.RowCount > 0 && SplitUnit(table.Cell(0, index), out _) is { } own ? own : null);

    public bool IsEmpty => Enumerable.Range(0, table.RowCount).All(IsMissing);

    /// <summary>Whether the cell is empty or says NA, NaN, null or the like.</summary>
    public bool IsMissing(int row) => TableLayout.IsMissing(table.Cell(row, index));

    public string Text(int row) => TableWriter.Unguarded(table.Text(row, index));

    /// <summary>Every cell as text. Equal cells share one string.</summary>
    public string[] Texts()
    {
        var seen = new Dictionary<string, string>().GetAlternateLookup<ReadOnlySpan<char>>();
        var texts = new string[table.RowCount];
        for (int row = 0; row < texts.Length; row++)
        {
            var cell = table.Cell(row, index);
            texts[row] = seen.TryGetValue(cell, out string? text) ? text : seen[cell] = Text(row);
        }
        return texts;
    }

    /// <summary>Every cell as text, with decimal commas turned into points so that it can join a table of ours.</summary>
    public string[] PortableTexts() => table.DecimalMarkOf(index) != DecimalMarks.Comma ? Texts() : [.. Texts().Select(text =>
        text.AsSpan().ContainsAny('.', ',') && CellNumbers.TryParse(text, DecimalMarks.Comma, out double value)
            ? NumberText.Format(value, 15)
            : text)];

    /// <summary>
    /// Every cell as a finite number in SI. Without a stated unit they are in <paramref name="assumed"/>, or else SI.
    /// </summary>
    public double[] Numbers(Unit? assumed = null)
    {
        double[] values = NumbersOrNaN(assumed);
        int gap = Array.FindIndex(values, double.IsNaN);
        return gap < 0 ? values : throw table.Error(gap, $"Column {Name} has no value.", "Fill it in, or remove the row.");
    }

    /// <summary>
    /// As <see cref="Numbers"/>, with NaN for missing cells. <c>inf</c> is read only if <paramref name="allowInfinity"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] NumbersOrNaN(Unit? assumed = null, bool allowInfinity = false)
    {
        double scale = (Unit ?? assumed)?.ToSi ?? 1;
        var mark = table.DecimalMarkOf(index);
        var values = new double[table.RowCount];
        for (int row = 0; row < values.Length; row++)
        {
            var cell = table.Cell(row, index);
            values[row] = mark != DecimalMarks.Comma && NumberText.TryParse(cell, out double value)
                ? value * scale
                : Unusual(row, mark, scale);
            if (double.IsInfinity(values[row]) && !allowInfinity)
                throw NotA("finite number", row);
        }
        return values;
    }

    /// <summary>Every cell as a whole number; <c>3.0</c> is one.</summary>
    public int[] Integers() => [.. Numbers().Select((value, row) =>
        double.IsInteger(value) && Math.Abs(value) <= int.MaxValue ? (int)value : throw NotA("whole number", row))];

    /// <summary>Every cell as a time in UTC, or null where it is missing. See <see cref="CellDates"/>.</summary>
    public DateTime?[] Dates(Action<string>? warn = null) =>
        CellDates.Read(this, table.CountsFrom1904, warning => warn?.Invoke($"{table.Path}: {warning}"));

    /// <summary>The error for a cell that is not what it should be.</summary>
    public InputException NotA(string what, int row, string remedy = "Correct the cell.") =>
        table.Error(row, $"{NumberText.Quote(table.Cell(row, index))} in column {Name} is not a {what}.", remedy);

    /// <summary>Only the errors of picks may be shares.</summary>
    private string PercentRemedy => dimension == Dimension.Time && PickTable.Error.Spellings.Any(IsNamed)
        ? "If the errors are shares of the times, name the column error_percent."
        : $"This column takes no percentages. Give its values in one of {Earth.Unit.Symbols(dimension!.Value)}.";

    private bool IsNamed(string name) => PlainTable.IsNamed(Header, name);

    private string Name => NumberText.Quote(Header);

    private double Unusual(int row, DecimalMarks mark, double scale)
    {
        var cell = table.Cell(row, index);
        if (SplitUnit(cell, out int digits) is { } own)
        {
            cell = cell[..digits].Trim();
            scale = own.ToSi;
        }
        else if (dimension is null && cell is [_, .., '%'])
        {
            // A plain number such as a weight may be shown in percent.
            cell = cell[..^1].Trim();
            scale = Unit.Percent.ToSi;
        }
        if (mark == DecimalMarks.Unknown && cell.Contains(',') && CellNumbers.IsAmbiguous(cell))
        {
            throw table.Error(
                row,
                $"The comma of {NumberText.Quote(cell)} in column {Name} could mark decimals or thousands.",
                "Save the table with decimal points and no thousands separators.");
        }
        if (CellNumbers.TryParse(cell, mark, out double value))
            return value * scale;
        if (TableLayout.IsMissing(cell))
            return double.NaN;
        if (dimension == Dimension.Angle && CellAngles.TryParse(cell, out double degrees))
            return degrees;
        return cell.ToString().ToUpperInvariant() is "INF" or "+INF" or "INFINITY" or "∞"
            ? double.PositiveInfinity
            : throw (cell is [_, .., '%'] && dimension is not null ? NotA("number", row, PercentRemedy) : NotA("number", row));
    }

    /// <summary>The unit in a cell such as <c>12 ms</c>, if it fits the column.</summary>
    private Unit? SplitUnit(ReadOnlySpan<char> cell, out int digits)
    {
        digits = 0;
        return dimension is not null && CellNumbers.UnitIn(cell, out digits) is { } own && own.Dimension == dimension
            ? own
            : null;
    }
}
