using Terrane.Earth;
using Terrane.Tomography;

namespace Terrane.Formats;

/// <summary>
/// pyGIMLi's unified data format: a list of positions, then picks that refer to them by number. Metres, up positive.
/// </summary>
internal static class SgtFile
{
    private static readonly string[] KnownColumns = ["s", "g", "t", "err", "valid"];

    public static bool Recognises(string path) =>
        TextFile.FirstRecords(path, 2) is [{ Count: 1 } count, var next] && count.StartsWithNumbers(1)
            && next.StartsWithNumbers(1)
        && (InputFile.Extension(path) == ".sgt"
            || TextFile.Head(path).Untitled().Lines().Remaining().Take(12)
                .Any(line => SgtBlock.NamesIn(line) is [("x", _), ..])
            || (next.Count is 2 or 3 && TextFile.Head(path).Lines().Remaining()
                .Any(line => SgtBlock.NamesIn(line).Any(name => name.Name == "g"))));

    public static PickSet Read(string path, PickReading reading)
    {
        var lines = TextFile.Read(path).Untitled().Lines();
        var sensors = SgtBlock.Read(lines, "positions", ["x", "y", "z"]);
        var data = SgtBlock.Read(lines, "picks", ["s", "g", "t", "err"]);
        var ground = SgtBlock.IsNext(lines) ? SgtBlock.Read(lines, "topography points", sensors.Names) : null;

        var length = sensors.UnitOf("x") ?? reading.Options.LengthUnit ?? Unit.Metre;
        var time = data.UnitOf("t") ?? reading.Time;
        var points = Points(sensors, length);
        bool upIsY = UpIsY(points, sensors.Names.Contains("z"));
        var positions = Array.ConvertAll(points, Placed);

        string[] extra = [.. data.Names.Except(KnownColumns)];
        List<Pick> picks = [];
        foreach (var line in data.Lines)
        {
            int shot = Sensor(line, "s"), geophone = Sensor(line, "g");
            double seconds = data.Names.Contains("t") ? data.Value(line, "t", required: true) * time.ToSi : double.NaN;
            if (data.Value(line, "valid") == 0)
                reading.LeaveOut("marked as not valid");
            else if (shot == 0 || geophone == 0 || (double.IsNaN(seconds) && data.Names.Contains("t")))
                reading.LeaveOut("without a shot, a geophone or a time");
            else
                picks.Add(PickOf(line, positions[shot - 1], positions[geophone - 1], seconds));
        }

        // A position that no pick uses still shows where the ground is, unless it is one of several in a borehole.
        var used = picks.SelectMany(pick => new[] { pick.Source, pick.Receiver }).ToHashSet();
        var spare = positions.Distinct().GroupBy(at => (at.X, at.Y)).Where(column => column.Count() == 1)
            .Select(column => column.First());
        return new(picks)
        {
            LengthUnit = length.ToSi < Unit.Foot.ToSi ? Unit.Metre : length,
            TimeUnit = time,
            UsesElevation = true,
            ExtraColumns = extra,
            Topography = [.. spare.Where(at => !used.Contains(at)), .. ground is null ? [] : Points(ground, length)
                .Select(Placed)],
        };

        Position Placed(Point3 point) => upIsY ? new(point.X, 0, 0 - point.Y) : new(point.X, point.Y, 0 - point.Z);

        int Sensor(TextLine line, string name) => line.Integer(data.Require(name), $"the position number {name}") is var number
            && number >= 0 && number <= positions.Length ? number : throw line.Error(
                FormattableString.Invariant($"The pick refers to position {number}, but the file lists {positions.Length}."),
                "Number the positions from 1, in the order of the list.");

        Pick PickOf(TextLine line, Position shot, Position geophone, double seconds) => new(shot, geophone, seconds)
        {
            Error = PickReading.ErrorOrNaN(
                data.Value(line, "err") * (data.UnitOf("err") == Unit.Percent
                    ? seconds / 100
                    : (data.UnitOf("err") ?? reading.Time).ToSi)),
            Origin = (path, line.LineNumber),
            Extra = [.. extra.Select(name => line.Tokens.ElementAtOrDefault(data.Require(name)) ?? "")],
        };
    }

    public static void Write(TextWriter writer, PickSet set, Action<string>? warn)
    {
        PickExport.RequireCartesian(set, "A .sgt file");
        PickExport.WarnOfMissingDepths(set, warn);
        if (set.Picks.Select(pick => PickExport.Meaning(set, pick)).Distinct().Skip(1).Any())
            warn?.Invoke("A .sgt file has no phases, so every pick in it will be taken for a first arrival.");

        var positions = set.Picks.SelectMany(pick => new[] { pick.Source, pick.Receiver }).Select(PickExport.Grounded).Distinct()
            .OrderBy(at => (at.X, at.Y, at.Depth)).ToList();
        var numbers = positions.Index().ToDictionary(entry => entry.Item, entry => entry.Index + 1);
        bool hasY = positions.Any(at => at.Y != 0), hasErrors = set.Picks.Any(pick => !double.IsNaN(pick.Error));
        WritePositions(positions, "shot and geophone positions");
        writer.WriteLine("{0} # picks\n#s g t{1}", set.Picks.Count, hasErrors ? " err" : "");
        foreach (var pick in set.Picks)
        {
            writer.Write(
                "{0} {1} {2}",
                numbers[PickExport.Grounded(pick.Source)],
                numbers[PickExport.Grounded(pick.Receiver)],
                NumberText.Format(PickExport.TimeOf(pick)));
            writer.WriteLine(hasErrors ? $" {NumberText.Format(PickExport.ErrorOf(pick))}" : "");
        }
        if (set.Topography.Count > 0)
            WritePositions(set.Topography, "topography points");

        void WritePositions(IReadOnlyList<Position> list, string what)
        {
            writer.WriteLine("{0} # {1}\n{2}", list.Count, what, hasY ? "#x y z" : "#x y");
            foreach (var at in list)
                writer.WriteLine(
                    $"{NumberText.Format(at.X)} {(hasY ? NumberText.Format(at.Y) + " " : "")}{NumberText.Format(-at.Depth)}");
        }
    }

    private static Point3[] Points(SgtBlock block, Unit length)
    {
        return [.. block.Lines.Select(line => new Point3(Along(line, "x"), Along(line, "y"), Along(line, "z")))];

        double Along(TextLine line, string axis) => Array.IndexOf(block.Names, axis) is >= 0 and var column
            ? line.Number(column, $"the position's {axis}") * (block.UnitOf(axis) ?? length).ToSi
            : 0;
    }

    /// <summary>
    /// A profile keeps its elevation in y, with z absent or 0. A survey over a level area has z = 0 too, but its y jumps between
    /// neighbours in x and, unlike that of boreholes, is not mostly negative.
    /// </summary>
    private static bool UpIsY(Point3[] points, bool hasZ)
    {
        if (!hasZ || points.Length == 0 || points.Any(point => point.Z != 0))
            return !hasZ;
        var sorted = points.Distinct().OrderBy(point => point.X).ToList();
        int jumps = sorted.Zip(sorted.Skip(1))
            .Count(pair => Math.Abs(pair.Second.Y - pair.First.Y) > 2 * (pair.Second.X - pair.First.X));
        return 3 * jumps < sorted.Count || sorted.Max(point => point.Y) < -sorted.Min(point => point.Y) / 4;
    }
}
