namespace Terrane.Waveforms;

/// <summary>One row of a table of shots or receivers. A key that is null matches everything.</summary>
/// <param name="Point">The position.</param>
/// <param name="File">The record's file, with or without its folder and extension.</param>
/// <param name="Record">The record's number in its header.</param>
/// <param name="Channel">The channel's number in its header.</param>
internal sealed record PositionRow(SurveyPoint Point, string? File = null, int? Record = null, int? Channel = null);

/// <summary>
/// The positions of shots or receivers, found by file, record and channel, or in order where rows have no keys.
/// </summary>
internal sealed class PositionTable
{
    private readonly string name;
    private readonly PositionRow first;
    private readonly bool ofReceivers;
    private readonly ILookup<(string? File, int? Record, int? Channel), SurveyPoint> points;

    /// <param name="name">For messages.</param>
    /// <param name="rows">At least one, all with the same kinds of key.</param>
    /// <param name="ofReceivers">Whether the rows of one record are its channels, rather than its one source.</param>
    public PositionTable(string name, IReadOnlyList<PositionRow> rows, bool ofReceivers)
    {
        (this.name, this.ofReceivers, first) = (name, ofReceivers, rows[0]);
        points = rows.ToLookup(row => (FileKey(row.File), row.Record, row.Channel), row => row.Point);
        if (ofReceivers && first is { File: null, Record: null, Channel: null })
            Stations = [.. rows.Select(row => row.Point)];
    }

    public string Name => name;

    /// <summary>The rows of a table of receivers that names no channel or record; else empty.</summary>
    public IReadOnlyList<SurveyPoint> Stations { get; } = [];

    /// <summary>
    /// Whether a record must have every channel that the table gives it, as where they follow from a count of stations.
    /// </summary>
    public bool IsWhole { get; init; }

    /// <summary>Whether the table has a row for a channel of a record.</summary>
    public bool Has(string file, int record, int channel) => Lookup(file, record, channel, 0) is not null;

    /// <param name="file">The name of the record's file.</param>
    /// <param name="record">Its number.</param>
    /// <param name="channel">The channel's number, or zero.</param>
    /// <param name="ordinal">Its place from 0: a channel's in its record, or a record's among all.</param>
    /// <exception cref="InputException">No row is for it.</exception>
    public SurveyPoint Find(string file, int record, int channel, int ordinal)
    {
        int number = channel > 0 ? channel : ordinal + 1;
        string what = ofReceivers
            ? $"channel {number} of {Path.GetFileName(file)}"
            : $"record {record} in {Path.GetFileName(file)}";
        return Lookup(file, record, number, ordinal)
            ?? throw new InputException($"No row gives the position of {what}.", "Add a row for it, or leave the record out.",
                name);
    }

    private SurveyPoint? Lookup(string file, int record, int number, int ordinal)
    {
        bool keyed = ofReceivers ? first.Channel is not null : first.File is not null || first.Record is not null;
        string plain = FileKey(file)!, stem = Path.GetFileNameWithoutExtension(plain);
        foreach (string spelling in new[] { plain, stem, Path.GetFileNameWithoutExtension(stem) })
        {
            var found = points[(first.File is null ? null : spelling, first.Record is null ? null : record,
                first.Channel is null ? null : number)];
            if (found.Count() > (keyed ? 0 : ordinal))
                return found.ElementAt(keyed ? 0 : ordinal);
        }

        // Many recorders leave the record's number out of the header, and name the file after it.
        return first is { File: null, Record: not null } && int.TryParse(stem, out int named) && named != record
            && !points.Any(rows => rows.Key.Record == record)
                ? Lookup(file, named, number, ordinal)
                : null;
    }

    private static string? FileKey(string? file) => file?[(file.LastIndexOfAny(['/', '\\']) + 1)..].Trim().ToLowerInvariant();
}
