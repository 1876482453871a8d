using Terrane.Earth;
using Terrane.Masw;
using Terrane.Numerics;

namespace Terrane.Reports;

/// <summary>The report of a MASW run.</summary>
internal sealed class MaswReport(MaswResult result, MaswSettings settings, Unit length)
{
    private const int MostInDetail = 6, ImagesPerSheet = 20, MostSheets = 6;

    private readonly RecordFigures records = new(result, length);
    private readonly SectionFigures line = new(result, length);
    private readonly IReadOnlyList<ShearProfile> profiles = result.Profiles;

    public void AddTo(Report report)
    {
        report.Title = "Shear velocity from surface waves";
        int flagged = result.Soundings.Count - profiles.Count;
        report.KeyFigure(
            "Profiles", Numbers.Count(profiles.Count), flagged > 0 ? $"{Numbers.Count(flagged)} more flagged" : null);
        AddChoices(report);
        if (profiles.Count > 0)
        {
            AddKeyFigures(report);
            AddSection(report);
            AddSite(report.Section("Site"));
        }

        AddRecords(report.Section("Records"));
    }

    private string Speed(double si, int digits = 3) =>
        $"{Numbers.Short(length.PerSecond.FromSi(si), digits)} {length.PerSecond.Symbol}";

    private string Distance(double si) => $"{Numbers.Short(length.FromSi(si))} {length.Symbol}";

    private string Span(IEnumerable<double> lengths) => (Distance(lengths.Min()), Distance(lengths.Max())) switch
    {
        var (least, most) when least == most => least,
        var (least, most) => $"{least} to {most}",
    };

    private void AddChoices(Report report)
    {
        var spreads = result.Soundings.Select(sounding => sounding.Record).ToList();
        string Why(object? given, string otherwise) => given is null ? otherwise : "given";
        report.Chose("--spread", Span(spreads.Select(record => record.Length)),
                Why(settings.SpreadLength,
                    "each side of a shot, or its nearest 24 channels where shots walk through a fixed spread"))
            .Chose("--min-offset", Span(spreads.Select(record => record.Offsets[0])),
                Why(settings.MinOffset, "the nearest usable channel"));
        report.Chose(
            "Receiver spacing and sample interval",
            $"{Span(spreads.Select(record => record.Spacing))}; {Numbers.Time(spreads[0].Traces[0].Interval)}",
            "every velocity scales with them, so check them against the field notes");
        if (spreads.Max(record => record.Traces.Max(trace => trace.Blows)) is > 1 and var blows)
            report.Chose("Blows in a record", $"up to {Numbers.Count(blows)}", "like records of one geometry are summed");
        if (profiles.Count == 0)
            return;

        var picks = profiles.SelectMany(profile => profile.Curves[0].Picks).ToList();
        string band =
            $"{Numbers.Short(picks.Min(pick => pick.Frequency))} to {Numbers.Short(picks.Max(pick => pick.Frequency))} Hz";
        report.Chose("Band", band, "where the ridge stands out from noise, at wavelengths from the spacing to the spread")
            .Chose("--max-depth", Span(profiles.Select(profile => profile.Tops[^1])),
                Why((object?)settings.Depth ?? settings.StartModel, "half the longest wavelength picked"));
    }

    private void AddKeyFigures(Report report)
    {
        var site = result.Site;
        string range = $"{Numbers.Short(length.PerSecond.FromSi(site.Low))} to {Speed(site.High)}";
        string classes = string.Join(" to ", new[] { SiteFigures.NehrpOf(site.High), SiteFigures.NehrpOf(site.Low) }.Distinct());
        report.KeyFigure("RMS error", Speed(Statistics.Rms(profiles.Select(profile => profile.Rms)), 2),
                $"{Numbers.Short(Statistics.Rms(profiles.Select(profile => profile.Misfit)), 2)} times the picks' errors")
            .KeyFigure(
                "Depth of investigation", Distance(Statistics.Median(profiles.Select(profile => profile.DepthOfInvestigation))))
            .KeyFigure("Vs30", Speed(site.Vs30), site.IsExtrapolated ? $"extrapolated; {range}" : range)
            .KeyFigure("Site class", $"NEHRP {site.Nehrp}",
                $"{(classes.Length > 1 ? $"{classes} over the range; " : "")}Eurocode 8 type {site.Eurocode8}");
        if (result.Liquefaction.Count > 0)
        {
            var (_, worst) = result.Liquefaction.MinBy(entry => entry.Point.SafetyFactor);
            bool canLiquefy = double.IsFinite(worst.SafetyFactor);
            report.KeyFigure("Liquefaction safety", canLiquefy ? Numbers.Short(worst.SafetyFactor, 2) : "too stiff",
                canLiquefy ? $"the least factor, at {Distance(worst.Depth)}" : null);
        }
    }

