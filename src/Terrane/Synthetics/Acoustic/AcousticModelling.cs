using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Reflection;
using Terrane.Waveforms;

namespace Terrane.Synthetics;

/// <summary>A survey over a model, by 2-D acoustic finite differences on a grid that is stable and does not disperse.</summary>
internal sealed class AcousticModelling
{
    /// <summary>The part of the longest stable step that is taken.</summary>
    private const double Safety = 0.93;

    private readonly AcousticModel model;
    private readonly Survey survey;
    private readonly double aperture;
    private readonly CmpBinning bins;
    private readonly (int First, int Count)[] windows;

    /// <summary>The shots that are modelled. Each also stands for those that follow it, up to the next.</summary>
    private readonly int[] modelled;

    /// <param name="model">The Earth.</param>
    /// <param name="survey">What to record.</param>
    /// <param name="spacing">Of the grid, m; by default the coarsest that keeps the pulse's shape.</param>
    /// <param name="context">Workers, for sampling the model.</param>
    /// <exception cref="InputException">The survey lies on or above the free surface, or the grid would be too large.</exception>
    public AcousticModelling(AcousticModel model, Survey survey, double? spacing, RunContext context)
    {
        (this.model, this.survey) = (model, survey);
        double shallowest = Math.Min(survey.SourceDepth, survey.ReceiverDepth),
            deepest = Math.Max(survey.SourceDepth, survey.ReceiverDepth);
        if (shallowest <= model.FreeSurface)
        {
            throw new InputException(
                "The pressure is zero at and above a free surface, so nothing would be recorded.",
                "Put the sources and receivers below it, with source_depth and receiver_depth.");
        }

        ModelBox spread = new(
            survey.Shots.Min(shot => shot.Left), survey.Shots.Max(shot => shot.Right),
            model.FreeSurface ?? Math.Min(shallowest, Shallowest(model)), Math.Max(deepest, model.Deepest));
        var materials = Materials(spread);
        double fastest = materials.Max(material => material.Velocity), slowest = materials.Min(material => material.Velocity);
        double audible = fastest * survey.Duration / 2;
        aperture = survey.Aperture ?? Math.Min(audible, Math.Max(spread.Bottom - spread.Top, Beyond(spread)));

        // An absorbing edge reflects waves that graze it, so it is kept away from a long spread.
        double longest = Math.Min(2 * audible, survey.Shots.Max(shot => shot.Right - shot.Left));
        double clear = longest / 8 * model.At(survey.Shots[0].Source, survey.SourceDepth).Velocity / fastest;
        Box = new(
            spread.Left - aperture, spread.Right + aperture,
            model.FreeSurface ?? Math.Clamp(spread.Top, shallowest - audible, shallowest - clear),
            Math.Clamp(spread.Bottom, deepest + clear, deepest + audible));
        Stencil = spacing is { } given
            ? Stencil.For(given, survey.Wavelet, slowest, survey.Duration)
            : Stencil.Coarsest(survey.Wavelet, slowest, survey.Duration);
        Grid = new(model, Box, Stencil.Spacing, context);

        // The stencil's outer points tie stiff rock to light fluid across a boundary, which acts as a faster material.
        double contrast = materials.Max(material => material.Density) / materials.Min(material => material.Density);
        Clock = new(survey, Safety * Stencil.LongestStep(fastest * Math.Sqrt(1 + 0.02 * (contrast - 1))));
        PointsPerWavelength = slowest / survey.Wavelet.Frequency / Stencil.Spacing;

        (SurveyPoint, SurveyPoint)[] pairs =
            [.. survey.Shots.SelectMany(shot => shot.Receivers.Select(x => (new SurveyPoint(shot.Source), new SurveyPoint(x))))];
        bins = CmpBinning.Fit(pairs, pairs.Length == 1 ? 1 : null, new([new(0), new(1)]), null);
        windows = [.. survey.Shots.Select(WindowOf)];
        modelled = [.. Enumerable.Range(0, windows.Length).Where(shot => shot == 0 || !RecordsAsTheLast(shot))];
    }

    /// <summary>The part of the model that is used.</summary>
    public ModelBox Box { get; }

    public Stencil Stencil { get; }

    public AcousticGrid Grid { get; }

    public TimeSteps Clock { get; }

    /// <summary>At the dominant frequency, in the slowest material.</summary>
    public double PointsPerWavelength { get; }

    /// <summary>Fewer than the survey has, if it rolls along over level layers.</summary>
    public int ShotsModelled => modelled.Length;

