using System.Text.Json.Nodes;
using Terrane.Masw;
using Terrane.Numerics;

namespace Terrane.Cli;

/// <summary>What <c>summary.json</c> says of a MASW run, in SI.</summary>
internal static class MaswSummary
{
    public static void Write(JsonObject summary, MaswResult result)
    {
        var profiles = result.Profiles;
        summary["records"] = result.Soundings.Count;
        summary["records_used"] = profiles.Count;
        summary["flagged"] = result.Soundings.Where(sounding => sounding.Flag is not null).Select(sounding => sounding.Name)
            .ToJson();
        summary["picks"] = result.Soundings.SelectMany(sounding => sounding.Curves).Sum(curve => curve.Picks.Count);
        summary["section"] = result.Section is not null;
        if (profiles.Count == 0)
            return;

        summary["rms_m_s"] = Statistics.Rms(profiles.Select(profile => profile.Rms));
        summary["misfit"] = Statistics.Rms(profiles.Select(profile => profile.Misfit));
        summary["depth_of_investigation_m"] = Statistics.Median(profiles.Select(profile => profile.DepthOfInvestigation));
        var site = result.Site;
        (summary["vs30_m_s"], summary["vs30_low_m_s"], summary["vs30_high_m_s"]) = (site.Vs30, site.Low, site.High);
        (summary["vs30_extrapolated"], summary["nehrp"], summary["eurocode8"]) = (
            site.IsExtrapolated, site.Nehrp, site.Eurocode8);
        if (result.Liquefaction.Count > 0)
            summary["min_safety_factor"] = result.Liquefaction.Min(entry => entry.Point.SafetyFactor);
    }
}
