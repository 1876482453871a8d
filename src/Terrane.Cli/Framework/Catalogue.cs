namespace Terrane.Cli;

/// <summary>Finds the commands, file kinds and examples, so that adding one needs a new file and nothing else.</summary>
/// <param name="extra">Types from outside this assembly to offer as well.</param>
internal sealed class Catalogue(params Type[] extra)
{
    private static readonly Type[] Own = typeof(Catalogue).Assembly.GetTypes();

    private IReadOnlyList<ICommand>? commands;

    public IReadOnlyList<ICommand> Commands =>
        commands ??= [.. All<ICommand>().OrderBy(command => command.Path, StringComparer.Ordinal)];

    /// <summary>
    /// A new instance of each class that implements <typeparamref name="T"/>. Its constructor may take the catalogue.
    /// </summary>
    public IReadOnlyList<T> All<T>() =>
    [
        .. Own.Concat(extra)
            .Where(type => type is { IsClass: true, IsAbstract: false } && type.IsAssignableTo(typeof(T)))
            .OrderBy(type => type.Name, StringComparer.Ordinal)
            .Select(type => (T)(type.GetConstructor([typeof(Catalogue)])?.Invoke([this]) ?? Activator.CreateInstance(type)!)),
    ];
}
