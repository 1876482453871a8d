using System.Net;
using System.Text;

namespace Terrane.Formats;

/// <summary>How a service answered, where that is not an error.</summary>
internal enum FdsnAnswer
{
    Data,

    /// <summary>204: the request was sound, and nothing matches it.</summary>
    Nothing,

    /// <summary>413 or 414: ask for less at a time.</summary>
    TooLarge,

    /// <summary>401 or 403: the data are restricted.</summary>
    Restricted,
}

/// <summary>A question for one service.</summary>
/// <param name="Service">station, event or dataselect.</param>
/// <param name="Parameters">The query of a GET, already escaped.</param>
/// <param name="Body">The lines of a POST; null for a GET.</param>
internal sealed record FdsnRequest(string Service, string Parameters, string? Body = null);

/// <summary>
/// One data centre's web services, under the FDSN Web Service Commonalities 1.2. It is asked one thing at a time. What may pass
/// (429, 5xx, a broken or silent connection) is tried again after a growing wait, or after as long as the server asks.
/// </summary>
internal sealed class FdsnServer : IDisposable
{
    private const int Retries = 5, MostRedirects = 5, LongestMessage = 300;

    private static readonly TimeSpan Silence = TimeSpan.FromMinutes(5), LongestWait = TimeSpan.FromMinutes(10);

    private readonly HttpClient client;
    private readonly Action<string> note;
    private readonly CancellationToken cancellation;

