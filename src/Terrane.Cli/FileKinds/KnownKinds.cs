using Terrane.Formats;

namespace Terrane.Cli;

/// <summary>Matches files to the kinds that read them.</summary>
internal sealed class KnownKinds(Catalogue catalogue)
{
    public IReadOnlyList<IFileKind> All => field ??= [.. catalogue.All<IFileKind>().OrderBy(kind => kind.Order)];

    private string Names => string.Join(", ", All.Select(kind => kind.Name));

    /// <summary>
    /// Each file with its kind. A folder that no kind takes whole stands for the files in it that some kind does.
    /// </summary>
    public IReadOnlyList<(string Path, IFileKind Kind)> Identify(IEnumerable<string> paths)
    {
        Dictionary<string, IFileKind?> found = [];
        IFileKind? KindOf(string path) =>
            found.TryGetValue(path, out var known) ? known : found[path] = Recognised(path);

        bool IsKnown(string path) => KindOf(path) is not null;
        var files = paths.SelectMany(path => IsKnown(path) ? [path] : InputPaths.FilesOf(path, IsKnown));
        return [.. files.Select(path => (path, KindOf(path) ?? throw Unknown(path)))];
    }

    /// <summary>The one kind of all the files. Options that were given but belong to other kinds are refused.</summary>
    public (IFileKind Kind, IReadOnlyList<string> Paths) OneKind(
        SettingValues settings, Setting<string> inputs, Func<IFileKind, IEnumerable<Setting>> optionsOf,
        params IEnumerable<Setting> more)
    {
        var files = Identify(settings.All(inputs));
        var kind = files[0].Kind;
        if (files.FirstOrDefault(file => file.Kind != kind) is { Path: not null } other)
        {
            throw new InputException(
                $"This holds {other.Kind.Name}, but {files[0].Path} holds {kind.Name}.", "Give files of one kind.", other.Path);
        }

        var foreign = All.SelectMany(optionsOf).Concat(more)
            .ExceptBy(optionsOf(kind).Select(own => own.Name), option => option.Name);
        if (foreign.FirstOrDefault(settings.Has) is { } unused)
            throw settings.Error(unused, $"It does not apply to {kind.Name}.", "Leave it out.");
        return (kind, [.. files.Select(file => file.Path)]);
    }

    /// <summary>The kinds that are asked last take almost any rows of numbers, which many foreign formats have.</summary>
    private IFileKind? Recognised(string path) => All.FirstOrDefault(kind => kind.Recognises(path)) is var found
        && found is { Order: >= 100 } && ForeignFormat.Of(path) is not null
            ? null
            : found ?? All.FirstOrDefault(kind => kind.TakesLeftOver(path));

    private InputException Unknown(string path) => Unrecognised.Explain(path, $"Terrane reads {Names}.");
}
