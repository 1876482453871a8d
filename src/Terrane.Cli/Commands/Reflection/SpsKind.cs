using Terrane.Formats;

namespace Terrane.Cli;

/// <summary>The geometry files of a land crew.</summary>
internal sealed class SpsKind : IFileKind
{
    public string Name => "SPS geometry";

    public int Order => -3;

    public bool Recognises(string path) => SpsFile.Recognises(path);

    public void Describe(string path, FileFacts facts, Invocation run)
    {
        var file = new SpsFile([path]);
        facts.Add("format", "SPS").Add("source_points", file.Sources).Add("receiver_points", file.Receivers)
            .Add("relations", file.Relations);
        facts.Lines.Add(("use", "give it with its shot records, as --sps"));
    }
}
