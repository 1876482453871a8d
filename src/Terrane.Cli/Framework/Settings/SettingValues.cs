using Terrane.Numerics;

namespace Terrane.Cli;

/// <summary>The text given for one setting, and where it was given: in a study file, or else on the command line.</summary>
internal sealed record GivenValue(IReadOnlyList<string> Texts, string? File = null, int? Line = null);

/// <summary>The values of a command's settings, or of one table of a study file.</summary>
/// <param name="declared">The settings that may be given. Several may share a name, and then share its text.</param>
/// <param name="outer">For a table, the values that hold where the table is silent.</param>
internal sealed class SettingValues(IReadOnlyList<Setting> declared, SettingValues? outer = null)
{
    private readonly Dictionary<string, GivenValue> given = [];
    private readonly Dictionary<string, IReadOnlyList<string>> chosen = [];
    private readonly Dictionary<string, List<SettingValues>> tables = [];

    /// <summary>One setting of each name.</summary>
    public IEnumerable<Setting> Declared => declared.DistinctBy(setting => setting.Name);

    /// <summary>The study file that these came from, if any.</summary>
    public string? File { get; init; }

    /// <summary>The line at which their table begins.</summary>
    public int? Line { get; init; }

    /// <summary>The names of the settings that the command chose from the data.</summary>
    public IEnumerable<string> ChosenNames => chosen.Keys;

    /// <summary>Whether the user gave it.</summary>
    public bool Has(Setting setting) => Given(setting) is not null || tables.ContainsKey(setting.Name);

    /// <summary>The value given, or the default.</summary>
    /// <exception cref="InputException">There is neither.</exception>
    public T Get<T>(Setting<T> setting)
        where T : notnull => All(setting) is [.., var last] ? last : throw Missing(setting);

    /// <summary>Every value of a list or a repeatable setting; empty if there is none and no default.</summary>
    public IReadOnlyList<T> All<T>(Setting<T> setting)
        where T : notnull => [.. Texts(setting).Select(text => Placed(setting, () => setting.Parse(text)))];

    /// <summary>The files that an input stands for, with each folder replaced by the readable files in it.</summary>
    public IReadOnlyList<string> Files(Setting<string> inputs, Func<string, bool> readable) =>
        [.. All(inputs).SelectMany(path => InputPaths.FilesOf(path, readable)).Distinct()];

    /// <summary>The tables of a study file. A key that a table lacks has the value that the whole run has.</summary>
    public IReadOnlyList<SettingValues> Tables(TableSetting setting) => tables.GetValueOrDefault(setting.Name) ?? [];

    /// <summary>A complaint about a setting, naming it as the user did, with the file and line if it came from a study.</summary>
    public InputException Error(Setting setting, string cause, string remedy) => Given(setting) is { File: { } file } value
        ? new($"{setting.Name}: {cause}", remedy, file, value.Line)
        : new($"{setting.Label}: {cause}", remedy);

    public GivenValue? Given(Setting setting) => given.GetValueOrDefault(setting.Name) ?? outer?.Given(setting);

    /// <summary>
    /// The texts that a study file should hold for a setting: given, chosen or default. A table holds only its own.
    /// </summary>
    public IReadOnlyList<string> Resolved(Setting setting) =>
        chosen.GetValueOrDefault(setting.Name)
        ?? (outer is null || given.ContainsKey(setting.Name) ? [.. Texts(setting).Select(setting.Canonical)] : []);

    public void Set(Setting setting, GivenValue value) => given[setting.Name] = value;

    /// <summary>Treats a value as not given, if it is the default.</summary>
    public void ForgetDefault(Setting setting)
    {
        var stored = Resolved(setting);
        if (given.Remove(setting.Name, out var value) && !Resolved(setting).SequenceEqual(stored))
            given[setting.Name] = value;
    }

    public void Choose(Setting setting, IReadOnlyList<string> texts) => chosen[setting.Name] = texts;

    /// <summary>Writes what was chosen from the data, here and in the tables.</summary>
    public void WriteChoices(BinaryWriter writer)
    {
        writer.WriteMany(chosen, choice => writer.WriteMany([choice.Key, .. choice.Value], writer.Write));
        foreach (var table in tables.OrderBy(kind => kind.Key, StringComparer.Ordinal).SelectMany(kind => kind.Value))
            table.WriteChoices(writer);
    }

