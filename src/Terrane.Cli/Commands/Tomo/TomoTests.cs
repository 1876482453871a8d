using System.Text.Json.Nodes;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Reports;
using Terrane.Tomography;

namespace Terrane.Cli;

/// <summary>Runs each appraisal of an inversion with its options, and writes its files, summary and report.</summary>
/// <param name="finished">The inversion.</param>
/// <param name="run">The command's run.</param>
/// <param name="sliceDepths">Where figures slice a 3-D model, m; empty to choose.</param>
internal sealed class TomoTests(FinishedRun finished, Invocation run, IReadOnlyList<double> sliceDepths)
{
    private const int UsualStarts = 20;

    private static readonly Setting<Quantity> Size = Setting.Quantity(
        "size", "The checkerboards' cell sizes, a spike's width or a layer's thickness; by default from the model's size.",
        Dimension.Length).Positive().List();

    private static readonly Setting<Quantity> Amplitude = Setting.Quantity(
        "amplitude", "The pattern's peak, or the RMS of random starts, in percent; by default to suit the model.",
        Dimension.Fraction).Within(0.01, 50) with
    { Placeholder = "PERCENT" };

    private static readonly Setting<Quantity> At = Setting.Quantity(
        "at",
        "Where to put a spike: x,depth or x,y,depth or lat,lon,depth, with depth below the datum. "
        + "Repeat it; by default a lattice.",
        Dimension.Length, Dimension.Angle).List();

    private static readonly Setting<Quantity> Below = Setting.Quantity(
        "below", "Squeeze: hold what is below this depth from the datum; by default where the rays' length is halved.",
        Dimension.Length);

    private static readonly Setting<Quantity> Above =
        Setting.Quantity("above", "Squeeze: hold what is above this depth from the datum.", Dimension.Length);

    private static readonly Setting<Quantity> Region =
        TomoOptions.Region with { Description = "Squeeze: hold what is within x1,x2[,y1,y2] or south,north,west,east." };

    private static readonly Setting<int> Starts =
        Setting.Integer("starts", $"The number of random starts; by default {UsualStarts}.").Within(3, 10_000);

    private static readonly Setting<int> Probes = Setting.Integer(
        "probes", $"The number of solves that estimate resolution; by default {LinearAppraisal.UsualProbes}.").Within(4, 100_000);

    private readonly AppraisalReport report = new(run.Report, finished.Problem, sliceDepths);
    private readonly PatternTest patterns = new(finished, run.Seed, run.Context);

    public static IReadOnlyList<Setting> Options { get; } = [Size, Amplitude, At, Below, Above, Region, Starts, Probes];

    private PickSet Picks => finished.Problem.Survey.Picks;

    private Unit Length => Picks.LengthUnit;

    private DepthRange Depths => new(finished.Model, Length);

    public static IReadOnlyList<Setting> OptionsOf(TestKind kind) => kind switch
    {
        TestKind.Checkerboard or TestKind.LayerCake => [Size, Amplitude],
        TestKind.Spike => [Size, Amplitude, At],
        TestKind.Squeeze => [Below, Above, Region],
        TestKind.Starts => [Starts, Amplitude],
        TestKind.Resolution => [Probes],
        _ => [],
    };

    public void Run(TestKind kind)
    {
        var model = kind switch
        {
            TestKind.Checkerboard => Checkerboards(),
            TestKind.Spike => Pattern("spikes", "Spikes", amplitude => patterns.Spikes(Places(), OneSize(), amplitude)),
            TestKind.LayerCake => Pattern("layer-cake", "Layers", amplitude => patterns.LayerCake(OneSize(), amplitude)),
            TestKind.Squeeze => Squeeze(),
            TestKind.Noise => Noise(),
            TestKind.Starts => RandomStarts(),
            _ => Linear(resolution: kind == TestKind.Resolution, tradeOff: kind == TestKind.TradeOff),
        };
        if (kind != TestKind.TradeOff)
            Write(TomoInvertCommand.ModelName, model);
    }

    /// <summary>
    /// What an inversion's own report can hold. Returns the model with its resolution and its smallest size resolved.
    /// </summary>
    public VelocityModel Appraise()
    {
        var model = Linear(resolution: true, tradeOff: finished.Problem.Survey.HasTimes);
        var test = new PatternTest(finished with { Model = model }, run.Seed, run.Context);
        var (boards, resolved) = test.Checkerboards(test.UsualSizes, test.UsualAmplitude);
        Tell(boards, resolved, test.UsualAmplitude);
        return resolved;
    }

