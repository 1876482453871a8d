namespace Terrane.Cli;

/// <summary>Reads a TOML table as settings. A key that is not declared is an error.</summary>
internal static class TomlBinding
{
    /// <summary>The table's values, with paths taken from the folder of its file. Call Check on them before use.</summary>
    /// <param name="table">A table of a study, flow or model file.</param>
    /// <param name="declared">The keys that it may have.</param>
    /// <param name="readElsewhere">Further keys, which the caller reads itself, such as <c>op</c>.</param>
    public static SettingValues Bind(this TomlTable table, IReadOnlyList<Setting> declared, params string[] readElsewhere) =>
        Bind(table, declared, readElsewhere, null);

    private static SettingValues Bind(
        TomlTable table, IReadOnlyList<Setting> declared, string[] readElsewhere, SettingValues? outer)
    {
        var values = new SettingValues(declared, outer) { File = table.File, Line = table.Line };
        string folder = Path.GetDirectoryName(Path.GetFullPath(table.File))!;
        HashSet<string> seen = [];
        foreach (var entry in table.Entries.Where(entry => !readElsewhere.Contains(entry.Name)))
        {
            InputException Fault(string cause, string remedy) => new(cause, remedy, table.File, entry.Line);
            string[] names = [.. declared.Select(setting => setting.Name).Concat(readElsewhere).Distinct()];
            var setting = declared.FirstOrDefault(setting => setting.Name.Replace('_', '-') == entry.Name) ?? throw Fault(
                $"There is no key '{entry.Key}' here.",
                Spelling.Suggest(entry.Name, names, $"The keys are {string.Join(", ", names)}."));
            if (!seen.Add(entry.Name))
                throw Fault($"'{entry.Key}' is given twice.", "Remove one.");

            if (setting is TableSetting tables)
            {
                foreach (var inner in table.Tables(entry.Name))
                    values.AddTable(tables, Bind(inner, tables.Keys, [], values));
            }
            else if (entry.Tables.Count > 0)
                throw Fault($"'{entry.Key}' is a value, not a table.", $"Write {setting.Name} = ... instead.");
            else if (setting.Path != PathRole.None && entry.Texts.Any(text => text.Any(char.IsControl) && !Exists(text, folder)))
                throw Fault(
                    $"The path of '{entry.Key}' holds a control character, as \\t or \\n becomes in double quotes.",
                    "Put a Windows path in single quotes.");
            else
                values.Set(setting, new([.. entry.Texts.Select(text => Locate(setting, text, folder))], table.File, entry.Line));
        }

        return values;
    }

    private static bool Exists(string text, string folder) => Path.Exists(Path.Combine(folder, text));

    /// <summary>A path that was written on Windows is understood everywhere.</summary>
    private static string Locate(Setting setting, string text, string folder)
    {
        if (setting.Path == PathRole.None || text.Length == 0)
            return text;
        string path = Path.GetFullPath(Exists(text, folder) ? text : text.Replace('\\', '/'), folder);
        return setting.Path == PathRole.InputOrText && !Path.Exists(path) ? text : path;
    }
}
