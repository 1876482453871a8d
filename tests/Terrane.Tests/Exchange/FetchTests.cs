using Terrane.Formats;
using Terrane.Synthetics;

namespace Terrane.Tests.Exchange;

/// <summary>Every request here goes to the test's own mock, on loopback.</summary>
public sealed class FetchTests : IDisposable
{
    private const string Busy = "HTTP/1.1 503 X\r\nRetry-After: 0\r\nContent-Length: 4\r\nConnection: close\r\n\r\nbusy";

    private readonly Scratch scratch = new();
    private readonly MockDataCentre centre = new();

    public void Dispose()
    {
        centre.Dispose();
        scratch.Dispose();
    }

    [Fact]
    public void WindowsThatCameInPiecesStackToTheTrueDelays()
    {
        var summary = Fetch("--json").Json;
        Assert.Equal((30, 3, 2), ((int)summary["stations"]!, (int)summary["events"]!, (int)summary["event_files"]!));
        TerraneCommand.Run(
            "tele", "stack", scratch.PathOf("data/waveforms"), "--stations", scratch.PathOf("data/stations.xml"), "--events",
            scratch.PathOf("data/events.xml"), "--no-report", "-o", scratch.PathOf("out")).Succeeded();

        var residuals = PickFile.Read(scratch.PathOf("out/residuals.csv")).Picks.Where(pick => pick.SourceName == "E02").ToList();
        double[] truth = [.. ArraySurvey.Stations.Select(station => ArraySurvey.Delay(MockDataCentre.Events[1], station.Site))];
        Assert.Equal(
            truth.Select(delay => delay - truth.Average()), residuals.Select(pick => pick.Time),
            (a, b) => Math.Abs(a - b) < 0.04);
    }

    [Fact]
    public void ItGoesOnWhereItStoppedAndThenAsksNothing()
    {
        centre.Fault = request => request.Contains("dataselect") && request.Contains("2020-01-13") ? Busy : null;
        Fetch().Refused("503 (busy)", "goes on where it stopped");
        Assert.Equal(6, centre.Requests.Count(request => centre.Fault(request) is not null));
        Assert.Equal(["E01.mseed"], Directory.GetFiles(scratch.PathOf("data/waveforms")).Select(Path.GetFileName));

        centre.Fault = _ => null;
        centre.Requests.Clear();
        Fetch().Succeeded();
        Assert.All(centre.Requests, request => Assert.Matches("dataselect.*\n.*2020-01-(13|20)", request));
        centre.Requests.Clear();
        Fetch().Succeeded();
        Assert.Empty(centre.Requests);
        Fetch("--window=-100s,100s").Refused("other options", "--force");
    }

    [Fact]
    public void AReplyThatIsCutShortIsAskedForAgain()
    {
        int asked = 0;
        centre.Fault = request => request.Contains("dataselect") && asked++ == 0
            ? "HTTP/1.1 200 X\r\nContent-Length: 4096\r\n\r\n000001D half a record"
            : null;
        Assert.Contains(
            "Trying again", Fetch("--station", "A01", "--get", "continuous", "--end", "2020-01-07").Succeeded().Errors);
        var file = WaveformFile.Open(scratch.PathOf("data/records/XX.A01.2020-01-06.mseed"));
        Assert.Equal(ArraySurvey.Record(MockDataCentre.Events[0], 0, seed: 1).First().Samples, file.Traces().Single().Samples);
    }

    [Fact]
    public void ACataloguesPicksAreATableOfTravelTimes()
    {
        Fetch("--get", "picks").Succeeded();
        Assert.Equal(
            [("E01", "A02", 400.25), ("E02", "A02", 400.25), ("E03", "A02", 400.25)],
            PickFile.Read(scratch.PathOf("data/picks.csv")).Picks
                .Select(pick => (pick.SourceName!, pick.ReceiverName!, pick.Time)));
    }

    [Fact]
    public void RestrictedChannelsAreNamedAndTheRestAreFetched()
    {
        centre.Fault = request => request.Contains("XX A02 ") ? "HTTP/1.1 403 X\r\nContent-Length: 0\r\n\r\n" : null;
        Assert.Contains("XX.A02..BHZ are restricted", Fetch("--station", "A01,A02").Succeeded().Errors);
        Assert.Equal("A01", WaveformFile.Open(scratch.PathOf("data/waveforms/E01.mseed")).Traces().Single().Id!.Station);
    }

    [Fact]
    public void RefusalsAreExplained()
    {
        TerraneCommand.Run("fetch", "--start", "2020-01-01", "--end", "2020-02-01", "-o", scratch.PathOf("a")).Refused("SERVER");
        Fetch("--station", "NONE").Refused("no such stations");
        Fetch("--max-magnitude", "7").Refused("Unknown parameter maxmagnitude");

        using var other = new MockDataCentre();
        centre.Fault = _ => $"HTTP/1.1 302 X\r\nLocation: {other.Address}/\r\nContent-Length: 0\r\n\r\n";
        Fetch("--force").Refused(other.Address, "only a server that is named");
        Assert.Empty(other.Requests);
    }

    private CommandResult Fetch(params string[] options) => TerraneCommand.Run([
        "fetch", centre.Address, "--network", "XX", "--start", "2020-01-05", "--min-magnitude", "6", "-o", scratch.PathOf("data"),
        .. options.Contains("--end") ? options : ["--end", "2020-02-01", .. options]]);
}