    /// <summary>Appraises with the final rays alone. Returns the model, with its resolution if that was asked for.</summary>
    private VelocityModel Linear(bool resolution, bool tradeOff)
    {
        var (linear, model) = (new LinearAppraisal(finished, run.Seed, run.Context), finished.Model);
        if (resolution)
        {
            (model, double trace) = linear.Resolution(run.Settings.Find(Probes) ?? LinearAppraisal.UsualProbes, run.Seed);
            run.Summary["resolution_trace"] = trace;
            report.Resolution(model, trace);
        }

        if (tradeOff)
        {
            var curve = linear.TradeOff();
            new TableWriter().Add("smoothing", null, curve.Select(point => point.Smoothing), 4)
                .Add("chi2", null, curve.Select(point => point.Chi2), 4)
                .Add("roughness", null, curve.Select(point => point.Roughness), 4).Write(run.Product("trade-off.csv"));
            report.TradeOff(curve, linear.Smoothing);
        }

        return model;
    }

    private static JsonObject Describe(PatternResult result, JsonObject summary)
    {
        summary["size_m"] = result.Size;
        summary["correlation"] = result.Correlation;
        summary["gain"] = result.Gain;
        summary["recovered_rms_percent"] = 100 * result.RecoveredRms;
        summary["chi2"] = result.Chi2;
        return summary;
    }

    private VelocityModel Checkerboards()
    {
        IReadOnlyList<Quantity> sizes = run.Settings.Has(Size)
            ? run.Settings.All(Size)
            : [.. patterns.UsualSizes.Select(size => TomoChoices.In(Length, size)!.Value)];
        run.Chose(Size, sizes, "a quarter, an eighth and a sixteenth of the model");
        double amplitude = PatternAmplitude();
        var (boards, resolved) = patterns.Checkerboards([.. sizes.Select(Resolvable).Distinct()], amplitude);
        foreach (var (index, board) in boards.Index())
            Write(FormattableString.Invariant($"checkerboard-{index + 1}.nc"), board.Model);
        run.Result = boards;
        Tell(boards, resolved, amplitude);
        return resolved;
    }

    private void Tell(PatternResult[] boards, VelocityModel resolved, double amplitude)
    {
        run.Summary["checkerboards"] = new JsonArray([.. boards.Select(board => Describe(board, []))]);
        report.Checkerboards(boards, resolved, amplitude);
    }

    private VelocityModel Pattern(string name, string title, Func<double, PatternResult> recover)
    {
        double amplitude = PatternAmplitude();
        var result = recover(amplitude);
        run.Result = result;
        run.Chose(Size, TomoChoices.In(Length, result.Size)!.Value, "the model's size and spacing");
        Describe(result, run.Summary);
        report.Pattern(name, title, result, amplitude);
        return result.Model;
    }

    private VelocityModel Noise()
    {
        var result = patterns.Noise();
        run.Result = result;
        run.Summary["recovered_rms_percent"] = 100 * result.RecoveredRms;
        run.Summary["chi2"] = result.Chi2;
        report.Noise(result);
        return result.Model;
    }

    private VelocityModel Squeeze()
    {
        var values = run.Settings;
        var (below, above) = (values.Find(Below), values.Find(Above));
        _ = (Depths.Read(values, Below), Depths.Read(values, Above));
        var sides = new TomoSettings(values, Picks, run).Corners();
        if (below is null && above is null && sides is null)
        {
            var usual = new Quantity(Nice.Digits(Length.FromSi(SqueezeTest.UsualDepth(finished)), 4), Length);
            below = run.Chose(Below, usual, "half of the rays' length lies above it");
        }

        double top = below?.ToSi(Length) ?? double.NegativeInfinity, bottom = above?.ToSi(Length) ?? double.PositiveInfinity;
        var test = SqueezeTest.Run(
            finished, at => at.Depth >= top && at.Depth <= bottom && IsWithin(sides, at),
            values.Find(TomoTestCommand.Smoothing), run.Context);
        Write("squeezed.nc", test.Squeezed);
        run.Result = test;
        run.Summary["chi2_held"] = test.SqueezedChi2;
        run.Summary["chi2_freed"] = test.FreedChi2;
        run.Summary["required"] = test.IsRequired;
        run.Summary["change_rms_percent"] = 100 * test.Change;
        var scene = new Scene(finished.Model.Frame, Length);
        string Level(double depth) =>
            Picks.UsesElevation ? $"an elevation of {scene.Text(0 - depth)}" : $"a depth of {scene.Text(depth)}";
        string?[] limits =
        [
            below is null ? null : $"below {Level(top)}", above is null ? null : $"above {Level(bottom)}",
            sides is null ? null : $"within {string.Join(", ", values.All(Region))}",
        ];
        report.Squeeze(test, string.Join(" and ", limits.OfType<string>()));
        return test.Freed;
    }

