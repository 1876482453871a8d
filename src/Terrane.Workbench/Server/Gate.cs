using System.Security.Cryptography;
using System.Text;

namespace Terrane.Workbench;

/// <summary>
/// Decides who is answered. The token keeps out the machine's other users, the check of Host a web site whose name resolves
/// to loopback, and the check of Origin any other page in the browser.
/// </summary>
internal sealed class Gate
{
    private readonly string prefix = $"/{RandomNumberGenerator.GetHexString(32, lowercase: true)}/";

    public Uri AddressAt(int port) => new(FormattableString.Invariant($"http://127.0.0.1:{port}{prefix}"));

    /// <summary>What a request asks for, after the token; null if it is refused.</summary>
    public string? Admit(int port, string host, string origin, string path)
    {
        bool isOurs = host == FormattableString.Invariant($"127.0.0.1:{port}")
            || host == FormattableString.Invariant($"localhost:{port}");
        bool hasToken = path.Length >= prefix.Length && CryptographicOperations.FixedTimeEquals(
            Encoding.UTF8.GetBytes(path[..prefix.Length]), Encoding.UTF8.GetBytes(prefix));
        return isOurs && hasToken && (origin.Length == 0 || origin == $"http://{host}") ? path[prefix.Length..] : null;
    }
}
