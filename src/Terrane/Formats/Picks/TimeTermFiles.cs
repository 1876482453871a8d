using Terrane.Earth;
using Terrane.Tomography;

namespace Terrane.Formats;

/// <summary>The tables of delays and hypocentres in a tomography's results folder.</summary>
internal static class TimeTermFiles
{
    public const string Relocated = "relocated.csv", Sources = "source-terms.csv", Stations = "station-terms.csv";

    /// <param name="folder">The results.</param>
    /// <param name="sourcesHaveNames">Whether the picks named their sources. The tables number those that have no name.</param>
    /// <param name="warn">Takes warnings.</param>
    public static TimeTerms Read(string folder, bool sourcesHaveNames, Action<string> warn)
    {
        TimeTerm[] Terms(string name, string owner, string delay)
        {
            string path = Path.Combine(folder, name);
            if (!File.Exists(path))
                return [];

            var table = Table.Read(path, warn);
            var found = (PositionColumns.Find(table) ?? throw table.Missing("x_m, or lat and lon")).Read(Unit.Metre);
            var given = PositionColumns.Find(table, "given")?.Read(Unit.Metre) ?? found;
            string[] names = table.Require(new(owner, null)).Texts();
            string[]? waves = table.Find(new("wave", null))?.Texts();
            return [.. table.Require(new(delay, Dimension.Time)).Numbers(Unit.Second).Select((value, row) => new TimeTerm(
                sourcesHaveNames ? names[row] : null, given[row], found[row], value, waves?[row] is "S" ? Wave.S : Wave.P, 0))];
        }

        return new(
            [.. Terms(Relocated, "event", "origin_shift"), .. Terms(Sources, "source", "delay")],
                Terms(Stations, "station", "delay"));
    }
}
