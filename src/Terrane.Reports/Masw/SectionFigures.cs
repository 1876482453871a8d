using Terrane.Earth;
using Terrane.Masw;

namespace Terrane.Reports;

/// <summary>Figures along a MASW line.</summary>
internal sealed class SectionFigures(MaswResult result, Unit length)
{
    private readonly Unit velocity = length.PerSecond;

    private ShearSection Section => result.Section!;

    private string DistanceLabel => $"Distance ({length.Symbol})";

    /// <summary>Whether the ground rises and falls enough for the section to be drawn against elevation.</summary>
    private bool HasRelief => Section.Elevation.Max() - Section.Elevation.Min() > 0.03 * Section.Grid.Z.Last;

    /// <summary>The Vs section, with each record's RMS error beneath it.</summary>
    public Figure Vs()
    {
        var figure = new Figure();
        var section = AddField(figure, Section.Vs, velocity.ToSi, VsScale(), "Shear velocity");
        var sound = result.Soundings.Where(sounding => sounding.Profile is not null).ToList();
        var errors = AddAlongLine(figure, $"RMS ({velocity.Symbol})", section);
        errors.Points(sound.Select(Place), sound.Select(sounding => velocity.FromSi(sounding.Profile!.Rms)), Ink.Blue, 5)
            .Y.Min = 0;
        double[] flagged = [.. result.Soundings.Where(sounding => sounding.Profile is null).Select(Place)
            .Where(x => x >= section.X.Min && x <= section.X.Max)];
        if (flagged.Length > 0)
            errors.Symbols(flagged, new double[flagged.Length], Symbol.Triangle, Ink.Red, label: "Flagged");
        return figure;
    }

    /// <summary>Half the width of the corridor, as a share of Vs.</summary>
    public Figure Uncertainty()
    {
        float[] percent = [.. Section.Vs.Select((vs, node) => 50 * (Section.VsHigh[node] - Section.VsLow[node]) / vs)];
        var figure = new Figure();
        AddField(
            figure, percent, 1, Spanning(ColourMap.Heat, percent, 1, "± (%)") with { Min = 0 }, "Half-width of the 95% corridor");
        return figure;
    }

    public Figure Poisson()
    {
        var figure = new Figure();
        AddField(figure, Section.Poisson!, 1, Spanning(ColourMap.Sequential, Section.Poisson!, 1, "ν"), "Poisson's ratio");
        return figure;
    }

    /// <summary>A known model above the section that was found, and their difference.</summary>
    public Figure Against(Func<double, double, double> trueVs)
    {
        float[] truth = Section.Grid.Fill(node => trueVs(node.X, node.Z)),
            error = [.. Section.Vs.Zip(truth, (vs, t) => 100 * (vs / t - 1))];
        var figure = new Figure();
        var scale = VsScale();
        AddField(figure, truth, velocity.ToSi, scale, "True").X.Label = "";
        AddField(figure, Section.Vs, velocity.ToSi, scale, "Recovered").X.Label = "";
        AddField(figure, error, 1, new(ColourMap.Diverging, -15, 15, "Error (%)"), "Difference", isContoured: false);
        return figure;
    }

    /// <summary>Vs30 and its range along the line, with the boundaries between site classes.</summary>
    public Figure Vs30()
    {
        var sound = result.Soundings.Where(sounding => sounding.Profile is not null).ToList();
        var figure = new Figure();
        var panel = AddAlongLine(figure, $"Vs30 ({velocity.Symbol})", null);
        Polyline Range(Sounding s) =>
            new([Place(s), Place(s)], [velocity.FromSi(s.Profile!.Site.Low), velocity.FromSi(s.Profile.Site.High)]);
        panel.Lines(sound.Select(Range), Ink.Pale, 1.2).Height = 170;
        foreach (var group in sound.GroupBy(sounding => sounding.Profile!.Site.IsExtrapolated))
        {
            var vs30 = group.Select(sounding => velocity.FromSi(sounding.Profile!.Vs30));
            panel.Symbols(group.Select(Place), vs30, Symbol.Circle, group.Key ? Ink.Sky : Ink.Blue, 6,
                group.Key ? "Extrapolated" : "Measured");
        }

        double low = sound.Min(s => s.Profile!.Site.Low), high = sound.Max(s => s.Profile!.Site.High);
        foreach (double limit in new double[] { 180, 360, 760, 1500 }.Where(limit => limit > 0.9 * low && limit < 1.1 * high))
        {
            string classes = $"NEHRP {SiteFigures.NehrpOf(limit + 1)} above, {SiteFigures.NehrpOf(limit - 1)} below";
            panel.HorizontalLine(velocity.FromSi(limit))
                .Text(classes, Place(sound[0]), velocity.FromSi(limit), right: 70, down: 12);
        }

        return figure;
    }

