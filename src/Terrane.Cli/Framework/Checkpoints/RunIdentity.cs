using Terrane.Numerics;

namespace Terrane.Cli;

/// <summary>Everything that a result depends on. Paths are relative to the output, so the two may move together.</summary>
/// <param name="Version">The Terrane that began the run.</param>
/// <param name="Settings">The command, and each setting that the user gave.</param>
/// <param name="Hashes">The hash of each input.</param>
internal sealed record RunIdentity(
    string Version, IReadOnlyDictionary<string, string> Settings, IReadOnlyDictionary<string, string> Hashes)
{
    public static Packing<RunIdentity> Packing { get; } = new(
        (writer, identity) =>
        {
            writer.Write(identity.Version);
            foreach (var pairs in new[] { identity.Settings, identity.Hashes })
                writer.WriteMany(pairs, pair => writer.WriteMany([pair.Key, pair.Value], writer.Write));
        },
        reader => new(reader.ReadString(), ReadPairs(reader), ReadPairs(reader)));

    /// <summary>The settings of a job that has yet to choose any from the data.</summary>
    public static Dictionary<string, string> SettingsOf(Job job, string output)
    {
        Dictionary<string, string> found = new() { [Study.CommandKey] = job.Command.Path };
        void Add(SettingValues values, string prefix)
        {
            foreach (var setting in values.Declared.Where(SharedOptions.ShapesResult))
            {
                string Portable(string text) =>
                    setting.Path != PathRole.None && Path.Exists(text) ? Relative(output, text) : text;
                foreach (var (index, table) in setting is TableSetting tables ? values.Tables(tables).Index() : [])
                    Add(table, $"{prefix}{setting.Name} {index + 1}: ");
                if (setting is not TableSetting && values.Resolved(setting) is [_, ..] texts && values.Has(setting))
                    found[prefix + setting.Name] = string.Join('\n', texts.Select(Portable));
            }
        }

        Add(job.Settings, "");
        return found;
    }

    public static string Relative(string output, string path) =>
        Path.GetRelativePath(output, path).Replace(Path.DirectorySeparatorChar, '/');

    /// <summary>The first thing that is not as it was, as a phrase; null if nothing has changed.</summary>
    /// <param name="now">The run that would go on with this one.</param>
    /// <param name="output">Where both write.</param>
    public string? Change(RunIdentity now, string output)
    {
        string? setting = Settings.Keys.Union(now.Settings.Keys)
            .FirstOrDefault(name => Settings.GetValueOrDefault(name) != now.Settings.GetValueOrDefault(name));

        // Files that other files name are only found as the run goes on, so the earlier list is the longer.
        string HashNow(string name) => now.Hashes.GetValueOrDefault(name) ?? InputHashes.Of(Path.GetFullPath(name, output));
        string? changed = setting ?? Hashes.Keys.Union(now.Hashes.Keys)
            .Where(name => Hashes.GetValueOrDefault(name) != HashNow(name))
            .Select(name => FileNames.Shown(Path.GetFullPath(name, output))).FirstOrDefault();
        return changed is null ? null : $"{changed} has changed";
    }

    private static Dictionary<string, string> ReadPairs(BinaryReader reader) =>
        reader.ReadMany(pairs => pairs.ReadMany(texts => texts.ReadString())).ToDictionary(pair => pair[0], pair => pair[1]);
}
