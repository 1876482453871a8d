using System.Text.RegularExpressions;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>What the name of a pole-zero file says, which is all that a file with no comments has.</summary>
internal static partial class PoleZeroName
{
    private const string Date = @"[0-9]{4}\.[0-9]{3}[0-9.]*";

    /// <summary>The channel and epoch in a name. A name of no known pattern stands for every channel at all times.</summary>
    public static ChannelEpoch Parse(string name)
    {
        var match = Rdseed().Match(name) is { Success: true } own ? own : InSeedOrder().Match(name);
        string Part(string group) => match.Groups[group].Value;
        string location = match.Groups["loc"].Success ? Part("loc") : ChannelEpoch.AnyLocation;
        return new(new(Part("net"), Part("sta"), location, Part("cha")))
        {
            Start = StationFile.Ordinal(Part("start")),
            End = StationFile.Ordinal(Part("end")),
        };
    }

    /// <summary>SAC_PZs_NET_STA_CHA_LOC_START_END, which may stop after any part.</summary>
    [GeneratedRegex(
        @"^SAC_PZs_(?<net>[^_.]*)_(?<sta>[^_.]+)(_(?<cha>[^_.]*))?(_(?<loc>[^_.]{1,2})(?![^_.]))?"
        + $"(_+(?<start>{Date})(_(?<end>{Date}))?)?",
        RegexOptions.IgnoreCase)]
    private static partial Regex Rdseed();

    /// <summary>SACPZ.NET.STA.LOC.CHA as data centres have it, or the four codes before an extension.</summary>
    [GeneratedRegex(
        @"^((?i:SAC_?PZs?|PZs?)[._])?(?<net>[A-Z0-9]{1,2})(?<mark>[._])(?<sta>[A-Z0-9]{1,5})\k<mark>(?<loc>[A-Z0-9-]{0,2})"
        + @"\k<mark>(?<cha>[A-Z][A-Z0-9]{2})(?![A-Za-z0-9])")]
    private static partial Regex InSeedOrder();
}
