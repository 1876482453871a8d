using Terrane.Earth;
using Terrane.Tomography;

namespace Terrane.Formats;

/// <summary>hypoDD's phase file: a line with <c>#</c> for each event, then station, travel time, weight and phase.</summary>
internal static class HypoDdPhases
{
    private const int EventValues = 14;

    public static bool Recognises(string path) =>
        Lines(TextFile.Head(path)).FirstOrDefault() is { } first && EventLine(first)?.StartsWithNumbers(EventValues - 1) == true;

    public static PickSet Read(string path, PickReading reading)
    {
        var stations = reading.Stations(path);
        if (stations.Coordinates != Coordinates.Geographic)
            throw new InputException(
                "The events have latitude and longitude, but the stations x and y.", "Give stations in degrees.", path);

        List<Pick> picks = [];
        (string Name, Position Place) quake = ("", default);
        foreach (var line in Lines(TextFile.ReadNames(path, reading.Warn)))
        {
            if (EventLine(line) is { } values)
            {
                double latitude = values.Number(6, "the event's latitude"), longitude = values.Number(7, "the event's longitude");
                var place = PositionColumns.Geographic(
                    latitude, longitude, 1000 * values.Number(8, "the event's depth"), line.Error);
                quake = (values.Token(EventValues - 1, "the event's identifier"), place);
                continue;
            }

            string name = line.Token(0, "the station"), phase = line.Token(3, "the phase");
            double time = line.Number(1, "the travel time") * reading.Time.ToSi;

            // A negative weight only tells hypoDD never to drop the pick.
            double weight = Math.Min(1, Math.Abs(line.Number(2, "the weight")));
            if (stations.Find(name) is not { } station)
            {
                reading.LeaveOut("at stations that are not in the station table", name);
            }
            else if (weight == 0)
            {
                reading.LeaveOut("of weight 0");
            }
            else
            {
                picks.Add(new(quake.Place, station.Position, time)
                {
                    Phase = char.ToUpperInvariant(phase[0]) + phase[1..],
                    Quality = weight,
                    SourceName = quake.Name,
                    ReceiverName = station.Name,
                    Origin = (path, line.LineNumber),
                });
            }
        }
        return new(picks, Coordinates.Geographic);
    }

    /// <summary>Words after a # are a comment, and not an event.</summary>
    private static IEnumerable<TextLine> Lines(TextFile file) => file.Untitled().Lines().Remaining()
        .Where(line => EventLine(line) is not { } values || values.Tokens.Count(token => CellNumbers.LooksNumeric(token)) > 5);

    private static TextLine? EventLine(TextLine line) =>
        line.Text.TrimStart() is ['#', .. var rest] ? line.With(rest) : null;
}
