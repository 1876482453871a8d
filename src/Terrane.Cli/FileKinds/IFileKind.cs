using Terrane.Reports;

namespace Terrane.Cli;

/// <summary>
/// What <c>info</c>, <c>convert</c> and <c>plot</c> do with one kind of data, such as picks, in all of its formats.
/// </summary>
internal interface IFileKind
{
    /// <summary>A noun for messages, such as "picks" or "waveforms".</summary>
    string Name { get; }

    /// <summary>
    /// Kinds are asked in rising order. One that goes by a signature comes early; one that takes any table, late.
    /// </summary>
    int Order => 0;

    /// <summary>Options that help to read it, which all three commands take.</summary>
    IEnumerable<Setting> ReadOptions => [];

    IEnumerable<Setting> InfoOptions => [];

    IEnumerable<Setting> ConvertOptions => [];

    /// <summary>Options of <c>plot</c>, including those of <see cref="SliceOptions"/> that it heeds.</summary>
    IEnumerable<Setting> PlotOptions => [];

    /// <summary>Judges cheaply, by content. The path may be a folder, which most kinds decline.</summary>
    bool Recognises(string path);

    /// <summary>Whether it takes a file that no kind recognises.</summary>
    bool TakesLeftOver(string path) => false;

    /// <summary>Says what a file holds. <see cref="FileFacts.WithStatistics"/> tells whether to read all of it.</summary>
    void Describe(string path, FileFacts facts, Invocation run);

    /// <summary>
    /// Writes the files' content to <see cref="Invocation.OutputFile"/>, in the format that its extension names.
    /// </summary>
    void Convert(IReadOnlyList<string> paths, Invocation run) =>
        throw new InputException($"Terrane reads {Name} but does not write them.", "Use the file as it is.", paths[0]);

    Figure Plot(IReadOnlyList<string> paths, Invocation run) =>
        throw new InputException($"There is no figure of {Name}.", "Use 'terrane info' to see what the file holds.", paths[0]);
}
