using Terrane.Formats;

namespace Terrane.Cli;

/// <summary>Says why no kind takes a file, which is far more often a fault in it than a format that is foreign.</summary>
internal static class Unrecognised
{
    /// <param name="path">The file.</param>
    /// <param name="kinds">A sentence that lists what is read.</param>
    public static InputException Explain(string path, string kinds)
    {
        byte[] head = InputFile.Head(path);
        if (head.Length == 0 || (head.Length < 100 && head.All(letter => letter is (>= 9 and <= 13) or 32)))
            return new("The file is empty.", "Check that it was copied whole.", path);
        if (ForeignFormat.Of(path) is { } foreign)
            return foreign.Refusal(path);
        if (InputFile.Extension(path) == ".toml")
            return new("This is a study, flow or model file, and holds no data.", "Give it to run, process or synth.", path);
        if (InputFile.Extension(path) == ".in" && FmtomoRun.Recognises(Path.GetDirectoryName(Path.GetFullPath(path))!))
            return new("This is a part of an FMTOMO run.", "Give its folder.", path);
        if (XmlFile.RootName(path) is { } root)
            return new($"This is XML of the kind {NumberText.Quote(root)}.", "Give StationXML or QuakeML.", path);
        if (NetCdfFile.Recognises(head))
        {
            return new(
                "This NetCDF or HDF5 file holds no velocity model, map or surface.", "Name its variable vp, vs or z.", path);
        }

        // A fault in a workbook, or in text with the shape of a table, is reported as the table reader finds it.
        bool isText = head.TakeWhile(letter => letter is >= 32 or (>= 9 and <= 13)).Contains((byte)'\n');
        if (Workbook.Recognises(head) || Table.IsHeaderOnly(path) || Table.Glance(path) is { Headers.Count: > 1 }
            || (isText && TextFile.Head(path).Text.Length == 0))
        {
            var table = Table.Read(path);
            string names = NumberText.QuoteAll(table.Headers);
            return table.HasHeader
                ? new($"This command knows no table with the columns {names}.", $"Check their names. {kinds}", path)
                : new("No header says what the columns of this table are.", "Add a first row with a name for each.", path);
        }
        return new("This is no kind of file that Terrane reads, or it is damaged near its start.", kinds, path);
    }
}
