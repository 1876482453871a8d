using System.Numerics;
using Terrane.Earth;
using Terrane.Numerics;
using Terrane.SurfaceWaves;

namespace Terrane.Synthetics;

/// <summary>
/// Vertical ground roll along a line of slowly changing ground, as a sum of Rayleigh modes. Each mode keeps its number and
/// gathers the phase ∫ k dx of the local layers (Woodhouse, 1974), so there are no body waves and nothing scatters.
/// </summary>
internal sealed class ModalLine
{
    private const int Modes = 3;

    private readonly Axis line;
    private readonly double spacing;
    private readonly int bins;

    // At [node][mode × bins + bin]: the phase gathered since the start of the line, and how strongly a blow excites the mode.
    private readonly double[][] phases, strengths;

    /// <param name="line">Where the ground is sampled, in m.</param>
    /// <param name="groundAt">The layers at a place. The top one must be thin beside the shortest wavelength.</param>
    /// <param name="spacing">The step between frequencies, in Hz.</param>
    /// <param name="maxFrequency">The highest frequency, in Hz.</param>
    /// <param name="run">Workers.</param>
    public ModalLine(Axis line, Func<double, ElasticLayer[]> groundAt, double spacing, double maxFrequency, RunContext run)
    {
        (this.line, this.spacing, bins) = (line, spacing, (int)(maxFrequency / spacing));
        var local = run.Map(line.Count, () => DispersionSolver.Create(), (i, solver) => LocalModes(solver, groundAt(line[i])));
        strengths = [.. local.Select(modes => modes.Strengths)];
        phases = [.. local.Select(_ => new double[Modes * bins])];
        for (int i = 1; i < line.Count; i++)
        {
            for (int j = 0; j < Modes * bins; j++)
                phases[i][j] = phases[i - 1][j]
                    + (local[i - 1].Wavenumbers[j] + local[i].Wavenumbers[j]) / 2 * (line[i] - line[i - 1]);
        }
    }

    /// <summary>
    /// The displacement for a unit vertical force: Σ √(a(source) a(receiver) / φ) exp(−i(φ + π/4) − φ / 2Q), where φ is the
    /// phase gathered between the two (Aki and Richards, 2002, chapter 7).
    /// </summary>
    /// <param name="source">Its place on the line, in m.</param>
    /// <param name="receiver">Its place on the line, in m.</param>
    /// <param name="quality">Q.</param>
    /// <param name="spectrum">Receives the spectrum, from zero frequency up.</param>
    public void Response(double source, double receiver, double quality, Span<Complex> spectrum)
    {
        static double At(double[][] table, AxisCell cell, int j) =>
            double.Lerp(table[cell.Index][j], table[cell.Index + 1][j], cell.Fraction);
        AxisCell from = line.Locate(source), to = line.Locate(receiver);
        spectrum.Clear();
        for (int j = 0; j < Modes * bins; j++)
        {
            double phase = Math.Abs(At(phases, to, j) - At(phases, from, j));
            double amplitude = Math.Sqrt(At(strengths, from, j) * At(strengths, to, j) / (phase + 0.5)) * Math.Exp(
                -phase / (2 * quality));
            spectrum[1 + j % bins] += Complex.FromPolarCoordinates(amplitude, -phase - Math.PI / 4);
        }
    }

    /// <summary>
    /// A mode's strength is its squared motion at the surface over cU∫ρ|u|². By Rayleigh's principle, that is in proportion to
    /// how much a little mass on the surface slows it, over c³.
    /// </summary>
    private (double[] Wavenumbers, double[] Strengths) LocalModes(DispersionSolver solver, ElasticLayer[] ground)
    {
        double[] periods = [.. Enumerable.Range(1, bins).Select(bin => 1 / (bin * spacing))], plain = new double[bins];
        double[] loaded = new double[bins];
        double[] wavenumbers = new double[Modes * bins], strength = new double[Modes * bins];
        ElasticLayer[] heavier = [.. ground];
        var top = ground[0];
        heavier[0] = new(top.Thickness, top.Vp / 1.01, top.Vs / 1.01, top.Density * 1.01 * 1.01);
        for (int mode = 0; mode < Modes; mode++)
        {
            solver.Solve(ground, new(WaveType.Rayleigh, mode), periods, plain);
            solver.Solve(heavier, new(WaveType.Rayleigh, mode), periods, loaded);
            for (int bin = 0; bin < bins; bin++)
            {
                double c = double.MinNumber(plain[bin], ground[^1].Vs);
                wavenumbers[mode * bins + bin] = Math.Tau / (periods[bin] * c);
                strength[mode * bins + bin] = double.MaxNumber((plain[bin] - loaded[bin]) / (c * c * c * top.Thickness), 0);
            }
        }

        return (wavenumbers, strength);
    }
}
