namespace Terrane.Waveforms;

/// <summary>The SEED codes of one channel of a seismic station. A code that is not known is empty.</summary>
internal sealed record ChannelId(string Network, string Station, string Location, string Channel)
{
    /// <summary>The last letter of the channel code, such as Z, N or 1; a blank if there is none.</summary>
    public char Component => Channel.Length > 0 ? char.ToUpperInvariant(Channel[^1]) : ' ';

    /// <summary>The same codes with another last letter.</summary>
    public ChannelId WithComponent(char component) =>
        this with { Channel = Channel[..Math.Max(0, Channel.Length - 1)] + component };

    public override string ToString() => $"{Network}.{Station}.{Location}.{Channel}";
}