    private void AddSection(Report report)
    {
        if (result.Section is { } section)
        {
            var part = report.Section("Section")
                .Figure("section",
                    "Shear velocity down to the depth of investigation, with each record's RMS error. A profile stands "
                    + "at the middle of its spread, and averages the ground beneath the whole of it.", line.Vs)
                .Figure("uncertainty", "How far Vs can change in a layer while the curves still fit.", line.Uncertainty);
            if (section.Poisson is { } ratios && ratios.Any(float.IsFinite))
                part.Figure("poisson", "Poisson's ratio from this Vs and the given Vp. It is blank where Vp is under 1.41 Vs.",
                    line.Poisson);
        }

        report.Section("Profiles")
            .Figure("profiles", "Every record's curve and profile, to its depth of investigation.", records.Overview);
    }

    private void AddSite(ReportSection section)
    {
        section.Paragraph(result.Site.IsExtrapolated
            ? "The waves do not reach 30 m, so Vs30 is extrapolated: the deepest layer is continued downward. Its range "
                + "holds 95% of the acceptable models, and lets Vs go on rising as the fourth root of depth. Rock above 30 m "
                + "would raise it further."
            : "The range of Vs30 holds 95% of the acceptable models.")
            .Paragraph(
                "The classes follow from Vs alone. NEHRP class F, Eurocode 8 types S1 and S2, and soft clay need soil tests.");
        if (result.Section is not null)
            section.Figure("vs30", "Vs30 along the line, with its range.", line.Vs30);
        if (settings.Shaking is null)
            return;

        section.Paragraph(Liquefaction.Limits);
        if (result.Liquefaction.Count == 0)
            section.Paragraph("No layer lies between the water table and the depth of investigation, so none was checked.");
        else
            section.Figure("liquefaction", "Each saturated layer of each profile, by the method of Andrus and Stokoe (2000).",
                line.Liquefaction);
    }

    private void AddRecords(ReportSection section)
    {
        var all = result.Soundings;
        section.Paragraph("In the images, black dots are the fundamental mode, red ones higher modes that were inverted, and "
            + "white ones that were not. Dashed lines mark a wavelength of the spread's length, of two receiver spacings "
            + "(aliasing), and of one, where picking ends. A profile shows its 95% corridor, its start (grey) and its depth "
            + "of investigation (red).");
        if (result.Comparison is [var compared, ..])
        {
            section.Figure("spreads",
                $"{compared.Name} at several spread lengths. A longer one sees deeper and sharper, but averages more ground.",
                () => records.Images(result.Comparison, sounding => $"Spread {Distance(sounding.Record.Length)}"));
        }

        foreach (int i in Evenly(all.Count, MostInDetail))
        {
            string caption = $"{all[i].Name}, at {Distance(all[i].Distance)}{(all[i].Flag is { } flag ? $": {flag}" : "")}.";
            section.Figure($"record-{Number(i)}", caption, () => records.Record(all[i]));
        }

        var shown = Evenly(all.Count, ImagesPerSheet * MostSheets).Select(i => all[i]).ToList();
        foreach (var (i, sheet) in shown.Chunk(ImagesPerSheet).Index().Where(_ => all.Count > MostInDetail))
        {
            string caption = $"Images from {Distance(sheet[0].Distance)} to {Distance(sheet[^1].Distance)}.";
            section.Figure($"images-{Number(i)}", caption, () => records.Images(sheet, Title));
        }

        section.Table(
            null, ["Record", "Distance", "Channels", "Picks", "RMS", "Misfit", "Depth", "Vs30", "Note"], all.Select(Row));
    }

    /// <summary>The end of a name, which is the part that differs from record to record.</summary>
    private static string Title(Sounding sounding) => sounding.Name.Length <= 22 ? sounding.Name : "…" + sounding.Name[^21..];

    private static string Number(int index) => FormattableString.Invariant($"{index + 1}");

    private static IEnumerable<int> Evenly(int count, int most) =>
        Enumerable.Range(0, Math.Min(count, most))
            .Select(i => count <= most ? i : (int)Math.Round(i * (count - 1.0) / (most - 1)));

    private string[] Row(Sounding sounding) =>
    [
        sounding.Name, Distance(sounding.Distance), Numbers.Count(sounding.Record.Traces.Count),
        Numbers.Count(sounding.Curves.Where(curve => curve.IsUsed).Sum(curve => curve.Picks.Count)),
        .. sounding.Profile is { } p
            ? [Speed(p.Rms, 2), Numbers.Short(p.Misfit, 2), Distance(p.DepthOfInvestigation), Speed(p.Vs30)]
            : new[] { "", "", "", "" },
        sounding.Flag ?? sounding.Picking.Doubt ?? (sounding.IsUserCurve ? "your curve" : ""),
    ];
}
