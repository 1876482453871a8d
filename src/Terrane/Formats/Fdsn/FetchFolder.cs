using System.Security.Cryptography;
using System.Text;

namespace Terrane.Formats;

/// <summary>
/// The folder of a download, with a log of the requests that have been answered. A file appears whole or not at all, and one that
/// the log has for the same request is not asked for again, nor is a request that had no data. So a download that is stopped at
/// any moment goes on where it was.
/// </summary>
internal sealed class FetchFolder
{
    public const string LogName = "fetch.log";

    private const string Heading = "# terrane fetch, format 1: file, request, answer";

    private readonly string folder;
    private readonly bool replace;
    private readonly Dictionary<string, (string Request, string Answer)> answered = [];

    /// <param name="folder">It is made when the first answer comes.</param>
    /// <param name="replace">Whether everything is asked for again, and files that the log does not know are replaced.</param>
    public FetchFolder(string folder, bool replace)
    {
        (this.folder, this.replace) = (folder, replace);
        foreach (string line in File.Exists(PathOf(LogName)) ? File.ReadLines(PathOf(LogName)) : [])
        {
            if (line.Split('\t') is [var name, var request, var answer] && Enum.TryParse<FdsnAnswer>(answer, out _))
                answered[name] = (request, answer);
        }
    }

    /// <summary>How many requests were found answered by an earlier run.</summary>
    public int Kept { get; private set; }

    public string PathOf(string name) => Path.Combine(folder, name);

    /// <summary>Has a file downloaded unless that is done, and returns whether there were data.</summary>
    /// <param name="name">Its path within the folder.</param>
    /// <param name="server">Where it comes from.</param>
    /// <param name="request">What it holds.</param>
    /// <param name="download">Fills it.</param>
    public bool Get(string name, FdsnServer server, FdsnRequest request, Func<Stream, FdsnAnswer> download)
    {
        string path = PathOf(name);
        string key = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{server.Address} {request}")))[..16];
        bool isLogged = answered.TryGetValue(name, out var earlier), wasEmpty = earlier.Answer == nameof(FdsnAnswer.Nothing);
        if (!replace && earlier.Request == key && (wasEmpty || File.Exists(path)))
        {
            Kept++;
            return !wasEmpty;
        }

        if (!replace && File.Exists(path))
        {
            throw new InputException(
                isLogged ? "This was fetched with other options." : "This exists already.",
                "Add --force to fetch everything afresh, or choose another folder with -o.", path);
        }

        // The log is written first: an entry without its file is asked for again, but a file without its entry would be foreign.
        var answer = FdsnAnswer.Nothing;
        OutputFile.Write(path, keepsEmpty: false, write: stream =>
        {
            answer = download(stream);
            File.Delete(path);
            File.AppendAllText(PathOf(LogName), $"{(File.Exists(PathOf(LogName)) ? "" : Heading)}\n{name}\t{key}\t{answer}");
        });
        answered[name] = (key, answer.ToString());
        return answer == FdsnAnswer.Data;
    }

    /// <summary>Writes a table that is made from a download. It replaces only what an earlier run of this kind wrote.</summary>
    public void Derive(string name, TableWriter table)
    {
        if (!replace && !answered.ContainsKey(name) && File.Exists(PathOf(name)))
            throw new InputException("This exists already.", "Add --force, or choose another folder.", PathOf(name));
        if (answered.TryAdd(name, ("", "")))
            File.AppendAllText(PathOf(LogName), $"\n{name}\tderived\t{FdsnAnswer.Data}");
        table.Write(PathOf(name));
    }
}
