using Terrane.Earth;
using Terrane.Tomography;
using Terrane.Traveltimes;

namespace Terrane.Cli;

/// <summary>The options of the <c>tomo</c> commands. <see cref="TomoSettings"/> turns them into the library's settings.</summary>
internal static class TomoOptions
{
    public static readonly Setting<string> Model = Setting.FileOrText(
        "model", "The starting model: 1-D, layers, a grid, ak135 or prem; by default a 1-D one fitted to the picks.", "FILE");

    public static readonly Setting<string> Topography = Setting.File(
        "topography", "The land surface or the seafloor; by default the model's own, or through the sources and receivers.");

    public static readonly Setting<string> Reflector = Setting.File(
        "reflector", "Depths of a boundary or floating reflector to start from. Give several from the top down.").Repeatable();

    public static readonly Setting<string> ReflectorTimes = Setting.File(
        "reflector-times", "The same as two-way times (x_m, twt_s), turned into depths through the starting model.").Repeatable();

    public static readonly Setting<string> SourcesOn =
        Setting.Choice("sources-on", "Put the sources on the seafloor, whatever depths the picks give.", "seafloor");

    public static readonly Setting<string> ReceiversOn =
        Setting.Choice("receivers-on", "Put the receivers on the seafloor, whatever depths the picks give.", "seafloor");

    public static readonly Setting<Quantity> WaterVelocity = Speed(
        "water-velocity", "Cover the ground below the datum with water of this velocity; at sea it is 1500m/s by default.");

    public static readonly Setting<string> Geometry = Setting.Choice(
        "geometry", "A profile or a volume; by default a profile if the survey is nearly a straight line.", "2d", "3d");

    public static readonly Setting<Quantity> Region = Setting.Quantity(
        "region", "The model's sides: x1,x2[,y1,y2] or south,north,west,east; by default round the survey.",
        Dimension.Length, Dimension.Angle).List();

    public static readonly Setting<Assignment> Phase = Setting.Custom(
        "phase", "What a phase code means: first, turn:K, turn:J-K, reflect:K, head:K, float:N, or Pg, PiP, PmP, Pn. "
        + "Other codes are then left out.", "CODE=MEANING", text => Assignment.Parse(text, "5=turn:4-7")).Repeatable();

    public static readonly Setting<Wave> Wave =
        Setting.Choice<Wave>("wave", "The wave of picks whose phase does not say.").WithDefault(Earth.Wave.P);

    public static readonly Setting<EikonalMethod> Solver =
        Setting.Choice<EikonalMethod>("solver", "The eikonal solver.").WithDefault(EikonalMethod.Sweeping);

    public static readonly Setting<ErrorModel> Error = Setting.Custom(
        "error", "Fit the picks to within this error, as in 0.6ms or 1ms+2%; by default their noise is estimated.",
        "TIME[+N%]", ErrorModel.Parse);

    public static readonly Setting<Assignment> Weight = Setting.Custom(
        "weight", "A factor on the weight of a phase code, or of all local or teleseismic picks.",
        "CODE=FACTOR", ParseWeight).Repeatable();

    public static readonly Setting<Quantity> Thin =
        Length("thin", "Keep only picks that are this far apart in each gather and phase.");

    public static readonly Setting<bool> KeepOutliers = Setting.Flag("keep-outliers", "Give outliers their full weight.");

    public static readonly Setting<TomographyMethod> Method = Setting
        .Choice<TomographyMethod>("method", "The update rule.").WithDefault(TomographyMethod.Regularised) with
    {
        Placeholder = "regularised|backprojection|subspace",
        Choices = ["regularised", "backprojection", "subspace"],
        Format = method => method.ToString().ToLowerInvariant(),
    };

    public static readonly Setting<int> Iterations = Setting.Integer(
        "iterations",
        "The most model updates; by default 30, or 60 for back-projection. 0 keeps the start, as for picks with no times.")
            .AtLeast(0);

    public static readonly Setting<double> TargetChi2 = Setting.Number(
        "target-chi2", "Take the errors as stated, and bring the mean of (residual / error)² to this.").Positive();

    public static readonly Setting<double> Smoothing = Setting.Number(
        "smoothing", "A fixed weight of roughness (λ, or η of the subspace method), in place of an estimate.").Positive();

    public static readonly Setting<double> Damping = Setting.Number(
        "damping", "The weight ε of damping toward the starting model.").AtLeast(0).WithDefault(0);

    public static readonly Setting<int> RoughnessOrder = Setting.Integer(
        "roughness-order", "First or second differences; by default as suits the method.").Within(1, 2);

    public static readonly Setting<RoughnessOf> RoughnessOf = Setting.Choice<RoughnessOf>(
        "roughness-of", "What is kept smooth: the whole model, its departure from a 1-D trend, or the change from the start; "
        + "by default as suits the method and geometry.");

    public static readonly Setting<double> VerticalWeight = Setting.Number(
        "vertical-weight", "Vertical smoothing relative to horizontal; by default estimated.").Positive();

    public static readonly Setting<double> BoundaryWeight = Setting.Number(
        "boundary-weight", "How stiff boundaries are: more puts more of the misfit into velocity.").Positive().WithDefault(1);

