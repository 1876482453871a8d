using Terrane.Earth;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Reports;
using Terrane.Synthetics;

namespace Terrane.Cli;

/// <summary>A model file: <c>[[layer]]</c> and <c>[[polygon]]</c> tables or a <c>grid</c>, and a <c>[survey]</c>.</summary>
internal static class SynthFile
{
    private const int MostPositions = 100_000, MostSamples = 65_535, MostPeriods = 2000;

    private static readonly Setting<string> Grid =
        Setting.File("grid", "A velocity model in any format that Terrane reads, under the layers and polygons.");
    private static readonly Setting<bool> FreeSurface =
        Setting.Flag("free-surface", "Hold the pressure at zero at depth zero; otherwise the top absorbs.");

    private static readonly Setting<string> Name = Setting.Text("name", "For the labels of its events.");
    private static readonly Setting<Quantity> Velocity = LineKeys.Speed("velocity", "Of P waves.").Required();

    private static readonly Setting<Quantity> Density =
        Setting.Quantity("density", "By default that of water or by Gardner's rule.", Dimension.Density)
        .Where(density => density.ToSi(Unit.KilogramPerCubicMetre) is >= 0.1 and <= 25_000
            && (density.Unit is not null || density.Number > 25), "with its unit, as in 2.4g/cm3");

    private static readonly Setting<Quantity> Top =
        Length("top", "A depth, or points [[x, depth], ...] along the layer's top.").List();
    private static readonly Setting<Quantity> Points = Length("points", "The corners, as [[x, depth], ...].").List().Required();

    private static readonly Setting<Quantity> Sources = Length("sources", "One position, or the first, the last and the step.")
        .List().Required();
    private static readonly Setting<Quantity> Receivers =
        Length("receivers", "A fixed spread: one position, or the first, the last and the step.").List();
    private static readonly Setting<Quantity> Offsets =
        Length("offsets", "A spread that moves with the source, in the same form; by default zero offset.").List();
    private static readonly Setting<Quantity> SourceDepth =
        Length("source-depth", "By default zero, or an eighth of a wavelength under a free surface.");
    private static readonly Setting<Quantity> ReceiverDepth = Length("receiver-depth", "By default that of the sources.");
    private static readonly Setting<Quantity> Aperture = Length("aperture", "How far beyond its spread each shot sees the model.")
        .AtLeast(0);
    private static readonly Setting<Quantity> Frequency =
        Setting.Quantity("frequency", "The dominant frequency.", Dimension.Frequency).Positive().Required();
    private static readonly Setting<WaveletShape> Shape = Setting.Choice<WaveletShape>("wavelet", "The pulse.")
        .WithDefault(WaveletShape.Ricker);
    private static readonly Setting<Quantity> Duration = Setting.Quantity("duration", "The length of the record.", Dimension.Time)
        .Positive().Required();

    private static readonly Setting<Quantity> Interval =
        Setting.Quantity("sample-interval", "By default a round one that holds the whole pulse.", Dimension.Time).Positive();

    public static IReadOnlyList<Setting> TopKeys { get; } = [Grid, FreeSurface];

    public static IReadOnlyList<Setting> LayerKeys { get; } = [Name, Velocity, Density, Top];

    public static IReadOnlyList<Setting> PolygonKeys { get; } = [Name, Velocity, Density, Points];

    public static IReadOnlyList<Setting> SurveyKeys { get; } =
        [Sources, Receivers, Offsets, SourceDepth, ReceiverDepth, Aperture, Frequency, Shape, Duration, Interval];

    /// <param name="path">The model file.</param>
    /// <param name="reads">Told of the files that it names.</param>
    /// <param name="warn">Told of what is odd in them.</param>
    public static (AcousticModel Model, Survey Survey) Read(
        string path, Action<IEnumerable<string>>? reads = null, Action<string>? warn = null)
    {
        var file = TomlTable.Read(path);
        var top = Checked(file, TopKeys, "layer", "polygon", "survey");
        reads?.Invoke(top.Inputs());
        var grid = top.Find(Grid) is not { } gridded ? null
            : SegyVelocities.Recognises(gridded) ? SegyVelocities.ReadModel(gridded, warn)
            : ModelFile.Read(gridded);
        if (grid is { Frame.Geometry: not Geometry.Profile, IsLaterallyUniform: false })
            throw top.Error(Grid, "The model is three-dimensional.", "Give a profile or a 1-D model.");
        if (grid is null && file.Tables("layer").Count == 0)
            throw new InputException("The model has no layers.", "Add a [[layer]] with a velocity, or name a grid.", path);
        if (file.Tables("survey") is not [var survey])
            throw new InputException(
                "The file must have one survey.", "Add a [survey] with sources, frequency and duration.", path);

        var model = new AcousticModel(
            [
                .. file.Tables("layer").Select(
                    (table, k) => Layer(Checked(table, LayerKeys), k, isBackground: k == 0 && grid is null)),
                .. file.Tables("polygon").Select((table, k) => Polygon(Checked(table, PolygonKeys), k)),
            ],
            grid)
        { FreeSurface = top.Get(FreeSurface) ? 0 : null };
        return (model, SurveyOf(Checked(survey, SurveyKeys), model));
    }

