using Terrane.Waveforms;

namespace Terrane.Reports;

/// <summary>Whole figures of traces: seismograms, spectra, and what a processing step did.</summary>
internal static class WaveformFigures
{
    /// <summary>How far below the peak a spectrum is shown, in dB.</summary>
    private const double DynamicRange = 80;

    /// <summary>
    /// The traces in whichever way suits them: as seismograms, unless they have a place in a gather or a record section.
    /// </summary>
    public static Panel AddTraces(this Figure figure, IReadOnlyList<Trace> traces, string? title, TraceDisplay display) =>
        AreSeismograms(traces, display)
            ? figure.AddSeismograms(traces, title, display)
            : figure.AddGather(traces, title, display).Panel;

    public static bool AreSeismograms(IReadOnlyList<Trace> traces, TraceDisplay display) =>
        display is { ReductionVelocity: null, Axis: TraceAxis.Auto, Style: not TraceStyle.Image }
        && (traces.Count == 1
            || (traces[0].Id is not null
                && (traces.Any(trace => trace.Distance() is null) || traces.DistinctBy(trace => trace.Distance()).Count() < 3)));

    /// <summary>One row for each channel, with time along it on a common clock, so that gaps show.</summary>
    public static Panel AddSeismograms(this Figure figure, IReadOnlyList<Trace> traces, string? title, TraceDisplay display)
    {
        var zero = CommonClock(traces);
        var rows = traces.GroupBy(trace => trace.Id is { Station: not "" } id ? id.ToString() : $"Channel {trace.Channel}")
            .ToList();
        var panel = figure.Add(
            traces[0].Interval == 0 ? "Sample" : zero is null ? "Time (s)" : $"Time (s) after {zero}", "", title).DepthDown();
        (panel.Height, panel.HasGrid) = (Math.Clamp(90 * rows.Count, 200, 900), false);
        panel.Y.Marks = [.. rows.Select((row, i) => ((double)i, row.Key)).Where((_, i) => i % (rows.Count / 60 + 1) == 0)];
        panel.Y.Range(-0.55, rows.Count - 0.45);
        (panel.X.Min, panel.X.Max) = (display.From, display.To);

        var shown = rows.ConvertAll(row => row.Select(Shown).ToList());
        foreach (var (index, pieces) in shown.Index())
        {
            double peak = (display.TrueAmplitude == true ? shown.SelectMany(row => row) : pieces).Max(piece => piece.Peak());
            panel.Lines(pieces.Select(piece => Curve(piece, index, peak > 0 ? display.Gain / peak : 0)), Ink.Black);
            var style = new TextStyle(Align: SkiaSharp.SKTextAlign.Left) { Colour = Ink.Grey, HasHalo = true };
            if (rows.Count <= 12)
                panel.Text($"±{Numbers.Short(peak)} {pieces[0].Unit}", pieces.Min(piece => piece.Delay), index - 0.42, style);
        }

        return panel;

        Trace Shown(Trace trace)
        {
            double delay = trace.Delay + (trace.Reference - zero ?? 0);
            return (trace with { Interval = trace.Interval > 0 ? trace.Interval : 1, Delay = delay })
                .Trim(display.From ?? double.NegativeInfinity, display.To ?? double.PositiveInfinity).Demean();
        }
    }

    /// <summary>
    /// The average spectrum of each set of traces, in dB below the highest. Broadband records get a logarithmic axis.
    /// </summary>
    public static Panel AddSpectra(
        this Figure figure, IEnumerable<(string? Label, IReadOnlyList<Trace> Traces)> sets, string? title = null)
    {
        var spectra = sets.SelectMany(set => set.Traces.Where(trace => trace.IsLive).GroupBy(trace => trace.Interval)
            .Select(same => (set.Label, IsBroadband: same.First().Id is not null, Spectrum: Spectra.Average([.. same]))))
                .ToList();
        var panel = figure.Add("Frequency (Hz)", "Amplitude (dB)", title);
        panel.X.IsLog = spectra.Exists(entry => entry.IsBroadband);
        double peak = spectra.Select(entry => entry.Spectrum.Amplitudes.Max()).DefaultIfEmpty().Max();
        panel.Y.Range(-DynamicRange * (panel.X.IsLog ? 1.5 : 1), 3);
        foreach (var (index, (label, _, spectrum)) in spectra.Index())
        {
            var bands = Bands(spectrum, panel.X.IsLog).ToList();
            panel.Line(
                bands.Select(band => band.Frequency),
                bands.Select(band => 20 * Math.Log10(Math.Max(band.Amplitude / peak, 1e-9))),
                Ink.Series(index), 1.2, label: spectra.Count is > 1 and <= 8 ? label : null);
        }

        return panel;
    }

