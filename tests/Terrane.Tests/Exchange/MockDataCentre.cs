using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Web;
using Terrane.Formats;
using Terrane.Synthetics;
using Terrane.Waveforms;

namespace Terrane.Tests.Exchange;

/// <summary>
/// The three FDSN services on loopback, over a synthetic array. Like a real centre it refuses parameters that the specification
/// lacks, answers 204 for nothing, and 413 for more than two events, ten stations' responses or twelve channels.
/// </summary>
internal sealed class MockDataCentre : IDisposable
{
    public static readonly EventOrigin[] Events = ArraySurvey.Events(seed: 1)[..3];

    private static readonly string[] Parameters =
        ["starttime", "endtime", "network", "station", "channel", "level", "minmagnitude", "orderby", "includearrivals"];

    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly Scratch scratch = new();

    /// <summary>The last event was not recorded.</summary>
    private readonly Trace[] traces =
        [.. Events[..2].SelectMany((origin, number) => ArraySurvey.Record(origin, number, seed: 1))];

    public MockDataCentre()
    {
        listener.Start();
        _ = Task.Run(Serve);
    }

    public string Address => $"http://{listener.LocalEndpoint}";

    /// <summary>The path and body of each request.</summary>
    public List<string> Requests { get; } = [];

    /// <summary>Given a request, a whole HTTP reply to send in place of the right one.</summary>
    public Func<string, string?> Fault { get; set; } = _ => null;

    public void Dispose()
    {
        listener.Dispose();
        scratch.Dispose();
    }

    private async Task Serve()
    {
        while (true)
        {
            using var client = await listener.AcceptTcpClientAsync();
            using var reader = new StreamReader(client.GetStream(), Encoding.Latin1);
            string target = reader.ReadLine()!.Split(' ')[1];
            char[] body = [];
            while (reader.ReadLine() is { Length: > 0 } header)
                body = header.StartsWith("Content-Length: ") ? new char[int.Parse(header[16..])] : body;
            reader.ReadBlock(body);
            Requests.Add($"{target}\n{new string(body)}");
            if (Fault(Requests[^1]) is { } fault)
            {
                client.GetStream().Write(Encoding.Latin1.GetBytes(fault));
                continue;
            }

            var (status, content) = Answer(target, new(body));
            client.GetStream().Write([
                .. Encoding.Latin1.GetBytes(
                    $"HTTP/1.1 {status} X\r\nContent-Length: {content.Length}\r\nConnection: close\r\n\r\n"),
                .. content]);
        }
    }

    private (int Status, byte[] Content) Answer(string target, string body)
    {
        if (target == "/fdsnws/dataselect/1/query")
            return Waveforms([.. body.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(' '))]);
        var query = HttpUtility.ParseQueryString(target.Split('?')[1]);
        if (query.AllKeys.Except(Parameters).FirstOrDefault() is { } unknown)
            return (400, Encoding.UTF8.GetBytes($"Error 400: Unknown parameter {unknown}"));
        if (target.StartsWith("/fdsnws/event/1/query?"))
        {
            var events = Array.FindAll(
                Events,
                origin => origin.Time >= Instant.Parse(query["starttime"]) && origin.Time <= Instant.Parse(query["endtime"]));
            return Xml(events.Length, 2, "<quakeml><eventParameters>{0}</eventParameters></quakeml>", events.Select(origin => $"""
                <event publicID="smi:x/{origin.Name}"><origin><time><value>{origin.Time}</value></time>
                <latitude><value>{origin.Latitude}</value></latitude><longitude><value>{origin.Longitude}</value></longitude>
                <depth><value>{origin.Depth}</value></depth></origin>{(query["includearrivals"] is null ? "" : $"""
                <pick><time><value>{origin.Time + 400.25}</value></time><waveformID networkCode="XX" stationCode="A02"/>
                <phaseHint>P</phaseHint></pick>
                """)}</event>
                """));
        }

        var stations = ArraySurvey.Stations
            .Where(one => query["network"] == "XX" && query["station"]?.Split(',').Contains(one.Name) != false).ToList();
        return Xml(
            stations.Count, query["level"] == "station" ? 100 : 10,
            "<FDSNStationXML><Network code='XX'>{0}</Network></FDSNStationXML>",
            stations.Select(one => $"""
                <Station code="{one.Name}"><Latitude>{one.Site.Latitude}</Latitude><Longitude>{one.Site.Longitude}</Longitude>
                <Channel code="HHZ" locationCode=""/><Channel code="BHZ" locationCode=""/></Station>
                """));
    }

    private static (int, byte[]) Xml(int count, int most, string frame, IEnumerable<string> parts) =>
        count == 0 ? (204, []) : count > most ? (413, [])
        : (200, Encoding.UTF8.GetBytes(string.Format(frame, string.Concat(parts))));

    private (int, byte[]) Waveforms(string[][] lines)
    {
        if (lines.Length > 12)
            return (413, []);
        var found = lines.SelectMany(line => traces.Where(trace => $"XX {trace.Id!.Station} -- BHZ" == string.Join(' ', line[..4])
            && trace.StartTime >= Instant.Parse(line[4]) && trace.Reference + trace.End <= Instant.Parse(line[5]))).ToList();
        if (found.Count == 0)
            return (204, []);
        WaveformOutput.Write(scratch.PathOf("reply.mseed"), found);
        return (200, File.ReadAllBytes(scratch.PathOf("reply.mseed")));
    }
}
