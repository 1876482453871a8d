using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reflection;
using Terrane.Reports;
using Terrane.Waveforms;

namespace Terrane.Cli;

internal sealed class StaticsStep : IFlowStep
{
    public static readonly Setting<Quantity> Datum =
        Setting.Quantity("datum", "The elevation to move to; by default the mean of the stations.", Dimension.Length);

    private static readonly Setting<Quantity> Velocity =
        LineKeys.Speed("velocity", "The replacement velocity; with a model, by default that at its base.");

    private static readonly Setting<string> Model =
        Setting.File("model", "A near-surface model or the results folder of tomo invert, for refraction statics.");

    private static readonly Setting<Quantity> Base = Setting.Quantity(
        "base", "The elevation down to which the model is replaced; by default half-way from the lowest station to its bottom.",
        Dimension.Length);

    private static readonly Setting<bool> Headers =
        Setting.Flag("headers", "Apply the source and receiver statics that the headers hold (bytes 99-102 of SEG-Y).");

    private static readonly Setting<string> Table =
        Setting.File("table", "Apply a table of kind (source or receiver), x_m, y_m or record, and static_ms.");

    public string Op => "statics";

    public string Description =>
        "Shift traces to a level datum: by elevation, through a model, or as the headers or a table say.";

    public IEnumerable<Setting> Keys => [Datum, Velocity, Model, Base, Headers, Table];

    public static void WarnIfApplied(FlowContext flow)
    {
        if (2 * flow.Opening.Count(trace => trace.Statics.Applied != 0) > flow.Opening.Count)
            flow.Run.Warn("The headers say that statics have been applied (bytes 103-104), and the flow applies more.");
    }

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        flow.RequireInterval();
        if (new Setting[] { Headers, Table, Model, Velocity }.Where(keys.Has).ToArray() is [var one, var other, ..]
            && one != Model)
            throw keys.Error(one, $"It contradicts {other.Name}.", "Give each its own step.");
        if (keys.Get(Headers))
            return FromHeaders(keys, flow);
        LineKeys.PositionsOf(flow.First);
        WarnIfApplied(flow);
        if (keys.Find(Table) is { } file)
        {
            var table = StaticsFile.Read(file, flow.Run.Warn);
            flow.Shared<FlowStatics>().IsInput |=
                FileNames.AreSame(file,
                    Path.Combine(Path.GetDirectoryName(flow.Run.FinalPath)!, FlowStatics.TableName(flow.Run)));
            return WholeLine.Stage(keys, flow, line =>
                line.Each(Matched(table with { Datum = keys.Si(Datum) ?? table.Datum }, line, flow, file).Apply));
        }

