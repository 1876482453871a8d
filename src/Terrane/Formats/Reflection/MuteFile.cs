using Terrane.Earth;
using Terrane.Reflection;

namespace Terrane.Formats;

/// <summary>A mute as a table: <c>[cdp], offset_m, time_s</c>.</summary>
internal static class MuteFile
{
    public static readonly ColumnName Offset = new("offset", Dimension.Length, "distance");

    public static List<MutePick> Read(string path, Action<string>? warn = null)
    {
        if (EditableTable.IsEmptied(path))
            return [];
        var table = Table.Read(path, warn);
        double[] offsets = table.Require(Offset).Numbers(), times = VelocityPickFile.Times(table);
        int[] cdps = table.Find(VelocityPickFile.Cdp)?.Integers() ?? new int[table.RowCount];
        HashSet<(int, double)> seen = [];
        return [.. Enumerable.Range(0, table.RowCount).Select(row => seen.Add((cdps[row], offsets[row]))
            ? new MutePick(cdps[row], offsets[row], times[row])
            : throw table.Error(row, "This CDP already has a time at this offset.", "Remove one of the two."))];
    }
}
