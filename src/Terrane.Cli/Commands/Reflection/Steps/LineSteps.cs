using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reflection;
using Terrane.Reports;
using Terrane.Waveforms;

namespace Terrane.Cli;

internal sealed class BinStep : IFlowStep
{
    private static readonly Setting<Quantity> Size =
        Setting.Quantity("size", "Of a bin along the line; by default half the receiver spacing.", Dimension.Length).Positive();

    private static readonly Setting<string> Line =
        Setting.File("line", "A table of x_m and y_m along the processing line; by default a smooth line through the midpoints.");

    private static readonly Setting<Quantity> Smoothing =
        Setting.Quantity("smoothing", "The length over which that line is smoothed; by default forty bins.", Dimension.Length)
            .Positive();

    private static readonly Setting<Quantity> Width =
        Setting.Quantity("width", "Of a bin across the line. Midpoints outside it are dropped; by default none is.",
            Dimension.Length).Positive();

    private static readonly Setting<bool> Sort =
        Setting.Flag("sort", "Also sort by midpoint and offset, which saves a pass over the data.");

    public string Op => "bin";

    public string Description => "Number the traces by common midpoint, along a straight or crooked line.";

    public IEnumerable<Setting> Keys => [Size, Line, Smoothing, Width, Sort];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        LineKeys.PositionsOf(flow.First);
        if ((GeometryCheck.Mismatch(flow.Opening)
            ?? (flow.IsRescaled ? null : SegyGeometryCheck.Scalar(flow.Opening))) is { } mismatch)
            throw mismatch;
        var line = keys.Find(Line) is { } path ? LineFile.Read(path, flow.Run.Warn) : null;
        flow.IsSortedByCdp = keys.Get(Sort);
        return Stage.Stream((traces, _) => new SpooledStream(() => Binned(traces, keys, line, flow)));
    }

    private static TraceSpool Binned(IEnumerable<Trace> traces, SettingValues keys, LineGeometry? line, FlowContext flow)
    {
        List<(SurveyPoint Source, SurveyPoint Receiver)> pairs = [];
        var stations = flow.Run.WantsReport && !flow.IsTrial ? new StationIndex() : null;
        var spool = flow.Spool(traces.Select(trace =>
        {
            pairs.Add(LineKeys.PositionsOf(trace));
            return stations?.Note(trace) ?? trace;
        }));
        if (stations is { Traces.Count: > 0 })
        {
            flow.Run.Report.Section("Geometry")
                .Figure("geometry", "Where the shots and their receivers stood.", () => NearSurfaceFigures.Geometry(stations));
        }

        try
        {
            return spool.Count == 0 ? spool : LineKeys.AtStep(keys, () => Arrange(spool, pairs, keys, line, flow));
        }
        catch
        {
            spool.Dispose();
            throw;
        }
    }

    private static TraceSpool Arrange(
        TraceSpool spool, List<(SurveyPoint Source, SurveyPoint Receiver)> pairs, SettingValues keys, LineGeometry? line,
        FlowContext flow)
    {
        var bins = CmpBinning.Fit(pairs, keys.Si(Size), line, keys.Si(Smoothing));
        if (keys.Has(Size) && CmpBinning.NaturalSize(pairs) is > 0 and var natural && bins.Size / natural is < 0.3 or > 30)
        {
            flow.Run.Warn(keys.Error(
                Size, $"It is {Numbers.Short(bins.Size)} m, and the midpoints are {Numbers.Short(natural)} m apart.",
                "Check its unit, and that of the coordinates.").Message);
        }

        SurveyPoint[] midpoints = [.. pairs.Select(pair => LineGeometry.Midpoint(pair.Source, pair.Receiver))];
        var places = Array.ConvertAll(midpoints, bins.Locate);
        double limit = keys.Si(Width) / 2 ?? double.PositiveInfinity;
        int[] kept = [.. Enumerable.Range(0, spool.Count).Where(k => places[k].Across <= limit)];
        if (keys.Get(Sort))
            kept = [.. kept.OrderBy(k => places[k].Cdp).ThenBy(k => pairs[k].Source.OffsetTo(pairs[k].Receiver))];
        if (!flow.IsTrial && kept.Length > 0)
            Describe(flow.Run, bins, midpoints, kept.CountBy(k => places[k].Cdp).ToDictionary(), keys.Has(Size));
        return spool.Rearrange(kept, (trace, k) => bins.Place(trace, places[k].Cdp));
    }

    private static void Describe(Invocation run, CmpBinning bins, SurveyPoint[] midpoints, Dictionary<int, int> folds, bool given)
    {
        (run.Summary["bin_size_m"], run.Summary["cdps"], run.Summary["max_fold"]) =
            (bins.Size, folds.Count, folds.Values.Max());
        run.Report.Chose("Bin size", $"{Numbers.Short(bins.Size, 4)} m", given ? "given" : "the spacing of the midpoints");
        run.Report.KeyFigure("Midpoints", Numbers.Count(folds.Count), $"fold up to {folds.Values.Max()}");
        run.Report.Section("Midpoint bins")
            .Figure("bins", "The traces in each midpoint bin.", () => VelocityFigures.Bins(bins, midpoints, folds));
        if (midpoints.Length - folds.Values.Sum() is > 0 and var dropped)
            run.Warn($"{Numbers.Count(dropped)} traces have midpoints outside the width of the bins, and are left out.");
    }
}

internal sealed class ScaleStep : IFlowStep
{
    private static readonly Setting<double> Factor =
        Setting.Number("factor", "Field length over laboratory length; at 10000, 1 mm is 10 m and 500 kHz is 50 Hz.")
            .Within(1e-9, 1e9).WithDefault(10_000);

    private static readonly Setting<double> TimeFactor =
        Setting.Number("time-factor", "The same for time; by default equal, which keeps velocities.").Within(1e-9, 1e9);

    public string Op => "scale";

    public string Description => "Take the times and positions of a laboratory model to field units.";

    public IEnumerable<Setting> Keys => [Factor, TimeFactor];

    public Stage Build(SettingValues keys, FlowContext flow)
    {
        var scale = new LaboratoryScale(keys.Get(Factor), keys.Find(TimeFactor) ?? keys.Get(Factor));
        (flow.Interval, flow.End, flow.IsRescaled) = (scale.IntervalOf(flow.RequireInterval()), flow.End * scale.Time, true);
        return Stage.EachTrace(scale.Apply);
    }
}