    /// <summary>
    /// Before, after and, where they have the same sampling and like amplitudes, what was taken away, all on one scale.
    /// </summary>
    public static Figure Comparison(IReadOnlyList<Trace> before, IReadOnlyList<Trace> after)
    {
        bool alike = before.Count == after.Count && before.Zip(after).All(pair =>
            (pair.First.Length, pair.First.Interval, pair.First.Delay) == (pair.Second.Length, pair.Second.Interval,
                pair.Second.Delay));
        if (!alike)
            return SideBySide([("Before", before), ("After", after)]);

        // A step that changes the scale, as a gain does, would otherwise leave a difference that is just the larger panel.
        bool rescaled = GatherPanel.Loudness(after) / GatherPanel.Loudness(before) is not (> 0.2 and < 3);
        Trace[] removed = [.. before.Zip(after, (a, b) => Difference(rescaled ? a.Balanced() : a, rescaled ? b.Balanced() : b))];
        Dictionary<Trace, double> scales = new(ReferenceEqualityComparer.Instance);
        foreach (var (a, b, difference) in before.Zip(after, removed))
            scales[a] = scales[b] = scales[difference] = GatherPanel.Loudness([a], 0.98);
        return SideBySide(
            [("Before", before), ("After", after), (rescaled ? "Difference, at equal RMS" : "Difference", removed)],
            rescaled ? new() : new() { FullScale = trace => scales[trace] });
    }

    /// <summary>Panels in rows of up to three.</summary>
    public static Figure SideBySide(
        IReadOnlyList<(string Title, IReadOnlyList<Trace> Traces)> panels, TraceDisplay? display = null)
    {
        var drawn = panels.Select(panel => (panel.Title, Traces: panel.Traces.Where(trace => trace.Length > 0).ToList()))
            .Where(panel => panel.Traces.Count > 0).ToList();
        bool stacked = drawn.Exists(panel => AreSeismograms(panel.Traces, display ?? new()));
        var figure = new Figure(stacked ? 1 : drawn.Count == 4 ? 2 : Math.Clamp(drawn.Count, 1, 3));
        foreach (var (title, traces) in drawn)
            figure.AddTraces(traces, title, display ?? new());
        return figure;
    }

    /// <summary>The earliest time zero, unless the traces lie so far apart that one clock would show only the gaps.</summary>
    private static Instant? CommonClock(IReadOnlyList<Trace> traces)
    {
        var zero = traces.All(trace => trace.Reference is not null) ? traces.Min(trace => trace.Reference) : null;
        double recorded = traces.Sum(trace => trace.Length * trace.Interval);
        return traces.Max(trace => trace.Reference - zero) > 10 * recorded ? null : zero;
    }

    private static Polyline Curve(Trace trace, int row, double gain)
    {
        var points = new DrawnTrace(row, trace.Delay, trace.Interval, trace.Samples, gain)
            .Outline(Figure.FullWidth * Figure.PixelsPerPoint).ToList();
        return new(points.ConvertAll(point => point.Time), points.ConvertAll(point =>
            row - 0.45 * Math.Clamp(point.Value, -1, 1)));
    }

    private static Trace Difference(Trace a, Trace b) => a with { Samples = [.. a.Samples.Zip(b.Samples, (x, y) => x - y)] };

    /// <summary>The RMS in some 600 bands, even along the axis.</summary>
    private static IEnumerable<(double Frequency, double Amplitude)> Bands(AmplitudeSpectrum spectrum, bool logarithmic)
    {
        int count = spectrum.Amplitudes.Length;
        for (int first = 1, width; first < count; first += width)
        {
            width = Math.Clamp(logarithmic ? first / 60 : count / 600, 1, count - first);
            double amplitude = Numerics.Statistics.Rms(spectrum.Amplitudes[first..(first + width)]);
            yield return (spectrum.Spacing * (first + (width - 1) / 2.0), amplitude);
        }
    }
}
