using System.Net;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Hosting.Server.Features;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Options;

namespace Terrane.Workbench;

/// <summary>
/// Kestrel on loopback, with no host around it, so that no settings file or environment variable can add an address. It
/// serves the embedded page and the desk's answers, and never a file.
/// </summary>
internal sealed class PageServer(Desk desk) : IHttpApplication<HttpContext>
{
    private const string Policy =
        "default-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private const int LargestRequest = 4 << 20;

    private readonly Gate gate = new();

    /// <summary>Serves until cancelled.</summary>
    public static void Serve(Desk desk, int port, Action<Uri> listening, CancellationToken cancellation)
    {
        var options = new KestrelServerOptions { AddServerHeader = false, Limits = { MaxRequestBodySize = LargestRequest } };
        options.Listen(IPAddress.Loopback, port);
        var sockets = new SocketTransportFactory(Options.Create(new SocketTransportOptions()), NullLoggerFactory.Instance);
        using var kestrel = new KestrelServer(Options.Create(options), sockets, NullLoggerFactory.Instance);
        var page = new PageServer(desk);
        try
        {
            kestrel.StartAsync(page, cancellation).GetAwaiter().GetResult();
        }
        catch (Exception error) when (error is IOException or System.Net.Sockets.SocketException)
        {
            throw new InputException($"The port cannot be used: {error.Message}", "Give another --port, or none.", inner: error);
        }

        listening(page.gate.AddressAt(new Uri(kestrel.Features.Get<IServerAddressesFeature>()!.Addresses.First()).Port));
        cancellation.WaitHandle.WaitOne();
    }

    public HttpContext CreateContext(IFeatureCollection contextFeatures) => new DefaultHttpContext(contextFeatures);

    public void DisposeContext(HttpContext context, Exception? exception)
    {
    }

    public async Task ProcessRequestAsync(HttpContext context)
    {
        var (request, response) = (context.Request, context.Response);
        string? name = gate.Admit(
            context.Connection.LocalPort, request.Headers.Host.ToString(), request.Headers.Origin.ToString(),
            request.Path.Value ?? "");
        var reply = (name, request.Method) switch
        {
            (null, _) => Reply.Text(403, "Open the address that terrane open printed."),
            (_, "GET") => Reply.OfPage(name),
            (_, "POST") => desk.Answer(name, await BodyOf(request)),
            _ => Reply.NotFound,
        };

        (response.StatusCode, response.ContentType, response.ContentLength) = (reply.Status, reply.Type, reply.Body.Length);
        response.Headers.ContentSecurityPolicy = Policy;
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers.CacheControl = "no-store";
        response.Headers["Referrer-Policy"] = "same-origin";
        await response.Body.WriteAsync(reply.Body, context.RequestAborted);
    }

    private static async Task<byte[]> BodyOf(HttpRequest request)
    {
        using var body = new MemoryStream();
        await request.Body.CopyToAsync(body);
        return body.ToArray();
    }
}
