using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using Terrane.Cli;

namespace Terrane.Tests.Workbench;

/// <summary><c>terrane open</c>, serving from this process for the length of a test.</summary>
internal sealed class Opened : IDisposable
{
    private static readonly HttpClient Client = new(new SocketsHttpHandler { UseProxy = false });

    private readonly CancellationTokenSource stop = new();
    private readonly Task<int> serving;

    public Opened(params string[] arguments)
    {
        FirstLine output = new(), errors = new();
        serving = Task.Factory.StartNew(
            () => App.Run(["open", .. arguments, "--no-report"], new Terminal(output, errors, interactive: false), stop.Token),
            TaskCreationOptions.LongRunning);
        Task.WaitAny(output.Line.Task, serving);
        Assert.True(output.Line.Task.IsCompleted, errors.ToString());
        Address = new(output.Line.Task.Result);
    }

    public Uri Address { get; }

    public static (HttpStatusCode Status, string Text) Send(HttpRequestMessage request)
    {
        using var response = Client.Send(request);
        using var reader = new StreamReader(response.Content.ReadAsStream());
        return (response.StatusCode, reader.ReadToEnd());
    }

    /// <summary>A request as the page makes it, by default about the first record of the first view.</summary>
    public static HttpRequestMessage Request(Uri address, string name, object? values = null)
    {
        var body = JsonSerializer.SerializeToNode(values ?? new { })!.AsObject();
        body.TryAdd("view", 0);
        body.TryAdd("item", 0);
        return new(HttpMethod.Post, new Uri(address, name)) { Content = new StringContent(body.ToJsonString()) };
    }

    public JsonNode Ask(string name, object? values = null)
    {
        var (status, text) = Send(Request(Address, name, values));
        Assert.True(status == HttpStatusCode.OK, text);
        return JsonNode.Parse(text)!;
    }

    public void Refuses(string phrase, string name, object? values = null)
    {
        var (status, text) = Send(Request(Address, name, values));
        Assert.Contains(phrase, text);
        Assert.Equal(HttpStatusCode.BadRequest, status);
    }

    /// <summary>Presses Run, and requires success.</summary>
    public void Run()
    {
        Ask("run");
        Assert.True((string)Finish()["state"]! == "done", (string)Finish()["text"]!);
    }

    public JsonNode Finish()
    {
        while ((bool)Ask("status")["isRunning"]!)
            Thread.Sleep(30);
        return Ask("status");
    }

    public void Dispose()
    {
        stop.Cancel();
        Assert.Equal(0, serving.Result);
    }

    private sealed class FirstLine : StringWriter
    {
        public TaskCompletionSource<string> Line { get; } = new();

        public override void WriteLine(string? value)
        {
            base.WriteLine(value);
            Line.TrySetResult(value ?? "");
        }
    }
}
