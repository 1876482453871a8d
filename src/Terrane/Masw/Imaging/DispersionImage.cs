using System.Numerics.Tensors;
using Terrane.Earth;

namespace Terrane.Masw;

/// <summary>Coherence, from 0 to 1, against frequency and trial phase velocity.</summary>
/// <param name="Frequencies">In Hz.</param>
/// <param name="Velocities">In m/s.</param>
/// <param name="Coherence">At [frequency × velocities + velocity].</param>
/// <param name="Spacing">The receiver spacing in m. Waves shorter than twice this alias with those that
/// travel the other way.</param>
/// <param name="Length">The spread's length in m, which is the longest wavelength that it measures well.</param>
internal sealed record DispersionImage(Axis Frequencies, Axis Velocities, float[] Coherence, double Spacing, double Length)
{
    /// <summary>The image up to a frequency, thinned evenly to at most so many columns.</summary>
    public static DispersionImage Of(RecordSpectra spectra, double maxFrequency, Axis velocities, int mostColumns)
    {
        int count = Math.Clamp(spectra.Frequencies.Count(frequency => frequency <= maxFrequency), 2, spectra.Frequencies.Length);
        int stride = (count + mostColumns - 1) / mostColumns;
        int[] columns = [.. Enumerable.Range(0, count).Where(i => i % stride == 0)];
        float[] slownesses = [.. velocities.Nodes.Select(velocity => (float)(1 / velocity))],
            wavenumbers = new float[velocities.Count];
        float[] coherence = new float[columns.Length * velocities.Count];
        for (int i = 0; i < columns.Length; i++)
        {
            TensorPrimitives.Multiply(slownesses, (float)spectra.Frequencies[columns[i]], wavenumbers);
            spectra.Coherence(columns[i], wavenumbers, coherence.AsSpan(i * velocities.Count, velocities.Count));
        }

        Axis frequencies = new(columns.Select(i => spectra.Frequencies[i]));
        return new(frequencies, velocities, coherence, spectra.Record.Spacing, spectra.Record.Length);
    }
}
