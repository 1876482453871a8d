using Terrane.Earth;
using Terrane.Masw;

namespace Terrane.Reports;

/// <summary>Figures of single MASW records: their images, curves and profiles.</summary>
internal sealed class RecordFigures(MaswResult result, Unit length)
{
    private static readonly ColourScale Coherence = new(ColourMap.Sequential, 0, 1, "Coherence");

    private readonly Unit velocity = length.PerSecond;

    private string PhaseLabel => $"Phase velocity ({velocity.Symbol})";

    private string DepthLabel => $"Depth ({length.Symbol})";

    /// <summary>The image with its picks, the fit, and the profile in its corridor.</summary>
    public Figure Record(Sounding sounding)
    {
        var figure = new Figure(sounding.Profile is null ? 1 : 3, sounding.Profile is null ? Figure.HalfWidth : Figure.FullWidth);
        Image(figure.Add("Frequency (Hz)", PhaseLabel, "Image and picks"), sounding, isLabelled: true).Height = 280;
        if (sounding.Profile is { } profile)
        {
            string title = $"Fit: RMS {Numbers.Short(velocity.FromSi(profile.Rms), 2)} {velocity.Symbol}";
            Fit(figure.Add("Frequency (Hz)", PhaseLabel, title), profile).Height = 280;
            Profile(figure.Add($"Vs ({velocity.Symbol})", DepthLabel, "Profile"), profile).Height = 280;
        }

        return figure;
    }

    /// <summary>Images side by side, with their picks.</summary>
    public Figure Images(IReadOnlyList<Sounding> soundings, Func<Sounding, string> title)
    {
        int columns = Math.Min(soundings.Count, 4);
        var figure = new Figure(columns, columns == 1 ? Figure.HalfWidth : Figure.FullWidth) { ColourBar = Coherence };
        foreach (var (i, sounding) in soundings.Index())
        {
            var panel = figure.Add(
                i >= soundings.Count - columns ? "Frequency (Hz)" : "", i % columns == 0 ? PhaseLabel : "", title(sounding));
            Image(panel, sounding, isLabelled: false).Height = soundings.Count > columns ? 130 : 240;
            if (sounding.Flag is not null)
                panel.Note("flagged", Corner.UpperRight);
        }

        return figure;
    }

    /// <summary>All the records' fundamental curves, profiles and small-strain shear moduli, laid over each other.</summary>
    public Figure Overview()
    {
        const int MostLabels = 6;
        var figure = new Figure(3);
        var curves = figure.Add("Frequency (Hz)", PhaseLabel, "Fundamental mode");
        var profiles = figure.Add($"Vs ({velocity.Symbol})", DepthLabel, "Profiles").DepthDown();
        var moduli = figure.Add("ρVs² (MPa)", DepthLabel, "Small-strain shear modulus").DepthDown();
        var sound = result.Soundings.Where(sounding => sounding.Profile is not null).ToList();
        foreach (var (i, sounding) in sound.Index())
        {
            var (profile, picks, isFew) = (sounding.Profile!, sounding.Curves[0].Picks, sound.Count <= MostLabels);
            var ink = isFew ? Ink.Series(i) : Ink.Blue.Faded(Math.Max(0.15, 2.5 / Math.Sqrt(sound.Count) - 0.05));
            string? label = isFew && sounding.Name.Length <= 20 ? sounding.Name : null;
            curves.Points(
                picks.Select(pick => pick.Frequency), picks.Select(pick => velocity.FromSi(pick.Velocity)), ink, 3, label);

            var layers = profile.Layers.Where(
                (_, layer) => layer == 0 || profile.Tops[layer] < profile.DepthOfInvestigation - 1e-9).ToList();
            Polyline Steps(Func<int, double> value) =>
                DispersionFigures.Steps(layers, value, profile.DepthOfInvestigation, length);
            profiles.Lines([Steps(layer => velocity.FromSi(layers[layer].Vs))], ink, isFew ? 1.5 : 0.8);
            moduli.Lines(
                [Steps(layer => layers[layer].Density * layers[layer].Vs * layers[layer].Vs / 1e6)], ink, isFew ? 1.5 : 0.8);
        }

        (profiles.X.Min, moduli.X.Min) = (0, 0);
        (curves.Height, profiles.Height, moduli.Height, profiles.Y.Min, moduli.Y.Min) = (300, 300, 300, 0, 0);
        return figure;
    }

