using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reports;
using Terrane.SurfaceWaves;

namespace Terrane.Cli;

/// <summary>Dispersion curves of a 1-D model, and their sensitivity kernels.</summary>
internal sealed class DispersionForwardCommand : ICommand
{
    private static readonly Setting<string> Model =
        Setting.FileOrText("model", "A table of layers or of depths, or ak135 or prem.", "MODEL").Argument();

    private static readonly Setting<WaveType> Waves =
        Setting.Choice<WaveType>("wave", "One wave type or both.").List().WithDefault(WaveType.Rayleigh);

    private static readonly Setting<int> Modes =
        Setting.Integer("modes", "Mode numbers; 0 is the fundamental.").Within(0, DispersionSolver.MaxMode).List().WithDefault(0);

    private static readonly Setting<Quantity> Periods =
        Setting.Quantity("periods", "Periods; by default 40 across the model's dispersive band.", Dimension.Time).Positive()
            .List();

    private static readonly Setting<Quantity> Frequencies =
        Setting.Quantity("frequencies", "Frequencies, in place of periods.", Dimension.Frequency).Positive().List();

    private static readonly Setting<bool> Spherical = Setting.Flag(
        "spherical", "A spherical Earth with gravity, not a flat one.");

    private static readonly Setting<bool> Attenuation =
        Setting.Flag("attenuation", "Correct the velocities for the dispersion that the model's Q causes.");

    private static readonly Setting<Quantity> ReferencePeriod = Setting.Quantity(
        "reference-period", "Where the model's velocities hold, for --attenuation; 1s unless given.", Dimension.Time).Positive();

    private static readonly Setting<bool> Kernels =
        Setting.Flag("kernels", "Also write each layer's sensitivities, to NAME-kernels.csv beside the output.");

    public string Path => "dispersion forward";

    public string Description => "Compute Rayleigh and Love phase and group velocities of a layered model.";

    public string Example => """
        terrane dispersion forward model.csv --wave rayleigh,love --modes 0,1,2 --periods 1,2,5 -o curves.csv
        terrane dispersion forward prem --spherical --attenuation --kernels -o prem.csv
        """;

    public IEnumerable<Setting> Options =>
        [Model, Waves, Modes, Periods, Frequencies, Spherical, Attenuation, ReferencePeriod, Kernels];

    public Output Output => Output.File("The curves to write: a table, or SURF96.", [".csv", ".tsv", .. Surf96File.Extensions]);

    public void Run(Invocation run)
    {
        var (model, length) = ReadModel(run);
        var settings = new DispersionSettings
        {
            Waves = run.Settings.All(Waves),
            Modes = run.Settings.All(Modes),
            Periods = PeriodsOf(run.Settings),
            Spherical = run.Settings.Get(Spherical),
            ReferencePeriod = run.Settings.Find(ReferencePeriod)?.ToSi(Unit.Second) ?? 1,
        };
        var result = DispersionForward.Run(model, settings, run.Context.Cancellation);
        run.Warn(result.Warnings);
        CurveFile.Write(run.OutputFile, new(result.Curves, length.PerSecond), run.Warn, run.Settings.Has(Frequencies));
        if (run.Settings.Get(Kernels))
        {
            string stem = System.IO.Path.GetFileNameWithoutExtension(run.FinalPath);
            string kernels = run.Product($"{stem}-kernels{(InputFile.Extension(run.FinalPath) == ".tsv" ? ".tsv" : ".csv")}");
            KernelTable.Of(model, result.Curves, settings.Physics, length).Write(kernels);
        }

        var phases = result.Curves.Where(curve => curve.Kind == VelocityKind.Phase).ToList();
        int found = phases.Sum(curve => curve.Points.Count), absent = phases.Count * result.Periods.Count - found;
        (run.Summary["layers"], run.Summary["periods"]) = (model.Length, result.Periods.Count);
        (run.Summary["points"], run.Summary["beyond_cutoff"]) = (found, absent);
        run.Report.KeyFigure(
            "Points", Numbers.Count(found), absent > 0 ? $"{Numbers.Count(absent)} more are beyond a cut-off" : null);
    }

    private static (ElasticLayer[] Layers, Unit Length) ReadModel(Invocation run)
    {
        string name = run.Settings.Get(Model);
        var (layers, length, isRadial) = !File.Exists(name) && RadialModel.Named(name) is { } builtIn
            ? new LayerTable(KnotModel.ToLayers(builtIn.Nodes), Unit.Kilometre, IsRadial: true)
            : LayerFile.Read(name, run.Warn);
        if (isRadial && !run.Settings.Get(Spherical))
            run.Warn("This is a model of a spherical Earth, but it is being treated as flat. Add --spherical.");

        bool hasQ = layers.Any(layer => layer.QMu > 0 || layer.QKappa > 0);
        bool corrects = run.Settings.Get(Attenuation) || run.Settings.Has(ReferencePeriod);
        if (corrects && !hasQ)
            throw run.Settings.Error(
                Attenuation, "The model has no quality factors.", "Add a column q_mu (or qs), and q_kappa if known.");
        if (hasQ && !corrects)
            run.Warn("The model's Q is not used. Add --attenuation to correct the velocities for it.");
        return (corrects ? layers : [.. layers.Select(layer => layer with { QMu = 0, QKappa = 0 })], length);
    }

    private static double[]? PeriodsOf(SettingValues settings) => (settings.All(Periods), settings.All(Frequencies)) switch
    {
        ([], []) => null,
        (var periods, []) => [.. periods.Select(period => period.ToSi(Unit.Second))],
        ([], var frequencies) => [.. frequencies.Select(frequency => 1 / frequency.ToSi(Unit.Hertz))],
        _ => throw settings.Error(Frequencies, "Periods are given too.", "Give one or the other."),
    };
}
