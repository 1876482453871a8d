namespace Terrane.Cli;

internal sealed class ConvertCommand(Catalogue catalogue) : ICommand
{
    private static readonly Setting<string> Inputs =
        Setting.Inputs("in", "The file to convert, or several of one kind to merge.");

    private readonly KnownKinds kinds = new(catalogue);

    public string Path => "convert";

    public string Description => "Convert between formats, by the extension of the output.";

    public string Example => "terrane convert out/model.nc model.vtk";

    public IEnumerable<Setting> Options => [Inputs, .. kinds.All.SelectMany(OptionsOf)];

    public Output Output { get; } = new()
    {
        Setting = Output.Option("OUT", "The file to write.") with { Alias = null, IsArgument = true },
    };

    public void Run(Invocation run)
    {
        var (kind, paths) = kinds.OneKind(run.Settings, Inputs, OptionsOf);
        run.Summary["kind"] = kind.Name;
        run.Summary["output"] = run.FinalPath;
        kind.Convert(paths, run);
    }

    private static IEnumerable<Setting> OptionsOf(IFileKind kind) => [.. kind.ReadOptions, .. kind.ConvertOptions];
}
