using System.Runtime.CompilerServices;

namespace Terrane.Masw;

/// <summary>A local maximum of coherence at one frequency.</summary>
/// <param name="Column">The index of its frequency.</param>
/// <param name="Frequency">In Hz.</param>
/// <param name="Wavenumber">In cycles per m. Peaks are 1 / spread length wide in it at every frequency;
/// that width is a cell.</param>
/// <param name="Coherence">From 0 to 1.</param>
/// <param name="Evidence">Its power over that of the traces' random sum; noise alone gives about 1.</param>
internal readonly record struct Peak(int Column, double Frequency, double Wavenumber, double Coherence, double Evidence)
{
    private const int SamplesPerCell = 6, MostPeaks = 6;

    /// <summary>Noise is shared between near neighbours, so more channels than this add little that is independent.</summary>
    private const int MostIndependentChannels = 32;

    /// <summary>Whether it is the largest at its frequency.</summary>
    public bool IsStrongest { get; init; }

    /// <summary>Whether it is a wave of its own, and neither noise nor an echo of a stronger peak.</summary>
    public bool IsClear { get; init; }

    public double Velocity => Frequency / Wavenumber;

    /// <summary>Whether nobody looking at the image could miss it.</summary>
    public bool IsPlain => IsStrongest && Coherence > 0.6;

    /// <summary>
    /// The peaks at each frequency, between a wavelength of the spread's length and one of its spacing. Waves go one way along
    /// an off-end record, so they are unambiguous down to that, an octave past the usual aliasing limit.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static List<Peak>[] Find(RecordSpectra spectra, MaswSettings settings)
    {
        var record = spectra.Record;
        double step = 1 / (SamplesPerCell * record.Length), least = 1 / record.Length, most = 1 / record.Spacing - least / 2;
        int count = (int)Math.Clamp(most / step + 2, 3, 20_000);
        int channels = Math.Min(record.Traces.Count, MostIndependentChannels);
        float[] wavenumbers = [.. Enumerable.Range(0, count).Select(i => (float)(i * step))], beam = new float[count];
        var columns = new List<Peak>[spectra.Frequencies.Length];
        var maxima = new List<(double Wavenumber, double Coherence)>();
        for (int column = 0; column < columns.Length; column++)
        {
            double frequency = spectra.Frequencies[column];
            double from = Math.Max(least, frequency / settings.MaxVelocity ?? 0);
            double to = Math.Min(most, frequency / settings.MinVelocity ?? most);
            spectra.Coherence(column, wavenumbers, beam);
            maxima.Clear();
            for (int i = 1; i < count - 1; i++)
            {
                if (beam[i] <= beam[i - 1] || beam[i] < beam[i + 1] || channels * beam[i] * beam[i] < 0.5)
                    continue;
                double slope = (beam[i + 1] - beam[i - 1]) / 2, shift = slope / (2 * beam[i] - beam[i - 1] - beam[i + 1]);
                maxima.Add(((i + shift) * step, Math.Min(1, beam[i] + slope * shift / 2)));
            }

            maxima.Sort((a, b) => b.Coherence.CompareTo(a.Coherence));
            columns[column] = Weigh(maxima, spectra, column, channels);
            columns[column].RemoveAll(peak => peak.Wavenumber < from || peak.Wavenumber > to);
        }

        return columns;
    }

    /// <summary>
    /// A mode beside a stronger one is judged against what that one leaves. Side lobes, and the ghosts that normalising the
    /// spectra makes, come in equal pairs about the strongest peak, so a real wave is told by outdoing its mirror image.
    /// </summary>
    private static List<Peak> Weigh(
        List<(double Wavenumber, double Coherence)> maxima, RecordSpectra spectra, int column, int channels)
    {
        int count = Math.Min(maxima.Count, MostPeaks);
        Span<float> mirrors = stackalloc float[count], mirrored = stackalloc float[count];
        for (int i = 0; i < count; i++)
            mirrors[i] = (float)(2 * maxima[0].Wavenumber - maxima[i].Wavenumber);
        spectra.Coherence(column, mirrors, mirrored);

        var peaks = new List<Peak>();
        for (int i = 0; i < count; i++)
        {
            var (wavenumber, coherence) = maxima[i];
            bool isApart = Math.Abs(wavenumber - maxima[0].Wavenumber) * spectra.Record.Length > 2;
            double left = isApart ? Math.Max(1 - maxima[0].Coherence * maxima[0].Coherence, 0.35) : 1;
            double evidence = channels * coherence * coherence / left;
            bool isClear = coherence > 0.33 && evidence > 4 && (i == 0 || coherence > 1.3 * mirrored[i]);
            peaks.Add(new(column, spectra.Frequencies[column], wavenumber, coherence, evidence)
            {
                IsStrongest = i == 0,
                IsClear = isClear
            });
        }

        return peaks;
    }
}
