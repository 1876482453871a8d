using System.Text;
using System.Xml;
using System.Xml.Linq;

namespace Terrane.Formats;

/// <summary>
/// Gets stations, events and waveforms, each into one stream. A request that is too large for the server is halved until it is
/// not, and the replies are joined.
/// </summary>
internal static class FdsnDownload
{
    /// <summary>A span is not halved below this many seconds.</summary>
    private const double ShortestSpan = 60;

    /// <summary>Writes StationXML with responses. A selection that is too large is asked for by lists of its stations.</summary>
    public static FdsnAnswer Stations(FdsnServer server, StationQuery query, Stream into)
    {
        List<XElement> replies = [];
        if (AskXml(server, query.Request("response"), replies) == FdsnAnswer.TooLarge)
        {
            List<XElement> listing = [];
            if (AskXml(server, query.Request("station"), listing) != FdsnAnswer.Data)
                throw TooLarge(server, query.Request("station"));
            foreach (var network in listing[0].All("Network").GroupBy(Code))
                Some(network.Key, [.. network.SelectMany(each => each.All("Station")).Select(Code).Distinct()]);
        }

        foreach (var later in replies.Skip(1))
            replies[0].Add(later.All("Network"));
        return Save(replies, into);

        void Some(string network, string[] stations)
        {
            var request = (query with { Networks = network, Stations = string.Join(',', stations) }).Request("response");
            if (stations.Length == 0 || AskXml(server, request, replies) != FdsnAnswer.TooLarge)
                return;
            if (stations.Length == 1)
                throw TooLarge(server, request);
            Some(network, stations[..(stations.Length / 2)]);
            Some(network, stations[(stations.Length / 2)..]);
        }
    }

    /// <summary>Writes QuakeML. An event on the boundary of two halves is kept once.</summary>
    public static FdsnAnswer Events(FdsnServer server, EventQuery query, Stream into)
    {
        List<XElement> replies = [];
        During(query.Span);
        var events = replies.SelectMany(reply => reply.Child("eventParameters").All("event"))
            .DistinctBy(quake => quake.Code("publicID")).ToList();
        replies.RemoveAll(reply => reply.Child("eventParameters").Child("event") is null);
        if (replies.Count > 1 && replies[0].Child("eventParameters") is { } first)
        {
            first.All("event").Remove();
            first.AddFirst(events);
        }

        return Save(replies, into);

        void During(FdsnSpan span)
        {
            var request = (query with { Span = span }).Request();
            if (AskXml(server, request, replies) == FdsnAnswer.TooLarge)
                Array.ForEach(span.Seconds > ShortestSpan ? span.Halves() : throw TooLarge(server, request), During);
        }
    }

    /// <summary>Writes miniSEED, whose records may simply follow one another.</summary>
    /// <param name="server">Where to ask.</param>
    /// <param name="windows">What to ask for.</param>
    /// <param name="into">Takes the records.</param>
    /// <param name="restricted">Told of each channel that the server withholds.</param>
    public static FdsnAnswer Waveforms(
        FdsnServer server, WaveformWindow[] windows, Stream into, Action<WaveformWindow> restricted)
    {
        var request = WaveformWindow.Request(windows);
        var answer = server.Ask(request, into, IsMiniSeed);
        if (answer == FdsnAnswer.Restricted && windows is [var withheld])
        {
            restricted(withheld);
        }
        else if (answer is FdsnAnswer.TooLarge or FdsnAnswer.Restricted)
        {
            WaveformWindow[][] parts = windows.Length > 1 ? [windows[..(windows.Length / 2)], windows[(windows.Length / 2)..]]
                : windows[0].Span.Seconds > ShortestSpan
                    ? [.. windows[0].Span.Halves().Select(half => new[] { windows[0] with { Span = half } })]
                : throw TooLarge(server, request);
            foreach (var part in parts)
                Waveforms(server, part, into, restricted);
        }

        return into.Length > 0 ? FdsnAnswer.Data : FdsnAnswer.Nothing;
    }

    private static string Code(XElement node) => node.Code("code");

    private static bool IsMiniSeed(byte[] head) => head is [(byte)'M', (byte)'S', 3, ..]
        or [_, _, _, _, _, _, (byte)'D' or (byte)'R' or (byte)'Q' or (byte)'M', 0 or 32, ..];

    private static FdsnAnswer AskXml(FdsnServer server, FdsnRequest request, List<XElement> replies)
    {
        string root = request.Service == "station" ? StationXml.Root : "quakeml";
        using var reply = new MemoryStream();
        var answer = server.Ask(request, reply, head => Encoding.Latin1.GetString(head).Contains(root, StringComparison.Ordinal));
        if (answer == FdsnAnswer.Restricted)
            throw server.Fault(request, "it wants a login", "Terrane fetches open data only.");
        if (answer != FdsnAnswer.Data)
            return answer;

        try
        {
            replies.Add(XmlFile.Parse(TextFile.From(server.Address.Host, reply.ToArray())));
            return answer;
        }
        catch (XmlException)
        {
            throw server.Fault(request, "its XML is broken or cut short", "Repeat the command, and it goes on where it stopped.");
        }
    }

    private static FdsnAnswer Save(List<XElement> replies, Stream into)
    {
        if (replies.Count == 0)
            return FdsnAnswer.Nothing;
        replies[0].Save(into);
        return FdsnAnswer.Data;
    }

    private static InputException TooLarge(FdsnServer server, FdsnRequest request) =>
        server.Fault(request, "it calls even the smallest request too large", "Select fewer channels or events.");
}