    /// <summary>Stress-corrected Vs and the factor of safety, against depth.</summary>
    public Figure Liquefaction()
    {
        const double SafestShown = 3;
        var points = result.Liquefaction.Select(entry => entry.Point).ToList();
        var figure = new Figure(2);
        var corrected = figure.Add($"Vs₁ ({velocity.Symbol})", $"Depth ({length.Symbol})", "Stress-corrected Vs").DepthDown();
        var safety = figure.Add("Factor of safety (3 or more at the right)", $"Depth ({length.Symbol})", "Liquefaction")
            .DepthDown();
        foreach (var group in points.GroupBy(point => point.SafetyFactor <= 1))
        {
            var (depths, ink) = (group.Select(point => length.FromSi(point.Depth)), group.Key ? Ink.Red : Ink.Blue);
            corrected.Points(
                group.Select(point => velocity.FromSi(point.CorrectedVs)), depths, ink, 5, group.Key ? "Liquefies" : "Holds");
            safety.Points(group.Select(point => Math.Min(point.SafetyFactor, SafestShown)), depths, ink, 5);
        }

        safety.VerticalLine(1).X.Range(0, SafestShown + 0.1);
        (corrected.Y.Min, safety.Y.Min, corrected.Height, safety.Height) = (0, 0, 280, 280);
        return figure;
    }

    private double Place(Sounding sounding) => length.FromSi(sounding.Distance);

    private ColourScale VsScale()
    {
        var scale = Spanning(ColourMap.Velocity, Section.Vs, velocity.ToSi, $"Vs ({velocity.Symbol})");
        return scale with { IsLog = scale.Max > 4 * scale.Min };
    }

    private ColourScale Spanning(ColourMap map, float[] field, double unit, string label) =>
        ColourScale.Spanning(map, Section.Masked(field).Where(float.IsFinite).Select(value => value / unit), label, clip: 0.003);

    private Panel AddAlongLine(Figure figure, string label, Panel? above)
    {
        var panel = figure.Add(DistanceLabel, label);
        panel.Height = 90;
        if (above is not null)
            (panel.X.Min, panel.X.Max, above.X.Label) = (above.X.Min, above.X.Max, "");
        return panel;
    }

    /// <summary>A field hung from the ground, and blank where the data do not reach.</summary>
    private Panel AddField(Figure figure, float[] values, double unit, ColourScale scale, string title, bool isContoured = true)
    {
        const int Rows = 240;
        var (grid, hasRelief) = (Section.Grid, HasRelief);
        double top = hasRelief ? Section.Elevation.Max() : 0;
        double bottom = (hasRelief ? Section.Elevation.Min() : 0) - Section.Reach.Max();
        Axis across = Axis.Even(grid.X.First, grid.X.Last, Math.Clamp(4 * grid.X.Count, 400, 1600)),
            up = Axis.Even(bottom, top, Rows);
        double Shown(double height) => length.FromSi(hasRelief ? height : -height);
        var field = GridField.Of(across.Nodes.Select(length.FromSi), up.Nodes.Select(Shown), (i, j) =>
        {
            double depth = (hasRelief ? grid.X.Interpolate(Section.Elevation, across[i]) : 0) - up[j];
            bool isKnown = grid.X.Interpolate(Section.Reach, across[i]) is > 0 and var reach && depth >= 0 && depth <= reach;
            return isKnown ? grid.Interpolate(values, new(across[i], 0, depth)) / unit : double.NaN;
        });

        var panel = figure.Add(DistanceLabel, $"{(hasRelief ? "Elevation" : "Depth")} ({length.Symbol})", title);
        panel.Raster(field, scale).Limits(field.X[0], field.X[^1], Shown(bottom), Shown(top));
        (panel.Y.IsReversed, panel.Height, panel.HasGrid) = (!hasRelief, 220, false);
        return isContoured ? panel.Contours(field) : panel;
    }
}