    /// <summary>Takes the choices that a run with these same settings wrote.</summary>
    public void ReadChoices(BinaryReader reader)
    {
        foreach (string[] choice in reader.ReadMany(list => list.ReadMany(texts => texts.ReadString())))
            chosen[choice[0]] = choice[1..];
        foreach (var table in tables.OrderBy(kind => kind.Key, StringComparer.Ordinal).SelectMany(kind => kind.Value))
            table.ReadChoices(reader);
    }

    public void AddTable(TableSetting setting, SettingValues table)
    {
        tables.TryAdd(setting.Name, []);
        tables[setting.Name].Add(table);
    }

    /// <summary>Replaces each input path, here and in the tables.</summary>
    public void MapInputs(Func<Setting, string, IEnumerable<string>> map)
    {
        foreach (var setting in Declared.Where(setting => setting.Path is PathRole.Input or PathRole.InputOrText))
        {
            if (given.TryGetValue(setting.Name, out var value))
                given[setting.Name] = value with { Texts = [.. value.Texts.SelectMany(text => map(setting, text))] };
        }

        foreach (var table in tables.Values.SelectMany(list => list))
            table.MapInputs(map);
    }

    /// <summary>The files and folders that are read.</summary>
    public IReadOnlyList<string> Inputs() =>
    [
        .. Declared.Where(setting => setting.Path is PathRole.Input or PathRole.InputOrText)
            .SelectMany(Texts).Where(Path.Exists)
            .Concat(tables.Values.SelectMany(list => list).SelectMany(table => table.Inputs()))
            .Distinct(),
    ];

    /// <summary>Expands patterns, and finds every fault that can be found before the work starts.</summary>
    public void Check()
    {
        MapInputs((setting, text) => setting.Path == PathRole.Input ? InputPaths.Matching(text) : [text]);
        CheckValues();
    }

    /// <summary>Finds the faults that do not depend on what files exist.</summary>
    public void CheckValues()
    {
        foreach (var namesakes in declared.GroupBy(setting => setting.Name))
        {
            // Which of several namesakes applies is not known yet, so each is checked when it is read.
            if (namesakes.Distinct().ToArray() is not [var setting])
                continue;

            var texts = Texts(setting);
            if (texts.Count == 0 && setting.IsRequired)
                throw Missing(setting);
            if (texts.Count > 1 && !setting.IsRepeatable)
                throw Error(setting, $"It has {texts.Count} values, but takes one.", "Give just one.");
            foreach (string text in texts)
                Placed(setting, () => setting.Canonical(text));
        }

        foreach (var table in tables.Values.SelectMany(list => list))
            table.CheckValues();
    }

    public InputException Missing(Setting setting) => File is null
        ? new($"{setting.Alias ?? setting.Label} is missing.", $"Give it: {Uncapitalised(setting.Description)}")
        : new($"The key '{setting.Name}' is missing.", $"Add it: {Uncapitalised(setting.Description)}", File, Line);

    private static string Uncapitalised(string sentence) =>
        sentence is [var first, >= 'a' or ' ', ..] ? char.ToLowerInvariant(first) + sentence[1..] : sentence;

    private IReadOnlyList<string> Texts(Setting setting)
    {
        var texts = Given(setting)?.Texts ?? (setting.Default is { } text ? [text] : []);
        return setting.SplitsAtCommas ? [.. texts.SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries))] : texts;
    }

    private T Placed<T>(Setting setting, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException error) when (error.File is null)
        {
            throw Error(setting, error.Cause, error.Remedy);
        }
    }
}

/// <summary>Reads a setting that may have no value. Value types and reference types each need their own method.</summary>
internal static class OptionalValues
{
    /// <summary>The value given, or the default, or null.</summary>
    public static T? Find<T>(this SettingValues values, Setting<T> setting)
        where T : struct => values.All(setting) is [.., var last] ? last : null;
}

/// <inheritdoc cref="OptionalValues"/>
internal static class OptionalReferences
{
    /// <summary>The value given, or the default, or null.</summary>
    public static T? Find<T>(this SettingValues values, Setting<T> setting)
        where T : class => values.All(setting) is [.., var last] ? last : null;
}
