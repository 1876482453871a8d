using System.Text;

namespace Terrane.Cli;

/// <summary>Writes the study file of a results folder. Paths inside the folder are relative to it, and others are full.</summary>
internal sealed class StudyWriter
{
    private readonly StringBuilder text = new("# Every setting of this run. To repeat it: terrane run study.toml -o DIR\n");
    private readonly Provenance provenance;
    private readonly List<string> defaults = [];
    private int runs;

    private StudyWriter(Provenance provenance) => this.provenance = provenance;

    public static string Text(Job job, Provenance provenance)
    {
        var writer = new StudyWriter(provenance);
        writer.Job(job, ".", "");
        return writer.Close([
            .. job.Settings.ChosenNames,
            .. from tables in job.Settings.Declared.OfType<TableSetting>()
               from table in job.Settings.Tables(tables).Index()
               from name in table.Item.ChosenNames
               select Provenance.TablePrefix(tables, table.Index) + name,
        ]);
    }

    /// <summary>The study of a chain, whose jobs wrote to the given places inside its folder.</summary>
    public static string Text(IEnumerable<(Job Job, string Output)> chain, Provenance provenance)
    {
        var writer = new StudyWriter(provenance);
        writer.Line($"{Output.Name} = \".\"");
        foreach (var (job, output) in chain)
        {
            writer.Line($"\n[[{Study.RunKey}]]");
            writer.Job(job, output, Study.RunKey + ".");
        }

        return writer.Close([]);
    }

    /// <summary>A TOML string.</summary>
    public static string Quoted(string value) => '"' + string.Concat(value.Select(letter =>
        letter is '"' or '\\' ? $"\\{letter}" : char.IsControl(letter) ? $"\\u{(int)letter:X4}" : letter.ToString())) + '"';

    private static string List(IEnumerable<string> items) =>
        string.Join(", ", items) is { Length: < 100 } line ? $"[{line}]" : $"[\n  {string.Join(",\n  ", items)},\n]";

    private void Job(Job job, string output, string prefix)
    {
        Line($"{Study.CommandKey} = {Quoted(job.Command.Path)}");
        Line($"{Output.Name} = {Quoted(output)}");
        Settings(job.Settings, prefix);
        defaults.AddRange(job.Settings.Declared
            .Where(setting => SharedOptions.ShapesResult(setting) && setting.Default is not null && !job.Settings.Has(setting))
            .Select(setting => Provenance.DefaultKey(runs, setting)));
        runs++;
    }

    private void Settings(SettingValues values, string prefix)
    {
        foreach (var setting in values.Declared.Where(SharedOptions.ShapesResult))
        {
            string[] items = [.. values.Resolved(setting).Select(item => Value(setting, item))];
            string remark = values.ChosenNames.Contains(setting.Name) ? "  # chosen from the data" : "";
            if (items.Length > 0)
                Line($"{setting.Name} = {(setting.IsRepeatable ? List(items) : items[^1])}{remark}");
        }

        foreach (var tables in values.Declared.OfType<TableSetting>())
        {
            foreach (var table in values.Tables(tables))
            {
                Line($"\n[[{prefix}{tables.Name}]]");
                Settings(table, $"{prefix}{tables.Name}.");
            }
        }
    }

    private string Value(Setting setting, string item) => setting switch
    {
        Setting<bool> or Setting<int> => item,
        // TOML's integers stop at 64 bits.
        Setting<double> => item.Length > 15 && !item.AsSpan().ContainsAny('.', 'E') ? item + ".0" : item,
        { Path: PathRole.Input or PathRole.Output } => Quoted(Portable(item)),
        { Path: PathRole.InputOrText } when Path.Exists(item) => Quoted(Portable(item)),
        _ => Quoted(item),
    };

    private string Portable(string path) => FileNames.Inside(provenance.Folder, path) ?? Path.GetFullPath(path);

    private string Close(string[] chosen)
    {
        Line($"\n[{TomlTable.Own}]");
        Line($"version = {Quoted(App.Version)}");
        Line($"format_version = {TomlTable.Version}");
        Line($"folder = {Quoted(provenance.Folder)}");
        Line($"chosen = {List(chosen.Select(Quoted))}");
        Line($"defaults = {List(defaults.Select(Quoted))}");
        Line($"files = {List(provenance.Files.Select(Quoted))}");
        Line($"\n[{TomlTable.Own}.inputs]");
        foreach (var (file, hash) in provenance.Hashes)
            Line($"{Quoted(Portable(file))} = {Quoted(hash)}");
        return text.ToString();
    }

    private void Line(string line) => text.Append(line).Append('\n');
}