    /// <summary>How many cells a shot steps in all.</summary>
    public long UpdatesOf(int shot) => RunOf(shot).Updates;

    /// <summary>The traces in order of shot, computed a few shots at a time so that a large survey is never held whole.</summary>
    public IEnumerable<Trace> Record(RunContext context, int bits = 0)
    {
        const int ShotsForEachWorker = 16;
        int widest = windows.Max(window => window.Count);
        return context.Share("shots", "Modelling shots", modelled.Length, Packing.Values<float>().Many())
            .Stream(
                ShotsForEachWorker,
                () => new Wavefield(Grid, Stencil, Clock.Step, widest),
                (item, field) => RunOf(modelled[item]).Record(field, bits == 0 ? Simd.WidestBits : bits, context.Cancellation))
            .SelectMany((gather, item) => TracesOf(item, gather));
    }

    private static IEnumerable<(double X, double Z)> Corners(AcousticModel model) =>
        model.Bodies.SelectMany(body => body.Outline)
            .Where(corner => Math.Abs(corner.X) < Body.Far && Math.Abs(corner.Z) < Body.Far);

    private static double Shallowest(AcousticModel model) => Corners(model).Select(corner => corner.Z)
        .Append(model.Grid?.Boundaries[0].Depths.Min() ?? double.PositiveInfinity).Min();

    /// <summary>How far the model's features lie from the farthest shot.</summary>
    private double Beyond(ModelBox spread)
    {
        double[] xs = [spread.Left, spread.Right, .. Corners(model).Select(corner => corner.X)];
        return model.Grid is null && Corners(model).Select(corner => corner.X).Distinct().Count() < 2
            ? 0
            : survey.Shots.Max(shot => Math.Max(shot.Left - xs.Min(), xs.Max() - shot.Right));
    }

    private Material[] Materials(ModelBox box)
    {
        IEnumerable<Material> gridded = model.Grid?.Layers
            .SelectMany(layer => layer.Velocity(Wave.P) ?? []).Where(velocity => velocity > 0)
            .Select(velocity => Material.Typical(velocity)) ?? [];
        return [model.At(box.Left, box.Top), .. model.Bodies.Select(body => body.Material), .. gridded];
    }

    private (int First, int Count) WindowOf(Shot shot)
    {
        const int Margin = AcousticGrid.Border + AcousticGrid.Clearance;
        int first = Math.Max(0, (int)((shot.Left - aperture - Grid.Left) / Grid.Spacing) - Margin);
        int end = Math.Min(Grid.Columns, (int)((shot.Right + aperture - Grid.Left) / Grid.Spacing) + Margin + 2);
        return (first, end - first);
    }

    /// <summary>Whether a shot has the spread of the one before, and both see only the same level layers.</summary>
    private bool RecordsAsTheLast(int shot)
    {
        var (last, next) = (survey.Shots[shot - 1], survey.Shots[shot]);
        var (one, other) = (windows[shot - 1], windows[shot]);
        int first = Math.Min(one.First, other.First), end = Math.Max(one.First + one.Count, other.First + other.Count);
        double moved = next.Source - last.Source;
        return Grid.FirstAlike[end - 1] <= first && last.Receivers.Length == next.Receivers.Length
            && last.Receivers.Zip(next.Receivers).All(pair => Math.Abs(pair.Second - pair.First - moved) < 1e-6);
    }

    private ShotRun RunOf(int shot) =>
        new(Grid, Clock, survey, survey.Shots[shot], model.At(survey.Shots[shot].Source, survey.SourceDepth), windows[shot]);

    private IEnumerable<Trace> TracesOf(int item, float[][] gather)
    {
        int end = item + 1 < modelled.Length ? modelled[item + 1] : windows.Length;
        return Enumerable.Range(modelled[item], end - modelled[item])
            .SelectMany(shot => gather.Select((samples, channel) => Describe(samples, shot, channel)));
    }

    private Trace Describe(float[] samples, int shot, int channel)
    {
        if (!float.IsFinite(samples[0]))
            throw new InputException(
                "The simulation grew without bound.", "Replace air with a free surface, or soften the contrasts.");
        var trace = new Trace(samples, survey.Interval) { Record = shot + 1, Channel = channel + 1 };
        trace = trace.Placed(
            new(survey.Shots[shot].Source, Depth: survey.SourceDepth),
            new(survey.Shots[shot].Receivers[channel], Depth: survey.ReceiverDepth));
        return bins.Place(trace, bins.Locate(LineGeometry.MidpointOf(trace)!.Value).Cdp);
    }
}
