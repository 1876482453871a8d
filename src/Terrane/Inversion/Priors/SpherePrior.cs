namespace Terrane.Inversion;

/// <summary>
/// The lateral part of a <see cref="FieldPrior"/> on a band round the globe, with lengths in degrees, and a constant.
/// </summary>
/// <param name="Name">What the field is.</param>
/// <param name="Offset">Its first unknown.</param>
/// <param name="Sphere">The modes.</param>
/// <param name="Beliefs">The hyperpriors. The profile's deviation is the constant's.</param>
internal sealed record SpherePrior(string Name, int Offset, SphereModes Sphere, FieldBeliefs Beliefs) : BlockPrior(
    Name, Offset, Sphere.Wavenumbers.Length,
        [Beliefs.Deviation.Mean, Beliefs.Length.Mean, Beliefs.Smoothness.Mean, Beliefs.ProfileDeviation.Mean])
{
    private readonly (int[] BandOf, (double Square, int Count)[] Bands) spectrum = GridSpectrum.Gather(Sphere.Wavenumbers);

    public override double[] Deviations()
    {
        double[] bands = Array.ConvertAll(LogVariances(Values), log => Math.Exp(log / 2));
        return Array.ConvertAll(spectrum.BandOf, band => bands[band]);
    }

    public override bool IsLateral(int mode) => mode > 0;

    public override IModeBasis Basis(double[]? signalToNoise) => Sphere.Basis();

    public override (BlockPrior Prior, double Gain) Improve(BlockEvidence evidence)
    {
        var bands = new VarianceEvidence[spectrum.Bands.Length];
        for (int mode = 0; mode < Count; mode++)
            bands[spectrum.BandOf[mode]] += evidence.Modes[mode];
        var (values, gain) = VarianceFit.Improve(
            [Beliefs.Deviation, Beliefs.Length, Beliefs.Smoothness, Beliefs.ProfileDeviation], Values, LogVariances, bands);
        return (this with { Values = values }, gain);
    }

    private double[] LogVariances(double[] values)
    {
        double nu = Math.Exp(values[2]), square = Math.Exp(2 * values[1]) / (8 * nu);
        double[] shape = [.. spectrum.Bands.Select(band => Math.Pow(1 + square * band.Square, -nu - 1))];
        double total = shape.Zip(spectrum.Bands, (value, band) => band.Square > 0 ? value * band.Count : 0).Sum();
        return [.. shape.Select((value, band) => band == 0 ? 2 * values[3] : 2 * values[0] + Math.Log(value / total))];
    }
}
