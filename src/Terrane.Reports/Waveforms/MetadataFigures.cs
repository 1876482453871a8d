using Terrane.Earth;
using Terrane.Waveforms;

namespace Terrane.Reports;

/// <summary>Figures of station metadata and event catalogues.</summary>
internal static class MetadataFigures
{
    private const int Steps = 400;
    private const int MostCurves = 60;

    /// <summary>Amplitude and phase of each response, over five decades below its Nyquist frequency.</summary>
    public static Figure Responses(IReadOnlyList<ChannelEpoch> epochs)
    {
        var units = epochs.Select(epoch => epoch.Response!.InputUnit.ToLowerInvariant()).Distinct().ToList();
        var figure = new Figure();
        Panel amplitude = figure.Add("Frequency (Hz)", $"Counts per {(units is [var unit] ? unit : "input unit")}");
        Panel phase = figure.Add("Frequency (Hz)", "Phase (°)");
        (amplitude.X.IsLog, amplitude.Y.IsLog, phase.X.IsLog, phase.Height, amplitude.LegendCorner) =
            (true, true, true, 180, Corner.LowerLeft);
        phase.Y.Range(-190, 190);
        foreach (var (index, epoch) in epochs.Take(MostCurves).Index())
        {
            double nyquist = epoch.SampleRate is > 0 and var rate ? rate / 2 : 100;
            double[] frequencies = [.. Enumerable.Range(0, Steps)
                .Select(step => nyquist * Math.Pow(10, 5.0 * (step - Steps) / Steps))];
            var gains = Array.ConvertAll(frequencies, epoch.Response!.At);
            string? label = epochs.Count <= 7 ? epoch.Id.ToString() : null;
            amplitude.Line(frequencies, gains.Select(gain => gain.Magnitude), Ink.Series(index), label: label);

            // The line is broken where the phase wraps round.
            phase.Line(
                frequencies,
                gains.Select((gain, i) => i > 0 && Math.Abs(gain.Phase - gains[i - 1].Phase) > Math.PI
                    ? double.NaN
                    : double.RadiansToDegrees(gain.Phase)),
                Ink.Series(index));
        }

        return figure;
    }

    public static Figure Places(IReadOnlyList<GeoPoint> points, Symbol symbol)
    {
        if (points.Count == 0)
            throw new InputException("The input gives no positions to draw.", "See what it holds with terrane info.");
        var figure = new Figure();
        figure.AddMap(MapView.Around(points), null).Symbols(points, symbol, Ink.Red);
        return figure;
    }
}