    private Panel Image(Panel panel, Sounding sounding, bool isLabelled)
    {
        if (result.ImageOf(sounding) is not { } image)
            return panel.Note("no frequencies in range");

        double[] frequencies = [.. image.Frequencies.Nodes], velocities = [.. image.Velocities.Nodes.Select(velocity.FromSi)];
        panel.Raster(new GridField(frequencies, velocities, image.Coherence), Coherence)
            .Limits(frequencies[0], frequencies[^1], velocities[0], velocities[^1]).ColourBar = null;
        (double, string)[] limits = [(image.Length, "λ = spread"), (2 * image.Spacing, "aliasing"), (image.Spacing, "")];
        foreach (var (wavelength, text) in limits)
        {
            double slope = velocity.FromSi(wavelength), end = Math.Min(frequencies[^1], velocities[^1] / slope);
            panel.Line([0, end], [0, slope * end], Ink.White.Faded(text.Length > 0 ? 0.9 : 0.45), 0.9, dashed: true);
            if (isLabelled && text.Length > 0 && slope * end > velocities[0])
            {
                bool isAtTop = end < frequencies[^1], isLeft = end < frequencies[^1] / 2;
                var align = isLeft ? SkiaSharp.SKTextAlign.Left : SkiaSharp.SKTextAlign.Right;
                panel.Text(text, end, slope * end, new(Align: align) { HasHalo = true }, isLeft ? 4 : -4, isAtTop ? 14 : -4);
            }
        }

        foreach (var curve in sounding.Curves)
        {
            var (x, y) = (curve.Picks.Select(pick => pick.Frequency), curve.Picks.Select(pick => velocity.FromSi(pick.Velocity)));
            panel.Points(x, y, curve.Mode.Number == 0 ? Ink.Black : curve.IsUsed
                && sounding.Profile is not null ? Ink.Red : Ink.White, isLabelled ? 3 : 2.2);
        }

        return panel;
    }

    private Panel Fit(Panel panel, ShearProfile profile)
    {
        foreach (var (i, curve) in profile.Curves.Index().Where(entry => entry.Item.IsUsed))
        {
            double[] x = [.. curve.Picks.Select(pick => pick.Frequency)];
            double[] y = [.. curve.Picks.Select(pick => velocity.FromSi(pick.Velocity))];
            double[] errors = [.. curve.Picks.Select(pick => velocity.FromSi(pick.Error))];
            panel.Include([x[0], x[0]], [y.Zip(errors, (v, e) => v - e).Min(), y.Zip(errors, (v, e) => v + e).Max()]);
            panel.ErrorBars(x, y, errors, Ink.Pale).Points(x, y, Ink.Black, 3, i == 0 ? "Picked" : null)
                .Line(x, profile.Predicted[i].Select(velocity.FromSi), Ink.Red, label: i == 0 ? "Model" : null);
        }

        return panel;
    }

    private Panel Profile(Panel panel, ShearProfile profile)
    {
        double bottom = 1.2 * profile.Tops[^1];
        Polyline Steps(Func<int, double> vs) =>
            DispersionFigures.Steps(profile.Layers, i => velocity.FromSi(vs(i)), bottom, length);
        Polyline start = Steps(i => profile.Start[i].Vs), best = Steps(i => profile.Layers[i].Vs);
        double reach = length.FromSi(profile.DepthOfInvestigation);
        panel.DepthDown().Band(Steps(i => profile.VsLow[i]), Steps(i => profile.VsHigh[i]), Ink.Sky.Faded(0.4))
            .Line(start.X, start.Y, Ink.Grey, 1, dashed: true).Line(best.X, best.Y, Ink.Blue, 2)
            .HorizontalLine(reach, Ink.Red).Y.Range(0, length.FromSi(bottom));
        return panel;
    }
}