    private static Setting<Quantity> Length(string name, string description) =>
        Setting.Quantity(name, description, Dimension.Length)
            .Where(length => Math.Abs(length.ToSi(Unit.Metre)) < Body.Far / 2, "within 5000km of zero");

    private static SettingValues Checked(TomlTable table, IReadOnlyList<Setting> keys, params string[] tables)
    {
        var values = table.Bind(keys, tables);
        values.Check();
        return values;
    }

    private static Material MaterialOf(SettingValues keys) =>
        Material.Typical(keys.AllSi(Velocity)[0]) is var typical && keys.Si(Density) is { } density
            ? typical with { Density = density }
            : typical;

    private static Body Layer(SettingValues keys, int index, bool isBackground)
    {
        if (isBackground && keys.AllSi(Top) is not ([] or [0]))
            throw keys.Error(Top, "The first layer fills all that lies above the others.", "Leave its top out.");
        var top = isBackground ? [(0, -Body.Far)] : keys.AllSi(Top) switch
        {
            [] => throw keys.Missing(Top),
            [var depth] => [(0, depth)],
            _ => Corners(keys, Top, least: 1),
        };
        return top.Zip(top.Skip(1)).Any(pair => pair.First.X > pair.Second.X)
            ? throw keys.Error(
                Top, "Its points go back along the line.", "List them from left to right, and make an overhang a polygon.")
            : Body.Below(keys.Find(Name) ?? $"layer {index + 1}", MaterialOf(keys), top);
    }

    private static Body Polygon(SettingValues keys, int index) =>
        new(keys.Find(Name) ?? $"polygon {index + 1}", MaterialOf(keys), Corners(keys, Points, least: 3));

    private static (double X, double Z)[] Corners(SettingValues keys, Setting<Quantity> setting, int least) =>
        keys.AllSi(setting) is var values && values.Length % 2 == 0 && values.Length >= 2 * least
            ? [.. values.Chunk(2).Select(pair => (pair[0], pair[1]))]
            : throw keys.Error(setting, $"There must be at least {least} points, each with an x and a depth.",
                "Write them as in [[0, 200], [800, 250], [800, 400]].");

    private static Survey SurveyOf(SettingValues keys, AcousticModel model)
    {
        if (keys.Has(Receivers) && keys.Has(Offsets))
            throw keys.Error(Offsets, "It contradicts receivers.", "Give one of the two.");
        double[] sources = Positions(keys, Sources), spread = Positions(keys, keys.Has(Receivers) ? Receivers : Offsets);
        if ((long)sources.Length * spread.Length > 100 * MostPositions)
            throw keys.Error(Sources, "The survey has over ten million traces.", "Check the steps and their units.");

        var wavelet = new Wavelet(keys.Get(Shape), keys.AllSi(Frequency)[0]);
        double interval = keys.Si(Interval) ?? Nice.Below(0.3 / wavelet.Highest), duration = keys.AllSi(Duration)[0];
        if (interval > 0.25 / wavelet.Frequency)
            throw keys.Error(
                Interval, "The pulse would have fewer than four samples to a period.", "Shorten it, or lower the frequency.");
        if (duration * wavelet.Frequency is < 1 or > MostPeriods)
            throw keys.Error(
                Duration,
                $"It is {Numbers.Short(duration * wavelet.Frequency)} periods of the pulse, and must be 1 to {MostPeriods}.",
                "Give it and the frequency with their units, as in \"800ms\" and \"30Hz\".");
        if (duration / interval is < 2 or >= MostSamples)
            throw keys.Error(Duration, $"A trace must have from 3 to {MostSamples} samples.",
                "Check it and the sample interval, and their units.");

        double depth = keys.Si(SourceDepth) ?? (model.FreeSurface is null ? 0
            : Nice.Digits(model.At(sources[0], 0).Velocity / wavelet.Frequency / 8));
        return new(
            [.. sources.Select(x => new Shot(x, keys.Has(Receivers) ? spread : [.. spread.Select(offset => x + offset)]))],
            wavelet, duration, interval)
        {
            SourceDepth = depth,
            ReceiverDepth = keys.Si(ReceiverDepth) ?? depth,
            Aperture = keys.Si(Aperture),
        };
    }

    private static double[] Positions(SettingValues keys, Setting<Quantity> setting) => keys.AllSi(setting) switch
    {
        [] => [0],
        [var only] => [only],
        [var first, var last, var step] when (last - first) / step is >= 0 and < MostPositions =>
            [.. Enumerable.Range(0, (int)((last - first) / step + 1e-6) + 1).Select(k => first + k * step)],
        _ => throw keys.Error(
            setting, $"It must be one position, or a first, a last and a step that give up to {MostPositions}.",
            "Write it as in [\"0m\", \"1000m\", \"10m\"]."),
    };
}
