using Terrane.Reports;

namespace Terrane.Cli;

internal sealed class PlotCommand(Catalogue catalogue) : ICommand
{
    private static readonly Setting<string> Files = Setting.Inputs("file", "A data or model file, or several of one kind.");
    private static readonly Setting<string> Title = Setting.Text("title", "A title over the figure.");

    private readonly KnownKinds kinds = new(catalogue);

    public string Path => "plot";

    public string Description => "Draw any data or model file.";

    public string Example => "terrane plot out/model.nc --depth 10km,20km -o slices.png";

    public IEnumerable<Setting> Options => [Files, .. SliceOptions.All, Title, .. kinds.All.SelectMany(OptionsOf)];

    public Output Output { get; } =
        Output.File("The figure, as PNG or SVG; by default the input's name with .png, here.", ".png", ".svg") with
        {
            Fallback = settings => System.IO.Path.GetFileNameWithoutExtension(
                System.IO.Path.TrimEndingDirectorySeparator(System.IO.Path.GetFullPath(settings.All(Files)[0]))) + ".png",
        };

    public void Run(Invocation run)
    {
        HouseStyle.WarmUp();
        var (kind, paths) = kinds.OneKind(run.Settings, Files, OptionsOf, SliceOptions.All);
        var figure = kind.Plot(paths, run);
        figure.Title = run.Settings.Find(Title) ?? figure.Title;
        bool isSvg = run.OutputFile.EndsWith(".svg", StringComparison.OrdinalIgnoreCase);
        File.WriteAllBytes(run.OutputFile, isSvg ? figure.ToSvg() : figure.ToPng());
        run.Summary["kind"] = kind.Name;
        run.Summary["output"] = run.FinalPath;
    }

    private static IEnumerable<Setting> OptionsOf(IFileKind kind) => [.. kind.ReadOptions, .. kind.PlotOptions];
}