    /// <param name="address">As <see cref="Parse"/> gives it.</param>
    /// <param name="agent">The program and its version, for the server's logs.</param>
    /// <param name="note">Told of each wait.</param>
    /// <param name="cancellation">Ends a request or a wait.</param>
    public FdsnServer(Uri address, string agent, Action<string> note, CancellationToken cancellation)
    {
        (Address, this.note, this.cancellation) = (address, note, cancellation);
        client = new(new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            AutomaticDecompression = DecompressionMethods.GZip,
            UseProxy = !address.IsLoopback,
            ConnectTimeout = TimeSpan.FromSeconds(30),
        })
        { Timeout = Timeout.InfiniteTimeSpan };
        client.DefaultRequestHeaders.UserAgent.ParseAdd(agent);
    }

    /// <summary>What comes before <c>fdsnws/</c>.</summary>
    public Uri Address { get; }

    /// <summary>A server's address, from which any path that begins with <c>fdsnws</c> is taken off.</summary>
    public static Uri Parse(string text) =>
        Uri.TryCreate(text.Trim(), UriKind.Absolute, out var given) && given.Scheme is "http" or "https" && given.UserInfo == ""
            ? new(given.GetLeftPart(UriPartial.Path).Split("/fdsnws")[0].TrimEnd('/') + "/")
            : throw new InputException(
                $"{NumberText.Quote(text)} is not the address of a server.",
                "Give it with https:// and without a password; the FDSN lists the addresses of its data centres.");

    /// <summary>Adds the reply to the end of a stream, whole or not at all.</summary>
    /// <param name="request">What to ask.</param>
    /// <param name="into">Must be seekable and readable.</param>
    /// <param name="isSound">Whether a reply that begins with these bytes is of the kind that was asked for.</param>
    /// <exception cref="InputException">The server refuses the request, or still fails after the last try.</exception>
    public FdsnAnswer Ask(FdsnRequest request, Stream into, Func<byte[], bool> isSound)
    {
        long start = into.Seek(0, SeekOrigin.End);
        for (int attempt = 0; ; attempt++)
        {
            var (answer, trouble, wait) = TryOnce(request, into).GetAwaiter().GetResult();
            if (answer == FdsnAnswer.Data && into.Length == start)
                return FdsnAnswer.Nothing;
            if (answer == FdsnAnswer.Data && !isSound(Head(into, start)))
                throw Fault(request, "its reply is not of the kind that was asked for", "Check the server's address.");
            if (answer is { } settled)
                return settled;

            into.SetLength(start);
            wait ??= TimeSpan.FromSeconds(1 << attempt);
            if (attempt == Retries || wait > LongestWait)
                throw Fault(request, trouble, "Repeat the command later, and it goes on where it stopped.");
            note(FormattableString.Invariant($"{Address.Host}: {trouble}. Trying again in {wait.Value.TotalSeconds:F0} s."));
            cancellation.WaitHandle.WaitOne(wait.Value);
            cancellation.ThrowIfCancellationRequested();
        }
    }

    public InputException Fault(FdsnRequest request, string cause, string remedy) =>
        new($"The {request.Service} service of {Address.Host} failed: {cause}.", remedy);

    public void Dispose() => client.Dispose();

    private static byte[] Head(Stream stream, long start)
    {
        byte[] head = new byte[Math.Min(stream.Length - start, 1024)];
        stream.Position = start;
        stream.ReadExactly(head);
        stream.Seek(0, SeekOrigin.End);
        return head;
    }

    /// <summary>The answer; or else what went wrong, and how long the server asks us to wait.</summary>
    private async Task<(FdsnAnswer? Answer, string Trouble, TimeSpan? Wait)> TryOnce(FdsnRequest request, Stream into)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(Silence);
        try
        {
            using var response = await Send(request, patience.Token).ConfigureAwait(false);
            using var body = await response.Content.ReadAsStreamAsync(patience.Token).ConfigureAwait(false);
            byte[] buffer = new byte[1 << 16];
            int status = (int)response.StatusCode;
            if (status == 200)
            {
                for (int count; (count = await body.ReadAsync(buffer, patience.Token).ConfigureAwait(false)) > 0;)
                {
                    into.Write(buffer, 0, count);
                    patience.CancelAfter(Silence);
                }

                return (FdsnAnswer.Data, "", null);
            }

            int length = await body.ReadAtLeastAsync(buffer, LongestMessage, false, patience.Token).ConfigureAwait(false);
            string[] words = Encoding.UTF8.GetString(buffer, 0, Math.Min(length, LongestMessage))
                .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
            string trouble = FormattableString.Invariant($"it answered {status}")
                + (words is [[not '<', ..], ..] ? $" ({string.Join(' ', words)})" : "");
            var retry = response.Headers.RetryAfter;
            return status switch
            {
                204 => (FdsnAnswer.Nothing, "", null),
                413 or 414 => (FdsnAnswer.TooLarge, "", null),
                401 or 403 => (FdsnAnswer.Restricted, "", null),
                408 or 429 or (>= 500 and not 501) =>
                    (null, trouble, (retry?.Delta ?? retry?.Date - DateTimeOffset.UtcNow) is { Ticks: >= 0 } wait ? wait : null),

                // An empty result is 404 only on request, so this server has no such service.
                404 or 501 => throw Fault(request, trouble, "Check the address; not every data centre has every service."),
                _ => throw Fault(request, trouble, "Check the options against what the server says."),
            };
        }
        catch (Exception error) when (error is HttpRequestException or HttpIOException or IOException { InnerException: not null }
            || (error is OperationCanceledException && !cancellation.IsCancellationRequested))
        {
            string trouble = error is OperationCanceledException ? "it does not answer" : error.Message.TrimEnd('.');
            return error is HttpRequestException { HttpRequestError: HttpRequestError.SecureConnectionError }
                ? throw Fault(request, trouble, "Check the address.")
                : (null, trouble, null);
        }
    }

    /// <summary>Follows redirections within the host that was named, and to no other.</summary>
    private async Task<HttpResponseMessage> Send(FdsnRequest request, CancellationToken token)
    {
        var target = new Uri(Address, $"fdsnws/{request.Service}/1/query{(request.Body is null ? "?" : "")}{request.Parameters}");
        for (int hop = 0; ; hop++)
        {
            using var message = new HttpRequestMessage(request.Body is null ? HttpMethod.Get : HttpMethod.Post, target);
            message.Content = request.Body is null ? null : new StringContent(request.Body);
            var response = await client.SendAsync(message, HttpCompletionOption.ResponseHeadersRead, token).ConfigureAwait(false);
            if ((int)response.StatusCode is < 300 or >= 400 || response.Headers.Location is not { } location)
                return response;

            response.Dispose();
            target = new(target, location);
            bool isUpgrade = Address.IsDefaultPort && target is { Scheme: "https", IsDefaultPort: true };
            if (target.Host != Address.Host || !(isUpgrade || target.Port == Address.Port) || hop == MostRedirects)
            {
                throw Fault(
                    request, $"it sends the request on to {target.GetLeftPart(UriPartial.Authority)}",
                    "Terrane reaches only a server that is named, so give that one if you trust it.");
            }
        }
    }
}