    private bool IsWithin((Position Low, Position High)? sides, Position at)
    {
        if (sides is not var (low, high))
            return true;
        bool isProfile = finished.Model.Frame is ProfileFrame;
        double x = isProfile ? finished.Model.Frame.ToLocal(at).X
            : Picks.Coordinates == Coordinates.Geographic ? GeoPoint.WrapLongitude(at.X, (low.X + high.X) / 2) : at.X;
        return x >= low.X && x <= high.X && (isProfile || (at.Y >= low.Y && at.Y <= high.Y));
    }

    private VelocityModel RandomStarts()
    {
        int count = run.Chose(Starts, run.Settings.Find(Starts) ?? UsualStarts, "enough for a deviation to about a sixth");
        var ensemble = Ensemble.Run(finished, count, run.Settings.Find(Amplitude)?.ToSi(Unit.Percent), run.Seed, run.Context);
        double typical = Statistics.Median(ensemble.Model.Layers.Where(layer => layer.Fields.ContainsKey(Field.Deviation))
            .SelectMany(layer => layer.Fields[Field.Deviation].Zip(layer.Fields[Field.Coverage]))
            .Where(node => node.Second > 0).Select(node => (double)node.First));
        run.Result = ensemble;
        run.Summary["starts"] = count;
        run.Summary["starts_used"] = ensemble.Used;
        run.Summary["median_deviation_m_s"] = typical;
        run.Summary["chi2_of_starts"] = ensemble.Chi2s.ToJson();
        report.Starts(ensemble, typical);
        return ensemble.Model;
    }

    private double PatternAmplitude() => run.Chose(
        Amplitude, run.Settings.Find(Amplitude) ?? new(Math.Round(100 * patterns.UsualAmplitude, 6), Unit.Percent),
        "enough to stand above the noise").ToSi(Unit.Percent);

    private double? OneSize() => run.Settings.All(Size) switch
    {
        [] => null,
        [var size] => size.ToSi(Length),
        _ => throw run.Settings.Error(Size, "This test takes one size.", "Give just one."),
    };

    private double Resolvable(Quantity size) => size.ToSi(Length) >= 1.5 * finished.Problem.Design.Spacing
        ? size.ToSi(Length)
        : throw run.Settings.Error(
            Size, $"Cells of {size} are too small for the model's nodes.",
            $"Give at least {Numbers.Short(Length.FromSi(1.5 * finished.Problem.Design.Spacing))} {Length.Symbol}.");

    private Position[] Places()
    {
        var (frame, extent) = (finished.Model.Frame, ModelExtent.Of(finished.Model));
        Position? Place(Quantity[] given) => (frame, given) switch
        {
            (ProfileFrame, [var x, var depth]) => frame.ToWorld(new(x.ToSi(Length), 0, depth.ToSi(Length))),
            (VolumeFrame, [var x, var y, var depth]) => new(x.ToSi(Length), y.ToSi(Length), depth.ToSi(Length)),
            (SphereFrame, [var lat, var lon, var depth]) => new(lon.Number, lat.Number, depth.ToSi(Length)),
            _ => null,
        };
        bool IsInside(Point3 point) => extent.Covers(point) && Depths.Holds(point.Z);
        string form = frame switch { ProfileFrame => "x,depth", VolumeFrame => "x,y,depth", _ => "lat,lon,depth" };
        return [.. run.Settings.All(At).Chunk(frame is ProfileFrame ? 2 : 3).Select(given =>
            Place(given) is { } place && IsInside(frame.ToLocal(place)) ? place : throw run.Settings.Error(
                At, $"{string.Join(',', given)} is not a point of the model.",
                $"Give {form}. {Depths.Advice}"))];
    }

    private void Write(string name, VelocityModel model)
    {
        if (run.IsLeader)
            ModelFile.Write(run.Product(name), model, Length, CrsOption.Taken(run));
    }
}
