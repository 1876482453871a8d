using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>
/// Reads a crew's geometry: a list of numbered stations, and a log that gives each record's shot station and the stations of its
/// first and last channels. A spread with a gap has a row for each part, with its channels.
/// </summary>
internal static class ObserverLog
{
    private static readonly ColumnName Station = ColumnName.Station.Or("station_number", "peg", "point", "flag");
    private static readonly ColumnName Shot = new("shot_station", null, "source_station", "shot_point", "shotpoint", "sp", "vp");
    private static readonly ColumnName First = new("first_station", null, "from_station", "first_receiver", "first_live",
        "start_station");
    private static readonly ColumnName Last = new("last_station", null, "to_station", "last_receiver", "last_live",
        "end_station");
    private static readonly ColumnName FirstChannel = new("first_channel", null, "from_channel");
    private static readonly ColumnName LastChannel = new("last_channel", null, "to_channel");

    public static bool Recognises(string path) => Table.Glance(path) is { } table && table.Has(Shot) && table.Has(First);

    /// <param name="path">The log.</param>
    /// <param name="stationList">The stations.</param>
    /// <param name="warn">Told of what is odd in either.</param>
    public static (PositionTable Shots, PositionTable Receivers) Read(string path, string stationList,
        Action<string>? warn = null)
    {
        var list = Table.Read(stationList, warn);
        double[] numbers = list.Require(Station).Numbers();
        var points = PositionFile.Points(list, "receiver", "station");
        SortedList<double, SurveyPoint> stations = [];
        foreach (var (row, number) in numbers.Index())
        {
            if (!stations.TryAdd(number, points[row]) && stations[number] != points[row])
                throw list.Error(row, "An earlier row puts this station somewhere else.", "Remove one of the two.");
        }

        double[] known = [.. stations.Keys];
        double step = double.MaxNumber(Numerics.Statistics.Median(known.Zip(known.Skip(1), (a, b) => b - a)), 1e-9);
        var log = Table.Read(path, warn);
        string[]? files = log.Find(PositionFile.FileName)?.Texts();
        int[]? records = files is null ? log.Require(PositionFile.Record).Integers() : null;
        double[] shots = log.Require(Shot).Numbers(), first = log.Require(First).Numbers(), last = log.Require(Last).Numbers();
        double[]? depths = log.Find(ColumnName.Depth.Of("source", "shot", "hole", "charge").Or("depth"))?.NumbersOrNaN();
        int[]? from = log.Find(FirstChannel)?.Integers(), to = log.Find(LastChannel)?.Integers();

        List<PositionRow> sources = [], receivers = [];
        Dictionary<(string?, int?), int> filled = [];
        for (int row = 0; row < log.RowCount; row++)
        {
            var (file, record) = (files?[row], records?[row]);
            var source = At(shots[row], row) with { Depth = depths?[row] is > 0 and var depth ? depth : 0 };
            if (filled.TryAdd((file, record), 0))
                sources.Add(new(source, file, record));
            else if (sources.FindLast(other => (other.File, other.Record) == (file, record))!.Point != source)
                throw log.Error(row, "An earlier row puts this shot somewhere else.", "Remove one of the two.");

            At(first[row], row);
            At(last[row], row);
            int start = from?[row] ?? filled[(file, record)] + 1;
            double count = to?[row] - (double)start + 1 ?? Math.Round(Math.Abs(last[row] - first[row]) / step) + 1;
            if (count is < 1 or > 100_000)
                throw log.Error(row, "The channels are not in rising order, or are too many.", "Correct the row.");
            for (int k = 0; k < count; k++)
                receivers.Add(new(At(double.Lerp(first[row], last[row], k / Math.Max(1, count - 1)), row), file, record,
                    start + k));
            filled[(file, record)] = start + (int)count - 1;
        }

        return (new(path, sources, ofReceivers: false), new(path, receivers, ofReceivers: true) { IsWhole = true });

        // Shots are often fired half-way between stations, or a few beyond the last, and a surveyor may leave stations out.
        SurveyPoint At(double number, int row)
        {
            const int Beyond = 20;
            int found = Array.BinarySearch(known, number), next = Math.Clamp(~found, 1, Math.Max(1, known.Length - 1));
            if (found >= 0)
                return stations.Values[found];
            if (known.Length < 2 || number < known[0] - Beyond * step || number > known[^1] + Beyond * step)
            {
                throw log.Error(
                    row, FormattableString.Invariant($"Station {number} is not in {Path.GetFileName(stationList)}."),
                    "Add it to the list, or correct the row.");
            }

            var (a, b) = (stations.Values[next - 1], stations.Values[next]);
            double part = (number - known[next - 1]) / (known[next] - known[next - 1]);
            return new(double.Lerp(a.X, b.X, part), double.Lerp(a.Y, b.Y, part),
                double.Lerp(a.Elevation, b.Elevation, Math.Clamp(part, 0, 1)));
        }
    }
}