    public static readonly Setting<int> SubspaceDimension = Setting.Integer(
        "subspace-dimension", "The number of search directions of the subspace method.").Within(1, 500).WithDefault(20);

    public static readonly Setting<Quantity> Offsets = Length(
        "offsets", "The greatest offset of each pass of back-projection; a last pass takes all the picks.", Dimension.Angle)
        .List();

    public static readonly Setting<Quantity> Smoothers = Length(
        "smoothers", "The widths of back-projection's moving block in each pass; by default from a third of the model down.",
        Dimension.Angle).List();

    public static readonly Setting<int> Repeats = Setting.Integer(
        "repeats", "The updates of back-projection at each width; by default up to 3, while they gain.").Within(1, 1000);

    public static readonly Setting<Quantity> MinVelocity =
        Speed("min-velocity", "The least velocity allowed; by default far below the starting model's.");

    public static readonly Setting<Quantity> MaxVelocity =
        Speed("max-velocity", "The greatest velocity allowed; by default above any rock's at these depths.");

    public static readonly Setting<Quantity> Spacing =
        Length("spacing", "The horizontal spacing of the model's nodes; by default from the survey's density.", Dimension.Angle);

    public static readonly Setting<Quantity> DepthSpacing =
        Length("depth-spacing", "The vertical spacing of the nodes at the top; by default from the model's depth.");

    public static readonly Setting<Quantity> DeepSpacing =
        Length("deep-spacing", "Their vertical spacing at the bottom; by default --depth-spacing if given, or else coarser.");

    public static readonly Setting<int> Nodes = Setting.Integer(
        "nodes", "Node counts in place of spacings: along x (or longitude), y and depth; x and depth on a profile.")
        .Within(2, 100_000).List();

    public static readonly Setting<Quantity> MaxDepth =
        Length("max-depth", "How far the model reaches below the lowest ground; by default a little below the rays.");

    public static readonly Setting<Quantity> PropagationSpacing = Length(
        "propagation-spacing", "The horizontal spacing on which times are computed; by default from the nodes'.",
        Dimension.Angle);

    public static readonly Setting<Quantity> PropagationDepthSpacing =
        Length("propagation-depth-spacing", "The vertical spacing on which times are computed; by default from the nodes'.");

    public static readonly Setting<int> HoldLayers = Numbered("hold-layers", "Layers whose velocities stay as they start");

    public static readonly Setting<int> HoldBoundaries = Numbered("hold-boundaries", "Layers whose bases stay where they start");

    public static readonly Setting<int> HoldReflectors =
        Numbered("hold-reflectors", "Floating reflectors that stay where they start");

    public static readonly Setting<bool> SourceTerms =
        Setting.Flag("source-terms", "Solve for a delay at each source even if the noise is not estimated.");

    public static readonly Setting<bool> StationTerms =
        Setting.Flag("station-terms", "Solve for a delay at each station even if the noise is not estimated.");

    public static readonly Setting<bool> NoDelays =
        Setting.Flag("no-delays", "Solve for no delays but those of --source-terms and --station-terms.");

    public static readonly Setting<bool> NoRange = Setting.Flag("no-range", "Skip the 90% range, which saves time.");

    public static readonly Setting<bool> Relocate =
        Setting.Flag("relocate", "Solve for the hypocentres and origin times of local earthquakes.");

    /// <summary>What places the picks and names their paths, which forward times need too.</summary>
    public static IReadOnlyList<Setting> OfSurvey { get; } =
        [Topography, Reflector, ReflectorTimes, SourcesOn, ReceiversOn, WaterVelocity, Geometry, Region, Phase, Wave, Solver];

    /// <summary>What one stage of an inversion may set.</summary>
    public static IReadOnlyList<Setting> OfStage { get; } =
    [
        Error, .. OfSurvey, Weight, Thin, KeepOutliers,
        Method, Iterations, TargetChi2, Smoothing, Damping, RoughnessOrder, RoughnessOf, VerticalWeight, BoundaryWeight,
        SubspaceDimension, Offsets, Smoothers, Repeats, MinVelocity, MaxVelocity,
        Spacing, DepthSpacing, DeepSpacing, Nodes, MaxDepth, PropagationSpacing, PropagationDepthSpacing,
        HoldLayers, HoldBoundaries, HoldReflectors, SourceTerms, StationTerms, NoDelays, Relocate, NoRange,
    ];

    public static TableSetting Stage { get; } =
        Setting.Tables("stage", "Inversions to run in turn, each from the model of the one before.", OfStage);

    private static Setting<Quantity> Length(string name, string description, params Dimension[] others) =>
        Setting.Quantity(name, description, [Dimension.Length, .. others]).Positive();

    private static Setting<Quantity> Speed(string name, string description) =>
        Setting.Quantity(name, description, Dimension.Velocity).Positive();

    private static Setting<int> Numbered(string name, string what) =>
        Setting.Integer(name, $"{what}, counted from 1 at the top.").AtLeast(1).List();

    private static Assignment ParseWeight(string text)
    {
        var weight = Assignment.Parse(text, "PmP=2");
        return Quantity.Parse(weight.Value).Number >= 0
            ? weight
            : throw new InputException($"'{text}' has a negative weight.", "Give zero or more.");
    }
}