        string? path = keys.Find(Model);
        var model = path is null ? null : ModelFile.Read(Directory.Exists(path) ? Path.Combine(path, "model.nc") : path);
        if (model is null && !keys.Has(Velocity))
            throw keys.Missing(Velocity);
        if (model is null && keys.Has(Base))
            throw keys.Error(Base, "It belongs to a model.", "Give a model too, or leave it out.");
        if (model?.Frame.Coordinates == Coordinates.Geographic)
            throw keys.Error(Model, "It is in latitude and longitude.", "Give a model in the survey's own metres.");
        var late = Directory.Exists(path) ? StaticsFile.OfTomography(path) : new([]);
        return WholeLine.Stage(keys, flow, line => Shifted(line, keys, model, late, flow));
    }

    private static Stage FromHeaders(SettingValues keys, FlowContext flow)
    {
        if (!flow.Opening.Any(trace => trace.Statics.ArePending))
        {
            flow.Run.Warn(flow.Opening.Any(trace => trace.Statics.Applied != 0)
                ? "The headers' statics have been applied already (bytes 103-104), so they are not applied again."
                : "The first traces have no statics in their headers (bytes 99-102).");
        }
        else if (!flow.IsTrial)
        {
            flow.Run.Report.KeyFigure("Field statics", "applied", "from bytes 99-102 of the headers");
        }

        double? datum = keys.Si(Datum);
        return Stage.EachTrace(trace =>
            trace.Statics.ArePending ? Statics.Shift(trace, trace.Statics.Source, trace.Statics.Receiver, datum) : trace);
    }

    private static StationStatics Matched(StaticsTable table, WholeLine line, FlowContext flow, string name)
    {
        var (statics, missing) = table.Match(line.Stations);
        if (missing > 0 && statics.Largest == 0)
            throw new InputException("No row is at a station of this line.", "Check the coordinates and their unit.", name);
        if (missing > 0)
            flow.Run.Warn($"{Numbers.Count(missing)} shots or stations have no row in {FileNames.Shown(name)}, and are not "
                + "shifted.");
        if (Math.Abs(statics.Largest) > 0.5 * flow.End)
            flow.Run.Warn($"A static in {FileNames.Shown(name)} is as large as {Numbers.Time(statics.Largest)}. Check its unit.");
        return statics;
    }

    private static IEnumerable<Trace> Shifted(WholeLine line, SettingValues keys, VelocityModel? model, StaticsTable late,
        FlowContext flow)
    {
        var stations = line.Stations;
        var statics = Statics.For(
            [.. stations.Sources.Select(source => source.Point).Union(stations.Receivers)], keys.Si(Datum), keys.Si(Velocity),
                model,
            keys.Si(Base));
        var delays = late.Match(stations).Statics;
        var all = new StationStatics(
            stations, [.. stations.Sources.Zip(delays.Sources, (source, delay) => statics.At(source.Point) + delay)],
            [.. stations.Receivers.Zip(delays.Receivers, (point, delay) => statics.At(point) + delay)], statics.Datum);
        if (!flow.IsTrial)
        {
            Describe(flow, statics, keys, model);
            flow.Run.Report.Section("Statics")
                .Figure("statics", "The time added at each source and receiver.", () => NearSurfaceFigures.Statics(all));
            if (delays.Largest != 0)
                flow.Run.Report.KeyFigure("Trigger errors and delays", $"up to {Numbers.Time(Math.Abs(delays.Largest))}",
                    "from the tomography");
        }

        return line.Each(all.Apply);
    }

    private static void Describe(FlowContext flow, Statics statics, SettingValues keys, VelocityModel? model)
    {
        var run = flow.Run;
        if (model is not null && keys.Has(Base) && statics.BaseFault() is { } fault)
            throw keys.Error(Base, fault, "Give it as an elevation, positive up, not as a depth.");
        if (statics.Stations.Values.Max(Math.Abs) is var largest && largest > 0.15 * flow.End)
            run.Warn(
                $"A static is as large as {Numbers.Time(largest)}. "
                + "Check that the datum is an elevation, and the elevations and depths in the headers.");
        run.Report.Chose(
            "Datum", $"{Numbers.Short(statics.Datum, 5)} m", keys.Has(Datum) ? "given" : "the mean elevation of the stations");
        run.Report.Chose("Replacement velocity", $"{Numbers.Short(statics.Replacement)} m/s",
            keys.Has(Velocity) ? "given" : "the model's, at its base");
        (run.Summary["datum_m"], run.Summary["largest_static_s"]) = (statics.Datum, statics.Stations.Values.MaxBy(Math.Abs));
        if (model is null)
            return;

        run.Report.Chose(
            "Base of the model", $"{Numbers.Short(statics.Floor, 5)} m", keys.Has(Base) ? "given" : "half-way to its bottom");
        var extent = ModelExtent.Of(model);
        int outside = statics.Stations.Keys.Count(station => !extent.Covers(model.Frame.ToLocal(new(station.X, station.Y, 0))));
        if (outside > 0)
            run.Warn($"{Numbers.Count(outside)} stations lie beyond the near-surface model, and take the statics of its edge.");
    }
}
